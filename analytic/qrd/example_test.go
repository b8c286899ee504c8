package qrd_test

import (
	"fmt"

	"github.com/echelon/echelon/analytic/qrd"
)

func Example() {
	const year = 3650 // hours
	p := qrd.Params{
		SellerBatch: 24000, BuyerBatch: 15000, SellerRate: 1000 * year, BuyerRate: 400 * year,
		Demand: 240000, OrderQuantity: 5000, SellerReorderPoint: 5000, BuyerReorderPoint: 1000,
		PartsPerUnit: 1, HoldingCost: 7, OrderCost: 1450, HoursPerTimeUnit: year,
	}
	fmt.Printf("revised V1 %.0f\n", qrd.Revised(p).V1.Value)
	fmt.Printf("exact V1 %.0f\n", qrd.Exact(p).V1.Value)
	p.SellerReorderPoint = 3000
	fmt.Println(qrd.Exact(p).V2.Err)
	// Output:
	// revised V1 24500
	// exact V1 39123
	// the buyer would wait for the seller: R1 is 3000 and must be at least 5000
}
