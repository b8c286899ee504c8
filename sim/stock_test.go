package sim_test

import (
	"math"
	"testing"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func TestStorageKeepsDeliveriesAtTheDoor(t *testing.T) {
	net := single(sim.Node{Policy: policies.ReorderQuantity{Quantity: 20}, InitialStock: new(0.0), Storage: 10, Demand: each(2)}, sim.Link{})
	onBothClocks(t, steady, func(t *testing.T, run sim.Run) {
		expectNetStock(t, net, run, "store", 10, 10, 10, 10, 10, 8, 6, 4, 2, 10)
	})
}

func TestStorageSlowsProduction(t *testing.T) {
	// The store fills at 2 a period until time 5, and stays full until the batch ends at time 15.
	net := sim.Network{Nodes: []sim.Node{{Name: "plant", Policy: orderAtStart(40), Storage: 10,
		Demand: sim.ConstantDemand{Rate: 2}, Production: &sim.Production{Rate: 4}}}}
	expect(t, net, sim.Run{Horizon: 20}, figures{"on_hand": (25 + 100 + 25) / 20.0, "fill_rate": 1})
}

func TestDecay(t *testing.T) {
	const rate, decay = 10, 0.1
	lasts := func(stock float64) float64 { return math.Log1p(decay*stock/rate) / decay }
	check := func(net sim.Network, lot, cycle float64) {
		t.Helper()
		spoiled := lot/cycle - rate
		expect(t, net, sim.Run{UntilRepeat: true}, figures{"orders": 1 / cycle, "store.spoiled": spoiled, "on_hand": spoiled / decay, "spoilage_cost": 3 * spoiled})
	}
	net := single(sim.Node{Policy: policies.ReorderQuantity{Quantity: 60}, Demand: sim.ConstantDemand{Rate: rate},
		Decay: decay, Costs: sim.Costs{Spoilage: 3}}, sim.Link{})
	check(net, 60, lasts(60)) // Ghare and Schrader (1963)

	net.Nodes[0].Production = &sim.Production{Rate: 30}
	check(net, 60, 2+lasts((30-rate)/decay*-math.Expm1(-2*decay)))

	idle := sim.Network{Nodes: []sim.Node{{Name: "store", InitialStock: new(100.0), Decay: decay}}}
	for _, step := range []float64{0, 1, 0.25} {
		expect(t, idle, sim.Run{Step: step, Horizon: 10}, figures{"store.spoiled": 10 * -math.Expm1(-1)})
	}
}

func TestShelfLife(t *testing.T) {
	onBothClocks(t, sim.Run{Horizon: 10}, func(t *testing.T, run sim.Run) {
		net := single(sim.Node{Policy: policies.OrderUpTo{Level: 10, Period: 5}, Demand: each(1), ShelfLife: 3, LostShare: 1}, sim.Link{})
		expectNetStock(t, net, run, "store", 9, 8, 7, 0, 0, 9)
		expect(t, net, run, figures{"store.spoiled": 7 / 5.0, "lost_sales": 2 / 5.0})

		// The oldest goes first: the 2 units of period 2 outlive the opening stock.
		net.Nodes[0].Policy = policies.OrderUpTo{Level: 10, Period: 2}
		expectNetStock(t, net, run, "store", 9, 8, 9, 1, 9, 8)
	})
}

func TestLostShare(t *testing.T) {
	// Every period opens with 6 units for a demand of 10, and half of the rest waits.
	net := single(sim.Node{Policy: policies.OrderUpTo{Level: 6, Period: 1}, Demand: each(10), LostShare: 0.5, Price: 1,
		Costs: sim.Costs{Shortage: 3, LostSale: 5, Backorder: 7}}, sim.Link{})
	want := figures{"fill_rate": 0.6, "short": 4, "lost_sales": 2, "revenue": 8, "shortage_cost": 12, "lost_sale_cost": 10, "backorder_cost": 14}
	onBothClocks(t, sim.Run{UntilRepeat: true}, func(t *testing.T, run sim.Run) { expect(t, net, run, want) })

	net.Nodes[0].Demand = sim.ConstantDemand{Rate: 10}
	want["backorder_cost"], want["on_hand"], want["ready_rate"] = 7*0.4*2/2, 0.6*6/2, 0.6
	expect(t, net, sim.Run{UntilRepeat: true}, want)
}

func TestStartingInBacklog(t *testing.T) {
	net := single(sim.Node{Policy: baseStock(10), InitialStock: new(-10.0), Demand: each(5)}, sim.Link{LeadTime: engine.Fixed(1)})
	onBothClocks(t, steady, func(t *testing.T, run sim.Run) { expectNetStock(t, net, run, "store", -15, 5, 5) })
}

// Echelon levels that are the sums of local ones give the same flows (Axsäter and Rosling 1993).
func TestEchelonBaseStockEqualsLocal(t *testing.T) {
	chain := func(plant, depot sim.Policy) sim.Network {
		return sim.Network{
			Nodes: []sim.Node{{Name: "plant", Policy: plant}, {Name: "depot", Policy: depot},
				{Name: "east", Policy: baseStock(4), Demand: sim.PoissonDemand{Rate: 2}},
				{Name: "west", Policy: baseStock(3), Demand: sim.PoissonDemand{Rate: 1}}},
			Links: []sim.Link{lane(sim.Outside, "plant", 2), {From: "plant", To: "depot", Quantity: 2, LeadTime: engine.Fixed(1)},
				lane("depot", "east", 1), lane("depot", "west", 2)},
		}
	}
	local := chain(baseStock(10), baseStock(5))
	echelon := chain(policies.BaseStock{Level: 10 + 2*12, Echelon: true}, policies.BaseStock{Level: 5 + 4 + 3, Echelon: true})
	for _, sequence := range []sim.Sequence{sim.OrderFirst, sim.DemandFirst} {
		onBothClocks(t, sim.Run{Horizon: 500, Sequence: sequence}, func(t *testing.T, run sim.Run) {
			if err := differ(replicate(t, build(t, local, run), 0), replicate(t, build(t, echelon, run), 0), 1e-9); err != nil {
				t.Error(err)
			}
		})
	}
}

// A level reached just as the flow changes must not let rounding errors grow from cycle to cycle.
func TestTiesHoldOverLongRuns(t *testing.T) {
	net := single(sim.Node{Policy: policies.MinMax{ReorderPoint: 7.3, OrderUpTo: 19.3},
		Demand: sim.SeriesDemand{Values: []float64{4, 0, 7, 1}, Period: 1, Spread: true}}, sim.Link{})
	s := build(t, net, sim.Run{Horizon: 4000})
	s.Trace(func(at sim.Sample) {
		if math.Abs(at.Time-math.Round(at.Time)) > 1e-12 && !t.Failed() {
			t.Errorf("something happens at time %v, though every order falls on a whole time", at.Time)
		}
	})
	replicate(t, s, 0)
}
