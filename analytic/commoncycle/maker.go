package commoncycle

import "math"

// Schedule is how the maker produces.
type Schedule struct {
	Shipment float64 // to all buyers together
	Batch    float64 // made in each run
	// Lead is the time from the start of a run until the first delivery that depends on it.
	Lead float64
}

type run struct {
	Schedule
	meanStock float64
}

// Schedule is the production that has the first delivery of each run ready just in time, and nothing left after the last.
func (p Params) Schedule(plan Plan) Schedule { return p.run(p.pooled(), plan).Schedule }

func (p Params) run(all Buyer, plan Plan) run {
	t, m, rate, decay := plan.Cycle, float64(plan.Deliveries), p.ProductionRate, p.makerDecay()
	shipment := Exact.Lot(all, p.FailureRate, t)
	// Below this the stock would be found as a ratio of rounding errors.
	if decay*m*t < 1e-7 {
		return run{Schedule{shipment, m * shipment, shipment / rate}, makerStock(shipment, shipment/(rate*t), m)}
	}
	lead := -math.Log1p(-decay*shipment/rate) / decay
	load := math.Expm1(decay*lead) / math.Expm1(decay*t)
	batch := rate * runLength(load, decay, m*t)
	// What is made and not shipped has failed, in proportion to the stock.
	return run{Schedule{shipment, batch, lead}, (batch - m*shipment) / (decay * m * t)}
}

// makerStock is the mean stock of a maker who ships m equal lots a run and is busy for a share of the time (Joglekar 1988).
func makerStock(shipment, busy, m float64) float64 {
	return shipment / 2 * (m - 1 - (m-2)*busy)
}

// runLength is how long a run must last to cover an interval under decay, if the draw takes a share load of the production rate.
func runLength(load, decay, interval float64) float64 {
	switch x := decay * interval; {
	case x == 0:
		return load * interval
	case x > maxExponent:
		return interval + math.Log(load)/decay
	default:
		return math.Log1p(load*math.Expm1(x)) / decay
	}
}

func (p Params) makerDecay() float64 {
	if p.FailsAtMaker {
		return p.FailureRate
	}
	return 0
}

// LongestCycle is the cycle beyond which so much fails that the maker cannot keep up. It is +Inf if nothing fails.
func (p Params) LongestCycle() float64 {
	spare := p.ProductionRate / p.Demand()
	if p.FailsAtMaker || p.FailureRate == 0 {
		return math.Log(spare) / p.FailureRate
	}
	return bisect(func(x float64) float64 { return growth(x) - spare }, 0, 2*math.Log(spare)) / p.FailureRate
}
