package policies

import (
	"cmp"
	"fmt"

	"github.com/echelon/echelon/sim"
)

// MinMax is the (s,S) policy: when the inventory position is at or below ReorderPoint, it raises it to OrderUpTo.
// With a Period it is (R,s,S), and looks only at Offset, Offset + Period and so on.
type MinMax struct {
	ReorderPoint, OrderUpTo float64
	Period, Offset          float64
	Echelon                 bool
}

func (p MinMax) Review(s *sim.Stock) {
	if m := position(p.Echelon); reorderDue(s, m, p.ReorderPoint, p.Period, p.Offset) {
		s.Order(p.OrderUpTo - s.Level(m))
	}
}

func (p MinMax) OpeningStock(s *sim.Stock) float64 { return p.OrderUpTo - s.Level(position(p.Echelon)) }

func (p MinMax) Check() error {
	if p.OrderUpTo <= p.ReorderPoint {
		return fmt.Errorf("the order-up-to level (%g) must be above the reorder point (%g)", p.OrderUpTo, p.ReorderPoint)
	}
	return cmp.Or(checkFinite(p.ReorderPoint, p.OrderUpTo), checkReview(p.Period, p.Offset))
}
