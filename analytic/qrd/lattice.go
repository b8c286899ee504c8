package qrd

import "math"

// maxMultiple keeps the product of two lattice quantities inside an int64.
const maxMultiple = 1 << 31

// lattice counts Q, Z·B2 and B1 in their common measure.
//
// When an order calls for a seller batch, two remainders fix all that follows:
// the surplus, in [0, Q), by which the seller's position exceeded R1, and the
// parts left to draw, in [0, Z·B2), in the buyer's batch. Over a period they
// take once each pair (step·i, grain·j) with j ≡ slope·i (mod link).
type lattice struct {
	unit               float64
	order, draw, batch int64
	step               int64 // gcd(Q, B1)
	grain              int64 // gcd(Q, Z·B2)
	link, slope        int64
}

// newLattice reports false if the quantities have no common measure.
func newLattice(order, draw, batch float64) (lattice, bool) {
	scale := 1.0
	for _, x := range [...]float64{order, draw, batch} {
		scale *= denominator(x * scale)
	}
	if !(max(order, draw, batch)*scale < 1<<53) || min(order, draw, batch)*scale < 0.5 {
		return lattice{}, false
	}
	q, c, b := int64(math.Round(order*scale)), int64(math.Round(draw*scale)), int64(math.Round(batch*scale))
	common := gcd(q, gcd(c, b))
	q, c, b = q/common, c/common, b/common
	if max(q, c, b) > maxMultiple {
		return lattice{}, false
	}
	l := lattice{unit: float64(common) / scale, order: q, draw: c, batch: b, step: gcd(q, b), grain: gcd(q, c)}
	l.link = gcd(b/l.step, c/l.grain)
	l.slope = q / l.grain * inverse(q/l.step, l.link) % l.link
	return l, true
}

// period is the number of seller batches after which the process repeats.
func (l lattice) period() int64 { return l.order / l.step * (l.draw / l.grain / l.link) }

// restingPosition is M, the mean over k of (−Q·(⌊k·c/Q⌋ + 1)) mod B1: how far
// the seller's position is above R1 while the buyer rests.
//
// In steps, the position is even over its residue class modulo link, and that
// class is linear in the part of an order already drawn, which is even over the
// grains of Q.
func (l lattice) restingPosition() float64 {
	grains := l.order / l.grain
	offset := (l.link - l.order/l.step%l.link) % l.link
	class := float64(modSum(grains, inverse(l.slope, l.link), offset, l.link)) / float64(grains)
	return (float64(l.batch/l.step-l.link)/2 + class) * float64(l.step) * l.unit
}

// span is the whole numbers from low up to, but without, high.
type span struct{ low, high int64 }

// count is how many of a period's batches have their two remainders in the spans.
func (l lattice) count(surplus, left span) int64 {
	first := ceilDiv(surplus.low, l.step)
	n := ceilDiv(surplus.high, l.step) - first
	// A column i has ⌊(top − 1 + (−slope·i mod link))/link⌋ points under top, up
	// to a term that does not depend on top.
	a := (l.link - l.slope) % l.link
	under := func(limit int64) int64 {
		return floorSum(n, a, a*first%l.link+ceilDiv(limit, l.grain)+l.link-1, l.link)
	}
	return under(left.high) - under(left.low)
}

// modSum is the sum of (a·i + b) mod m over 0 ≤ i < n. Its terms may overflow;
// they wrap alike, so the result is right as long as it fits.
func modSum(n, a, b, m int64) int64 { return n*(n-1)/2*a + n*b - m*floorSum(n, a, b, m) }

// floorSum is the sum of ⌊(a·i + b)/m⌋ over 0 ≤ i < n, for a, b ≥ 0. It counts
// the points under a line, swapping the axes as Euclid's algorithm does.
func floorSum(n, a, b, m int64) int64 {
	var total int64
	for n > 0 {
		total += n*(n-1)/2*(a/m) + n*(b/m)
		a, b = a%m, b%m
		top := a*n + b
		n, a, b, m = top/m, m, top%m, a
	}
	return total
}

// denominator is that of the simplest fraction equal to x within a few
// roundings, found by continued fractions; infinite if there is none in range.
func denominator(x float64) float64 {
	previous, d := 0.0, 1.0
	for rest := x; d <= maxMultiple; {
		if math.Abs(x*d-math.Round(x*d)) <= 1e-15*x*d {
			return d
		}
		rest = 1 / (rest - math.Floor(rest))
		previous, d = d, math.Floor(rest)*d+previous
	}
	return math.Inf(1)
}

// inverse is 1/a modulo m, for coprime a and m.
func inverse(a, m int64) int64 {
	x, next := int64(1), int64(0)
	for b := m; b != 0; {
		x, next = next, x-a/b*next
		a, b = b, a%b
	}
	return (x%m + m) % m
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
