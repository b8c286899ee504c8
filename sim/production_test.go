package sim_test

import (
	"math"
	"testing"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func plant(policy sim.Policy, demand sim.Demand, production sim.Production) sim.Network {
	return sim.Network{Nodes: []sim.Node{{Name: "plant", Policy: policy, Demand: demand, Production: &production}}}
}

func TestEconomicProductionQuantity(t *testing.T) {
	net := plant(policies.ReorderQuantity{Quantity: 60}, sim.ConstantDemand{Rate: 10}, sim.Production{Rate: 30, SetupCost: 12, UnitCost: 2})
	onBothClocks(t, sim.Run{UntilRepeat: true}, func(t *testing.T, run sim.Run) {
		expect(t, net, run, figures{"on_hand": 60 / 2 * (1 - 10.0/30), "setup_cost": 2, "production_cost": 20, "fill_rate": 1})
	})
}

func TestCapacity(t *testing.T) {
	net := plant(baseStock(0), once(25), sim.Production{Capacity: 10})
	expectNetStock(t, net, sim.Run{Step: 1, Sequence: sim.DemandFirst}, "plant", -15, -5, 0, 0)
	expect(t, net, sim.Run{Horizon: 5}, figures{"backlog": 25 * 2.5 / 2 / 5})
}

func TestBatchAndProcessingTime(t *testing.T) {
	onBothClocks(t, steady, func(t *testing.T, run sim.Run) {
		net := plant(baseStock(10), each(3), sim.Production{Batch: 4})
		expectNetStock(t, net, run, "plant", 11, 12, 13, 10, 11)
		expect(t, net, run, figures{"plant.batches": 0.75, "plant.made": 3})

		net = plant(baseStock(10), each(3), sim.Production{Time: engine.Fixed(2), Holding: 0.5})
		expect(t, net, run, figures{"on_hand": 10 - 6, "holding_cost": 6 * 0.5})

		// A batch of 20 takes 2 periods to make and 3 more to become stock.
		net = plant(orderAtStart(20), nil, sim.Production{Rate: 10, Time: engine.Fixed(3)})
		expectNetStock(t, net, run, "plant", 0, 0, 0, 0, 0, 20)
	})
}

func TestSharedLineTakesTurns(t *testing.T) {
	var net sim.Network
	for _, name := range []string{"a", "b"} {
		net.Nodes = append(net.Nodes, sim.Node{Name: name, Policy: orderAtStart(15), Production: &sim.Production{Rate: 10, Line: "press"}})
	}
	// One batch runs from 0 to 1.5 and the other from 1.5 to 3.
	onBothClocks(t, sim.Run{Horizon: 2}, func(t *testing.T, run sim.Run) {
		r := replicate(t, build(t, net, run), 0)
		a, _ := r.Value("a.made")
		b, _ := r.Value("b.made")
		if !near(2*max(a, b), 15, 1e-9) || !near(2*min(a, b), 5, 1e-9) {
			t.Errorf("by time 2 they made %v and %v, want 15 and 5", 2*a, 2*b)
		}
	})
}

func TestFeedStallsWithoutParts(t *testing.T) {
	// The line uses its 40 parts in 2 periods and waits 3 for the rest.
	net := plant(orderAtStart(30), nil, sim.Production{Rate: 10, StallCost: 1})
	net.Nodes = append(net.Nodes, sim.Node{Name: "parts", InitialStock: new(40.0), Policy: orderAtStart(20)})
	net.Links = []sim.Link{lane(sim.Outside, "parts", 5), {From: "parts", To: "plant", Feed: true, Quantity: 2}}
	onBothClocks(t, sim.Run{Horizon: 10}, func(t *testing.T, run sim.Run) {
		// A step works on its opening stock, so the delivery is of use one step later.
		expect(t, net, run, figures{"plant.made": 3, "parts->plant.shipped": 6, "stall_cost": (3 + run.Step) / 10})
	})
}

func TestSlowdownAndAbort(t *testing.T) {
	half := &sim.Mishap{Probability: 1, Share: engine.Fixed(0.5)}
	onBothClocks(t, sim.Run{Horizon: 3}, func(t *testing.T, run sim.Run) {
		expect(t, plant(orderAtStart(40), nil, sim.Production{Rate: 10, Slowdown: half}), run, figures{"plant.made": 15 / 3.0})
		expect(t, plant(orderAtStart(40), nil, sim.Production{Rate: 10, Abort: half}), run, figures{"plant.made": 20 / 3.0})
		// Base stock orders each remainder again, for ever less.
		run.Horizon, run.Sequence = 100, sim.DemandFirst
		expect(t, plant(baseStock(0), once(40), sim.Production{Rate: 10, Abort: half}), run, figures{"plant.made": 0.4})
	})
}

func TestDrift(t *testing.T) {
	porteus := func(lot, q float64) float64 { return lot - (1-q)*(1-math.Pow(1-q, lot))/q }
	for _, c := range []struct {
		drift    sim.Drift
		perBatch float64
	}{
		{sim.Drift{PerUnit: 0.1}, porteus(20, 0.1)}, // Porteus (1986)
		{sim.Drift{PerUnit: 0.1, RestoreEvery: 8}, 2*porteus(8, 0.1) + porteus(4, 0.1)},
		{sim.Drift{PerTime: 2, Defective: 0.3}, 0.3 * 40 * (0.5 + math.Expm1(-2*0.5)/2)}, // Rosenblatt and Lee (1986)
	} {
		c.drift.ReworkCost = 2
		net := plant(policies.ReorderQuantity{Quantity: 20}, sim.ConstantDemand{Rate: 20}, sim.Production{Rate: 40, Drift: &c.drift})
		for _, step := range []float64{0, 0.5} {
			expectMean(t, net, sim.Run{Step: step, Horizon: 2001, Warmup: 1}, 0.03, figures{"plant.defects": c.perBatch, "rework_cost": 2 * c.perBatch})
		}
	}
}

// Fine steps are the reference: whoever finds a queue is short, even while production is serving that queue.
func TestDemandThatOutrunsProduction(t *testing.T) {
	slow := sim.Production{Rate: 12, Slowdown: &sim.Mishap{Probability: 1, Share: engine.Fixed(0.5)}}
	for _, c := range []struct{ share, short, lost float64 }{{0, 10, 0}, {0.2, 10, 2}, {0.5, 8, 4}, {1, 4, 4}} {
		net := plant(orderAtStart(1000), sim.ConstantDemand{Rate: 10}, slow)
		net.Nodes[0].LostShare = c.share
		for _, step := range []float64{0, 0.01} {
			expect(t, net, sim.Run{Step: step, Horizon: 3, Warmup: 1}, figures{"short": c.short, "lost_sales": c.lost, "plant.sold": 6, "ready_rate": 0})
		}
	}
}

func TestFlowingDemandGetsTheLeastOrder(t *testing.T) {
	net := plant(baseStock(5), sim.ConstantDemand{Rate: 1}, sim.Production{Batch: 10})
	net.Nodes[0].Lot.Multiple = 4
	onBothClocks(t, sim.Run{UntilRepeat: true}, func(t *testing.T, run sim.Run) { expect(t, net, run, figures{"orders": 0.1}) })
}
