package textbook

// BaseStock raises the inventory position to one level every period, and charges for the net stock
// at the period's end. With Periods of 1 it is the newsvendor problem.
type BaseStock struct {
	Demand Demand
	// Periods is the number whose demand the level must cover: the lead time, plus one if an
	// order is placed before its period's demand is seen.
	Periods       float64
	HoldingCost   float64
	BackorderCost float64 // positive
}

// Cost is that of a level.
func (m BaseStock) Cost(level float64) Cost {
	d := m.Demand.over(m.Periods)
	return Cost{Holding: m.HoldingCost * d.Surplus(level), Backorder: m.BackorderCost * d.Loss(level)}
}

// ReadyRate is the share of periods that end without a backlog.
func (m BaseStock) ReadyRate(level float64) float64 { return m.Demand.over(m.Periods).CDF(level) }

// Optimal is the cheapest level: the least at which ReadyRate reaches the critical ratio.
// It is infinite if that ratio rounds to 0 or 1.
func (m BaseStock) Optimal() float64 {
	return m.Demand.over(m.Periods).Quantile(m.BackorderCost / (m.BackorderCost + m.HoldingCost))
}
