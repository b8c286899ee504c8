package qrd

import "errors"

// maxWalk is the longest period, in seller batches, that is summed one by one.
const maxWalk = 1e8

// stepBack is about how many steps of the walk cost as much as one of lookBack.
const stepBack = 4

// maxDepth is how deep lookBack may recurse before it gives way to the walk.
const maxDepth = 10_000

// queue is the line of batches that the seller has yet to start. Orders call
// for them, and each takes the same time to make.
type queue struct {
	lattice
	making   float64 // time to make a batch
	perPart  float64 // time in which the busy buyer draws one lattice unit
	rest     float64 // the buyer's idle time in each cycle
	longest  float64 // no batch waits as long as this
	attempts int64   // steps left to lookBack
	depth    int     // of lookBack's recursion
}

func newQueue(p Params, l lattice, need float64) *queue {
	return &queue{
		lattice: l, making: p.SellerBatch / p.SellerRate, perPart: l.unit / p.drawRate(),
		rest: p.rest(), longest: need / p.SellerRate,
		attempts: min(l.period()/stepBack, maxWalk/10),
	}
}

var errLongQueue = errors.New("the seller is so near its capacity that its queue of batches is too long to sum; use rounder quantities")

// meanWait is the long-run mean time from the call for a batch to its start. It takes
// its work, in steps of the walk, from effort, and gives up if that is not enough.
func (q *queue) meanWait(effort *int64) (float64, error) {
	if closest := q.batch / q.order * q.order; float64(closest)*q.perPart >= q.making {
		return 0, nil
	}
	period, allowed := q.period(), min(q.attempts, *effort/stepBack)
	q.attempts = allowed
	total := q.lookBack(span{0, q.order}, span{0, q.draw}, 1, 0)
	*effort -= stepBack * (allowed - max(q.attempts, 0))
	if q.attempts < 0 {
		if period > min(maxWalk, *effort) {
			return 0, errLongQueue
		}
		*effort -= period
		total = q.walk()
	}
	return total / float64(period), nil
}

// lookBack sums the waits of the batches whose remainders lie in the spans,
// given the wait that the last k − 1 batches force on them. The result holds
// only if attempts has not fallen below zero.
//
// A batch waits for the most, over k, by which making the k before it takes
// longer than the time since the first of them was called. That time is the same
// throughout a rectangle of remainders, so whole rectangles are summed at once,
// however long the period.
func (q *queue) lookBack(surplus, left span, k int64, wait float64) float64 {
	if q.depth++; q.depth > maxDepth {
		q.attempts = -1
	}
	defer func() { q.depth-- }()
	total := 0.0
	for batches := q.count(surplus, left); batches > 0; {
		if q.attempts--; q.attempts < 0 {
			break
		}
		drawn := ceilDiv(k*q.batch-surplus.low, q.order) * q.order
		if cut := k * q.batch % q.order; surplus.low < cut && cut < surplus.high {
			total += q.lookBack(span{cut, surplus.high}, left, k, wait)
			surplus.high = cut
			batches = q.count(surplus, left)
			continue
		}
		if cut := q.draw - drawn%q.draw; left.low < cut && cut < left.high {
			total += q.lookBack(surplus, span{cut, left.high}, k, wait)
			left.high = cut
			batches = q.count(surplus, left)
			continue
		}
		behind := float64(k)*q.making - q.elapsed(drawn, left.low)
		wait = max(wait, behind)
		if behind+q.longest <= wait { // no earlier batch can add to it
			return total + wait*float64(batches)
		}
		k++
	}
	return total
}

// elapsed is the time in which the buyer drew that many parts, up to a moment
// with left to go in its batch.
func (q *queue) elapsed(drawn, left int64) float64 {
	return float64(drawn)*q.perPart + float64((left+drawn)/q.draw)*q.rest
}

// walk sums the waits of one period by Lindley's recursion. Any period that
// follows a whole one is in the steady state.
func (q *queue) walk() float64 {
	var surplus, left int64
	var wait, total float64
	for range 2 {
		total = 0
		for range q.period() {
			drawn := (surplus + q.batch) / q.order * q.order
			surplus += q.batch - drawn
			rests := ceilDiv(drawn-left, q.draw)
			left += rests*q.draw - drawn
			wait = max(0, wait+q.making-float64(drawn)*q.perPart-float64(rests)*q.rest)
			total += wait
		}
	}
	return total
}
