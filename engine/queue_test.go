package engine_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/echelon/echelon/engine"
)

func drain(q *engine.Queue) (order []engine.Timer) {
	for !math.IsInf(q.Next(), 1) {
		order = append(order, q.Pop())
	}
	return order
}

func TestOrderIsTimeThenPhaseThenArrival(t *testing.T) {
	var q engine.Queue
	last, second, first, urgent, early := q.NewTimer(0), q.NewTimer(1), q.NewTimer(1), q.NewTimer(0), q.NewTimer(9)
	tenth := 0.1
	q.Set(last, 0.3+1e-9)
	q.Set(first, 3*tenth) // a rounding error above 0.3
	q.Set(second, 0.3)
	q.Set(urgent, 3*tenth)
	q.Set(early, 0.2)
	if got, want := drain(&q), []engine.Timer{early, urgent, first, second, last}; !slices.Equal(got, want) {
		t.Errorf("order %v, want %v", got, want)
	}
}

func TestReset(t *testing.T) {
	var q engine.Queue
	a, b := q.NewTimer(0), q.NewTimer(0)
	q.Set(a, 5)
	q.Set(b, 7)
	q.Pop()
	q.Reset()
	q.Set(a, 1)
	if now, order := q.Now(), drain(&q); now != 0 || !slices.Equal(order, []engine.Timer{a}) {
		t.Errorf("after a reset the time is %v and the events are %v", now, order)
	}
}

func TestSettingAnImpossibleTimePanics(t *testing.T) {
	for _, time := range []float64{4, math.NaN(), math.Inf(-1)} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("time %v was accepted at time 5", time)
				}
			}()
			var q engine.Queue
			q.Advance(5)
			q.Set(q.NewTimer(0), time)
		}()
	}
}

// The model counts time in whole tenths; the queue gets the same times with their rounding errors.
func TestQueueAgreesWithASortedList(t *testing.T) {
	type event struct{ tenths, phase, arrival, timer int }
	random := rand.New(rand.NewPCG(1, 2))
	var q engine.Queue
	const timers = 40
	for i := range timers {
		q.NewTimer(uint8(i % 3))
	}
	var list []event
	now := 0
	for i := range 50_000 {
		if random.IntN(3) > 0 || len(list) == 0 {
			timer, ahead := random.IntN(timers), random.IntN(9)
			list = slices.DeleteFunc(list, func(e event) bool { return e.timer == timer })
			if ahead == 8 {
				q.Set(engine.Timer(timer), math.Inf(1))
			} else {
				q.Set(engine.Timer(timer), q.Now()+0.1*float64(ahead))
				list = append(list, event{now + ahead, timer % 3, i, timer})
			}
			continue
		}
		slices.SortFunc(list, func(a, b event) int { return cmp.Or(a.tenths-b.tenths, a.phase-b.phase, a.arrival-b.arrival) })
		want := list[0]
		list, now = list[1:], want.tenths
		if got := q.Pop(); int(got) != want.timer || math.Abs(q.Now()-float64(now)/10) > 1e-9 {
			t.Fatalf("operation %d: timer %d fired at %v, want %+v", i, got, q.Now(), want)
		}
	}
}
