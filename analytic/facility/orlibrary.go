package facility

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ParseORLibrary reads a capacitated warehouse location problem in the format of Beasley's OR-Library:
// the numbers of warehouses and customers; each warehouse's capacity and fixed cost; and then each
// customer's demand, followed by the cost of serving all of it from each warehouse.
func ParseORLibrary(data []byte) (Problem, error) {
	var numbers []float64
	for i, line := range strings.Split(strings.TrimPrefix(string(data), "\ufeff"), "\n") {
		for word := range strings.FieldsSeq(line) {
			x, err := strconv.ParseFloat(word, 64)
			if err != nil || !(x >= 0 && x <= 1e30) {
				return Problem{}, fmt.Errorf("line %d: %.20q is not a number from 0 to 1e30", i+1, word)
			}
			numbers = append(numbers, x)
		}
	}
	if len(numbers) < 2 || min(numbers[0], numbers[1]) < 1 || math.Mod(numbers[0], 1)+math.Mod(numbers[1], 1) > 0 {
		return Problem{}, errors.New("it must start with the numbers of warehouses and customers")
	}
	m, n := numbers[0], numbers[1]
	if want := 2 + 2*m + n*(1+m); want != float64(len(numbers)) {
		return Problem{}, fmt.Errorf("%g warehouses and %g customers need %g numbers, and it has %d", m, n, want, len(numbers))
	}
	p, rest := Problem{TransitCost: []float64{0}}, numbers[2:]
	for range int(m) {
		p.Warehouses, rest = append(p.Warehouses, Site{Capacity: rest[0], FixedCost: rest[1]}), rest[2:]
	}
	for i := range int(n) {
		demand, costs := rest[0], rest[1:1+int(m)]
		p.Demand, rest = append(p.Demand, []float64{demand}), rest[1+int(m):]
		for j, cost := range costs {
			if demand > 0 {
				p.Lanes = append(p.Lanes, Lane{Stage: Delivery, From: j, To: i, Cost: cost / demand})
			}
		}
	}
	return p, nil
}
