package history

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/sim"
)

// Families names the distributions that can be fitted.
var Families = []string{"poisson", "negative_binomial", "gamma", "lognormal", "normal", "compound_poisson"}

// Fit is a distribution with the mean of a series and, unless it is Poisson, its standard deviation.
type Fit struct {
	Family        string // one of Families, or "fixed"
	SD, ZeroShare float64
	// Distance is the largest gap between the fitted and the observed distribution functions.
	// Beyond Limit, the Kolmogorov-Smirnov test rejects the fit at the 5% level.
	Distance, Limit float64

	size engine.Distribution
	// orders is the mean number a period, each of that size. If it is 0, size is the period's demand.
	orders float64
	cdf    func(float64) float64
	counts bool
}

// Demand draws from the fit, for periods of the given length.
func (f *Fit) Demand(period float64, spread bool) sim.Demand {
	switch size := f.size.(type) {
	case engine.Poisson:
		if spread { // customers one by one are how a count spreads
			return sim.PoissonDemand{Rate: size.Mean / period}
		}
	case engine.Gamma:
		if f.orders > 0 {
			return sim.PoissonDemand{Rate: f.orders / period, Size: size}
		}
	}
	return sim.PeriodicDemand{Size: f.size, Period: period, Spread: spread}
}

// leastToFit is the fewest values that say anything of a distribution's spread.
const leastToFit = 3

// NewFit fits the named family to a series with no negative value, or chooses one if the name is empty.
func NewFit(values []float64, family string) (*Fit, error) {
	s, sorted := Summarise(values), Known(values)
	slices.Sort(sorted)
	switch {
	case s.N < leastToFit:
		return nil, fmt.Errorf("a fit needs at least %d periods, and there are %d", leastToFit, s.N)
	case s.Mean == 0 || s.SD == 0 && family != "poisson":
		return &Fit{Family: "fixed", ZeroShare: s.ZeroShare, size: engine.Fixed(s.Mean)}, nil
	case family != "":
		return match(family, s, sorted)
	}
	if s.Whole && s.couldBePoisson() {
		if f, _ := match("poisson", s, sorted); f.Distance <= f.Limit {
			return f, nil
		}
	}
	var best *Fit
	for _, family := range s.candidates() {
		if f, err := match(family, s, sorted); err == nil && (best == nil || f.Distance < best.Distance) {
			best = f
		}
	}
	return best, nil
}

// couldBePoisson is Fisher's test of dispersion, two-sided at the 5% level.
func (s Summary) couldBePoisson() bool {
	p := distuv.ChiSquared{K: float64(s.N - 1)}.CDF(float64(s.N-1) * s.SD * s.SD / s.Mean)
	return p > 0.025 && p < 0.975
}

// candidates always holds a family that can be matched. Only some families ever draw a zero.
func (s Summary) candidates() []string {
	const intermittent = 0.1
	switch {
	case s.Whole && s.ZeroShare >= intermittent && s.SD*s.SD > s.Mean:
		return []string{"negative_binomial", "compound_poisson"}
	case s.ZeroShare >= intermittent:
		return []string{"compound_poisson"}
	case s.Whole:
		return []string{"negative_binomial", "gamma", "lognormal", "normal"}
	}
	return []string{"gamma", "lognormal", "normal"}
}

