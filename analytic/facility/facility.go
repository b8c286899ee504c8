// Package facility chooses which plants and warehouses to open and how goods flow from them to
// retailers, after Majumder (2016), chapter 10. Without plants it is the capacitated warehouse
// location problem.
//
// The chapter's constraints do not conserve flow. [Published] keeps them, and [Conserving] corrects them.
package facility

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Problem is a network's candidates. All quantities and costs are per period, and none is negative.
type Problem struct {
	// Without Plants, the warehouses are where goods come from.
	Plants, Warehouses []Site
	Demand             [][]float64 // by retailer, then product
	// TransitCost is the cost per unit of each product per unit of a lane's LeadTime.
	TransitCost []float64
	Lanes       []Lane
}

// Site is a plant or a warehouse.
type Site struct {
	Capacity  float64 // of all products together; +Inf is no limit
	FixedCost float64 // if it is open
	// Open holds the site open or closed. If it is nil, the solver chooses.
	Open *bool
}

// Stage says what a lane joins.
type Stage uint8

const (
	Supply   Stage = iota // a plant and a warehouse
	Delivery              // a warehouse and a retailer
	Outside               // an outside supplier and a retailer; From is ignored
)

// Lane carries one product. Lanes with the same ends and product are its modes of transport.
type Lane struct {
	Stage             Stage
	From, To, Product int
	Cost, LeadTime    float64 // per unit
}

// Form is a set of constraints.
type Form uint8

const (
	// Conserving meets each demand once, and sends a warehouse what it delivers.
	Conserving Form = iota
	// Published meets each demand from the warehouses and again from outside, and sends every
	// warehouse, open or not, its capacity of each product.
	Published
	// PublishedPooled is the chapter's case 2, in which the shares of a product's demands that are
	// bought outside need only add up to 1 over all retailers.
	PublishedPooled
)

// Design is the sites that are open and the flow on each lane.
type Design struct {
	Plants, Warehouses []bool
	Flows              []float64
}

// Cost is a design's cost by term. Supply, Delivery and Outside are the lanes' own costs.
type Cost struct{ Fixed, Supply, Delivery, Outside, Transit float64 }

// Total is the sum of the terms.
func (c Cost) Total() float64 { return c.Fixed + c.Supply + c.Delivery + c.Outside + c.Transit }

// Cost prices a design, whether or not it is feasible.
func (p Problem) Cost(d Design) (c Cost) {
	open := slices.Concat(d.Plants, d.Warehouses)
	for i, site := range slices.Concat(p.Plants, p.Warehouses) {
		if open[i] {
			c.Fixed += site.FixedCost
		}
	}
	terms := [...]*float64{Supply: &c.Supply, Delivery: &c.Delivery, Outside: &c.Outside}
	for i, l := range p.Lanes {
		*terms[l.Stage] += d.Flows[i] * l.Cost
		c.Transit += d.Flows[i] * l.LeadTime * p.TransitCost[l.Product]
	}
	return c
}

func (p Problem) unitCost(l Lane) float64 { return l.Cost + l.LeadTime*p.TransitCost[l.Product] }

func (p Problem) check(form Form) error {
	amounts := slices.Clone(p.TransitCost)
	for i, demand := range p.Demand {
		if amounts = append(amounts, demand...); len(demand) != len(p.TransitCost) {
			return fmt.Errorf("retailer %d has %d demands for %d products", i, len(demand), len(p.TransitCost))
		}
	}
	for _, s := range slices.Concat(p.Plants, p.Warehouses) {
		amounts = append(amounts, s.FixedCost, min(s.Capacity, 1))
	}
	within := func(i, n int) bool { return i >= 0 && i < n }
	for i, l := range p.Lanes {
		amounts = append(amounts, l.Cost, l.LeadTime)
		if !within(l.Product, len(p.TransitCost)) || !(l.Stage == Supply && within(l.From, len(p.Plants)) && within(l.To, len(p.Warehouses)) ||
			within(l.To, len(p.Demand)) && (l.Stage == Outside || l.Stage == Delivery && within(l.From, len(p.Warehouses)))) {
			return fmt.Errorf("lane %d names a place or product that does not exist", i)
		}
	}
	if slices.ContainsFunc(amounts, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 0) }) {
		return errors.New("every demand, capacity, cost and lead time must be a number of 0 or more")
	}
	if form != Conserving && len(p.Plants) > 0 && slices.ContainsFunc(p.Warehouses, func(s Site) bool { return math.IsInf(s.Capacity, 1) }) {
		return errors.New("it sends each warehouse its capacity, and one has no limit")
	}
	return nil
}
