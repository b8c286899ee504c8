// Package history turns a series of past demand into what the simulator draws from.
package history

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Known returns the values that are not gaps. A gap is NaN.
func Known(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }

// Fill puts the mean in each gap, which keeps the mean, and every other value at its date.
func Fill(values []float64) []float64 {
	mean, filled := stat.Mean(Known(values), nil), slices.Clone(values)
	for i, x := range filled {
		if math.IsNaN(x) {
			filled[i] = mean
		}
	}
	return filled
}

// SetOffReturns takes each negative value out of the sales before it, so that the total stays.
// It is not ok if the returns exceed all the sales.
func SetOffReturns(values []float64) (net []float64, ok bool) {
	net, owed := slices.Clone(values), 0.0
	for range 2 { // returns at the very start come out of the end
		for i := len(net) - 1; i >= 0; i-- {
			if x := net[i] - owed; !math.IsNaN(x) {
				net[i], owed = max(x, 0), max(-x, 0)
			}
		}
	}
	return net, owed == 0
}

// Summary describes a series.
type Summary struct {
	N         int
	Mean, SD  float64
	ZeroShare float64
	Whole     bool // every value is a whole number
	// Autocorrelation is that of each period with the next.
	Autocorrelation float64
}

// Summarise describes a series, which may have gaps but is not all gaps.
func Summarise(values []float64) Summary {
	known := Known(values)
	s := Summary{N: len(known), Mean: stat.Mean(known, nil), Whole: true}
	zeros := 0
	for _, x := range known {
		if s.Whole = s.Whole && x == math.Trunc(x); x == 0 {
			zeros++
		}
	}
	s.ZeroShare = float64(zeros) / float64(s.N)
	if slices.Min(known) == slices.Max(known) {
		s.Mean = known[0]
		return s
	}
	s.SD = stat.StdDev(known, nil)
	for i := 1; i < len(values); i++ {
		if product := (values[i] - s.Mean) * (values[i-1] - s.Mean); !math.IsNaN(product) {
			s.Autocorrelation += product / (s.SD * s.SD * float64(s.N-1))
		}
	}
	return s
}

// Dependent reports whether periods resemble their neighbours more than chance allows at the 5% level.
func (s Summary) Dependent() bool { return math.Abs(s.Autocorrelation) > 2/math.Sqrt(float64(s.N)) }

// Block is the length of the runs in which to resample n periods: the cube root of n, the usual
// order for a block bootstrap, rounded up to a multiple of any cycle such as the days of a week.
func Block(n, cycle int) int {
	return min(n, cycle*int(math.Ceil(math.Cbrt(float64(n))/float64(cycle)-1e-9)))
}
