package ssmd_test

import (
	"fmt"
	"math"

	"github.com/echelon/echelon/analytic/ssmd"
)

// The first example of chapter 3, in years of 364 days.
func ExampleChain_Optimal() {
	const day = 1.0 / 364
	chain := ssmd.Chain{
		Vendor: ssmd.Vendor{Rate: 2000, Holding: 14, SetupCost: 1500, SetupInvestment: 0.1 * 18000},
		Buyers: []ssmd.Buyer{{
			Demand: 600, SD: 7 * math.Sqrt(52), Holding: 20, OrderCost: 200, ShortageCost: 50,
			LeadTimes: []ssmd.LeadTime{{Length: 56 * day}, {Length: 42 * day, Cost: 5.6}, {Length: 28 * day, Cost: 22.4}},
		}},
	}
	plan, err := chain.Optimal(ssmd.Plan{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%d deliveries of %.1f cost %.2f a year\n", plan.Deliveries, plan.Quantity, chain.PublishedCost(plan).Total())
	// Output: 3 deliveries of 133.7 cost 6629.27 a year
}
