package sim

import "math"

// skipQuietSteps books at once the coming steps in which nobody orders or ships, so that every
// flow is the same in each. Stopping early is always safe. It reports whether it stopped only
// because a batch ended, so that more quiet steps may follow.
func (s *Simulation) skipQuietSteps(until float64) (again bool) {
	steps := until - s.now
	if next := s.queue.Next(); next < until {
		steps = s.onGrid(next) - s.now
	}
	for n := s.last; n != nil && steps > 0; n = n.previous {
		steps = s.quietSteps(n, steps)
	}
	if steps <= 0 {
		return false
	}
	if steps == never {
		s.err = errNoOrders
		return false
	}
	steps = math.Ceil(steps)
	s.now += steps - 1 // a batch may end in the last of them
	for n := s.first; n != nil; n = n.next {
		if r := &n.rates; r.fill+r.draw+r.want > 0 {
			s.coast(n, steps)
			again = again || n.woken
		} else {
			n.totals.hold(n.stock, n.backlog+n.owed, n.backlog, steps)
		}
	}
	s.setClock(s.now + 1)
	return again
}

// reviewEarly holds the review that the end of a node's batch calls for, if nothing else in the step could
// change what the policy sees. It reports whether the policy leaves things be, so that the step can be skipped.
func (s *Simulation) reviewEarly(n *node, quietDownstream float64) bool {
	if n.line == nil || n.line.ended != s.now || quietDownstream <= 1 ||
		n.short || n.alarm <= s.due || n.outFeeds != nil || s.run.Sequence == DemandFirst {
		return false
	}
	orders := s.orders
	s.round++
	s.review(n)
	n.reviewedEarly = s.now
	return s.orders == orders && !n.line.running && !n.awake() && s.err == nil
}

// quietSteps sets the node's flows per step and returns for how many steps, at most limit, they hold.
// A fraction of a step counts as a whole one. The nodes that it feeds have their flows already.
func (s *Simulation) quietSteps(n *node, limit float64) float64 {
	if n.awake() && !s.reviewEarly(n, limit) || n.door || n.owed > 0 && n.stock > 0 {
		return 0
	}
	if end := s.now + limit; n.alarm < end || n.arrival < end {
		limit = min(limit, s.onGrid(min(n.alarm, n.arrival))-s.now)
	}
	var fill, draw, want float64
	if l := n.line; l != nil {
		if l.speed = 0; l.busy() {
			limit = n.steadyWork(limit)
			if fill = l.speed; fill > 0 && (n.owed > 0 || n.backlog > 0) {
				return 0
			}
		}
	}
	if c := n.customers; c != nil {
		if n.disrupted {
			return 0
		}
		if want = c.flow; c.kind == periodic {
			limit = min(limit, math.Floor(c.next+gridSlack)-s.now)
		}
	}
	for _, feed := range n.outFeeds {
		draw += feed.to.line.speed * feed.quantity
	}
	n.rates.fill, n.rates.draw, n.rates.want = fill, draw, want
	if draw+want == 0 {
		return limit
	}
	early := 0.0 // demand that is served before the review and the step's work
	if s.run.Sequence == DemandFirst {
		early = want
	}
	fall, net := draw+want-fill, n.net()-early
	gap := net - n.low[NetStock]
	if n.low[OnHand] >= 0 {
		gap = min(gap, n.stock-early-n.low[OnHand])
	}
	// Only customers who wait for it may empty the stock.
	if draw > 0 || fall > 0 && (fill > 0 || n.spec.LostShare > 0) {
		gap = min(gap, n.stock+n.slack-max(fall, draw+early))
	}
	return stepsAbove(net+n.onOrder-n.low[Position], draw+want, stepsAbove(gap, fall, limit))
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
	if l.wholeSteps {
		return stepsAbove(l.left-n.slack, l.speed, limit)
	}
	// A last step that is not full is left to the ordinary rules.
	return stepsAbove(min(l.left, n.partsCover())+n.slack-l.speed, l.speed, limit)
}

// stepsAbove is the number of steps, at most limit, in which a gap that shrinks by fall in each is closed.
func stepsAbove(gap, fall, limit float64) float64 {
	if gap <= 0 {
		return 0
	}
	if gap < fall*limit && fall > 0 {
		return gap / fall
	}
	return limit
}

// coast applies a node's flows for a number of steps.
func (s *Simulation) coast(n *node, steps float64) {
	r, t := &n.rates, &n.totals
	change := r.fill - r.draw - r.want
	demand := r.want * steps
	t.demand += demand
	if n.exposures != nil {
		t.incoming.addEach(r.want, steps)
	}
	if r.fill+r.draw == 0 && demand > n.stock+n.slack {
		n.runOut(steps)
		return
	}
	mean := (steps + 1) / 2 // steps of change in the mean closing level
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
	if n.parts != nil {
		s.useParts(n, made)
	}
	if n.advanceBatch(made); n.line.left <= 0 {
		s.endBatch(n)
	}
}

// runOut books steps in which customers take what stock there is, and then wait.
func (n *node) runOut(steps float64) {
	t, want := &n.totals, n.rates.want
	covered := min(math.Floor((n.stock+n.slack)/want), steps)
	t.hold(max(n.stock-want*(covered+1)/2, 0), 0, 0, covered)
	waiting := n.backlog + want*(covered+1+steps)/2 - n.stock
	t.hold(0, waiting+n.owed, waiting, steps-covered)
	short := want*steps - n.stock
	t.sold += n.stock
	t.short += short
	n.stock, n.backlog, n.cycleShort = 0, n.backlog+short, n.cycleShort+short
}
