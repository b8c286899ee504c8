package scenarios

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"
)

// wantSameResults expands every variant, and runs both forms.
func wantSameResults(t *testing.T, s *Scenario) {
	t.Helper()
	for i, v := range s.Variants {
		expanded := resolve(t, string(s.Expand(i)))
		want, err := v.Simulation.Replicate(t.Context(), 0)
		if err != nil {
			t.Fatal(err)
		}
		expanded.Replications = 1
		got := replicate(t, expanded, 0)[0]
		if len(got.Metrics) != len(want.Metrics) {
			t.Fatalf("variant %d: %d metrics, want %d", i, len(got.Metrics), len(want.Metrics))
		}
		for k, m := range want.Metrics {
			if g := got.Metrics[k]; g.Name != m.Name || g.Total != m.Total || g.Per != m.Per {
				t.Fatalf("variant %d: %v, want %v, from\n%s", i, g, m, s.Expand(i))
			}
		}
		if len(v.Quantities) > 0 && !reflect.DeepEqual(expanded.Quantities, v.Quantities) {
			t.Errorf("variant %d: quantities %v, want %v", i, expanded.Quantities, v.Quantities)
		}
	}
}

func TestEveryModel(t *testing.T) {
	t.Parallel()
	for _, m := range Models() {
		t.Run(m.Name, func(t *testing.T) {
			s := resolve(t, m.Name)
			wantSameResults(t, s)
			again := resolve(t, string(s.InputsJSON()))
			if !reflect.DeepEqual(again.Run, s.Run) || len(again.Formulas) != len(s.Formulas) {
				t.Fatalf("the resolved inputs give another scenario: %s", s.InputsJSON())
			}
			for i, f := range s.Formulas {
				wantNear(t, f.Name+" "+f.Quantity+" from the resolved inputs", again.Formulas[i].Value, f.Value, 1e-6*math.Abs(f.Value))
				v := s.Variants[f.Variant]
				for _, term := range v.Quantity(f.Quantity).Terms {
					if matchIn(term.Metric, v.Simulation.MetricNames()) < 0 {
						t.Errorf("%s is not measured", term.Metric)
					}
				}
			}
			for _, p := range m.Parameters {
				if !strings.HasSuffix(p.Meaning, ".") {
					t.Errorf("%s needs a sentence for its meaning", p.Name)
				}
			}
		})
	}
}

// Whatever its numbers, a model gives finite formulas and solutions, or an error.
func TestModelsSurviveExtremeParameters(t *testing.T) {
	t.Parallel()
	for _, m := range Models() {
		t.Run(m.Name, func(t *testing.T) {
			for _, p := range m.Parameters {
				if p.Kind == Choice || p.Kind == Switch {
					continue
				}
				for _, x := range []string{"0", "-1", "1e-9", "1e12"} {
					s, err := open(t, m.Name, p.Name+"="+x).Resolve()
					if err != nil && strings.Contains(err.Error(), "NaN") || err == nil && !json.Valid(s.InputsJSON()) {
						t.Errorf("%s = %s: %v", p.Name, x, err)
					}
				}
			}
		})
	}
}

func TestQRDRefusesImpossibleModels(t *testing.T) {
	wantText(t, refused(t, "qrd", "D=2000000"), "above the buyer's capacity", "delta2 = 400/h")
	wantText(t, refused(t, "qrd", "Z=20"), "above the seller's capacity")
	wantText(t, refused(t, "qrd", "Q=0"), "order_quantity", "must be above 0")
	starter := FindModel("qrd").Starter
	wantText(t, refused(t, strings.Replace(starter, "400/h", "400", 1)), "test.yaml:11", "delta2 has no unit", "400/h")
	wantText(t, refused(t, strings.Replace(starter, "400/h", "400/", 1)), "test.yaml:10", "lacks its unit")
}

// Table 3.9 of Kanchanapiboon (2009) at 700 an hour, within the 1% that its one replication allows.
func TestQRDDisruptionsExample(t *testing.T) {
	s := resolve(t, "../examples/qrd-disruptions.yaml", "run.replications=5")
	results := replicate(t, s, 0)
	total := func(names ...string) (sum float64) {
		for _, name := range names {
			sum += estimate(t, s.Quantity(name), results).Mean.Value
		}
		return sum
	}
	wantNear(t, "inventory", total("V1", "V2"), 132085, 1321)
	wantNear(t, "shortage", total("W1", "W2", "W3"), 10640, 106)
}

func BenchmarkResolve(b *testing.B) {
	f := open(b, "qrd")
	for b.Loop() {
		g, _ := f.With("Q=4000", "D=300000")
		if _, err := g.Resolve(); err != nil {
			b.Fatal(err)
		}
	}
}
