package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// A store with Poisson demand orders 5 units whenever its position falls to 3.
// The exact cost is 107.92 and the fill rate 0.8666 (Snyder and Shen, Example 5.8).
func Example() {
	network := sim.Network{
		Nodes: []sim.Node{{
			Name:   "store",
			Policy: policies.ReorderQuantity{ReorderPoint: 3, Quantity: 5},
			Demand: sim.PoissonDemand{Rate: 1.5},
			Costs:  sim.Costs{Holding: 20, Backorder: 150, Order: 100},
		}},
		Links: []sim.Link{{From: sim.Outside, To: "store", LeadTime: engine.Fixed(2)}},
	}
	simulation, err := sim.New(network, sim.Run{Horizon: 1e6, Warmup: 100, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	result, err := simulation.Replicate(context.Background(), 0)
	if err != nil {
		log.Fatal(err)
	}
	cost, _ := result.Value("total_cost")
	fillRate, _ := result.Value("store.fill_rate")
	fmt.Printf("cost %.0f, fill rate %.2f\n", cost, fillRate)
	// Output: cost 108, fill rate 0.87
}

// A store's supplier ships nothing in periods 2 and 3.
func ExampleSimulation_Trace() {
	network := sim.Network{
		Nodes: []sim.Node{{Name: "store", Policy: policies.BaseStock{Level: 5}, Demand: sim.ConstantDemand{Rate: 5}}},
		Links: []sim.Link{{From: sim.Outside, To: "store", LeadTime: engine.Fixed(1)}},
		Disruptions: []sim.Disruption{{
			Impacts: []sim.Impact{{At: sim.Outside, Effect: sim.NoShipments}},
			Windows: []sim.Window{{Start: 2, Duration: 2}},
		}},
	}
	simulation, err := sim.New(network, sim.Run{Step: 1, Horizon: 6, Sequence: sim.DemandFirst})
	if err != nil {
		log.Fatal(err)
	}
	var netStock []float64 // at the start, then at the close of each period
	simulation.Trace(func(s sim.Sample) { netStock = append(netStock, s.OnHand-s.Backlog) })
	if _, err := simulation.Replicate(context.Background(), 0); err != nil {
		log.Fatal(err)
	}
	fmt.Println(netStock)
	// Output: [5 0 0 0 -5 -10 0]
}
