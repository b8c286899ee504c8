package policies_test

import (
	"math"
	"testing"

	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func TestProduceUpToByHand(t *testing.T) {
	for _, c := range []struct {
		name                    string
		orders                  []float64
		level, onHand, shortage float64
	}{
		// 40 stay all period, and 60 are made in its last 0.6: 40 + 60·0.6/2.
		{"late start", []float64{60}, 100, 58, 0},
		// A shortfall of 30 is lost, and only 50 are made, in the last half.
		{"shortfall", []float64{80}, 50, 12.5, 30},
		// An order of 140 leaves 10 and a full period's work; the next, of 20, leaves 90 and 60 to make.
		{"capacity", []float64{140, 20}, 150, (10 + 50 + 90 + 18) / 2.0, 0},
	} {
		r := simulate(t, sim.Network{Nodes: []sim.Node{{
			Name: "plant", Demand: sim.SeriesDemand{Values: c.orders, Period: 1}, LostShare: 1,
			Production: &sim.Production{Rate: 100}, Policy: policies.ProduceUpTo{Level: c.level, Period: 1, Rate: 100},
		}}}, sim.Run{Warmup: 2, Horizon: 12, Sequence: sim.DemandFirst}, 0)
		if onHand, short := sum(t, r, "on_hand"), sum(t, r, "short"); math.Abs(onHand-c.onHand) > 1e-9 || math.Abs(short-c.shortage) > 1e-9 {
			t.Errorf("%s: %v on hand and %v short, want %v and %v", c.name, onHand, short, c.onHand, c.shortage)
		}
	}
}
