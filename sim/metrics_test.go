package sim_test

import (
	"testing"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// Every 4 periods the store orders 8, of which the depot has 6; the other 2 follow a period later.
// The store's periods close with −1, 3, 3, 1, and the depot's with −2, 6, 6, 6.
func TestEveryMetricOfATwoStageChain(t *testing.T) {
	net := sim.Network{
		Nodes: []sim.Node{
			{Name: "depot", Policy: baseStock(6), Costs: sim.Costs{Holding: 1, Backorder: 2, Shortage: 3, Order: 4, Dispatch: 5, Fixed: 6}},
			{Name: "store", Policy: policies.OrderUpTo{Level: 9, Period: 4}, Demand: each(2), Costs: sim.Costs{Review: 8}}},
		Links: []sim.Link{lane(sim.Outside, "depot", 1), {From: "depot", To: "store", LeadTime: engine.Fixed(1), ShipmentCost: 7}},
	}
	onBothClocks(t, sim.Run{Horizon: 48, Warmup: 8}, func(t *testing.T, run sim.Run) {
		expect(t, net, run, figures{
			"store.on_hand": 7 / 4.0, "store.backlog": 1 / 4.0, "store.in_transit": 2, "store.demand": 2, "store.short": 1 / 4.0,
			"store.fill_rate": 7 / 8.0, "store.ready_rate": 3 / 4.0, "store.orders": 1 / 4.0, "store.turns": 8 / 7.0,
			"store.cycle_service_level": 1 / 2.0, // each of the two deliveries ends a cycle
			"store.review_cost":         2, "store.shipping_cost": 7 / 2.0,

			"depot.on_hand": 18 / 4.0, "depot.backlog": 2 / 4.0, "depot.in_transit": 2, "depot.demand": 2, "depot.short": 2 / 4.0,
			"depot.fill_rate": 6 / 8.0, "depot.ready_rate": 3 / 4.0, "depot.cycle_service_level": 0, "depot.turns": 8 / 18.0, "depot.bullwhip": 1,
			"depot.holding_cost": 4.5, "depot.backorder_cost": 1, "depot.shortage_cost": 1.5, "depot.order_cost": 1,
			"depot.shipping_cost": 2.5, "depot.fixed_cost": 6, "depot.total_cost": 16.5,

			"depot->store.fill_rate": 6 / 8.0, "depot->store.in_transit": 2, "depot->store.backlog": 2 / 4.0,
			"depot->store.orders": 1 / 4.0, "depot->store.shipments": 2 / 4.0, "depot->store.shipped": 2, "outside->depot.fill_rate": 1,

			"on_hand": 25 / 4.0, "in_transit": 4, "backlog": 1 / 4.0, "demand": 2, "fill_rate": 7 / 8.0, "ready_rate": 3 / 4.0,
			"cycle_service_level": 1 / 2.0, "orders": 1 / 2.0, "turns": 8 / 25.0, "total_cost": 22,
		})
	})
}

// Orders every R periods have the variance σ² + (R − 1)·μ² per period, which is 4 times that of this demand.
func TestBullwhip(t *testing.T) {
	demand := sim.PoissonDemand{Rate: 1}
	net := sim.Network{
		Nodes: []sim.Node{{Name: "depot", Policy: baseStock(6)}, {Name: "store", Policy: policies.OrderUpTo{Level: 9, Period: 4}, Demand: demand}},
		Links: []sim.Link{lane(sim.Outside, "depot", 1), lane("depot", "store", 1)},
	}
	onBothClocks(t, sim.Run{Horizon: 4000, Sequence: sim.DemandFirst}, func(t *testing.T, run sim.Run) {
		net.Nodes[0].Demand = nil
		expectMean(t, net, run, 0.04, figures{"store.bullwhip": 4, "depot.bullwhip": 1, "bullwhip": 4})
		net.Nodes[0].Demand = demand
		expectMean(t, net, run, 0.04, figures{"store.bullwhip": 4, "depot.bullwhip": 1, "bullwhip": (4 + 1) / 2.0})
	})
}

func TestBullwhipUnderSpreadDemand(t *testing.T) {
	// Demand runs 1, 1, 3, 3 with variance 1, and orders 8, 0, 0, 0 with variance 12.
	net := single(sim.Node{Policy: policies.OrderUpTo{Level: 9, Period: 4}, Demand: sim.SeriesDemand{Values: []float64{2, 6}, Period: 2, Spread: true}}, sim.Link{})
	onBothClocks(t, steady, func(t *testing.T, run sim.Run) { expect(t, net, run, figures{"bullwhip": 12}) })
}

func TestReadyRateCountsLostSales(t *testing.T) {
	// The stock of 6 lasts for 3 periods of 4.
	net := single(sim.Node{Policy: policies.OrderUpTo{Level: 6, Period: 4}, Demand: sim.ConstantDemand{Rate: 2}, LostShare: 1}, sim.Link{})
	onBothClocks(t, sim.Run{Horizon: 40}, func(t *testing.T, run sim.Run) { expect(t, net, run, figures{"ready_rate": 0.75}) })

	// Erlang's loss formula, for 2 servers and a load of 1.
	net = single(sim.Node{Policy: baseStock(2), Demand: sim.PoissonDemand{Rate: 1}, LostShare: 1}, sim.Link{LeadTime: engine.Fixed(1)})
	expectMean(t, net, sim.Run{Horizon: 2000}, 0.02, figures{"fill_rate": 0.8, "ready_rate": 0.8})
}

func TestProfits(t *testing.T) {
	// The store sells 2 a period at 10 and holds 8. The vendor buys at 4.
	for _, c := range []struct {
		link          sim.Link
		store, vendor float64
	}{
		{sim.Link{Price: 6}, 20 - 12 - 2, 12 - 8},
		{sim.Link{Price: 6, Consignment: &sim.Consignment{Holding: 0.5}}, 20 - 12 - 2, 12 - 8 - 4},
		{sim.Link{Consignment: &sim.Consignment{Commission: 3, Fee: 1, Holding: 0.5}}, 6 + 1 - 2, 14 - 1 - 8 - 4},
	} {
		c.link.From, c.link.To, c.link.LeadTime = "vendor", "store", engine.Fixed(1)
		net := sim.Network{
			Nodes: []sim.Node{{Name: "vendor", Policy: baseStock(0)},
				{Name: "store", Policy: baseStock(10), Demand: each(2), Price: 10, Costs: sim.Costs{Holding: 0.25}}},
			Links: []sim.Link{{From: sim.Outside, To: "vendor", UnitCost: 4}, c.link},
		}
		onBothClocks(t, steady, func(t *testing.T, run sim.Run) {
			expect(t, net, run, figures{"store.profit": c.store, "vendor.profit": c.vendor, "profit": c.store + c.vendor, "revenue": 20})
		})
	}
}

func TestConsignedStockIsPaidForWhenSold(t *testing.T) {
	net := supplied(sim.Network{
		Nodes: []sim.Node{{Name: "store", Policy: orderAtStart(10), Demand: each(4)}},
		Links: []sim.Link{{From: "vendor", To: "store", Price: 6, Consignment: &sim.Consignment{Shortage: 9}}},
	}, "vendor")
	onBothClocks(t, sim.Run{Horizon: 1}, func(t *testing.T, run sim.Run) {
		expect(t, net, run, figures{"store.payments": 4 * 6})
		run.Horizon = 3
		expect(t, net, run, figures{"store.payments": 10 * 6 / 3, "vendor.shortage_cost": 2 * 9 / 3})
	})
}

func TestCharges(t *testing.T) {
	// One order every 4 periods makes 2 batches of 10.
	net := plant(policies.ReorderQuantity{Quantity: 20}, each(5), sim.Production{Batch: 10})
	net.Nodes[0].Costs.Charges = []sim.Charge{{Name: "rent", Amount: 1, Per: sim.PerTime}, {Name: "paper", Amount: 2, Per: sim.PerOrder},
		{Name: "cleaning", Amount: 3, Per: sim.PerBatch}, {Name: "power", Amount: 4, Per: sim.PerUnitMade}, {Name: "tax", Amount: 5, Per: sim.PerUnitSold}}
	for _, step := range []float64{0, 1, 0.25} {
		expect(t, net, sim.Run{Step: step, UntilRepeat: true},
			figures{"rent_cost": 1, "paper_cost": 0.5, "cleaning_cost": 1.5, "power_cost": 20, "plant.tax_cost": 25, "total_cost": 48})
	}
}

func TestWarmupAndOpeningSample(t *testing.T) {
	net := single(sim.Node{Policy: baseStock(5), InitialStock: new(100.0), Demand: each(5)}, sim.Link{LeadTime: engine.Fixed(1)})
	onBothClocks(t, sim.Run{Horizon: 40, Sequence: sim.DemandFirst}, func(t *testing.T, run sim.Run) {
		expect(t, net, run, figures{"on_hand": 950 / 40.0})
		run.Warmup = 18
		expect(t, net, run, figures{"on_hand": 5 / 22.0})
	})
	expect(t, net, sim.Run{Step: 1, Horizon: 40, Sequence: sim.DemandFirst, IncludeStart: true}, figures{"on_hand": 1050 / 41.0})
}
