package history

import (
	"math"
	"slices"
	"testing"

	"github.com/echelon/echelon/engine"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.8g, want %.8g", what, got, want)
	}
}

func TestSummaryByHand(t *testing.T) {
	// Deviations −2, 0, gap, −1, 3: squares 14, products of neighbours 0 − 3.
	s := Summarise([]float64{0, 2, math.NaN(), 1, 5})
	near(t, "mean", s.Mean, 2, 0)
	near(t, "sd", s.SD, math.Sqrt(14.0/3), 1e-12)
	near(t, "zeros", s.ZeroShare, 0.25, 0)
	near(t, "autocorrelation", s.Autocorrelation, -3.0/14, 1e-12)
}

func TestMending(t *testing.T) {
	if got := Fill([]float64{1, math.NaN(), 5}); !slices.Equal(got, []float64{1, 3, 5}) {
		t.Errorf("filled: %v", got)
	}
	if got, ok := SetOffReturns([]float64{-1, 4, 2, -3, 6}); !ok || !slices.Equal(got, []float64{0, 3, 0, 0, 5}) {
		t.Errorf("net of returns: %v", got)
	}
	if _, ok := SetOffReturns([]float64{1, -2}); ok {
		t.Error("returns above sales were accepted")
	}
	if got := []int{Block(125, 1), Block(126, 1), Block(365, 7), Block(3, 7)}; !slices.Equal(got, []int{5, 6, 14, 3}) {
		t.Errorf("blocks: %v", got)
	}
}

func TestDistanceByHand(t *testing.T) {
	// Against Poisson(1), the shares ½, ½, 1 at 0, 1, 2 are furthest from 2/e at 1.
	f, _ := NewFit([]float64{0, 0, 2, 2}, "poisson")
	near(t, "poisson", f.Distance, 2/math.E-0.5, 1e-12)
	// Mean 1 and variance 2 is the geometric law with p = ½: ½, ¾, ⅞, 15/16 against 0.6, 0.6, 0.8, 1.
	f, _ = NewFit([]float64{0, 0, 0, 2, 3}, "negative_binomial")
	near(t, "geometric", f.Distance, 0.15, 1e-12)
	near(t, "its zeros", f.ZeroShare, 0.5, 1e-12)
}

func TestFitRecoversTheFamily(t *testing.T) {
	lumps := func(s *engine.Stream) (sum float64) {
		for range int(engine.Poisson{Mean: 0.7}.Sample(s)) {
			sum += engine.Gamma{Mean: 40, SD: 10}.Sample(s)
		}
		return sum
	}
	for family, draw := range map[string]func(*engine.Stream) float64{
		"poisson":           engine.Poisson{Mean: 3}.Sample,
		"negative_binomial": engine.NegativeBinomial{Mean: 0.8, SD: 1.6}.Sample,
		"gamma":             engine.Gamma{Mean: 50, SD: 40}.Sample,
		"lognormal":         engine.Lognormal{Mean: 50, SD: 30}.Sample,
		"normal":            engine.Normal{Mean: 50, SD: 10}.Sample,
		"compound_poisson":  lumps,
	} {
		// The choice rests on tests at the 5% level, which miss more than 4 times in 20 with probability 0.003.
		missed := 0
		for sample := range 20 {
			stream, values := engine.NewStream(1, sample, family), make([]float64, 4000)
			for i := range values {
				values[i] = draw(stream)
			}
			f, err := NewFit(values, "")
			if err != nil {
				t.Fatal(err)
			} else if f.Family != family || f.Distance > f.Limit {
				missed++
			}
			for _, spread := range []bool{false, true} {
				near(t, family+" mean", 7*f.Demand(7, spread).MeanRate(), Summarise(values).Mean, 1e-9)
			}
			if wrong, _ := NewFit(values, "poisson"); family != "poisson" && wrong.Distance <= wrong.Limit {
				t.Errorf("Poisson passes for %s", family)
			}
		}
		if missed > 4 {
			t.Errorf("%s was missed in %d samples of 20", family, missed)
		}
	}
}
