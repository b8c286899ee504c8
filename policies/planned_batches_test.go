package policies_test

import (
	"math"
	"testing"

	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// A demand of 1 takes six batches of 2 in one period of 12, and two of 6 in the next.
func TestPlannedBatchesByHand(t *testing.T) {
	network := sim.Network{Nodes: []sim.Node{{
		Name: "plant", Demand: sim.ConstantDemand{Rate: 1}, Production: &sim.Production{},
		Policy: policies.PlannedBatches{Batches: []float64{2, 6}, Period: 12},
	}}}
	for _, run := range []sim.Run{{Horizon: 48}, {UntilRepeat: true}} {
		r := simulate(t, network, run, 0)
		if batches, stock := sum(t, r, "plant.batches"), sum(t, r, "on_hand"); math.Abs(batches-8.0/24) > 1e-9 || math.Abs(stock-2) > 1e-9 {
			t.Errorf("%+v: %v batches per time and %v on hand, want 1/3 and 2", run, batches, stock)
		}
	}
}
