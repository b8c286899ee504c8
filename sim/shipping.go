package sim

// move takes in what is due at a node, assembles, and ships what it can.
func (s *Simulation) move(n *node) {
	if n.importing {
		s.shipImports(n)
	}
	if n.arrival <= s.due {
		s.collect(n)
	}
	if n.door || n.owed > 0 || n.assembles {
		s.passOn(n)
	}
}

// passOn unloads, assembles and ships. Shipping frees storage for whatever had to wait.
func (s *Simulation) passOn(n *node) {
	for {
		if n.door {
			s.unloadAll(n)
		}
		if n.assembles {
			s.assemble(n)
		}
		if n.owed == 0 || !s.ship(n) || n.storage == never || s.err != nil {
			return
		}
	}
}

// shipImports has the outside send all that it owes the node.
func (s *Simulation) shipImports(n *node) {
	n.importing = false
	for _, l := range n.imports {
		if l.noShipments {
			n.importing = true
		} else if quantity := l.owed.level; quantity > 0 {
			l.owed.set(s.now, 0)
			s.send(l, quantity)
		}
	}
}

// ship fills the node's open orders as far as its stock allows, and reports whether anything left.
func (s *Simulation) ship(n *node) bool {
	n.awaited = never
	if n.noShipments {
		return false
	}
	if len(n.out) == 1 {
		switch l := n.out[0]; {
		case l.noShipments || l.owed.level <= 0:
			return false
		case l.owed.level <= n.stock+n.slack:
			l.clearBook()
			s.dispatch(l, l.owed.level, true)
			return true
		case n.bookless && n.stock > n.slack:
			s.dispatch(l, n.stock, false)
			return true
		case n.bookless:
			return false
		}
	}
	open := 0.0
	for _, l := range n.out {
		if !l.noShipments {
			open += l.owed.level
		}
	}
	if open <= n.stock+n.slack {
		for _, l := range n.out {
			if !l.noShipments {
				l.allotted = l.owed.level
				l.clearBook()
			}
		}
	} else {
		for _, l := range n.out {
			s.updateBook(l)
		}
		n.ration(open)
	}
	shipped := false
	for _, l := range n.out {
		if quantity := l.allotted; quantity > 0 {
			l.allotted = 0
			s.dispatch(l, quantity, l.book.size == 0)
			shipped = true
		}
	}
	return shipped
}

// ration allots stock that falls short of the open orders, and notes the stock that the next shipment awaits.
func (n *node) ration(open float64) {
	stock := n.stock
	if n.spec.Rationing == Proportional {
		// What a buyer of whole orders cannot take of its share goes to the others.
		for before := never; before-stock > n.slack && stock > n.slack; {
			before = stock
			stock = n.share(stock, true)
			stock = n.share(stock, false)
		}
		n.awaited = open - (n.stock - stock)
		return
	}
	for {
		oldest := never
		if n.spec.Rationing == FirstCome {
			for _, l := range n.out {
				if !l.noShipments {
					oldest = min(oldest, l.book.next)
				}
			}
		}
		for _, l := range n.out {
			if l.noShipments {
				continue
			}
			if stock = l.allot(stock, oldest); l.book.size > 0 && l.book.next <= oldest {
				n.awaited = l.book.at(0).quantity
				return
			}
		}
		if oldest == never {
			return
		}
	}
}

// share offers stock in proportion to what is still owed, and returns what is left. It goes either to
// the buyers of whole orders, whose shares are weighed against all buyers, or to the others.
func (n *node) share(stock float64, whole bool) float64 {
	owed := 0.0
	for _, l := range n.out {
		if !l.noShipments && (whole || !l.spec.WholeOrders) {
			owed += l.owed.level - l.allotted
		}
	}
	left := stock
	for _, l := range n.out {
		if !l.noShipments && l.spec.WholeOrders == whole && l.book.size > 0 && owed > 0 {
			offer := stock * (l.owed.level - l.allotted) / owed
			left -= offer - l.allot(offer, never)
		}
	}
	return left
}

// allot serves the link's orders up to a time from the given stock, and returns what is left.
func (l *link) allot(stock, until float64) float64 {
	slack := l.from.slack
	for l.book.size > 0 && l.book.next <= until {
		order := l.book.at(0)
		if order.quantity > stock+slack {
			if l.spec.WholeOrders || stock <= slack {
				return stock
			}
			order.quantity -= stock
			l.allotted += stock
			return 0
		}
		stock -= order.quantity
		l.allotted += l.book.pop()
	}
	return stock
}

// dispatch ships from stock a quantity, which may be all that the link is owed.
func (s *Simulation) dispatch(l *link, quantity float64, all bool) {
	from := l.from
	if all {
		l.owed.set(s.now, 0)
	} else {
		l.owed.add(s.now, -quantity)
	}
	from.owed = from.less(from.owed, quantity)
	from.remove(quantity)
	from.changed = true
	from.totals.shipped += quantity
	if from.lastDispatch != s.now {
		from.lastDispatch = s.now
		from.totals.dispatches++
	}
	s.send(l, quantity)
}

// send puts a shipment on its way.
func (s *Simulation) send(l *link, quantity float64) {
	l.totals.shipments++
	l.totals.shipped += quantity
	if l.direct {
		s.touch(l.to)
		s.deliver(l, quantity)
		return
	}
	l.inTransit.add(s.now, quantity)
	clock := s.linkClock(l)
	due := clock + s.span(&l.leadTime, l.extraTime)
	if due < l.lastDue && !l.spec.Overtaking {
		due = l.lastDue
	}
	if l.spec.Expedite != nil && quantity > 0 && s.expedited(l, clock) < due {
		due = s.expedited(l, clock)
		l.totals.expedited += quantity
	} else {
		l.lastDue = due
	}
	if due <= clock && l.transit.next > clock {
		if s.touch(l.to); l.plain {
			s.deliver(l, quantity)
		} else {
			s.arrive(l, quantity)
		}
		return
	}
	s.enqueue(l.to, &l.transit, due, quantity)
	if !l.noTransit || due <= clock {
		s.expect(l.to, due+l.paused)
	}
}

// expedited is when a shipment leaving now would arrive by the fast route, or never if it may not take it.
func (s *Simulation) expedited(l *link, clock float64) float64 {
	fast := l.spec.Expedite
	if s.touch(l.to); l.to.net() > fast.Point+l.to.slack {
		return never
	}
	return clock + s.onGrid(s.toClock(fast.LeadTime))
}

// linkClock is the time for which goods on the link have been able to move.
func (s *Simulation) linkClock(l *link) float64 {
	if l.noTransit {
		return l.frozenAt - l.paused
	}
	return s.now - l.paused
}
