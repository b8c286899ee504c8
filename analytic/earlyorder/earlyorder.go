// Package earlyorder holds the formulas of Lin and Yeh (2010): a vendor ships each production run in equal lots,
// the buyer screens out a random share of defective units, and ordering early lowers both price and production cost.
// All rates share one time unit. The ordering lead time has a scale of its own, since it only sets prices.
//
// docs/models/early-order.md states the formulas.
package earlyorder

import "math"

// Params describe the vendor and the buyer.
type Params struct {
	Demand         float64 // D
	ProductionRate float64 // M, at least D/(1 − U)
	ScreeningRate  float64 // x, at least D/(1 − U)
	MaxDefective   float64 // U: a shipment's defective share is uniform on [0, U]

	SetupCost     float64 // Sv, per run
	OrderCost     float64 // Sb, per run
	ShipmentCost  float64 // F
	ScreeningCost float64 // d, per unit
	WarrantyCost  float64 // v, per defective unit
	VendorHolding float64 // hv
	CarryingRate  float64 // I: the buyer's holding cost as a share of the price

	Price         float64 // P0, with no lead time
	UnitCost      float64 // C0, with no lead time
	CostReduction float64 // α, above 0
	Discount      float64 // β, above 0
	VendorRisk    float64 // r
	BuyerRisk     float64 // z
}

// Plan is the decisions.
type Plan struct {
	Shipments int     // n, per run
	Quantity  float64 // Q, per shipment
	LeadTime  float64 // T, how early the buyer orders
}

// Terms are the amounts per good unit that follow from a lead time.
type Terms struct{ Price, UnitCost, BuyerRisk, VendorRisk float64 }

// Terms returns the prices for ordering that early.
func (p Params) Terms(leadTime float64) Terms {
	risk := math.Expm1(leadTime)
	return Terms{
		Price: p.Price * math.Exp(-p.Discount*leadTime), UnitCost: p.UnitCost * (1 - p.CostReduction*leadTime),
		BuyerRisk: p.BuyerRisk * p.Price * risk / p.Discount, VendorRisk: p.VendorRisk * p.UnitCost * risk / p.CostReduction,
	}
}

// Cost is per unit time.
type Cost struct {
	Ordering, Transport, Screening, BuyerHolding, Purchases, BuyerRisk float64
	Setup, Warranty, VendorHolding, Production, VendorRisk             float64
}

// Buyer is all that the buyer pays, purchases included.
func (c Cost) Buyer() float64 {
	return c.Ordering + c.Transport + c.Screening + c.BuyerHolding + c.Purchases + c.BuyerRisk
}

// Vendor is all that the vendor pays.
func (c Cost) Vendor() float64 {
	return c.Setup + c.Warranty + c.VendorHolding + c.Production + c.VendorRisk
}

// VendorProfit is the buyer's purchases less the vendor's cost.
func (c Cost) VendorProfit() float64 { return c.Purchases - c.Vendor() }

// Operating is the cost that depends on how goods move: all but purchases, production and risk.
func (c Cost) Operating() float64 {
	return c.Ordering + c.Transport + c.Screening + c.BuyerHolding + c.Setup + c.Warranty + c.VendorHolding
}

// Joint is the cost to the two together, in which the purchases cancel.
func (c Cost) Joint() float64 { return c.Operating() + c.Production + c.BuyerRisk + c.VendorRisk }

// Gains returns how much better off each party is than before.
func (c Cost) Gains(before Cost) (buyer, vendor float64) {
	return before.Buyer() - c.Buyer(), c.VendorProfit() - before.VendorProfit()
}

// Expectation is a way of averaging over the defective share.
type Expectation uint8

const (
	// Exact is the long-run rate, by the renewal-reward theorem: a cycle's mean cost over its mean length.
	Exact Expectation = iota
	// Published is the mean of a cycle's cost over its length, which gives short cycles too much weight.
	Published
)

// model is the parameters with their expectations worked out.
type model struct {
	Params
	shipped float64 // units per good unit
	stock   float64 // the buyer's mean stock per unit of Q
}

func (e Expectation) model(p Params) model {
	u := p.MaxDefective
	shipped := 1 / (1 - u/2)
	good := (1 - u + u*u/3) * shipped
	if e == Published && u > 0 {
		shipped, good = -math.Log1p(-u)/u, 1-u/2
	}
	return model{p, shipped, good/2 + p.Demand*(shipped-1)/p.ScreeningRate}
}

// Cost is that of a plan.
func (e Expectation) Cost(p Params, plan Plan) Cost {
	m := e.model(p)
	return m.cost(plan.Shipments, plan.Quantity, p.Terms(plan.LeadTime))
}

func (m *model) cost(shipments int, q float64, t Terms) Cost {
	n, d := float64(shipments), m.Demand
	flow := d * m.shipped
	return Cost{
		Ordering: m.OrderCost * flow / (n * q), Transport: m.ShipmentCost * flow / q, Screening: m.ScreeningCost * flow,
		BuyerHolding: m.CarryingRate * t.Price * m.stock * q, Purchases: t.Price * d, BuyerRisk: t.BuyerRisk * d,
		Setup: m.SetupCost * flow / (n * q), Warranty: m.WarrantyCost * (flow - d),
		VendorHolding: m.VendorHolding * q / 2 * (n - 1 - (n-2)*flow/m.ProductionRate),
		Production:    t.UnitCost * d, VendorRisk: t.VendorRisk * d,
	}
}
