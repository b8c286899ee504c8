package validate

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"
)

// The t-tests of Kanchanapiboon (2009), §3.5.3.
func TestPublishedTTests(t *testing.T) {
	f, err := os.Open("testdata/kanchanapiboon2009.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	rows, err := csv.NewReader(f).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	cell := func(row []string, name string) float64 {
		x, err := strconv.ParseFloat(row[slices.Index(rows[0], name)], 64)
		if err != nil {
			t.Fatal(err)
		}
		return x
	}
	for _, c := range []struct {
		model, simulated                  string
		threshold, mean, t, p, pTolerance float64
		verdict                           Verdict
	}{
		{"V2_model_printed", "V2_sim_table_3_8", 9, 6.85, -2.291, 0.0132, 5e-5, Within},
		{"V2_model_printed", "V2_hourly", 9, 9.62, 0.405, 0.656, 5e-4, Inconclusive},
		{"V1_model_printed", "V1_sim_printed", 5, 4.84, -0.161, 0.437, 5e-4, Inconclusive},
		{"V1_revised", "V1_hourly", 5, 4.93, -0.076, 0.470, 5e-4, Inconclusive},
	} {
		var checks []Check
		for _, row := range rows[1:] {
			check := NewCheck(cell(row, c.model), Deterministic(cell(row, c.simulated)), c.threshold)
			if c.simulated == "V1_sim_printed" { // the errors as printed; recomputed from the costs, p is 0.436
				check.ErrorPct.Value = cell(row, "V1_error_table_3_7")
			}
			checks = append(checks, check)
		}
		s := Summarize(checks, c.threshold)
		near(t, c.simulated+" mean", s.MeanAbs, c.mean, 0.005)
		near(t, c.simulated+" t", s.T, c.t, 0.0005)
		near(t, c.simulated+" p", s.P, c.p, c.pTolerance)
		if s.N != 50 || s.Verdict != c.verdict {
			t.Errorf("%s: %d cases, %s", c.simulated, s.N, s.Verdict)
		}
	}
}

func TestSummaryByHand(t *testing.T) {
	s := SummarizeErrors([]float64{-1, 12, 5, math.NaN(), -7, 0}, 5)
	if s.N != 5 || s.Unscored != 1 {
		t.Errorf("%d scored and %d not", s.N, s.Unscored)
	}
	got := []Number{s.Bias, s.MeanAbs, s.StdDev, s.Median, s.P90, s.P95, s.P99, s.MaxAbs, s.Within1, s.Within5, s.Within10, s.T, s.P}
	for i, want := range []float64{1.8, 5, math.Sqrt(23.5), 5, 10, 11, 11.8, 12, 0.4, 0.6, 0.8, 0, 0.5} {
		near(t, "figure "+strconv.Itoa(i), got[i], want, 1e-12)
	}
}

func TestSummaryVerdicts(t *testing.T) {
	sure := func(analytic float64) Check { return NewCheck(analytic, Deterministic(100), 5) }
	noisy := func(analytic float64) Check { return NewCheck(analytic, Mean([]float64{50, 100, 150}), 5) }
	zero := func(analytic float64) Check { return NewCheck(analytic, Deterministic(0), 5) }
	for name, c := range map[string]struct {
		checks []Check
		tested bool
		want   Verdict
	}{
		"none":            {nil, false, Inconclusive},
		"one within":      {[]Check{sure(101)}, false, Within},
		"one outside":     {[]Check{sure(110)}, false, Outside},
		"one noisy":       {[]Check{noisy(100)}, false, Inconclusive},
		"equal and small": {[]Check{sure(100), sure(100 + 1e-13), sure(100)}, false, Within},
		"equal and large": {[]Check{sure(110), sure(90)}, false, Outside},
		"equal and noisy": {[]Check{noisy(100), noisy(100)}, false, Inconclusive},
		"large":           {[]Check{sure(120), sure(121), sure(122)}, true, Outside},
		"noise alone":     {[]Check{noisy(120), noisy(121), noisy(122)}, true, Inconclusive},
		"only zeros":      {[]Check{zero(0), zero(0)}, false, Within},
		"missed a zero":   {[]Check{sure(100), sure(100.1), zero(3)}, true, Inconclusive},
	} {
		if s := Summarize(c.checks, 5); s.Verdict != c.want || s.P.Defined != c.tested {
			t.Errorf("%s: %s with p = %v, want %s", name, s.Verdict, s.P, c.want)
		}
	}
	if got := Worst([]Check{sure(101), zero(1), sure(80), sure(110)}, 2); !slices.Equal(got, []int{2, 3}) {
		t.Errorf("the worst are %v", got)
	}
}

func TestSummaryIsCalibrated(t *testing.T) {
	for verdict, rate := range map[Verdict]float64{Within: 0.05, Outside: 0.025} {
		happens(t, string(verdict), rate, 10000, func(r *rand.Rand) bool {
			return SummarizeErrors(normals(r, 4, 5, 1), 5).Verdict == verdict
		})
	}
}
