package sim

import "math"

// skipQuietSteps books at once the coming steps in which nobody decides, ships or runs out,
// so that every stock changes by the same amount in each. Stopping early is always safe.
func (s *Simulation) skipQuietSteps(until float64) {
	steps := until - s.now
	if next := s.queue.Next(); next < until {
		steps = s.onGrid(next) - s.now
	}
	for i := len(s.nodes) - 1; i >= 0 && steps >= 1; i-- {
		steps = s.quietSteps(&s.nodes[i], steps)
	}
	if steps < 1 {
		return
	}
	if steps == never {
		s.err = errNoOrders
		return
	}
	// A batch may end in the last of them.
	s.setClock(s.now + steps - 1)
	for i := range s.nodes {
		s.coast(&s.nodes[i], steps)
	}
	s.setClock(s.now + 1)
}

// quietSteps sets the node's flows per step and returns for how many steps, at most limit, they hold.
// The nodes that it feeds have theirs already.
func (s *Simulation) quietSteps(n *node, limit float64) float64 {
	r := &n.rates
	r.fill, r.draw, r.want = 0, 0, 0
	if n.woken || n.door || n.owed > 0 && n.stock > 0 {
		return 0
	}
	if next := min(n.alarm, n.arrival); next < s.now+limit {
		limit = s.onGrid(next) - s.now
	}
	if c := n.customers; c != nil {
		if n.disrupted {
			return 0
		}
		if r.want = c.flow; c.kind == periodic {
			limit = min(limit, math.Floor(c.next+gridSlack)-s.now)
		}
	}
	if l := n.line; l != nil {
		l.speed = 0
		if l.running || l.queued > 0 {
			if limit = n.steadyWork(limit); limit < 1 {
				return 0
			}
		} else if l.stalled.level > 0 {
			return 0
		}
	}
	for _, feed := range n.outFeeds {
		r.draw += feed.to.line.speed * feed.quantity
	}
	change := r.fill - r.draw - r.want
	early := 0.0 // demand that is served before the review and the step's work
	if s.run.Sequence == DemandFirst {
		early = r.want
	}
	if n.backlog > 0 || n.stock == 0 && change < 0 {
		// Customers go on waiting, and take all that is made.
		if r.draw > 0 || n.spec.LostShare > 0 || r.fill > 0 {
			return 0
		}
	} else if change < 0 || r.draw > 0 {
		limit = stepsAbove(n.stock+n.slack-max(-change, r.draw+early), -change, limit)
	}
	if n.owed > 0 && r.fill > 0 {
		return 0
	}
	net := n.net() - early
	limit = stepsAbove(net+n.onOrder-n.low[Position], r.draw+r.want, limit)
	limit = stepsAbove(net-n.low[NetStock], -change, limit)
	if n.stock == 0 {
		change = max(change, 0)
	}
	return stepsAbove(n.stock-min(early, n.stock)-n.low[OnHand], -change, limit)
}

// steadyWork sets the speed of a batch that will run at full rate, and returns for how many steps.
func (n *node) steadyWork(limit float64) float64 {
	l := n.line
	if !l.running || l.instant || l.delayed || l.stalled.level > 0 || n.storage != never || n.shelfLife > 0 ||
		l.machine != nil || l.made == 0 {
		return 0
	}
	if l.speed = n.fullSpeed(); l.speed == 0 {
		return limit
	}
	for _, feed := range n.feeds {
		if feed.cut() {
			return 0
		}
	}
	n.rates.fill = l.speed
	if l.wholeSteps {
		return stepsAbove(l.left-n.slack, l.speed, limit)
	}
	// A last step that is not full is left to the ordinary rules.
	return stepsAbove(min(l.left, n.partsCover())+n.slack-l.speed, l.speed, limit)
}

// stepsAbove counts the steps, at most limit, that start with a gap above zero when it shrinks by fall in each.
func stepsAbove(gap, fall, limit float64) float64 {
	if gap <= 0 {
		return 0
	}
	if fall <= 0 || gap >= fall*limit {
		return limit
	}
	return math.Ceil(gap / fall)
}

// coast applies a node's flows for a number of steps.
func (s *Simulation) coast(n *node, steps float64) {
	r, t := &n.rates, &n.totals
	change := r.fill - r.draw - r.want
	if r.fill == 0 && change == 0 {
		t.hold(n.stock, n.backlog+n.owed, n.backlog, steps)
		return
	}
	mean := (steps + 1) / 2 // steps of change in the mean closing level
	demand := r.want * steps
	t.demand += demand
	if n.exposures != nil {
		t.incoming.addEach(r.want, steps)
	}
	if n.backlog > 0 || n.stock == 0 && change < 0 {
		waiting := n.backlog + r.want*mean
		t.hold(0, waiting+n.owed, waiting, steps)
		n.backlog += demand
		t.short += demand
		n.cycleShort += demand
		return
	}
	t.hold(n.stock+change*mean, n.owed, 0, steps)
	t.sold += demand
	t.used += r.draw * steps
	n.remove(-change * steps)
	if r.fill == 0 {
		return
	}
	made := r.fill * steps
	t.received += made
	n.onOrder -= made
	for _, feed := range n.feeds {
		feed.fed(made * feed.quantity)
	}
	for _, p := range n.parts {
		p.bin.area -= made * p.quantity * (steps - 1) / 2 // they were used step by step, not all in the last
	}
	s.useParts(n, made)
	if n.advanceBatch(made); n.line.left <= 0 {
		s.endBatch(n)
	}
}
