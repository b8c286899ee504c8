package qrd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
)

// Shift is a demand whose level is uniform from Low to High (chapter 5). As in Table 5.1,
// a mean over it is taken by the trapezoid rule on 21 levels.
type Shift struct{ Low, High float64 }

const shiftSteps = 20

// Levels lists the demands, from Low to High.
func (s Shift) Levels() []float64 {
	levels := make([]float64, shiftSteps+1)
	for i := range levels {
		levels[i] = s.Low + (s.High-s.Low)*float64(i)/shiftSteps
	}
	return levels
}

// eachLevel visits the demands with their chances.
func (p Problem) eachLevel(visit func(demand, chance float64)) {
	if p.Shift == nil {
		visit(p.Demand, 1)
		return
	}
	for i, demand := range p.Shift.Levels() {
		if i%shiftSteps == 0 {
			visit(demand, 0.5/shiftSteps)
		} else {
			visit(demand, 1.0/shiftSteps)
		}
	}
}

func (p Problem) meanDemand() float64 {
	if p.Shift == nil {
		return p.Demand
	}
	return (p.Shift.Low + p.Shift.High) / 2
}

// steady is the problem with demand fixed at one level.
func (p Problem) steady(demand float64) Problem {
	p.Demand, p.Shift = demand, nil
	return p
}

// peak is the problem at its highest demand.
func (p Problem) peak() Problem {
	if p.Shift == nil {
		return p
	}
	return p.steady(p.Shift.High)
}

// BatchFor is eq. 5.1, in whole parts: the seller batch that meets Demand with that many batches per time unit.
func (p Params) BatchFor(frequency float64) float64 {
	return max(math.Round(p.partsDemand()/frequency), 1)
}

// Cost is the mean cost of an order quantity by the method's formula. A frequency
// above zero replaces SellerBatch with [Params.BatchFor] at each level of demand; the exact
// V2 then includes the stock that is carried over from one batch size to the next.
func (p Problem) Cost(m Method, q, frequency float64) Costs {
	if m == Published {
		return p.mean(Revised, q, frequency)
	}
	if frequency == 0 || p.Shift == nil {
		return p.mean(Exact, q, frequency)
	}
	var common int64
	p.eachLevel(func(demand, _ float64) { common = gcd(common, int64(p.steady(demand).BatchFor(frequency))) })
	return p.mean(func(x Params) Costs {
		c := Exact(x)
		c.V2.Value += x.HoldingCost * carryOver(x, float64(common))
		return c
	}, q, frequency)
}

// carryOver is the stock that a change of batch size adds. [Exact] starts the seller at R1, in step with
// the orders. After batches of other sizes, all that is left of that is their common measure: the position
// is that of batches of that measure, plus any number of them up to a whole batch, each as likely.
func carryOver(p Params, common float64) float64 {
	position := func(batch float64) float64 {
		l, ok := newLattice(p.OrderQuantity, p.draw(), batch)
		if !ok {
			return batch / 2
		}
		busy, resting := l.position(p.busyShare())
		return busy + resting
	}
	return position(common) + (p.SellerBatch-common)/2 - position(p.SellerBatch)
}

func (p Problem) mean(formula func(Params) Costs, q, frequency float64) (mean Costs) {
	x := p.at(q)
	include := func(sum *Cost, c Cost, chance float64) {
		if sum.Value, sum.Err = sum.Value+chance*c.Value, cmp.Or(sum.Err, c.Err); sum.Err != nil {
			sum.Value = 0
		}
	}
	p.eachLevel(func(demand, chance float64) {
		if x.Demand = demand; frequency > 0 {
			x.SellerBatch = x.BatchFor(frequency)
		}
		c := formula(x)
		include(&mean.V1, c.V1, chance)
		include(&mean.V2, c.V2, chance)
		include(&mean.V3, c.V3, chance)
	})
	return mean
}

// Strategy is what a contract keeps fixed while demand shifts.
type Strategy uint8

