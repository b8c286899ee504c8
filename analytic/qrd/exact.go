package qrd

import (
	"errors"
	"fmt"
	"math"
)

// Exact is the long-run cost on a continuous clock, from stocks of R1 and R2 and
// a buyer batch at time 0.
//
// V1 and V2 do not apply if an order would ever find the seller short. V1 needs
// a common measure of Q and Z·B2, and V2 one of B1 too, that goes into each at
// most 2³¹ times. V2 also gives up on a seller loaded so near its capacity that
// its queue takes over 10⁸ batches to sum.
func Exact(p Params) Costs { return exact(p, new(int64(math.MaxInt64))) }

func exact(p Params, effort *int64) Costs {
	if err := p.check(); err != nil {
		return noCosts(err)
	}
	costs := Costs{V3: p.ordering()}
	buyer, ok := newLattice(p.OrderQuantity, p.draw(), p.OrderQuantity)
	if !ok {
		costs.V1.Err = errors.New("the quantities Q and Z·B2 have no common measure (of at least a two-billionth of each); use whole numbers")
		costs.V2 = costs.V1
		return costs
	}
	need := leastReorderPoint(p, buyer)
	if exceeds(need, p.SellerReorderPoint) {
		costs.V1.Err = fmt.Errorf("the buyer would wait for the seller: R1 is %.10g and must be at least %.10g", p.SellerReorderPoint, need)
		costs.V2 = costs.V1
		return costs
	}
	// The buyer rests at the top of each step of its lattice, not half way down.
	resting := (1 - p.busyShare()) * float64(gcd(buyer.order, buyer.draw)) * buyer.unit / 2
	costs.V1 = sum(p.HoldingCost,
		Component{"reorder", p.BuyerReorderPoint},
		Component{"cycle", p.OrderQuantity / 2},
		Component{"lock_step", resting})
	costs.V2 = exactV2(p, need, p.OrderQuantity/2+resting, effort)
	return costs
}

// leastReorderPoint is the smallest R1 at which no order waits: the most by
// which shipments get ahead of a seller that works without a break from time 0.
// No later start is worse, as none has a whole buyer batch ahead of it and less
// stock.
func leastReorderPoint(p Params, l lattice) float64 {
	loss := 1 - p.SellerRate/p.drawRate() // per part drawn
	regain := p.SellerRate * p.rest()     // per rest of the buyer
	if !exceeds(p.SellerRate, p.partsDemand()) {
		return p.OrderQuantity + regain // at full load a rest just undoes a batch
	}
	ahead := 0.0
	// The last order of each cycle is its worst, and the pattern repeats.
	for k, cycles := int64(1), l.order/gcd(l.order, l.draw); k <= cycles; k++ {
		regained := float64(k-1) * regain
		if float64(k)*p.draw()*loss-regained <= ahead {
			break // an order at the very end of a batch is no worse, now or later
		}
		drawn := float64(k*l.draw/l.order) * p.OrderQuantity
		ahead = max(ahead, drawn*loss-regained)
	}
	return p.OrderQuantity + ahead
}

// exactV2 is the seller's position (stock plus batches called for but not yet
// made) less that unfinished work. buyerStock is the buyer's mean above R2.
func exactV2(p Params, need, buyerStock float64, effort *int64) Cost {
	l, ok := newLattice(p.OrderQuantity, p.draw(), p.SellerBatch)
	if !ok {
		return Cost{Err: errors.New("the quantities B1, Q and Z·B2 have no common measure (of at least a two-billionth of each); use whole numbers")}
	}
	rho := p.busyShare()
	busy, resting := l.position(rho)
	making := p.partsDemand() * p.SellerBatch / (2 * p.SellerRate)

	var queued float64
	if exceeds(p.SellerRate, p.partsDemand()) {
		wait, err := newQueue(p, l, need).meanWait(effort)
		if err != nil {
			return Cost{Err: err}
		}
		queued = p.partsDemand() * wait
	} else {
		// At full load the seller never stops, so it is below R1 by the buyer's
		// stock and by what the buyer has drawn ahead of the mean rate.
		queued = busy + resting - making + buyerStock + (1-rho)*p.draw()/2
	}
	return sum(p.HoldingCost,
		Component{"reorder", p.SellerReorderPoint},
		Component{"buyer_busy", busy},
		Component{"buyer_idle", resting},
		Component{"in_production", -making},
		Component{"queued", 0 - queued}) // 0 − 0 is not −0
}

// position is the seller's mean position above R1, as the parts due to the buyer's busy share of time and to its rest.
func (l lattice) position(rho float64) (busy, resting float64) {
	return rho * float64(l.batch-l.step) * l.unit / 2, (1 - rho) * l.restingPosition()
}
