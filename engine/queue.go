// Package engine is a discrete-event kernel: a clock with a queue of timers, and
// random streams with the distributions drawn from them. It knows nothing of stock.
package engine

import "math"

// resolution is the relative distance below which two times are one instant: some
// thousands of rounding errors, and far less than any gap that a model intends.
const resolution = 1.0 / (1 << 38)

// Tolerance is how far a time may lie from t and still be the same instant.
func Tolerance(t float64) float64 { return t * resolution }

// Timer names an event that can be scheduled, moved and cancelled any number of times.
// The timers of a queue are numbered from zero in the order of their creation.
type Timer int32

type event struct {
	time  float64
	rank  uint64 // phase in the top byte, order of arrival below it
	timer Timer
}

func (e event) before(other event) bool {
	return e.time < other.time || e.time == other.time && e.rank < other.rank
}

// Queue is a clock and its pending events. Events fire in order of time, then phase,
// then the order in which they were set. Times within [Tolerance] of each other are
// one instant, so that rounding never decides a tie. The zero Queue is ready to use.
//
// The heap is written out because container/heap boxes every element.
type Queue struct {
	now    float64
	heap   []event
	slot   []int32 // each timer's place in heap, or -1
	phase  []uint8
	serial uint64
}

// NewTimer returns an unset timer. Within an instant, lower phases fire first.
func (q *Queue) NewTimer(phase uint8) Timer {
	q.slot = append(q.slot, -1)
	q.phase = append(q.phase, phase)
	return Timer(len(q.slot) - 1)
}

// Reset cancels every timer and turns the clock back to zero.
func (q *Queue) Reset() {
	for _, e := range q.heap {
		q.slot[e.timer] = -1
	}
	q.now, q.serial, q.heap = 0, 0, q.heap[:0]
}

// Now is the time on the clock.
func (q *Queue) Now() float64 { return q.now }

// Next is the time of the earliest event, or +Inf.
func (q *Queue) Next() float64 {
	if len(q.heap) == 0 {
		return math.Inf(1)
	}
	return q.heap[0].time
}

// Set schedules the timer, replacing any earlier setting; +Inf cancels it.
// It panics if the time is past or NaN.
func (q *Queue) Set(timer Timer, time float64) {
	if !(time > q.now+Tolerance(q.now)) {
		if !(time >= q.now-Tolerance(q.now)) {
			panic("engine: event set in the past")
		}
		time = q.now
	}
	i := int(q.slot[timer])
	if time > math.MaxFloat64 {
		if i >= 0 {
			q.remove(i)
		}
		return
	}
	q.serial++
	e := event{time, uint64(q.phase[timer])<<56 | q.serial, timer}
	if i >= 0 {
		q.place(i, e)
		return
	}
	q.heap = append(q.heap, e)
	q.put(q.raise(len(q.heap)-1, e), e)
}

// Pop moves the clock to the earliest event and returns its timer, now unset.
// It panics if no timer is set.
func (q *Queue) Pop() Timer {
	if first := q.heap[0].time; first > q.now {
		q.now = first
		if limit := first + Tolerance(first); q.within(1, limit) || q.within(2, limit) {
			q.gather(0, limit)
		}
	}
	timer := q.heap[0].timer
	q.remove(0)
	return timer
}

// PopAlone is Pop on condition that the timer's is the only event of the next instant, and that
// the instant is over before limit. It reports whether that was so.
func (q *Queue) PopAlone(timer Timer, limit float64) bool {
	if q.slot[timer] != 0 {
		return false
	}
	time := q.heap[0].time
	if end := time + Tolerance(time); end >= limit || q.within(1, end) || q.within(2, end) {
		return false
	}
	q.now = time
	q.remove(0)
	return true
}

// Advance moves the clock to time, which must not be beyond the next event's instant.
// Events of that instant take exactly that time.
func (q *Queue) Advance(time float64) {
	q.now = time
	if limit := time + Tolerance(time); q.within(0, limit) {
		q.gather(0, limit)
	}
}

// within reports whether the heap has an event at i that is due by limit.
func (q *Queue) within(i int, limit float64) bool { return i < len(q.heap) && q.heap[i].time <= limit }

// gather gives the present time to all events up to limit. They form the top of the
// heap, which is rebuilt from the leaves up.
func (q *Queue) gather(i int, limit float64) {
	moved := q.heap[i].time != q.now
	q.heap[i].time = q.now
	for child := 2*i + 1; child <= 2*i+2; child++ {
		if q.within(child, limit) {
			q.gather(child, limit)
			moved = true
		}
	}
	if moved {
		q.sink(i, q.heap[i])
	}
}

func (q *Queue) remove(i int) {
	q.slot[q.heap[i].timer] = -1
	last := len(q.heap) - 1
	e := q.heap[last]
	q.heap = q.heap[:last]
	switch {
	case i == last:
	case last == 1:
		q.put(0, e)
	default:
		q.place(i, e)
	}
}

// place puts e in the hole at i and restores the heap.
func (q *Queue) place(i int, e event) { q.sink(q.raise(i, e), e) }

// raise moves the hole at i above the events that come after e, and returns its place.
func (q *Queue) raise(i int, e event) int {
	for i > 0 {
		parent := (i - 1) >> 1
		if !e.before(q.heap[parent]) {
			break
		}
		q.put(i, q.heap[parent])
		i = parent
	}
	return i
}

func (q *Queue) sink(i int, e event) {
	for {
		child := 2*i + 1
		if child >= len(q.heap) {
			break
		}
		if child+1 < len(q.heap) && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(e) {
			break
		}
		q.put(i, q.heap[child])
		i = child
	}
	q.put(i, e)
}

func (q *Queue) put(i int, e event) {
	q.heap[i] = e
	q.slot[e.timer] = int32(i)
}
