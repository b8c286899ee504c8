package policies

import "github.com/echelon/echelon/sim"

// BaseStock replaces whatever is demanded, keeping the inventory position at Level.
type BaseStock struct {
	Level float64
	// Echelon counts the stock downstream too, as in Clark and Scarf (1960).
	Echelon bool
}

func (p BaseStock) Review(s *sim.Stock) {
	if m := position(p.Echelon); s.Below(m, p.Level) {
		s.Order(p.Level - s.Level(m))
	}
}

func (p BaseStock) OpeningStock(s *sim.Stock) float64 { return p.Level - s.Level(position(p.Echelon)) }

func (p BaseStock) Check() error { return checkFinite(p.Level) }
