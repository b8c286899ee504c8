package scenarios

import (
	"fmt"
	"strings"
	"testing"
)

func TestEarlyOrderMatchesItsSimulation(t *testing.T) {
	t.Parallel()
	for _, settings := range [][]string{nil, {"U=40%", "n=3", "Q=1000", "T=1"}, {"U=16%", "alpha=0.05"}} {
		s := resolve(t, "early-order", settings...)
		results := replicate(t, s, 0)
		for _, f := range s.Formulas {
			e := estimate(t, s.Quantity(f.Quantity), results)
			if f.Name == "exact" {
				wantInsideTightInterval(t, fmt.Sprint(f.Quantity, settings), e, f.Value)
			} else if f.Quantity == "warranty" && f.Value < 1.003*e.Mean.Value {
				t.Errorf("%v: the published warranty cost %v is not above the simulated %v", settings, f.Value, e.Mean.Value)
			}
		}
		for _, metric := range []string{"fill_rate", "vendor.fill_rate"} {
			wantNear(t, metric, estimate(t, s.Quantity(metric), results).Mean.Value, 1, 1e-9)
		}
	}
}

func TestEarlyOrderWithoutDefectsIsExact(t *testing.T) {
	for _, n := range []string{"n=1", "n=2", "n=7"} {
		s := resolve(t, "early-order", "U=0", n)
		results := replicate(t, s, 0)
		for _, f := range s.Formulas {
			wantNear(t, f.Name+" "+f.Quantity, estimate(t, s.Quantity(f.Quantity), results).Mean.Value, f.Value, 1e-6*f.Value)
		}
	}
}

func TestEarlyOrderMethods(t *testing.T) {
	want := func(s Solution, n, q, lead float64) {
		t.Helper()
		wantNear(t, s.Method+" n", s.Decisions[0].Value, n, 0)
		wantNear(t, s.Method+" Q", s.Decisions[1].Value, q, 0.05)
		wantNear(t, s.Method+" T", s.Decisions[2].Value, lead, 1e-3)
	}
	want(solution(t, "published", "early-order"), 7, 790.48, 2.465)
	want(solution(t, "published", "early-order", "T=0"), 7, 780.268, 0)
	want(solution(t, "published", "early-order", "alpha=0.05"), 1, 5744.7, 0.520)
	want(solution(t, "optimal", "early-order"), 7, 790.40, 2.465)
	want(solution(t, "integrated", "early-order"), 7, 780.19, 0)
	want(solution(t, "given", "early-order", "n=3", "Q=900", "T=1"), 3, 900, 1)
	wantText(t, strings.Join(solution(t, "optimal", "early-order", "alpha=0.05").Notes, " "), "vendor only breaks even")
	wantText(t, strings.Join(solution(t, "side_payment", "early-order", "alpha=0.05").Notes, " "), "the buyer pays the vendor between 129")
	wantText(t, solution(t, "optimal", "early-order", "T=6").Status, "one party always loses")
}

func TestEarlyOrderRefusals(t *testing.T) {
	wantText(t, refused(t, "early-order", "M=51000"), "48960 good units", "vendor cannot keep up")
	wantText(t, refused(t, "early-order", "x=51000"), "runs out of inspected units")
	wantText(t, refused(t, "early-order", "U=0", "M=50000"), "vendor cannot keep up")
	wantText(t, refused(t, "early-order", "T=13"), "at or below 12.5")
}
