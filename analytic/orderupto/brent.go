package orderupto

import "math"

// The exact costs are searched in two nested dimensions, so these searches
// use a fifth of the calls of numeric.Minimize.

// minimizeCostly scans a positive range on a logarithmic scale, and refines the best point.
func minimizeCostly(f func(float64) float64, low, high float64) (x, least float64) {
	const steps = 10
	g := func(u float64) float64 { return f(low * math.Pow(high/low, u/steps)) }
	best, least := 0.0, math.Inf(1)
	for u := 0.0; u <= steps; u++ {
		if y := g(u); y < least {
			best, least = u, y
		}
	}
	best, least = brent(g, max(best-1, 0), best, min(best+1, steps), least, 1e-5)
	return low * math.Pow(high/low, best/steps), least
}

// brent improves on the point x of [low, high], where f is fx, by parabolas
// with golden sections as a fallback (Brent 1973).
func brent(f func(float64) float64, low, x, high, fx, tolerance float64) (float64, float64) {
	const golden = 0.3819660112501051
	second, third, fSecond, fThird := x, x, fx, fx
	var step, earlier float64
	for i := 0; i < 80 && max(x-low, high-x) > 2*tolerance; i++ {
		far := low
		if high-x > x-low {
			far = high
		}
		r, q := (x-second)*(fx-fThird), (x-third)*(fx-fSecond)
		toVertex := ((x-third)*q - (x-second)*r) / (2 * (r - q))
		if math.Abs(toVertex) < math.Abs(earlier)/2 && low < x+toVertex && x+toVertex < high {
			earlier, step = step, toVertex
		} else {
			earlier, step = far-x, golden*(far-x)
		}
		if math.Abs(step) < tolerance {
			step = math.Copysign(tolerance, far-x)
		}
		next := x + step
		y := f(next)
		if y < fx {
			x, fx, next, y = next, y, x, fx
		}
		if next < x {
			low = next
		} else {
			high = next
		}
		if y <= fSecond || second == x || second == next {
			third, fThird, second, fSecond = second, fSecond, next, y
		} else if y <= fThird || third == x || third == second {
			third, fThird = next, y
		}
	}
	return x, fx
}
