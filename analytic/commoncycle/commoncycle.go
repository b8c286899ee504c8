// Package commoncycle holds the formulas of Sher et al. (2017): one maker delivers to all its buyers
// at once, every cycle, an item that fails in storage. All rates and times share one unit.
//
// docs/models/common-cycle.md states the formulas.
package commoncycle

import "math"

// Buyer is one of the maker's customers. Its numbers are all above 0.
type Buyer struct {
	Demand      float64 // D
	OrderCost   float64 // K
	HoldingCost float64 // H
}

// Params describe the chain.
type Params struct {
	Buyers         []Buyer
	ProductionRate float64 // G, above the total demand
	SetupCost      float64 // Km, per run
	HoldingCost    float64 // Hm, at the maker
	DeliveryCost   float64 // Cc, per trip
	FailureRate    float64 // p
	// FailsAtMaker lets the maker's stock fail too. The published cost ignores it.
	FailsAtMaker bool
}

// Plan is the decisions.
type Plan struct {
	Cycle      float64 // T, the time between deliveries
	Deliveries int     // QK, per production run
}

// Cost is per unit time.
type Cost struct {
	Setup, Delivery, MakerHolding float64
	Ordering, BuyerHolding        float64
	// Failures counts the units that fail at the buyers. They have no price.
	Failures float64
}

// Total is the cost of the whole chain.
func (c Cost) Total() float64 {
	return c.Setup + c.Delivery + c.MakerHolding + c.Ordering + c.BuyerHolding
}

// Curve is how a buyer's stock falls between deliveries.
type Curve uint8

const (
	// Exact is decay in storage: dI/dt = −p·I − D.
	Exact Curve = iota
	// Published is I = Q·exp(−pt) − D·t, under which units go on failing after they are sold.
	Published
)

// Lot is the delivery that lasts a buyer exactly one cycle.
func (c Curve) Lot(b Buyer, failureRate, cycle float64) float64 {
	if c == Published {
		return b.Demand * cycle * math.Exp(failureRate*cycle)
	}
	return b.Demand * cycle * growth(failureRate*cycle)
}

// meanStock is a buyer's stock, averaged over a cycle.
func (c Curve) meanStock(b Buyer, failureRate, cycle float64) float64 {
	if c == Published {
		return b.Demand * cycle * (growth(failureRate*cycle) - 0.5)
	}
	return b.Demand * cycle * area(failureRate*cycle)
}

// BuyerCost is what a buyer pays for ordering and holding, per unit time.
func (c Curve) BuyerCost(b Buyer, failureRate, cycle float64) float64 {
	return b.OrderCost/cycle + b.HoldingCost*c.meanStock(b, failureRate, cycle)
}

// OwnCycle is the cycle that a buyer would choose alone. With no failures it is that of the economic order quantity.
func (c Curve) OwnCycle(b Buyer, failureRate float64) float64 {
	// T² times the slope of the cost, which rises with T.
	slope := func(t float64) float64 {
		x := failureRate * t
		steepness := math.Exp(x) - 0.5
		if c == Exact {
			steepness = growth(x) - area(x)
		}
		return b.HoldingCost*b.Demand*steepness*t*t - b.OrderCost
	}
	longest := math.Sqrt(2 * b.OrderCost / (b.HoldingCost * b.Demand))
	return bisect(slope, 0, min(longest, maxExponent/failureRate))
}

// Cost is the chain's cost under a plan: equation 18 for [Published], without its constant terms.
// The [Exact] cost needs a cycle no longer than [Params.LongestCycle].
func (c Curve) Cost(p Params, plan Plan) Cost {
	all, t, m := p.pooled(), plan.Cycle, float64(plan.Deliveries)
	var stock float64
	if c == Published {
		stock = makerStock(all.Demand*t, all.Demand/p.ProductionRate, m)
	} else {
		stock = p.run(all, plan).meanStock
	}
	return Cost{
		Setup: p.SetupCost / (m * t), Delivery: p.DeliveryCost / t, MakerHolding: p.HoldingCost * stock,
		Ordering: all.OrderCost / t, BuyerHolding: all.HoldingCost * c.meanStock(all, p.FailureRate, t),
		Failures: c.failures(all, p.FailureRate, t),
	}
}

// failures is what a buyer receives and never sells, per unit time.
func (c Curve) failures(b Buyer, failureRate, cycle float64) float64 {
	if c == Published {
		return b.Demand * math.Expm1(failureRate*cycle)
	}
	return failureRate * c.meanStock(b, failureRate, cycle)
}

// Demand is that of all buyers.
func (p Params) Demand() float64 { return p.pooled().Demand }

// pooled is the one buyer who costs as much as all of them on a common cycle.
func (p Params) pooled() (all Buyer) {
	for _, b := range p.Buyers {
		all.Demand += b.Demand
		all.OrderCost += b.OrderCost
		all.HoldingCost += b.HoldingCost * b.Demand
	}
	all.HoldingCost /= all.Demand
	return all
}

// maxExponent keeps exp from overflowing.
const maxExponent = 600

// growth is (exp(x) − 1)/x.
func growth(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Expm1(x) / x
}

// area is (exp(x) − 1 − x)/x².
func area(x float64) float64 {
	if math.Abs(x) < 1e-3 {
		return 0.5 + x*(1.0/6+x*(1.0/24+x/120))
	}
	return (growth(x) - 1) / x
}
