package sim_test

import (
	"slices"
	"testing"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func TestVectorBaseStockHasItsExactCost(t *testing.T) {
	net := single(sim.Node{Policy: VectorBaseStock{29, 24, 18, 13, 7}, Demand: sim.PoissonDemand{Rate: 5}, LostShare: 1,
		Costs: sim.Costs{Holding: 1, Shortage: 4}}, sim.Link{LeadTime: engine.Fixed(4)})
	expectMean(t, net, sim.Run{Step: 1, Horizon: 30_000, Warmup: 100}, 0.01, figures{"total_cost": 5.83405, "holding_cost": 4.85404})
}

func TestWhatAPolicySees(t *testing.T) {
	onBothClocks(t, sim.Run{Horizon: 5, Sequence: sim.DemandFirst}, func(t *testing.T, run sim.Run) {
		var got []float64
		policy := policyFunc(func(s *sim.Stock) {
			if s.Due(100, 0) {
				s.Order(9)
			}
			if s.WakeAt(2); s.Reached(2) {
				got = []float64{s.Now(), s.Level(sim.OnHand), s.Level(sim.NetStock), s.Level(sim.Position),
					s.OnOrder(), s.DueWithin(1), s.DueWithin(2), s.Demanded()}
			}
		})
		net := single(sim.Node{Policy: policy, InitialStock: new(4.0), Demand: each(2)}, sim.Link{LeadTime: engine.Fixed(4)})
		replicate(t, build(t, net, run), 0)
		if want := []float64{2, 0, -2, 7, 9, 0, 9, 6}; !slices.Equal(got, want) {
			t.Errorf("the last review saw %v, want %v", got, want)
		}
	})
}

// growing orders one unit more in each period.
type growing struct{ last float64 }

func (p *growing) Fresh() sim.Policy { return &growing{} }

func (p *growing) Review(s *sim.Stock) {
	if s.Due(1, 0) {
		p.last = s.Order(p.last + 1)
	}
}

func TestStatefulPolicyStartsAfresh(t *testing.T) {
	s := build(t, single(sim.Node{Policy: &growing{}}, sim.Link{}), sim.Run{Horizon: 3})
	for i := range 2 {
		if got, _ := replicate(t, s, i).Value("outside->store.shipped"); got != (1+2+3)/3 {
			t.Errorf("replication %d ordered %v a period", i, got)
		}
	}
}

// Demand is 4 a period, orders arrive at once, and reviews come before demand.
func TestStandardPolicies(t *testing.T) {
	for policy, netStock := range map[sim.Policy][]float64{
		policies.BaseStock{Level: 6}:                                      {2, 2, 2},
		policies.OrderUpTo{Level: 10, Period: 2, Offset: 1}:               {6, 6, 2, 6, 2},
		policies.OrderUpTo{Level: 10, Period: 3}:                          {6, 2, -2, 6},
		policies.MinMax{ReorderPoint: 2, OrderUpTo: 10, Period: 1}:        {6, 2, 6, 2},
		policies.MinMax{ReorderPoint: 1, OrderUpTo: 10, Period: 1}:        {6, 2, -2, 6},
		policies.MinMax{ReorderPoint: 5, OrderUpTo: 10, Period: 3}:        {6, 2, -2, 6},
		policies.ReorderQuantity{ReorderPoint: 5, Quantity: 3, Period: 1}: {4, 3, 2, 4},
	} {
		run := sim.Run{Step: 1}
		expectNetStock(t, single(sim.Node{Policy: policy, Demand: each(4)}, sim.Link{}), run, "store", netStock...)
		if _, continuous := policy.(policies.BaseStock); !continuous {
			expectNetStock(t, single(sim.Node{Policy: policy, Demand: each(4)}, sim.Link{}), sim.Run{}, "store", netStock...)
		}
	}
}
