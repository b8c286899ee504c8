package validate_test

import (
	"fmt"

	"github.com/echelon/echelon/validate"
)

func Example() {
	cost := validate.Mean([]float64{98, 99, 100, 101, 102})
	fmt.Printf("simulated %.1f ± %.1f\n", cost.Mean.Value, cost.HalfWidth().Value)
	for _, formula := range []float64{101, 104, 110} {
		c := validate.NewCheck(formula, cost, 5)
		fmt.Printf("%+.0f%%: %s\n", c.ErrorPct.Value, c.Verdict)
	}
	// Output:
	// simulated 100.0 ± 2.0
	// +1%: within
	// +4%: inconclusive
	// +10%: outside
}
