package textbook

import "math"

// EOQ is lot sizing under steady demand: the economic order quantity of Harris (1913) or,
// with a ProductionRate, the economic production quantity of Taft (1918).
type EOQ struct {
	Demand      float64
	OrderCost   float64 // per order or setup
	HoldingCost float64
	// BackorderCost is per unit per time. 0 allows no backorders.
	BackorderCost float64
	// ProductionRate must be above Demand. 0 delivers a lot at once.
	ProductionRate float64
}

// stocked is the share of a lot by which net stock rises.
func (m EOQ) stocked() float64 {
	if m.ProductionRate == 0 {
		return 1
	}
	return 1 - m.Demand/m.ProductionRate
}

// Cost is that of starting a lot of the given quantity whenever the backlog reaches maxBacklog.
func (m EOQ) Cost(quantity, maxBacklog float64) Cost {
	// Net stock is uniform from −maxBacklog to peak.
	rise := quantity * m.stocked()
	peak := rise - maxBacklog
	c := Cost{Ordering: m.OrderCost * m.Demand / quantity}
	if peak < 0 {
		c.Backorder = m.BackorderCost * (maxBacklog - rise/2)
	} else {
		c.Holding = m.HoldingCost * peak * peak / (2 * rise)
		c.Backorder = m.BackorderCost * maxBacklog * maxBacklog / (2 * rise)
	}
	return c
}

// Optimal is the cheapest quantity and greatest backlog.
func (m EOQ) Optimal() (quantity, maxBacklog float64) {
	quantity = m.BestQuantity(0)
	if m.BackorderCost > 0 {
		quantity *= math.Sqrt(1 + m.HoldingCost/m.BackorderCost)
	}
	return quantity, m.BestBacklog(quantity)
}

// BestQuantity is the cheapest quantity for a given greatest backlog.
func (m EOQ) BestQuantity(maxBacklog float64) float64 {
	perCycle := 2*m.OrderCost*m.Demand + (m.HoldingCost+m.BackorderCost)*maxBacklog*maxBacklog/m.stocked()
	return math.Sqrt(perCycle / (m.HoldingCost * m.stocked()))
}

// BestBacklog is the cheapest greatest backlog for a given quantity.
func (m EOQ) BestBacklog(quantity float64) float64 {
	if m.BackorderCost == 0 {
		return 0
	}
	return quantity * m.stocked() * m.HoldingCost / (m.HoldingCost + m.BackorderCost)
}
