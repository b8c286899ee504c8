// Package ssmd holds the single-setup multiple-delivery models of Majumder (2016): a vendor makes
// several shipments in one run, for buyers who order them one at a time.
//
// [Chain] covers chapters 3, 4, 8 and 9, [Decaying] chapter 5 and [Market] chapter 6. Each gives
// the thesis's cost, the exact cost of the process that it describes, the thesis's algorithm with
// its misprints put right, and a global search. All rates, times and costs share one time unit.
package ssmd

import "errors"

// Plan is the decisions. Where a search takes one as held, it keeps the fields that are not zero or nil.
type Plan struct {
	Deliveries int     // m, the shipments in a run
	Quantity   float64 // Q, one shipment to all buyers together
	SetupCost  float64 // S, after investment
	Shift      float64 // θ, after investment
	Rate       float64 // P
	// LeadTimes (L) and SafetyFactors (k) have one member for each buyer.
	LeadTimes, SafetyFactors []float64
}

// Costs are the terms of a plan's cost per time.
type Costs struct {
	Investment, Setup, Production, Defects, VendorHolding float64
	Ordering, Crashing, Transport, BuyerHolding, Shortage float64
	Decay                                                 float64
}

// Total is the sum of the terms.
func (c Costs) Total() float64 { return c.vendor() + c.buyers() + c.Decay }

func (c Costs) vendor() float64 {
	return c.Investment + c.Setup + c.Production + c.Defects + c.VendorHolding
}

func (c Costs) buyers() float64 {
	return c.Ordering + c.Crashing + c.Transport + c.BuyerHolding + c.Shortage
}

// The reasons for which a search gives no plan.
var (
	ErrCheapShortage = errors.New("there is no optimum: a shortage is cheaper than holding a unit until the next delivery, " +
		"so the formula rewards an ever lower reorder point")
	ErrEndlessRun = errors.New("there is no optimum: the cost still falls at 100000 deliveries a run, " +
		"as when shipments or the vendor's stock cost next to nothing, or production barely exceeds demand")
	ErrNoQuantity    = errors.New("there is no optimum: the cost keeps falling as shipments shrink or grow")
	ErrCapacity      = errors.New("production cannot keep up with demand")
	ErrNoProfit      = errors.New("there is no optimum: no price earns the retailer a profit")
	ErrNoAgreement   = errors.New("there is no purchase cost at which the retailer would order the vendor's own best lot")
	errNoConvergence = errors.New("the thesis's iteration does not settle")
)
