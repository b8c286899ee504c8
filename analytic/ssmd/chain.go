package ssmd

import (
	"cmp"
	"math"
	"slices"
)

// Chain is a vendor and buyers who plan together. Each buyer's lot is its share of demand times Q.
type Chain struct {
	Vendor Vendor
	Buyers []Buyer
	// DistributionFree costs the worst demand of the given mean and variance, rather than the normal.
	DistributionFree bool
}

// Demand is that of all buyers.
func (c Chain) Demand() (sum float64) {
	for i := range c.Buyers {
		sum += c.Buyers[i].Demand
	}
	return sum
}

// Cycle is the vendor's cycle if shipments are evenly spaced.
func (c Chain) Cycle(p Plan) Cycle { return steadyCycle(c.Demand(), p) }

// PublishedCost is the thesis's cost of a complete plan.
func (c Chain) PublishedCost(p Plan) Costs {
	cycle := c.Cycle(p)
	costs := c.Vendor.costs(p, cycle, false)
	for i := range c.Buyers {
		c.Buyers[i].addPublished(&costs, cycle.Interval, p.LeadTimes[i], p.SafetyFactors[i], c.DistributionFree)
	}
	return costs
}

// ExactCost is the long-run cost if demand is Brownian, the vendor ships at even intervals, and every order
// arrives after its lead time. The buyers' terms are NaN if sales are lost, for which no formula is known.
func (c Chain) ExactCost(p Plan) Costs {
	cycle := c.Cycle(p)
	costs := c.Vendor.costs(p, cycle, true)
	for i := range c.Buyers {
		c.Buyers[i].addExact(&costs, cycle.Interval, p.LeadTimes[i], p.SafetyFactors[i])
	}
	return costs
}

// respond completes a plan. Once Q is set the buyers choose independently, so no combination of lead times is ever listed.
func (c *Chain) respond(m int, quantity float64, held Plan, exact bool) Plan {
	p := Plan{Deliveries: m, Quantity: quantity, LeadTimes: held.LeadTimes, SafetyFactors: held.SafetyFactors}
	c.Vendor.respond(&p, held, c.Cycle, exact)
	interval := quantity / c.Demand()
	if p.SafetyFactors == nil {
		p.SafetyFactors = make([]float64, len(c.Buyers))
		for i := range c.Buyers {
			p.SafetyFactors[i] = c.Buyers[i].bestSafetyFactor(interval, c.DistributionFree)
		}
	}
	if p.LeadTimes == nil {
		p.LeadTimes = make([]float64, len(c.Buyers))
		for i := range c.Buyers {
			p.LeadTimes[i] = c.Buyers[i].bestLeadTime(interval, p.SafetyFactors[i], c.DistributionFree)
		}
	}
	return p
}

func (c *Chain) problem(held Plan) problem {
	p := problem{held: held, limit: math.Inf(1), atLimit: ErrCheapShortage}
	p.respond = func(m int, quantity float64) (Plan, float64) {
		plan := c.respond(m, quantity, held, false)
		return plan, c.PublishedCost(plan).Total()
	}
	demand, perOrder, holding := c.Demand(), c.Vendor.SetupCost, 0.0
	for i := range c.Buyers {
		b := &c.Buyers[i]
		perOrder, holding = perOrder+b.OrderCost, holding+b.Holding*b.Demand/demand
		if held.SafetyFactors == nil {
			p.limit = min(p.limit, demand*b.longestInterval()*(1-1e-9))
		}
	}
	p.scale = cmp.Or(math.Sqrt(2*demand*perOrder/holding), demand)
	return p
}

func (c *Chain) keepsUp(held Plan) bool {
	return cmp.Or(held.Rate, c.Vendor.MinRate, c.Vendor.Rate) > c.Demand()
}

// Optimal is the plan of least [Chain.PublishedCost], among those whose safety stock has a best level.
func (c Chain) Optimal(held Plan) (Plan, error) {
	if !c.keepsUp(held) {
		return Plan{}, ErrCapacity
	}
	best := bestDeliveries(held.Deliveries, c.problem(held).bestQuantity)
	return best.plan, best.err
}

// maxCombinations is the most sets of lead times that Published tries one by one, as the thesis does.
const maxCombinations = 64

// Published is the thesis's algorithm: iterate the first-order conditions, and raise m until the cost rises.
// With many buyers each takes its best lead time at every iteration.
func (c Chain) Published(held Plan) (Plan, error) {
	if !c.keepsUp(held) {
		return Plan{}, ErrCapacity
	}
	combinations := c.combinations(held.LeadTimes)
	best := untilCostRises(held.Deliveries, func(m int) candidate {
		best, trial := failure(errNoConvergence), held
		for _, trial.LeadTimes = range combinations {
			if found := c.iterate(m, trial); found.beats(best) {
				best = found
			}
		}
		return best
	})
	return best.plan, best.err
}

func (c *Chain) combinations(held []float64) [][]float64 {
	sets := [][]float64{held}
	if held != nil {
		return sets
	}
	for _, b := range c.Buyers {
		var longer [][]float64
		for _, set := range sets {
			for _, l := range b.LeadTimes {
				longer = append(longer, append(slices.Clone(set), l.Length))
			}
		}
		if sets = longer; len(sets) > maxCombinations {
			return [][]float64{nil}
		}
	}
	return sets
}

func (c *Chain) iterate(m int, held Plan) candidate {
	p, start := c.problem(held), held
	if start.SafetyFactors == nil {
		start.SafetyFactors = make([]float64, len(c.Buyers))
	}
	plan := c.respond(m, cmp.Or(held.Quantity, p.scale), start, false)
	plan.SetupCost = held.SetupCost // the thesis starts from k = 0 and S = 0
	for range maxSteps {
		before, quantity := plan.Quantity, cmp.Or(held.Quantity, c.nextQuantity(plan))
		if !(quantity > 0 && quantity <= p.limit) {
			break
		}
		var cost float64
		if plan, cost = p.respond(m, quantity); settled(before, quantity) {
			return candidate{plan: plan, cost: cost}
		}
	}
	return failure(errNoConvergence)
}

// nextQuantity is the thesis's equation for Q, which balances the terms in 1/Q against those in Q.
func (c *Chain) nextQuantity(p Plan) float64 {
	costs := c.PublishedCost(p)
	rising, interval := costs.VendorHolding+costs.Defects, c.Cycle(p).Interval
	for i := range c.Buyers {
		rising += c.Buyers[i].Holding * c.Buyers[i].Demand * interval / 2
	}
	return p.Quantity * math.Sqrt((costs.Setup+costs.Ordering+costs.Crashing+costs.Shortage)/rising)
}

// EVAI is the expected value of additional information: what the distribution-free
// optimum costs over the normal one, if demand is in fact normal.
func (c Chain) EVAI(held Plan) (float64, error) {
	c.DistributionFree = true
	free, freeErr := c.Optimal(held)
	c.DistributionFree = false
	normal, err := c.Optimal(held)
	if err = cmp.Or(freeErr, err); err != nil {
		return 0, err
	}
	return c.PublishedCost(free).Total() - c.PublishedCost(normal).Total(), nil
}
