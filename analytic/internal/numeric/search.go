package numeric

import (
	"math"
)

// scanSteps is how finely Minimize looks for valleys.
const scanSteps = 64

// Minimize finds the least value of f on [low, high], ends included. It scans
// the range and refines every valley that it sees, so f need not be convex.
// NaN counts as +Inf, which marks a point as infeasible.
func Minimize(f func(float64) float64, low, high float64) (x, least float64) {
	value := func(x float64) float64 {
		if y := f(x); !math.IsNaN(y) {
			return y
		}
		return math.Inf(1)
	}
	var xs, ys [scanSteps + 1]float64
	for i := range xs {
		share := float64(i) / scanSteps
		xs[i] = low*(1-share) + high*share
		ys[i] = value(xs[i])
	}
	x, least = xs[0], ys[0]
	for i := range xs {
		left, right := max(i-1, 0), min(i+1, scanSteps)
		if (i > 0 && ys[i] >= ys[left]) || ys[i] > ys[right] {
			continue
		}
		if at, y := refine(value, xs[left], xs[i], xs[right], ys[i]); y < least {
			x, least = at, y
		}
	}
	return x, least
}

// MinimizeLog is Minimize on a logarithmic scale, for a positive range that
// spans orders of magnitude.
func MinimizeLog(f func(float64) float64, low, high float64) (x, least float64) {
	from, to := math.Log(low), math.Log(high)
	point := func(u float64) float64 {
		switch u {
		case from:
			return low
		case to:
			return high
		}
		return min(max(math.Exp(u), low), high)
	}
	u, least := Minimize(func(u float64) float64 { return f(point(u)) }, from, to)
	return point(u), least
}

// refine is a golden-section search that never gives up its best point, x.
func refine(f func(float64) float64, low, x, high, least float64) (float64, float64) {
	const golden = 0.3819660112501051
	for range 48 {
		far := low
		if high-x > x-low {
			far = high
		}
		next := x + golden*(far-x)
		if y := f(next); y < least {
			x, next, least = next, x, y
		}
		if next < x {
			low = next
		} else {
			high = next
		}
	}
	return x, least
}

// Bisect finds where f changes sign in [low, high], to the last digit. It
// reports false if f has one sign at both ends, or is NaN at either.
func Bisect(f func(float64) float64, low, high float64) (root float64, ok bool) {
	atLow, atHigh := f(low), f(high)
	switch {
	case atLow == 0:
		return low, true
	case atHigh == 0:
		return high, true
	case !(atLow < 0 && atHigh > 0 || atLow > 0 && atHigh < 0):
		return math.NaN(), false
	}
	for {
		middle := low/2 + high/2
		if !(low < middle && middle < high) {
			return middle, true
		}
		if y := f(middle); y == 0 {
			return middle, true
		} else if (y < 0) == (atLow < 0) {
			low = middle
		} else {
			high = middle
		}
	}
}

// FirstWhole is the least whole number from low to high at which holds is
// true, or high if there is none. Once true, holds must stay true.
func FirstWhole(holds func(float64) bool, low, high float64) float64 {
	for low--; ; {
		middle := math.Floor(low/2 + high/2)
		if !(low < middle && middle < high) {
			return high
		}
		if holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
}
