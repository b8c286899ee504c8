package ssmd

import (
	"cmp"
	"math"
)

// Decaying is a vendor and one buyer whose demand is steady and never short, and whose stocks both decay.
// Its vendor has a fixed rate, and neither a cost of production nor Failure.
type Decaying struct {
	Vendor       Vendor
	Demand       float64
	Holding      float64 // the buyer's, per unit per time; above 0
	OrderCost    float64 // A, once a run
	DeliveryCost float64 // F, per shipment
	HandlingCost float64 // V, per unit shipped
	Decay        float64 // d, the share of stock lost per time
	DecayCost    float64 // per unit lost
}

// MaxQuantity is the shipment beyond which decay leaves production no time to make the next.
func (d Decaying) MaxQuantity() float64 { return (d.Vendor.Rate - d.Demand) / d.Decay }

// firstOrderCycle is the thesis's cycle, to first order in d.
func (d *Decaying) firstOrderCycle(p Plan) Cycle {
	c := steadyCycle(d.Demand, p)
	c.Interval = p.Quantity / (d.Demand + d.Decay*p.Quantity/2)
	c.Lot += d.Decay * c.Stock / c.runs(p)
	return c
}

// negligible is the share lost in a cycle below which the exact formulas would be mostly rounding error.
const negligible = 1e-7

// Cycle is the exact cycle under exponential decay. A run's stock would be the same if all of it
// were made for the first shipment's date, each later shipment being scaled up by what decays meanwhile.
func (d Decaying) Cycle(p Plan) Cycle {
	c, m := d.firstOrderCycle(p), float64(p.Deliveries)
	if d.Decay*m*c.Interval < negligible {
		c.HeadStart *= 1 + d.Decay*c.HeadStart/2
		return c
	}
	growth, load := d.Decay*p.Quantity/d.Demand, d.Decay*p.Quantity/p.Rate
	c.Interval, c.HeadStart = math.Log1p(growth)/d.Decay, -math.Log1p(-load)/d.Decay
	exponent, weight := m*math.Log1p(growth), load/(1-load)/growth
	runTime := (exponent + math.Log(weight)) / d.Decay // where the exponential would overflow
	if exponent < 500 {
		runTime = math.Log1p(weight*math.Expm1(exponent)) / d.Decay
	}
	c.Lot = p.Rate * runTime
	c.Stock = (c.Lot - m*p.Quantity) * c.runs(p) / d.Decay
	return c
}

// PublishedCost is the thesis's cost of a complete plan.
func (d Decaying) PublishedCost(p Plan) Costs {
	return d.costs(p, d.firstOrderCycle(p), p.Quantity/2, false)
}

// ExactCost is the long-run cost under exponential decay, for a quantity of at most [Decaying.MaxQuantity].
func (d Decaying) ExactCost(p Plan) Costs {
	c, stock := d.Cycle(p), p.Quantity/2
	if d.Decay*c.Interval >= negligible {
		stock = (p.Quantity/c.Interval - d.Demand) / d.Decay
	}
	return d.costs(p, c, stock, true)
}

func (d *Decaying) costs(p Plan, c Cycle, buyerStock float64, exact bool) Costs {
	costs := d.Vendor.costs(p, c, exact)
	costs.Ordering = d.OrderCost * c.runs(p)
	costs.Transport = (d.DeliveryCost + d.HandlingCost*p.Quantity) / c.Interval
	costs.BuyerHolding = d.Holding * buyerStock
	costs.Decay = d.DecayCost * d.Decay * (buyerStock + c.Stock)
	return costs
}

func (d *Decaying) problem(held Plan, exact bool) problem {
	cycle, cost := d.firstOrderCycle, d.PublishedCost
	if exact {
		cycle, cost = d.Cycle, d.ExactCost
	}
	return problem{
		held: held, limit: d.MaxQuantity(),
		scale: cmp.Or(math.Sqrt(2*d.Demand*(d.OrderCost+d.Vendor.SetupCost+d.DeliveryCost)/d.Holding), d.Demand),
		respond: func(m int, quantity float64) (Plan, float64) {
			p := Plan{Deliveries: m, Quantity: quantity}
			d.Vendor.respond(&p, held, cycle, exact)
			return p, cost(p).Total()
		},
	}
}

// Optimal is the plan of least [Decaying.PublishedCost] that production can keep up with.
func (d Decaying) Optimal(held Plan) (Plan, error) { return d.search(held, bestDeliveries) }

// Published is the thesis's algorithm: find the best quantity for each m, and raise m until the cost rises.
func (d Decaying) Published(held Plan) (Plan, error) { return d.search(held, untilCostRises) }

func (d *Decaying) search(held Plan, overDeliveries func(int, func(int) candidate) candidate) (Plan, error) {
	if d.Vendor.Rate <= d.Demand {
		return Plan{}, ErrCapacity
	}
	best := overDeliveries(held.Deliveries, d.problem(held, false).bestQuantity)
	return best.plan, best.err
}

// Refine moves from a plan to the nearest one of least [Decaying.ExactCost].
func (d Decaying) Refine(from, held Plan) (Plan, error) {
	best := refine(from, held, d.MaxQuantity(), d.problem(held, true).respond)
	return best.plan, best.err
}