// match gives a family the moments of a series, and measures the result against it.
func match(family string, s Summary, sorted []float64) (*Fit, error) {
	f := &Fit{Family: family, SD: s.SD, Limit: 1.358 / math.Sqrt(float64(s.N))}
	variance := s.SD * s.SD
	switch family {
	case "poisson":
		f.size, f.SD, f.counts = engine.Poisson{Mean: s.Mean}, math.Sqrt(s.Mean), true
		f.cdf = func(x float64) float64 { return 1 - gammaCDF(math.Floor(x)+1, s.Mean) }
	case "negative_binomial":
		if variance <= s.Mean*(1+1e-6) {
			return nil, fmt.Errorf("a negative binomial needs a variance above the mean, but they are %.4g and %.4g", variance, s.Mean)
		}
		f.size, f.counts = engine.NegativeBinomial{Mean: s.Mean, SD: s.SD}, true
		f.cdf = func(x float64) float64 {
			return mathext.RegIncBeta(s.Mean*s.Mean/(variance-s.Mean), math.Floor(x)+1, s.Mean/variance)
		}
	case "gamma":
		f.size = engine.Gamma{Mean: s.Mean, SD: s.SD}
		f.cdf = func(x float64) float64 { return gammaCDF(s.Mean*s.Mean/variance, x*s.Mean/variance) }
	case "lognormal":
		v := math.Log1p(variance / (s.Mean * s.Mean))
		f.size, f.cdf = engine.Lognormal{Mean: s.Mean, SD: s.SD}, distuv.LogNormal{Mu: math.Log(s.Mean) - v/2, Sigma: math.Sqrt(v)}.CDF
	case "normal":
		if s.Mean < 3.3*s.SD { // cutting at zero would add over 0.01% to the mean
			return nil, errors.New("a normal distribution with this spread is often negative, and cutting it at zero would raise the mean; use gamma")
		}
		f.size, f.cdf = engine.Normal{Mean: s.Mean, SD: s.SD}, distuv.Normal{Mu: s.Mean, Sigma: s.SD}.CDF
	case "compound_poisson":
		if err := f.compound(s); err != nil {
			return nil, err
		}
	}
	if f.counts || f.orders > 0 {
		f.ZeroShare = f.cdf(0)
	}
	f.Distance = f.distance(sorted, s.Whole)
	return f, nil
}

// compound has orders of gamma size arrive at the rate that leaves the observed share of periods
// empty. Where that alone gives too much variance, the orders are equal and more frequent.
func (f *Fit) compound(s Summary) error {
	if s.ZeroShare == 0 {
		return errors.New("compound_poisson is for demand with empty periods, and this has none")
	}
	variance := s.SD * s.SD
	f.orders = max(-math.Log(s.ZeroShare), s.Mean*s.Mean/variance)
	mean := s.Mean / f.orders
	spread := variance/f.orders - mean*mean
	if spread < 1e-9*mean*mean {
		spread = 0
	}
	f.size = engine.Gamma{Mean: mean, SD: math.Sqrt(spread)}
	f.cdf = func(x float64) float64 {
		count := distuv.Poisson{Lambda: f.orders}
		sum := count.Prob(0)
		for k := 1.0; k < f.orders+10*math.Sqrt(f.orders)+10; k++ {
			if spread > 0 {
				sum += count.Prob(k) * gammaCDF(k*mean*mean/spread, x*mean/spread)
			} else if k*mean <= x {
				sum += count.Prob(k)
			}
		}
		return sum
	}
	return nil
}

// gammaCDF has scale 1. For a vast shape, where gonum's series is slow, it is the normal limit.
func gammaCDF(shape, x float64) float64 {
	switch {
	case x <= 0:
		return 0
	case shape > 1e9:
		return distuv.UnitNormal.CDF((x - shape) / math.Sqrt(shape))
	}
	return mathext.GammaIncReg(shape, x)
}

// distance compares just below and at each value. A whole number stands for all that rounds to it.
func (f *Fit) distance(sorted []float64, whole bool) (distance float64) {
	cdf := func(x float64) float64 {
		if x < 0 {
			return 0
		}
		return f.cdf(x)
	}
	n := float64(len(sorted))
	for i, x := range sorted {
		below, above := math.Nextafter(x, -1), x
		if whole {
			below, above = x-0.5, x+0.5
		}
		if i == 0 || sorted[i-1] < x {
			distance = max(distance, math.Abs(cdf(below)-float64(i)/n))
		}
		if i+1 == len(sorted) || sorted[i+1] > x {
			distance = max(distance, math.Abs(cdf(above)-float64(i+1)/n))
		}
	}
	return distance
}
