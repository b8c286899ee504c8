// Package qrd holds the cost formulas of the (Q,R,δ)² model: [Original] and
// [Revised] from Kanchanapiboon (2009), and [Exact].
//
// A seller makes a batch whenever it is idle with stock under R1. A buyer starts
// a batch every B2/D, draws Z parts for each unit it makes, and orders Q parts,
// shipped at once, when its input stock falls to R2. docs/models/qrd.md gives
// the formulas and their derivation.
package qrd

import (
	"errors"
	"fmt"
	"math"
)

// Params are the model's inputs. Rates, the holding cost and the results all
// share one time unit.
type Params struct {
	SellerBatch        float64 // B1
	BuyerBatch         float64 // B2
	SellerRate         float64 // δ1
	BuyerRate          float64 // δ2
	Demand             float64 // D
	OrderQuantity      float64 // Q
	SellerReorderPoint float64 // R1
	BuyerReorderPoint  float64 // R2
	PartsPerUnit       float64 // Z
	HoldingCost        float64 // Ch
	OrderCost          float64 // Co

	// HoursPerTimeUnit is 3650 for the thesis's year. Original and Revised need
	// it for V2, where they add a quantity to areas counted in unit-hours.
	HoursPerTimeUnit float64
}

// Costs are one formula's three costs per time unit.
type Costs struct {
	V1 Cost // holding the buyer's input stock
	V2 Cost // holding the seller's output stock
	V3 Cost // ordering
}

// Total is V1 + V2 + V3. It applies only if all three do.
func (c Costs) Total() Cost {
	for _, part := range []Cost{c.V1, c.V2, c.V3} {
		if part.Err != nil {
			return Cost{Err: part.Err}
		}
	}
	return sum(1, Component{"V1", c.V1.Value}, Component{"V2", c.V2.Value}, Component{"V3", c.V3.Value})
}

// Cost is a value with the components that add up to it, or the reason why the
// formula gives none.
type Cost struct {
	Value      float64
	Components []Component
	Err        error // why the formula does not apply; nil if it does
}

// Component is a named term of a cost. It may be negative.
type Component struct {
	Name  string
	Value float64
}

// tie is the relative gap under which two computed values count as equal, so
// that the choice of time unit cannot move a floor or a comparison.
const tie = 1e-12

func floor(x float64) float64 { return math.Floor(x * (1 + tie)) }

func exceeds(a, b float64) bool { return a-b > tie*math.Abs(b) }

// sum prices each component at rate and adds them up.
func sum(rate float64, components ...Component) Cost {
	total := 0.0
	for i := range components {
		components[i].Value *= rate
		total += components[i].Value
	}
	if math.IsNaN(total) || math.IsInf(total, 0) {
		return Cost{Err: errors.New("the inputs are too large or too small to compute with")}
	}
	return Cost{Value: total, Components: components}
}

func noCosts(err error) Costs { return Costs{Cost{Err: err}, Cost{Err: err}, Cost{Err: err}} }

// draw is c = Z·B2, the parts that one buyer batch takes.
func (p Params) draw() float64 { return p.PartsPerUnit * p.BuyerBatch }

// drawRate is Z·δ2, the rate at which a busy buyer takes parts.
func (p Params) drawRate() float64 { return p.PartsPerUnit * p.BuyerRate }

// partsDemand is Z·D, the long-run rate at which the buyer takes parts.
func (p Params) partsDemand() float64 { return p.PartsPerUnit * p.Demand }

// busyShare is ρ = D/δ2, the share of time for which the buyer produces.
func (p Params) busyShare() float64 { return min(1, p.Demand/p.BuyerRate) }

// cycle is T = B2/D, the time between buyer batches.
func (p Params) cycle() float64 { return p.BuyerBatch / p.Demand }

// rest is the buyer's idle time in each cycle.
func (p Params) rest() float64 { return p.cycle() * (1 - p.busyShare()) }

// ordering is V3, on which all the formulas agree.
func (p Params) ordering() Cost {
	return sum(p.OrderCost, Component{"orders", p.partsDemand() / p.OrderQuantity})
}

// check returns why no formula can apply, if so.
func (p Params) check() error {
	for _, in := range [...]struct {
		symbol    string
		value     float64
		mayBeZero bool
	}{
		{"B1", p.SellerBatch, false}, {"B2", p.BuyerBatch, false},
		{"delta1", p.SellerRate, false}, {"delta2", p.BuyerRate, false},
		{"D", p.Demand, false}, {"Q", p.OrderQuantity, false}, {"Z", p.PartsPerUnit, false},
		{"R1", p.SellerReorderPoint, true}, {"R2", p.BuyerReorderPoint, true},
		{"Ch", p.HoldingCost, true}, {"Co", p.OrderCost, true},
	} {
		switch {
		case math.IsNaN(in.value) || math.IsInf(in.value, 0):
			return fmt.Errorf("%s must be a finite number", in.symbol)
		case in.value <= 0 && !in.mayBeZero:
			return fmt.Errorf("%s must be above zero, not %g", in.symbol, in.value)
		case in.value < 0:
			return fmt.Errorf("%s must be zero or more, not %g", in.symbol, in.value)
		}
	}
	switch {
	case exceeds(p.Demand, p.BuyerRate):
		return fmt.Errorf("demand D = %.10g is above the buyer's rate delta2 = %.10g", p.Demand, p.BuyerRate)
	case exceeds(p.partsDemand(), p.SellerRate):
		return fmt.Errorf("demand for parts Z·D = %.10g is above the seller's rate delta1 = %.10g", p.partsDemand(), p.SellerRate)
	}
	return nil
}
