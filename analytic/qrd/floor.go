package qrd

import "math"

// costFloor is a lower bound on the exact cost, which takes a fraction of its time.
// But for the queue it is linear in demand, so it holds for a shift at its mean.
type costFloor struct {
	problem      Problem
	mean, peak   Params  // at the mean demand and at the highest
	ordering     float64 // V3 times Q
	load         float64 // the share of time for which the seller produces
	batch, parts int64   // B1 and Z·B2, if both are whole
}

func newCostFloor(p Problem) *costFloor {
	f := &costFloor{problem: p, mean: p.steady(p.meanDemand()).Params, peak: p.peak().Params}
	f.ordering, f.load = p.OrderCost*f.mean.partsDemand(), min(f.mean.partsDemand()/p.SellerRate, 1)
	if b, c := p.SellerBatch, p.draw(); b == math.Floor(b) && c == math.Floor(c) && max(b, c) < 1<<53 {
		f.batch, f.parts = int64(b), int64(c)
	}
	return f
}

// at is the bound for one whole quantity, and infinite if the buyer would wait.
// It is sharpened in stages, until it is above enough.
func (f *costFloor) at(q, enough float64) float64 {
	p := &f.mean
	buyer, seller := q/2, -f.load*p.SellerBatch/2 // stocks above the reorder points
	wait, r1, r2 := math.Inf(1), q, 0.0
	cost := func() float64 {
		// No batch waits longer than it takes to make R1.
		queued := f.load * min(wait*p.SellerRate, r1)
		return (f.ordering/q + p.HoldingCost*(r2+buyer+max(r1+seller-queued, 0))) * (1 - tie)
	}
	if y := cost(); y > enough {
		return y
	}
	x := f.problem.at(q)
	r1, r2 = x.SellerReorderPoint, x.BuyerReorderPoint
	if exceeds(q, r1) {
		return math.Inf(1)
	} else if y := cost(); y > enough {
		return y
	}
	if f.batch > 0 {
		step, grain := gcd(int64(q), f.batch), gcd(int64(q), f.parts)
		link, rho := gcd(f.batch/step, f.parts/grain), p.busyShare()
		buyer += (1 - rho) * float64(grain) / 2
		seller += (rho*float64(f.batch-step) + (1-rho)*float64(f.batch-step*link)) / 2
		if y := cost(); y > enough {
			return y
		}
	}
	wait = f.longestWait(q)
	y := cost()
	if y <= enough {
		x.Demand = f.peak.Demand
		if l, ok := newLattice(q, x.draw(), q); ok && exceeds(leastReorderPoint(x, l), r1) {
			return math.Inf(1)
		}
	}
	return y
}

// longestWait bounds the time from the call for a batch to its start: the most by which making
// k batches can take longer than the buyer needs to call for them.
func (f *costFloor) longestWait(q float64) (wait float64) {
	p := &f.peak
	making, rest := p.SellerBatch/p.SellerRate, p.rest()
	for k := 1.0; ; k++ {
		// The buyer draws at least k·B1 − Q, and is ahead of its mean rate by one rest at most.
		if later := k*making - (k*p.SellerBatch-q)/p.partsDemand() + rest; later <= wait || k > 16 {
			return max(wait, later)
		}
		drawn := math.Floor(k*p.SellerBatch/q) * q
		wait = max(wait, k*making-drawn/p.drawRate()-math.Floor(drawn/p.draw())*rest)
	}
}

// greatestQuantity is the Q above which holding alone costs more than that, given that R1 is at least Q.
func (f *costFloor) greatestQuantity(cost float64) float64 {
	stock := cost / f.mean.HoldingCost
	return min(2*stock, (stock+f.load*f.mean.SellerBatch/2)/(1.5-f.load))
}
