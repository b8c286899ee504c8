package engine_test

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/echelon/echelon/engine"
)

// law is what theory says of a distribution.
type law interface {
	CDF(float64) float64
	Mean() float64
	Variance() float64
}

// failures is the negative binomial count before success number r.
type failures struct{ r, p float64 }

func (f failures) Mean() float64     { return f.r * (1 - f.p) / f.p }
func (f failures) Variance() float64 { return f.Mean() / f.p }
func (f failures) CDF(x float64) float64 {
	if x < 0 {
		return 0
	}
	return mathext.RegIncBeta(f.r, math.Floor(x)+1, f.p)
}

var distributions = []struct {
	engine.Distribution
	law law
}{
	{engine.Uniform{Min: -1, Max: 3}, distuv.Uniform{Min: -1, Max: 3}},
	{engine.Normal{Mean: 5, SD: 2}, distuv.Normal{Mu: 5, Sigma: 2}},
	{engine.Exponential{Mean: 4}, distuv.Exponential{Rate: 0.25}},
	{engine.Gamma{Mean: 8, SD: 4}, distuv.Gamma{Alpha: 4, Beta: 0.5}},
	{engine.Gamma{Mean: 1, SD: 2}, distuv.Gamma{Alpha: 0.25, Beta: 0.25}},
	{engine.Lognormal{Mean: 4, SD: 3}, distuv.LogNormal{Mu: math.Log(16.0 / 5), Sigma: math.Sqrt(math.Log(25.0 / 16))}},
	{engine.Triangular{Min: 1, Mode: 2, Max: 6}, distuv.NewTriangle(1, 6, 2, nil)},
	{engine.Beta{Alpha: 5, Beta: 1}, distuv.Beta{Alpha: 5, Beta: 1}},
	{engine.Beta{Alpha: 0.4, Beta: 0.7}, distuv.Beta{Alpha: 0.4, Beta: 0.7}},
	{engine.Poisson{Mean: 0.02}, distuv.Poisson{Lambda: 0.02}},
	{engine.Poisson{Mean: 10}, distuv.Poisson{Lambda: 10}},
	{engine.Poisson{Mean: 500}, distuv.Poisson{Lambda: 500}},
	{engine.Poisson{Mean: 501}, distuv.Poisson{Lambda: 501}},
	{engine.Poisson{Mean: 1e6}, distuv.Poisson{Lambda: 1e6}},
	{engine.NegativeBinomial{Mean: 2, SD: 4}, failures{2.0 / 7, 1.0 / 8}},
	{engine.NegativeBinomial{Mean: 12, SD: 4}, failures{36, 0.75}},
	{engine.Discrete{Values: []float64{2, 7, 0, 1}, Probabilities: []float64{0.04, 0, 0.64, 0.32}}, distuv.Binomial{N: 2, P: 0.2}},
	{engine.Discrete{Values: []float64{1, 0, 2, 1}}, distuv.Binomial{N: 2, P: 0.5}},
}

// quantile finds, by bisection, the least x whose probability is at least p.
func quantile(l law, p float64) float64 {
	reach := 100 * math.Sqrt(l.Variance())
	low, high := l.Mean()-reach, l.Mean()+reach
	for range 120 {
		if middle := (low + high) / 2; l.CDF(middle) >= p {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// Each moment and each share below a quantile, out to 1 in 10,000, must be within 4.5 standard errors.
func TestMomentsAndFit(t *testing.T) {
	const n, errors = 300_000, 4.5
	draws, squares := make([]float64, n), make([]float64, n)
	for _, c := range distributions {
		t.Run(fmt.Sprintf("%T%[1]v", c.Distribution), func(t *testing.T) {
			mean := c.law.Mean()
			if err := c.Check(); err != nil || math.Abs(c.Expectation()-mean) > 1e-12*mean {
				t.Fatalf("the expectation is %v, want %v; error %v", c.Expectation(), mean, err)
			}
			s := engine.NewStream(1, 0, t.Name())
			for i := range draws {
				draws[i] = c.Sample(s)
				squares[i] = (draws[i] - mean) * (draws[i] - mean)
			}
			check := func(what string, got, want, variance float64) {
				if !(math.Abs(got-want) <= errors*math.Sqrt(variance/n)) {
					t.Errorf("%s is %v, want %v", what, got, want)
				}
			}
			check("the mean", stat.Mean(draws, nil), mean, c.law.Variance())
			check("the variance", stat.Mean(squares, nil), c.law.Variance(), stat.Variance(squares, nil))
			slices.Sort(draws)
			for _, p := range []float64{1e-4, 1e-3, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 0.999, 0.9999} {
				x := quantile(c.law, p)
				if math.Abs(x-math.Round(x)) < 1e-30+1e-12*x { // a count
					x = math.Round(x)
				}
				want, below := c.law.CDF(x), sort.Search(n, func(i int) bool { return draws[i] > x })
				check(fmt.Sprintf("the share up to %v", x), float64(below)/n, want, want*(1-want))
			}
		})
	}
}

func TestPoissonDrawsItsRareZeros(t *testing.T) {
	s, zeros := engine.NewStream(1, 0, "zeros"), 0.0
	for range 10_000_000 {
		if (engine.Poisson{Mean: 10}).Sample(s) == 0 {
			zeros++
		}
	}
	if want := 1e7 * math.Exp(-10); math.Abs(zeros-want) > 4*math.Sqrt(want) {
		t.Errorf("%v zeros, want about %.0f", zeros, want)
	}
}

func TestExtremeParametersGiveNumbers(t *testing.T) {
	s := engine.NewStream(1, 0, "extremes")
	for _, d := range []engine.Distribution{
		engine.Poisson{}, engine.Poisson{Mean: 1e-300}, engine.Poisson{Mean: 1e20}, engine.Gamma{Mean: 3}, engine.Gamma{Mean: 1, SD: 1e-20},
		engine.Gamma{Mean: 1e-9, SD: 1e9}, engine.Beta{Alpha: 1e-9, Beta: 1e-9}, engine.Lognormal{Mean: 1e-9, SD: 1e9},
		engine.NegativeBinomial{Mean: 4, SD: 2 + 1e-12}, engine.Triangular{Max: 1}, engine.Triangular{Mode: 1, Max: 1}, engine.Uniform{Min: 2, Max: 2},
	} {
		if err := d.Check(); err != nil {
			t.Errorf("%#v: %v", d, err)
		}
		for range 1000 {
			if x := d.Sample(s); !(x >= 0 && x < math.Inf(1)) {
				t.Fatalf("%#v drew %v", d, x)
			}
		}
	}
}

func TestCheckRefusesImpossibleParameters(t *testing.T) {
	values := []float64{1, 2}
	for _, d := range []engine.Distribution{
		engine.Fixed(math.NaN()), engine.Uniform{Min: 2, Max: 1}, engine.Normal{SD: -1}, engine.Normal{Mean: math.Inf(1)},
		engine.Exponential{}, engine.Gamma{SD: 1}, engine.Lognormal{Mean: -1}, engine.Triangular{Mode: 2, Max: 1}, engine.Triangular{},
		engine.Beta{Alpha: 1}, engine.Poisson{Mean: -1}, engine.NegativeBinomial{Mean: 4, SD: 2}, engine.Discrete{},
		engine.Discrete{Values: values, Probabilities: []float64{1}},
		engine.Discrete{Values: values, Probabilities: []float64{0.5, 0.4}},
		engine.Discrete{Values: values, Probabilities: []float64{1.5, -0.5}},
	} {
		if d.Check() == nil {
			t.Errorf("%#v was accepted", d)
		}
	}
}
