// Package policies holds the standard rules for when a node orders and how much.
// Each is a small [sim.Policy], and a model for writing another.
package policies

import (
	"errors"
	"math"

	"github.com/echelon/echelon/sim"
)

func position(echelon bool) sim.Measure {
	if echelon {
		return sim.EchelonPosition
	}
	return sim.Position
}

// reorderDue reports whether the position is at or below the point, at a review if there is a period.
func reorderDue(s *sim.Stock, m sim.Measure, point, period, offset float64) bool {
	if period == 0 {
		return s.AtOrBelow(m, point)
	}
	due := s.Due(period, offset) && s.AtOrBelow(m, point)
	s.Sleep()
	return due
}

func checkFinite(values ...float64) error {
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return errors.New("every parameter must be a finite number")
		}
	}
	return nil
}

func checkReview(period, offset float64) error {
	switch {
	case period < 0 || offset < 0:
		return errors.New("the review period and its offset must be 0 or more")
	case period == 0 && offset > 0:
		return errors.New("an offset needs a review period")
	}
	return checkFinite(period, offset)
}