const (
	// FixedQuantity keeps the seller's batch, and the Q of least mean cost (§5.2).
	// Its regret is against the best Q for each level.
	FixedQuantity Strategy = iota
	// FixedPeriod keeps the Q that is best at the mean demand, and the frequency of seller batches
	// of least mean cost (§5.3). Its regret is against the best frequency for each level.
	FixedPeriod
	// Combined is FixedPeriod with the Q of FixedQuantity (§5.4).
	Combined
)

// Plan is a strategy's decisions.
type Plan struct {
	Optimum
	Frequency float64 // seller batches per time unit; 0 under FixedQuantity
	// Regret is the mean cost above that of adjusting to every shift.
	Regret float64
}

// Hedge works out a strategy by a method, choosing among the given frequencies, of which there is at least one.
// It keeps those of held's OrderQuantity and Frequency that are above zero.
func (p Problem) Hedge(ctx context.Context, m Method, s Strategy, frequencies []float64, held Plan) (plan Plan, err error) {
	p.ReorderPoints = remembered(p.ReorderPoints)
	switch plan = held; {
	case held.OrderQuantity > 0:
	case s == FixedPeriod:
		plan.Optimum, err = p.steady(p.meanDemand()).Solve(ctx, m)
	default:
		plan.Optimum, err = p.Solve(ctx, m)
	}
	if err != nil {
		return Plan{}, err
	}
	if s == FixedQuantity {
		plan.Frequency = 0
	} else if plan.Frequency == 0 {
		if plan.Frequency, err = p.bestFrequency(m, plan.OrderQuantity, frequencies); err != nil {
			return Plan{}, err
		}
	}
	adjusting := 0.0
	p.eachLevel(func(demand, chance float64) {
		if err != nil {
			return
		}
		level, adjusted := p.steady(demand), plan
		if s == FixedQuantity {
			adjusted.Optimum, err = level.solve(ctx, m, searchEffort/(2*shiftSteps))
			plan.Skipped += adjusted.Skipped
		} else {
			adjusted.Frequency, err = level.bestFrequency(m, plan.OrderQuantity, frequencies)
		}
		kept := level.Cost(m, plan.OrderQuantity, plan.Frequency).Total()
		if err = cmp.Or(err, kept.Err, ctx.Err()); err != nil {
			err = fmt.Errorf("at a demand of %.10g, %w", demand, err)
			return
		}
		// Adjusting may always mean changing nothing.
		adjusting += chance * min(kept.Value, level.Cost(m, adjusted.OrderQuantity, adjusted.Frequency).Total().Value)
	})
	plan.Regret = p.Cost(m, plan.OrderQuantity, plan.Frequency).Total().Value - adjusting
	if math.Abs(plan.Regret) < tie*adjusting {
		plan.Regret = 0
	}
	return plan, err
}

// remembered asks once for each whole quantity, since the searches of all levels go through the same ones.
func remembered(points func(q float64) (seller, buyer float64)) func(q float64) (seller, buyer float64) {
	if points == nil {
		return nil
	}
	type answer struct {
		seller, buyer float64
		known         bool
	}
	var answers []answer
	return func(q float64) (seller, buyer float64) {
		if !(q >= 0 && q <= maxQuantities) || q != math.Floor(q) {
			return points(q)
		}
		if more := int(q) + 1 - len(answers); more > 0 {
			answers = append(answers, make([]answer, more)...)
		}
		a := &answers[int(q)]
		if !a.known {
			a.seller, a.buyer = points(q)
			a.known = true
		}
		return a.seller, a.buyer
	}
}

func (p Problem) bestFrequency(m Method, q float64, frequencies []float64) (best float64, err error) {
	least := math.Inf(1)
	for _, frequency := range frequencies {
		// Past the range for which the thesis derives V2, it falls as the batch grows, and one batch a year would win.
		if m == Published && p.peak().BatchFor(frequency) >= 2*p.draw() {
			continue
		}
		total := p.Cost(m, q, frequency).Total()
		if err = total.Err; total.orInfinite() < least {
			best, least = frequency, total.Value
		}
	}
	if best == 0 {
		return 0, cmp.Or(err, errNoFrequency)
	}
	return best, nil
}

var errNoFrequency = errors.New("no frequency allowed keeps the seller's batch under 2·Z·B2, as the published V2 needs")
