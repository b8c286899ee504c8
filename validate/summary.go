package validate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Summary is the distribution of one formula's errors across cases, in percent
// of the simulated value.
type Summary struct {
	N        int `json:"n"`        // cases with a percentage error
	Unscored int `json:"unscored"` // cases without one, such as a simulated zero

	Bias    Number `json:"bias_pct"` // mean signed error
	MeanAbs Number `json:"mean_abs_error_pct"`

	// The spread and quantiles are those of the absolute error.
	StdDev Number `json:"sd_abs_error_pct"`
	Median Number `json:"median_abs_error_pct"`
	P90    Number `json:"p90_abs_error_pct"`
	P95    Number `json:"p95_abs_error_pct"`
	P99    Number `json:"p99_abs_error_pct"`
	MaxAbs Number `json:"max_abs_error_pct"`

	// Shares of the N cases, from 0 to 1.
	Within1  Number `json:"share_within_1_pct"`
	Within5  Number `json:"share_within_5_pct"`
	Within10 Number `json:"share_within_10_pct"`

	// A small P shows that the mean absolute error is under the threshold.
	// T and P are undefined for one case, or for equal errors.
	Threshold Number  `json:"threshold_pct"`
	T         Number  `json:"t"`
	P         Number  `json:"p_value"`
	Verdict   Verdict `json:"verdict"`
}

// Summarize describes the checks of one formula across cases.
func Summarize(checks []Check, thresholdPct float64) Summary {
	tally := Tally{errors: make([]float64, 0, len(checks))}
	for _, c := range checks {
		tally.Add(c)
	}
	return tally.Summary(thresholdPct)
}

// Tally gathers checks for a Summary in eight bytes a case, for studies too
// large to keep them all. The zero Tally is empty.
type Tally struct {
	errors                 []float64
	cases, within, outside int
	unbounded              bool // a case is Outside with no percentage: its error is infinite
}

// Add counts one case. Only its ErrorPct and Verdict are read.
func (t *Tally) Add(c Check) {
	t.cases++
	if c.ErrorPct.Defined {
		t.errors = append(t.errors, c.ErrorPct.Value)
	}
	switch c.Verdict {
	case Within:
		t.within++
	case Outside:
		t.outside++
		t.unbounded = t.unbounded || !c.ErrorPct.Defined
	}
}

// Summary is SummarizeErrors, with the verdict held to what the cases support.
// Where there is no t-test, the verdict is the one that all cases share. It is
// Outside only if some case is, since noise alone inflates absolute errors; and
// never Within if the formula missed a deterministic zero.
func (t *Tally) Summary(thresholdPct float64) Summary {
	s := SummarizeErrors(t.errors, thresholdPct)
	s.Unscored = t.cases - s.N
	switch {
	case t.cases == 0:
	case !s.P.Defined && t.within == t.cases:
		s.Verdict = Within
	case !s.P.Defined && t.outside == t.cases:
		s.Verdict = Outside
	case s.Verdict == Outside && t.outside == 0,
		s.Verdict == Within && (t.unbounded || !s.P.Defined && t.within < s.N):
		s.Verdict = Inconclusive
	}
	return s
}

// SummarizeErrors describes signed percentage errors that come without checks,
// such as those of a printed table. One error alone is Inconclusive.
func SummarizeErrors(errorsPct []float64, thresholdPct float64) Summary {
	abs := make([]float64, 0, len(errorsPct))
	sum := 0.0
	for _, e := range errorsPct {
		if finite(e) {
			abs = append(abs, math.Abs(e))
			sum += e
		}
	}
	n := len(abs)
	s := Summary{N: n, Unscored: len(errorsPct) - n, Threshold: NumberOf(thresholdPct), Verdict: Inconclusive}
	if n == 0 {
		return s
	}
	slices.Sort(abs)
	mean, sd := meanStdDev(abs)
	s.Bias, s.MeanAbs, s.StdDev = NumberOf(sum/float64(n)), NumberOf(mean), NumberOf(sd)
	s.Median, s.P90, s.P95, s.P99 = quantile(abs, 0.5), quantile(abs, 0.9), quantile(abs, 0.95), quantile(abs, 0.99)
	s.MaxAbs = NumberOf(abs[n-1])
	const slack = 100 * roundoff
	share := func(pct float64) Number { return NumberOf(stat.CDF(pct+slack, stat.Empirical, abs, nil)) }
	s.Within1, s.Within5, s.Within10 = share(1), share(5), share(10)

	switch {
	case !s.StdDev.Defined || !s.Threshold.Defined:
	case sd > slack:
		t := (mean - thresholdPct) / (sd / math.Sqrt(float64(n)))
		s.T, s.P = NumberOf(t), NumberOf(lowerTail(t, n))
		if s.P.Value < alpha {
			s.Verdict = Within
		} else if t > critical(n) {
			s.Verdict = Outside
		}
	case mean <= thresholdPct+slack:
		s.Verdict = Within
	default:
		s.Verdict = Outside
	}
	return s
}

// quantile interpolates as R and pandas do by default, which neither of
// gonum's two kinds does.
func quantile(sorted []float64, p float64) Number {
	whole, part := math.Modf(p * float64(len(sorted)-1))
	i := int(whole)
	return NumberOf(sorted[i] + part*(sorted[min(i+1, len(sorted)-1)]-sorted[i]))
}

// Worst returns the indices of the n checks with the largest absolute
// percentage error, largest first. Ties keep their order.
func Worst(checks []Check, n int) []int {
	var order []int
	for i := range checks {
		if checks[i].ErrorPct.Defined {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Compare(math.Abs(checks[j].ErrorPct.Value), math.Abs(checks[i].ErrorPct.Value))
	})
	return order[:max(0, min(n, len(order)))]
}
