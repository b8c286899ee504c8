package validate

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// MSER5 returns how many leading observations of a series to discard as
// warm-up: the multiple of five that minimises the squared standard error of
// the remaining means of five (White, Cobb and Spratt, 2000). Only the first
// half is searched. settled is false if the minimum lies at the end of that
// half, or if there are under 20 observations: the run is then too short.
func MSER5(series []float64) (discard int, settled bool) {
	const size = 5
	batches := len(series) / size
	if batches < 4 {
		return 0, false
	}
	// Welford's update, from the end, gives every tail's sum of squares in one pass.
	var mean, squares float64
	best, least := 0, math.Inf(1)
	for d := batches - 1; d >= 0; d-- {
		x, kept := stat.Mean(series[d*size:(d+1)*size], nil), float64(batches-d)
		step := x - mean
		mean += step / kept
		squares += step * (x - mean)
		if score := squares / (kept * kept); d <= batches/2 && score <= least {
			best, least = d, score
		}
	}
	return best * size, best < batches/2 && finite(squares)
}

// Drift says whether a quantity was still rising or falling after the warm-up.
type Drift struct {
	Change   Number `json:"change"` // of the fitted line, from the start of the run to its end
	P        Number `json:"p_value"`
	Drifting bool   `json:"drifting"`
}

// NewDrift tests for a trend. Each argument is one replication's means over
// consecutive windows of equal length.
//
// With several replications it is a t-test of their least-squares slopes, which
// are independent however correlated the windows are. One replication is cut
// into ten batches, whose means are taken as independent. Drifting needs
// P < 0.001, as a run has many quantities to test, and a Change of over 1% of
// the mean.
func NewDrift(replications ...[]float64) Drift {
	var changes, levels []float64
	for _, windows := range replications {
		if len(windows) < 2 {
			return Drift{}
		}
		change, _ := trend(windows)
		changes, levels = append(changes, change), append(levels, stat.Mean(windows, nil))
	}
	e := Mean(changes)
	if len(replications) == 1 {
		batches := batchMeans(replications[0], 10)
		if len(batches) < 4 {
			return Drift{Change: e.Mean}
		}
		change, stdErr := trend(batches)
		e = newEstimate(change, stdErr, len(batches)-1) // the line takes two degrees of freedom
	}
	d := Drift{Change: e.Mean}
	if !e.StdErr.Defined {
		return d
	}
	_, d.P = e.test(0)
	certain := e.StdErr.Value == 0 || d.P.Value < 0.001
	d.Drifting = certain && math.Abs(e.Mean.Value) > 0.01*math.Abs(stat.Mean(levels, nil))
	return d
}

// trend fits a line to evenly spaced values, and returns its change over their
// whole span with the standard error.
func trend(y []float64) (change, stdErr float64) {
	n := float64(len(y))
	x := make([]float64, len(y))
	for i := range x {
		x[i] = float64(i) / n
	}
	start, change := stat.LinearRegression(x, y, nil, false)
	squares := 0.0
	for i := range y {
		residual := y[i] - start - change*x[i]
		squares += residual * residual
	}
	return change, math.Sqrt(squares / (n - 2) / (stat.Variance(x, nil) * (n - 1)))
}

// batchMeans averages series into count batches as equal as can be.
func batchMeans(series []float64, count int) []float64 {
	means := make([]float64, min(count, len(series)))
	for i := range means {
		means[i] = stat.Mean(series[i*len(series)/len(means):(i+1)*len(series)/len(means)], nil)
	}
	return means
}
