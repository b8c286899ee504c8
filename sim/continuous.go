package sim

import (
	"context"
	"math/bits"

	"github.com/echelon/echelon/engine"
)

// Within an instant, events happen in this order; the network then settles.
// Under OrderFirst it also settles before any demand.
const (
	flowPhase uint8 = iota
	disruptionPhase
	alarmPhase
	arrivalPhase
	demandPhase
)

// purpose is what a timer stands for.
type purpose struct {
	phase      uint8
	node       *node
	disruption *disruption
}

// runContinuous executes the events before until. With pause, it returns after any instant that placed an order.
func (s *Simulation) runContinuous(ctx context.Context, until float64, pause bool) {
	limit := until
	if until < never {
		limit -= engine.Tolerance(until)
	}
	orders := s.orders
	for s.err == nil && s.now < limit {
		next := s.queue.Next()
		if next > s.now {
			if len(s.touched) > 0 {
				s.settle()
				continue
			}
			if pause && s.orders != orders {
				return
			}
			if next >= limit {
				break
			}
			s.rounds = 0
		}
		timer := s.queue.Pop()
		s.setClock(next)
		s.fire(&s.timers[timer], limit)
		if s.events++; s.events >= s.nextCheck {
			s.checkProgress(ctx)
		}
	}
	if s.err == nil && until == never {
		s.err = errNoOrders
	}
	if s.err == nil && until > s.now {
		s.queue.Advance(until)
		s.setClock(until)
	}
}

func (s *Simulation) fire(p *purpose, limit float64) {
	n := p.node
	switch p.phase {
	case flowPhase:
		s.touch(n)
	case disruptionPhase:
		s.flip(p.disruption)
	case alarmPhase:
		s.touch(n)
		s.ringAlarm(n)
	case arrivalPhase:
		if s.still(n) && n.line == nil && n.owed == 0 && !n.awake() {
			// The goods go to waiting customers or on the shelf, and there is nothing to settle.
			n.rest(s.now)
			if s.collect(n); n.awake() {
				s.touch(n)
			}
		} else {
			s.touch(n)
			s.collect(n)
		}
	case demandPhase:
		if len(s.touched) > 0 && s.run.Sequence == OrderFirst {
			s.settle()
		}
		if n.customers.kind == poisson {
			s.poissonArrivals(n, limit)
		} else {
			s.newPeriod(n)
		}
	}
}

// still reports whether a change in the node's stock concerns nobody but its own policy.
func (s *Simulation) still(n *node) bool {
	return !n.group.flows && !n.group.process && !n.inEchelon && !n.door && n.storage == never && s.trace == nil
}

// poissonArrivals serves the customer who is due, and those after who arrive before
// any other event: they need not pass through the queue.
func (s *Simulation) poissonArrivals(n *node, limit float64) {
	c := n.customers
	for s.still(n) && len(s.touched) == 0 {
		if s.serveQuietly(n, s.clearUntil(limit)); n.unmet == 0 && !n.awake() {
			s.queue.Set(c.timer, c.next)
			return
		}
		if s.touch(n); s.queue.Next() > s.now {
			s.rounds = 0
			s.settle()
		}
		if c.next >= s.clearUntil(limit) || s.events >= s.nextCheck || s.err != nil || !s.still(n) {
			s.queue.Set(c.timer, c.next)
			return
		}
		s.events++
		s.setClock(c.next)
	}
	s.touch(n)
	s.serve(n, s.now)
	s.queue.Set(c.timer, c.next)
}

// clearUntil is the time, at most limit, before which no event's instant begins.
func (s *Simulation) clearUntil(limit float64) float64 {
	if next := s.queue.Next(); next < limit {
		return next - engine.Tolerance(next)
	}
	return limit
}

// serveQuietly serves customers from now until one gives the node something to decide, or the next would come at limit.
func (s *Simulation) serveQuietly(n *node, limit float64) {
	c, now := n.customers, s.now
	for {
		n.rest(now)
		s.serve(n, now)
		if n.unmet > 0 || n.awake() || c.next >= limit || s.events >= s.nextCheck {
			break
		}
		now = c.next
		s.events++
	}
	s.queue.Advance(now)
	s.setClock(now)
}

// serve takes one Poisson customer and draws when the next will come.
func (s *Simulation) serve(n *node, now float64) {
	c, quantity := n.customers, 1.0
	if c.size.present() {
		quantity = max(c.size.draw(), 0)
	}
	n.totals.incoming.add(now, quantity)
	if n.demand(quantity); n.unmet > 0 && s.run.Sequence == OrderFirst {
		n.countShort()
	}
	c.next = now + 1/(c.rate*n.surge)*c.stream.Exponential()
}

