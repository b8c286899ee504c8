package policies

import (
	"cmp"
	"errors"

	"github.com/echelon/echelon/sim"
)

// ProduceUpTo is the (R,S) policy of a producer who ships every Period: it makes one batch a period,
// as late as it can, to have Level in stock when the period ends. Rate is that of the node's production.
//
// It plans from the stock at each period's start. To see what its own customers take at that instant,
// it needs the sequence [sim.DemandFirst].
type ProduceUpTo struct{ Level, Period, Rate float64 }

func (p ProduceUpTo) Review(s *sim.Stock) {
	const pending, start = 0, 1 // in the node's memory
	plan := s.Memory()
	if s.Due(p.Period, 0) {
		// A shortfall of this instant may yet be lost, so it cannot bring the start forward.
		work := (p.Level - max(s.Level(sim.Position), 0)) / p.Rate
		plan[pending], plan[start] = 0, s.Now()+max(p.Period-work, 0)
		if work > 0 {
			plan[pending] = 1
		}
	}
	if plan[pending] == 0 {
		return
	}
	if !s.Reached(plan[start]) {
		s.WakeAt(plan[start])
		return
	}
	plan[pending] = 0
	if gap := p.Level - s.Level(sim.Position); gap > 0 {
		s.Order(min(gap, p.Rate*p.Period))
	}
}

func (p ProduceUpTo) OpeningStock(*sim.Stock) float64 { return p.Level }

func (p ProduceUpTo) Check() error {
	if !(p.Period > 0 && p.Rate > 0) {
		return errors.New("the review period and the rate must be above 0")
	}
	return cmp.Or(checkFinite(p.Period, p.Rate), checkQuantity("level", p.Level))
}
