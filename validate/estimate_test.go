package validate

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func near(t *testing.T, what string, got Number, want, tolerance float64) {
	t.Helper()
	if !got.Defined || math.Abs(got.Value-want) > tolerance {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

func undefined(t *testing.T, what string, numbers ...Number) {
	t.Helper()
	for i, n := range numbers {
		if n != (Number{}) {
			t.Errorf("%s: number %d is %v, want undefined", what, i, n)
		}
	}
}

func normals(r *rand.Rand, n int, mean, sd float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = mean + sd*r.NormFloat64()
	}
	return x
}

// happens checks the rate of an event to within 3.5 standard errors.
func happens(t *testing.T, what string, want float64, trials int, event func(*rand.Rand) bool) {
	t.Helper()
	r, hits := rand.New(rand.NewPCG(1, 2)), 0.0
	for range trials {
		if event(r) {
			hits++
		}
	}
	near(t, what, NumberOf(hits/float64(trials)), want, 3.5*math.Sqrt(want*(1-want)/float64(trials)))
}

func covers(e Estimate, truth float64) bool { return e.Low.Value <= truth && truth <= e.High.Value }

func TestMeanByHand(t *testing.T) {
	e := Mean([]float64{1, 2, 3, 4, 5})
	near(t, "standard error", e.StdErr, math.Sqrt(0.5), 1e-12)
	near(t, "low", e.Low, 3-2.776445*math.Sqrt(0.5), 1e-6)
	near(t, "half width", e.HalfWidth(), 2.776445*math.Sqrt(0.5), 1e-6)
}

func TestRatioByHand(t *testing.T) {
	e := Ratio([]float64{1, 2, 9}, []float64{4, 4, 16}) // residuals −1, 0, 1
	near(t, "ratio", e.Mean, 0.5, 0)
	near(t, "standard error", e.StdErr, 1/math.Sqrt(3)/8, 1e-12)
}

func TestEstimatesWithoutSpread(t *testing.T) {
	undefined(t, "no data", Mean(nil).Mean, Ratio(nil, nil).Mean, Ratio([]float64{0, 0}, []float64{0, 0}).Mean)
	undefined(t, "bad data", Mean([]float64{1, math.NaN()}).Mean, Mean([]float64{math.Inf(1), math.Inf(1)}).Low)
	one := Mean([]float64{4})
	near(t, "one replication", one.Mean, 4, 0)
	undefined(t, "one replication", one.Low, one.High, one.StdErr, one.HalfWidth())
	for _, e := range []Estimate{
		Deterministic(0.1), Mean([]float64{0.1, 0.1, 0.1}), Ratio([]float64{0.1, 0.3, 0.7}, []float64{1, 3, 7}),
	} {
		near(t, "mean", e.Mean, 0.1, 1e-16)
		near(t, "half width", e.HalfWidth(), 0, 0)
	}
}

// Student's (1908) sleep data.
func TestPairedOnPublishedData(t *testing.T) {
	d := Paired(
		[]float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2},
		[]float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4})
	near(t, "t", d.T, 4.0621, 5e-5)
	near(t, "p", d.P, 0.002833, 5e-7)
	near(t, "low", d.Low, 0.7001142, 1e-7)
	if !d.Significant() {
		t.Error("the difference is not significant")
	}
}

func TestPairedIgnoresRounding(t *testing.T) {
	if d := Paired([]float64{1, 1, 1}, []float64{1 + 2e-16, 1 + 2e-16, 1 + 2e-16}); d.Significant() || d.P.Defined {
		t.Errorf("got %+v", d)
	}
}

func TestIntervalsAreCalibrated(t *testing.T) {
	happens(t, "mean of 3", 0.95, 10000, func(r *rand.Rand) bool { return covers(Mean(normals(r, 3, 7, 2)), 7) })
	filled := func(r *rand.Rand, demand []float64, rate float64) []float64 {
		x := normals(r, len(demand), 0, 3)
		for i := range x {
			x[i] += rate * demand[i]
		}
		return x
	}
	happens(t, "ratio", 0.95, 5000, func(r *rand.Rand) bool {
		demand := normals(r, 10, 100, 20)
		return covers(Ratio(filled(r, demand, 0.8), demand), 0.8)
	})
	happens(t, "paired ratio", 0.95, 5000, func(r *rand.Rand) bool {
		demand := normals(r, 10, 100, 20)
		return covers(PairedRatio(filled(r, demand, 0.8), demand, filled(r, demand, 0.9), demand).Estimate, 0.1)
	})
}

func TestReplicationsFor(t *testing.T) {
	e := Mean([]float64{90, 100, 110})
	// 10·t/√n is 5.14 at n = 17 and 4.97 at 18; 1.0007 at 386 and 0.9994 at 387.
	for precision, want := range map[float64]int{25: 3, 5: 18, 1: 387, 1e-9: 0, 0: 0} {
		if n, ok := e.ReplicationsFor(precision); n != want || ok != (want > 0) {
			t.Errorf("%v%% needs %d (%v), want %d", precision, n, ok, want)
		}
	}
	for _, e := range []Estimate{Mean([]float64{1}), Mean([]float64{-1, 1})} {
		if n, ok := e.ReplicationsFor(1); ok {
			t.Errorf("%+v needs %d, want no answer", e, n)
		}
	}
}

func TestJSON(t *testing.T) {
	want := NewCheck(2, Deterministic(0), 5)
	text, err := json.Marshal(want)
	if err != nil || !strings.Contains(string(text), `"error":2,"error_pct":null,"p_value":null`) {
		t.Fatalf("%s, %v", text, err)
	}
	got := Check{P: NumberOf(1)}
	if err := json.Unmarshal(text, &got); err != nil || got != want {
		t.Errorf("read back %+v, %v", got, err)
	}
}