// newPeriod draws a periodic demand, which arrives now or sets the flow.
func (s *Simulation) newPeriod(n *node) {
	c := n.customers
	s.touch(n)
	quantity := c.drawPeriod()
	if c.spread {
		c.flow = quantity / c.period
	} else {
		n.totals.incoming.add(s.due, quantity*n.surge)
		if n.demand(quantity * n.surge); s.run.Sequence == OrderFirst {
			n.countShort()
		}
	}
	s.queue.Set(c.timer, max(c.next, s.now))
}

// touch must precede any change to a node on the continuous clock. It brings the node,
// and those that share its flows, up to the present, and has them looked at when the network settles.
func (s *Simulation) touch(n *node) {
	if !s.stepped {
		s.markGroup(n)
	}
}

func (s *Simulation) markGroup(n *node) {
	s.unsettled.add(n.index)
	if g := n.group; !g.touched {
		g.touched = true
		s.touched = append(s.touched, g)
		s.integrate(n)
		for _, member := range g.nodes {
			s.unsettled.add(member.index)
			if s.trace != nil {
				s.traceNode(member)
			}
		}
	}
}

// settle lets the touched nodes decide and move goods until nothing more happens in this instant.
func (s *Simulation) settle() {
	for s.err == nil {
		s.round++
		for i := s.unsettled.before(len(s.nodes)); i >= 0; i = s.unsettled.before(i) {
			s.decide(&s.nodes[i])
		}
		again := false
		for i := s.unsettled.from(0); i >= 0; i = s.unsettled.from(i + 1) {
			s.act(&s.nodes[i])
		}
		if s.unsettled.from(0) >= 0 {
			again = true
		} else {
			again = s.closeInstant()
		}
		if s.rounds++; s.rounds > maxSameInstant {
			s.fail(s.touched[0].nodes[0], "the clock makes no progress: the policy acts again and again at one instant")
		}
		if !again {
			break
		}
	}
	s.countLate()
	for _, g := range s.touched {
		g.touched = false
		if s.trace != nil {
			for _, n := range g.nodes {
				s.traceNode(n)
			}
		}
	}
	s.touched = s.touched[:0]
}

func (s *Simulation) decide(n *node) {
	if n.awake() {
		s.review(n)
	} else {
		n.changed = false
	}
	if n.inEchelon {
		s.touchSuppliers(n)
	}
}

func (s *Simulation) touchSuppliers(n *node) {
	for _, l := range n.in {
		if l.from != nil {
			s.touch(l.from)
		}
	}
	for _, l := range n.feeds {
		s.touch(l.from)
	}
}

func (s *Simulation) act(n *node) {
	s.move(n)
	s.unsettled.remove(n.index)
	for l := n.line; l != nil && !l.instant && !l.running && s.startBatch(n); {
		if l.left <= n.slack { // aborted at its very start
			s.endBatch(n)
		}
	}
	if n.changed && n.awake() {
		s.unsettled.add(n.index)
	}
}

// closeInstant counts shortages and plans the flows that follow. It reports whether either gives a policy more to decide.
func (s *Simulation) closeInstant() (again bool) {
	for _, g := range s.touched {
		for _, n := range g.nodes {
			if n.unmet > 0 {
				n.countShort()
			}
		}
		if g.flows {
			s.setRates(g)
		}
	}
	s.round++
	for _, g := range s.touched {
		if g.flows || g.process || g.due != never || g.nodes[0].low[Position] == never {
			again = s.plan(g) || again
		}
	}
	return again
}

// nodeSet is a set of node indexes that can be walked in either direction while it changes.
type nodeSet []uint64

func (set nodeSet) add(i int)    { set[i>>6] |= 1 << (i & 63) }
func (set nodeSet) remove(i int) { set[i>>6] &^= 1 << (i & 63) }

// from returns the least member that is at least i, or -1.
func (set nodeSet) from(i int) int {
	for w := i >> 6; w < len(set); w++ {
		word := set[w]
		if w == i>>6 {
			word &= ^uint64(0) << (i & 63)
		}
		if word != 0 {
			return w<<6 + bits.TrailingZeros64(word)
		}
	}
	return -1
}

// before returns the greatest member below i, or -1.
func (set nodeSet) before(i int) int {
	for w := i >> 6; w >= 0; w-- {
		word := set[w]
		if w == i>>6 {
			word &= 1<<(i&63) - 1
		}
		if word != 0 {
			return w<<6 + bits.Len64(word) - 1
		}
	}
	return -1
}
