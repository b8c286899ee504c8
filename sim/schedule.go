package sim

import "github.com/echelon/echelon/engine"

// parcel is a quantity tied to a time.
type parcel struct{ time, quantity float64 }

// schedule is a queue of parcels in order of time. It must be cleared before use, and keeps its memory.
type schedule struct {
	next        float64  // the earliest time, or never
	latest      float64  // no parcel is later
	ring        []parcel // its length is a power of two
	first, size int
}

func (s *schedule) clear() { s.next, s.latest, s.first, s.size = never, 0, 0, 0 }

func (s *schedule) at(i int) *parcel { return &s.ring[(s.first+i)&(len(s.ring)-1)] }

func (s *schedule) pop() float64 {
	quantity := s.ring[s.first].quantity
	s.first = (s.first + 1) & (len(s.ring) - 1)
	s.next = never
	if s.size--; s.size > 0 {
		s.next = s.ring[s.first].time
	}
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
	if list.size == len(list.ring) {
		list.grow()
	}
	i := list.size
	if list.size++; time < list.next {
		list.next = time
	}
	if time < list.latest {
		for ; i > 0 && list.at(i-1).time > time; i-- {
			*list.at(i) = *list.at(i - 1)
		}
	} else {
		list.latest = time
	}
	*list.at(i) = parcel{time, quantity}
}

// expect notes that goods are due at a node.
func (s *Simulation) expect(n *node, time float64) {
	if time < n.arrival {
		s.setTimer(n.arrivalTimer, time)
		n.arrival = time
	}
}

// remind notes that a node has something to do before it is reviewed.
func (s *Simulation) remind(n *node, time float64) {
	if time < n.alarm {
		s.setTimer(n.alarmTimer, time)
		n.alarm = time
	}
}

// setTimer has nothing to do on a stepped clock, which reads the times from the nodes.
func (s *Simulation) setTimer(timer engine.Timer, time float64) {
	if !s.stepped {
		s.queue.Set(timer, max(time, s.now))
	}
}

// ringAlarm discards expired stock, passes on delayed orders and wakes the policy, as far as they are due.
func (s *Simulation) ringAlarm(n *node) {
	n.alarm = never
	for n.lots.next <= s.due {
		// Stock leaves oldest first, so what exceeds the later lots is this one's remainder.
		if expired := n.stock - (n.received - n.lots.pop()); expired > n.slack {
			n.spoil(expired)
		}
	}
	next := n.lots.next
	for _, l := range n.in {
		for l.delayed.next <= s.due {
			s.post(l, l.delayed.pop())
		}
		next = min(next, l.delayed.next)
	}
	if n.wake <= s.due {
		n.wake, n.woken = never, true
	}
	s.remind(n, min(next, n.wake))
}
