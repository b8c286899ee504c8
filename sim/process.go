package sim

import "math"

// Brownian and gamma demand are drawn only for the stretches between a node's events.

// firstPassage draws the time that Brownian demand takes to add up to gap. It is inverse
// Gaussian, drawn as by Michael, Schucany and Haas (1976).
func (n *node) firstPassage(gap float64) float64 {
	c := n.customers
	gap /= n.surge
	mean := gap / c.rate
	z := c.stream.Normal()
	w := z * z * c.sd * c.sd / (2 * gap * c.rate)
	ratio := 1 + w + math.Sqrt(w*(w+2))
	if c.stream.Uniform()*(1+ratio) <= ratio {
		return mean / ratio
	}
	return mean * ratio
}

// bridge draws what is left of gap after time, given that it first closes after total.
// That distance is a three-dimensional Bessel bridge, whatever the drift (Williams 1974).
func (n *node) bridge(gap, time, total float64) float64 {
	if time >= total {
		return 0
	}
	c := n.customers
	ahead := 1 - time/total
	sd := c.sd * n.surge * math.Sqrt(time*ahead)
	x, y, z := gap*ahead+sd*c.stream.Normal(), sd*c.stream.Normal(), sd*c.stream.Normal()
	return math.Sqrt(x*x + y*y + z*z)
}

// wander applies the demand of a stretch of time. The stock's integral is that of the straight
// line between the ends, corrected at one uniformly random instant, which leaves no bias.
func (s *Simulation) wander(n *node, time float64, reached bool) {
	c, g := n.customers, n.group
	u := c.stream.Uniform()
	var partial, total float64
	if g.gap < never {
		middle := n.bridge(g.gap, u*time, g.wait)
		end := 0.0
		if !reached {
			end = n.bridge(middle, (1-u)*time, g.wait-u*time)
		}
		partial, total = g.gap-middle, g.gap-end
		if g.gap = end; reached {
			g.gap = never
		}
	} else {
		partial = n.surge * c.increment(u*time)
		total = partial + n.surge*c.increment((1-u)*time)
	}

	positive := func(start, sign float64) float64 {
		return meanPositive(start, start+sign*total) + max(start+sign*partial, 0) - max(start+sign*u*total, 0)
	}
	net, stock := -n.backlog, n.stock
	if !n.noShipments {
		net, stock = n.stock-n.backlog, 0
	}
	stock += positive(net, -1)
	waiting := positive(-net, 1)
	if c.kind == gamma {
		waiting -= n.spec.LostShare * (waiting - n.backlog)
	}
	t := &n.totals
	t.onHand += stock * time
	t.waiting += waiting * time
	t.backlog += (waiting + max(n.owed-stock, 0)) * time
	if partial > net {
		t.outOfStock += time
	}

	n.demand(total)
	if short := n.takeShort(); c.kind == gamma {
		n.lose(short)
	}
}
