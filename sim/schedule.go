package sim

// parcel is a quantity tied to a time.
type parcel struct{ time, quantity float64 }

// schedule is a queue of parcels in order of time. It keeps its memory between replications.
type schedule struct {
	ring        []parcel // its length is a power of two
	first, size int
}

func (s *schedule) clear() { s.first, s.size = 0, 0 }

func (s *schedule) at(i int) *parcel { return &s.ring[(s.first+i)&(len(s.ring)-1)] }

// next is the earliest time, or never.
func (s *schedule) next() float64 {
	if s.size == 0 {
		return never
	}
	return s.ring[s.first].time
}

func (s *schedule) push(time, quantity float64) {
	if s.size == len(s.ring) {
		s.grow()
	}
	i := s.size
	for ; i > 0 && s.at(i-1).time > time; i-- {
		*s.at(i) = *s.at(i - 1)
	}
	*s.at(i) = parcel{time, quantity}
	s.size++
}

func (s *schedule) pop() float64 {
	quantity := s.ring[s.first].quantity
	s.first = (s.first + 1) & (len(s.ring) - 1)
	s.size--
	return quantity
}

func (s *schedule) grow() {
	ring := make([]parcel, max(4, 2*len(s.ring)))
	for i := range s.size {
		ring[i] = *s.at(i)
	}
	s.ring, s.first = ring, 0
}

// enqueue adds a parcel to one of a node's schedules, and stops a run that would fill the memory.
func (s *Simulation) enqueue(n *node, list *schedule, time, quantity float64) {
	if list.size >= maxOutstanding {
		s.fail(n, "more than %d orders or deliveries are outstanding: supply does not keep up with demand, "+
			"or orders are far too small", maxOutstanding)
		return
	}
	list.push(time, quantity)
}

// expect notes that goods are due at a node.
func (s *Simulation) expect(n *node, time float64) {
	if time < n.arrival {
		n.arrival = time
		if !s.stepped {
			s.queue.Set(n.arrivalTimer, max(time, s.now))
		}
	}
}

// remind notes that a node has something to do before it is reviewed.
func (s *Simulation) remind(n *node, time float64) {
	if time < n.alarm {
		n.alarm = time
		if !s.stepped {
			s.queue.Set(n.alarmTimer, max(time, s.now))
		}
	}
}

// ringAlarm discards expired stock, passes on delayed orders and wakes the policy, as far as they are due.
func (s *Simulation) ringAlarm(n *node) {
	n.alarm = never
	for n.lots.next() <= s.due {
		// Stock leaves oldest first, so what exceeds the later lots is this one's remainder.
		if expired := n.stock - (n.received - n.lots.pop()); expired > n.slack {
			n.spoil(expired)
		}
	}
	next := n.lots.next()
	for _, l := range n.in {
		for l.delayed.next() <= s.due {
			s.post(l, l.delayed.pop())
		}
		next = min(next, l.delayed.next())
	}
	if n.wake <= s.due {
		n.wake, n.woken = never, true
	}
	s.remind(n, min(next, n.wake))
}
