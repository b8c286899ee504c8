package policies

import (
	"cmp"
	"errors"

	"github.com/echelon/echelon/sim"
)

// OrderUpTo is the (R,S) policy: every Period, starting at Offset, it raises the inventory position to Level.
type OrderUpTo struct {
	Level          float64
	Period, Offset float64
	Echelon        bool
	// Returns also lowers the position to Level, by sending back what customers have returned.
	Returns bool
}

func (p OrderUpTo) Review(s *sim.Stock) {
	if !s.Due(p.Period, p.Offset) {
		return
	}
	if gap := p.Level - s.Level(position(p.Echelon)); gap < 0 && p.Returns {
		s.Return(-gap)
	} else {
		s.Order(gap)
	}
}

func (p OrderUpTo) OpeningStock(s *sim.Stock) float64 { return p.Level - s.Level(position(p.Echelon)) }

func (p OrderUpTo) Check() error {
	if p.Period == 0 {
		return errors.New("the review period must be above 0; base_stock reviews all the time")
	}
	return cmp.Or(checkFinite(p.Level), checkReview(p.Period, p.Offset))
}
