package sim

import (
	"context"
	"math"

	"github.com/echelon/echelon/engine"
)

// gridSlack is the share of a step, or of a lot, within which two values are the same point of a grid.
const gridSlack = 1e-9

// runStepped executes the steps before until. With pause, it returns after any step that placed an order.
func (s *Simulation) runStepped(ctx context.Context, until float64, pause bool) {
	orders := s.orders
	for s.now < until && s.err == nil {
		s.step()
		s.setClock(s.now + 1)
		if s.events += int64(len(s.nodes)); s.events >= s.nextCheck {
			s.checkProgress(ctx)
		}
		if s.trace != nil {
			s.traceAll()
		}
		if pause && s.orders != orders {
			break
		}
		if s.skippable && s.trace == nil {
			s.skipQuietSteps(until)
		}
	}
	s.rouseAll()
}

// step is one period. Orders travel up the network, then goods travel down.
func (s *Simulation) step() {
	s.round++
	if len(s.timers) > 0 || s.feeders != nil {
		s.openStep()
	}
	for n := s.last; n != nil; n = n.previous {
		if s.turn = n.index; n.resting {
			if n.restEnd > s.now && !n.restless && !n.inEchelon {
				continue
			}
			s.rouse(n)
		}
		if n.alarm <= s.due {
			s.ringAlarm(n)
		}
		if s.run.Sequence == DemandFirst && n.customers != nil && n.outFeeds == nil {
			s.stepDemand(n)
		}
		if n.awake() {
			s.review(n)
		}
		n.starved = false
		if l := n.line; l != nil {
			if l.spent = 0; !l.instant && l.busy() {
				s.work(n)
			}
		}
	}
	for n := s.first; n != nil; n = n.next {
		if n.resting {
			continue
		}
		if n.drawn > 0 {
			n.remove(n.drawn)
			n.totals.used += n.drawn
			n.drawn = 0
		}
		// This is move, written out to save a call for each node and step.
		if n.importing {
			s.shipImports(n)
		}
		if n.arrival <= s.due {
			s.collect(n)
		}
		if n.advancing {
			n.settleAdvances()
		}
		shortfall := 0.0
		if n.door || n.owed > 0 || n.assembles {
			if s.passOn(n); n.owed > n.stock {
				shortfall = n.owed - n.stock
			}
		}
		if l := n.line; l != nil && l.output > 0 {
			s.receive(n, l.output)
			l.output = 0
		}
		if n.customers != nil {
			if s.run.Sequence == OrderFirst {
				s.stepDemand(n)
			}
			if n.unmet > 0 {
				lost := n.totals.lost
				if n.countShort(); n.totals.lost > lost && n.backlog+shortfall == 0 {
					n.totals.outOfStock++ // with a backlog, hold counts it
				}
			}
		}
		if n.decay > 0 {
			n.spoil(n.stock * -math.Expm1(-n.decay))
		}
		n.totals.hold(n.stock, n.backlog+shortfall, n.backlog, 1)
	}
	if len(s.freshOrders) > 0 {
		s.countLate()
	}
}

// openStep does what must precede every review: disruptions, and the expiry and customers of stocks that productions draw on.
func (s *Simulation) openStep() {
	for s.queue.Next() <= s.due {
		s.flip(s.timers[s.queue.Pop()].disruption)
	}
	s.turn = len(s.nodes)
	for _, n := range s.feeders {
		s.touch(n)
		if n.alarm <= s.due {
			s.ringAlarm(n)
		}
		if s.run.Sequence == DemandFirst && n.customers != nil {
			s.stepDemand(n)
		}
	}
}

func (s *Simulation) stepDemand(n *node) {
	c := n.customers
	var quantity float64
	switch {
	case c.kind == constant:
		quantity = c.rate * n.surge
	case c.kind == poisson && !c.size.present():
		quantity = engine.Poisson{Mean: c.rate * n.surge}.Sample(c.stream)
	default:
		quantity = c.drawStep(s.now, n.surge)
	}
	switch {
	case c.kind == constant && n.exposures == nil:
	case n.out == nil:
		n.totals.incoming.addEach(quantity, 1)
	default:
		n.totals.incoming.add(s.now, quantity)
	}
	n.demand(quantity)
}

// work runs a production with a rate for one step, on the opening stock of parts.
func (s *Simulation) work(n *node) {
	l := n.line
	time, stalled := 1.0, 0.0
	if l.machine != nil {
		time -= max(l.machine.freeAt-s.now, 0)
	}
	for time > gridSlack && (l.running || s.startBatch(n)) {
		speed := n.fullSpeed()
		if speed == 0 {
			break
		}
		wanted := speed * time
		if !l.wholeSteps && l.left < wanted {
			wanted = l.left
		}
		quantity, starved := s.takeParts(n, wanted)
		if starved {
			stalled = time - quantity/speed
		}
		n.advanceBatch(quantity)
		if !l.delayed {
			l.output += quantity
		}
		if l.left > 0 {
			break
		}
		time -= quantity / speed
		if l.machine != nil {
			l.machine.freeAt = s.now + 1 - time
		}
		s.endBatch(n)
	}
	if stalled != l.stalled.level {
		l.stalled.set(s.now, stalled)
	}
}

// takeParts takes the parts for as much of the wanted output as parts and room allow.
func (s *Simulation) takeParts(n *node, wanted float64) (quantity float64, starved bool) {
	l := n.line
	if n.storage != never {
		if room := n.outputRoom(); room+n.slack < wanted {
			if l.wholeSteps {
				return 0, false
			}
			wanted = room
		}
	}
	quantity = wanted
	if cover := n.partsCover(); cover+n.slack < wanted {
		quantity, starved = cover, true
	}
	buyIn := l.wholeSteps && l.spec.BuyIn && l.made == 0
	for _, feed := range n.feeds {
		if spare := feed.spare(); spare+feed.from.slack < wanted*feed.quantity && !buyIn {
			quantity, starved = min(quantity, spare/feed.quantity), true
			feed.from.starved, feed.from.woken = true, true
		}
	}
	if starved && l.wholeSteps {
		return 0, true
	}
	if n.parts != nil {
		s.useParts(n, quantity)
	}
	for _, feed := range n.feeds {
		need := quantity * feed.quantity
		if buyIn && feed.spare()+feed.from.slack < need {
			feed.advanced += need
			feed.from.advancing = true
			continue
		}
		feed.from.drawn += need
		feed.fed(need)
	}
	return quantity, starved
}

// settleAdvances takes the parts that batches started on from the step's deliveries, or else buys them in.
func (n *node) settleAdvances() {
	n.advancing = false
	for _, feed := range n.outFeeds {
		if need := feed.advanced; need <= feed.spare()+n.slack {
			n.remove(need)
			n.totals.used += need
			feed.fed(need)
		} else {
			feed.to.totals.boughtIn += need
		}
		feed.advanced = 0
	}
}

// cut reports whether a disruption keeps a feed from its stock.
func (l *link) cut() bool { return l.noShipments || l.noReceipts || l.noTransit || l.from.noShipments }

// spare is the stock that a feed can still draw in this step.
func (l *link) spare() float64 {
	if spare := l.from.stock - l.from.drawn; spare > 0 && !l.cut() {
		return spare
	}
	return 0
}

func (l *link) fed(quantity float64) {
	l.totals.shipped += quantity
	l.totals.delivered += quantity
}
