package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/sim"
)

// VectorBaseStock has a level for the whole position, then one for what is due in 1 period or more,
// in 2 or more, and so on. It orders as much as all of them allow.
type VectorBaseStock []float64

func (levels VectorBaseStock) Review(s *sim.Stock) {
	order := levels[0] - s.Level(sim.Position)
	for periods, level := range levels[1:] {
		later := s.OnOrder() - s.DueWithin(float64(periods))
		order = min(order, level-later)
	}
	s.Order(order)
}

// A policy of one's own is a type with a Review method. This one is from the lost-sales
// test bed of Zipkin (2008), where its exact cost is 5.83405.
func ExamplePolicy() {
	network := sim.Network{
		Nodes: []sim.Node{{
			Name:      "store",
			Policy:    VectorBaseStock{29, 24, 18, 13, 7},
			Demand:    sim.PoissonDemand{Rate: 5},
			LostShare: 1,
			Costs:     sim.Costs{Holding: 1, Shortage: 4},
		}},
		Links: []sim.Link{{From: sim.Outside, To: "store", LeadTime: engine.Fixed(4)}},
	}
	simulation, err := sim.New(network, sim.Run{Step: 1, Horizon: 5e5, Warmup: 100, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	result, err := simulation.Replicate(context.Background(), 0)
	if err != nil {
		log.Fatal(err)
	}
	cost, _ := result.Value("total_cost")
	fmt.Printf("cost per period %.1f\n", cost)
	// Output: cost per period 5.8
}
