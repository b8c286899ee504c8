package textbook

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// lattice is masses at the points (first + i)·step, for a whole number first.
type lattice struct {
	step, first float64
	masses      []float64
}

func (l lattice) point(i int) float64 { return (l.first + float64(i)) * l.step }

// sum adds up f at each point, times its mass.
func (l lattice) sum(f func(float64) float64) (total float64) {
	for i, mass := range l.masses {
		total += mass * f(l.point(i))
	}
	return total
}

// span is a range outside which the demand of some periods has a negligible probability.
func (d Demand) span(periods float64) (low, high float64) {
	mean, sd, over := d.Mean*periods, d.sd(periods), d.over(periods)
	if low = mean - 8*sd; d.Family != Normal {
		low = max(low, 0)
	}
	reach := 8 * sd
	for reach > 0 && over.Loss(mean+reach) > 1e-13*sd {
		reach *= 1.25
	}
	return low, mean + reach
}

// plus adds the demand of some periods, and a shift. Each value of those is shared between
// its two neighbouring points so as to keep the mean, which takes the second difference of the loss.
func (l lattice) plus(d Demand, periods, shift float64) lattice {
	over, mean := d.over(periods), d.Mean*periods
	low, high := d.span(periods)
	first := math.Floor((low + shift) / l.step)
	points := int(math.Ceil((high+shift)/l.step)-first) + 1
	sum := lattice{l.step, l.first + first, make([]float64, len(l.masses)+points-1)}
	for k := range points {
		x, loss := (first+float64(k))*l.step-shift, over.Loss
		if x < mean {
			loss = over.Surplus // the same second difference, from smaller numbers
		}
		share := max(loss(x-l.step)-2*loss(x)+loss(x+l.step), 0) / l.step
		floats.AddScaled(sum.masses[k:k+len(l.masses)], share, l.masses)
	}
	negligible := 1e-20 * floats.Sum(sum.masses)
	for len(sum.masses) > 1 && sum.masses[0] < negligible {
		sum.first, sum.masses = sum.first+1, sum.masses[1:]
	}
	for last := len(sum.masses) - 1; last > 0 && sum.masses[last] < negligible; last-- {
		sum.masses = sum.masses[:last]
	}
	return sum
}

// raiseToZero moves the mass of negative points to zero.
func (l *lattice) raiseToZero() {
	if l.first < 0 {
		zero := int(min(-l.first, float64(len(l.masses)-1)))
		l.masses[zero] = floats.Sum(l.masses[:zero+1])
		l.first, l.masses = 0, l.masses[zero:]
	}
}

// removeTop takes a mass off the highest points, and returns the highest that is left.
func (l *lattice) removeTop(mass float64) float64 {
	last := len(l.masses) - 1
	for ; last > 0 && l.masses[last] <= mass; last-- {
		mass -= l.masses[last]
	}
	l.masses = l.masses[:last+1]
	l.masses[last] = max(l.masses[last]-mass, 0)
	return l.point(last)
}
