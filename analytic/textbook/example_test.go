package textbook_test

import (
	"fmt"
	"log"

	"github.com/echelon/echelon/analytic/textbook"
)

func ExampleSS_Optimal() {
	m := textbook.SS{Demand: 10, Periods: 1, OrderCost: 64, HoldingCost: 1, BackorderCost: 9}
	point, level, err := m.Optimal()
	if err != nil {
		log.Fatal(err)
	}
	cost, _ := m.Cost(point, level)
	fmt.Printf("(%g,%g) costs %.3f a period\n", point, level, cost.Total())
	// Output: (6,40) costs 35.022 a period
}
