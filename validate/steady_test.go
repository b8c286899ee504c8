package validate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestMSER5ByHand(t *testing.T) {
	ramp := make([]float64, 100)
	for i := range ramp {
		ramp[i] = float64(i)
	}
	for name, c := range map[string]struct {
		series  []float64
		discard int
		settled bool
	}{
		"flat":  {make([]float64, 100), 0, true},
		"step":  {append(slices.Repeat([]float64{9}, 12), make([]float64, 88)...), 15, true},
		"ramp":  {ramp, 50, false},
		"short": {make([]float64, 19), 0, false},
	} {
		if discard, settled := MSER5(c.series); discard != c.discard || settled != c.settled {
			t.Errorf("%s: %d, %v", name, discard, settled)
		}
	}
}

func TestMSER5EqualsItsDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		series := normals(r, 20+r.IntN(400), 100, 1)
		var means []float64
		for i := range series {
			series[i] += 10 * math.Exp(-float64(i)/20)
			if i%5 == 4 {
				means = append(means, stat.Mean(series[i-4:i+1], nil))
			}
		}
		var scores []float64
		for d := 0; d <= len(means)/2; d++ {
			scores = append(scores, stat.PopVariance(means[d:], nil)/float64(len(means)-d))
		}
		if got, _ := MSER5(series); got != 5*slices.Index(scores, slices.Min(scores)) {
			t.Fatalf("discards %d with scores %v", got, scores)
		}
	}
}

func TestDrift(t *testing.T) {
	rising := NewDrift([]float64{1, 2, 3, 4})
	near(t, "change", rising.Change, 4, 1e-12)
	if !rising.Drifting {
		t.Error("a straight rise is not drifting")
	}
	for _, runs := range [][][]float64{nil, {nil}, {{1, 2}}, {{0, 0, 0, 0}}, {{5, 5}, {5, 5}}, {{1000, 1001, 1002, 1003}}} {
		if d := NewDrift(runs...); d.Drifting {
			t.Errorf("%v: %+v", runs, d)
		}
	}
	happens(t, "one steady run", 0.05, 10000, func(r *rand.Rand) bool {
		return NewDrift(normals(r, 5, 10, 1)).P.Value < 0.05
	})
	walks := func(r *rand.Rand, step float64) Drift {
		runs := make([][]float64, 8)
		for i := range runs {
			runs[i] = normals(r, 20, step, 1)
			for j := 1; j < 20; j++ {
				runs[i][j] += runs[i][j-1]
			}
		}
		return NewDrift(runs...)
	}
	happens(t, "correlated windows", 0.05, 5000, func(r *rand.Rand) bool { return walks(r, 0).P.Value < 0.05 })
	happens(t, "a growing backlog", 1, 200, func(r *rand.Rand) bool { return walks(r, 2).Drifting })
}
