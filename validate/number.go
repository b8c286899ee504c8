// Package validate judges formulas against simulated values: estimates from
// replications, tests within one case, and the distribution of errors across
// cases. It knows no model and no file format.
//
// Intervals are 95% and tests are at the 5% level. docs/statistics.md gives
// the method.
package validate

import (
	"encoding/json"
	"math"
	"strconv"
)

// Number is a finite number that may be undefined, such as the p-value of a
// deterministic case. The zero Number is undefined, and is null in JSON.
type Number struct {
	Value   float64 // 0 when undefined
	Defined bool
}

// NumberOf returns x as a Number, undefined if x is NaN or infinite.
func NumberOf(x float64) Number {
	if !finite(x) {
		return Number{}
	}
	return Number{Value: x, Defined: true}
}

// String returns the shortest text that reads back as n, or "undefined".
func (n Number) String() string {
	if !n.Defined {
		return "undefined"
	}
	return strconv.FormatFloat(n.Value, 'g', -1, 64)
}

// MarshalJSON writes a JSON number, or null.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Defined {
		return []byte("null"), nil
	}
	return json.Marshal(n.Value)
}

// UnmarshalJSON reads a JSON number, or null.
func (n *Number) UnmarshalJSON(data []byte) error {
	var x *float64
	if err := json.Unmarshal(data, &x); err != nil {
		return err
	}
	*n = Number{}
	if x != nil {
		*n = NumberOf(*x)
	}
	return nil
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
