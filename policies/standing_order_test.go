package policies_test

import (
	"math"
	"testing"

	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func TestStandingOrderIgnoresTheStock(t *testing.T) {
	network := func(p policies.StandingOrder) sim.Network {
		return sim.Network{Nodes: []sim.Node{{Name: "store", Policy: p}}, Links: []sim.Link{{From: sim.Outside, To: "store"}}}
	}
	for _, step := range []float64{0, 1} {
		s, err := sim.New(network(policies.StandingOrder{Quantity: 5, Period: 4, Offset: 1}), sim.Run{Step: step, Horizon: 10})
		if err != nil {
			t.Fatal(err)
		}
		r, err := s.Replicate(t.Context(), 0)
		if err != nil {
			t.Fatal(err)
		}
		// Five arrive at 1, 5 and 9, and stay for 9, 5 and 1.
		if got, _ := r.Value("on_hand"); math.Abs(got-7.5) > 1e-12 {
			t.Errorf("step %v: mean stock %v, want 7.5", step, got)
		}
	}
	for _, p := range []policies.StandingOrder{{Quantity: 5}, {Period: 4}, {Quantity: 5, Period: -1}} {
		if _, err := sim.New(network(p), sim.Run{Horizon: 10}); err == nil {
			t.Errorf("accepted %+v", p)
		}
	}
}
