package qrd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Problem is the choice of the order quantity. The OrderQuantity of its Params is ignored.
type Problem struct {
	Params
	// ReorderPoints gives R1 and R2 where they follow Q. If nil, those of the Params stand.
	ReorderPoints func(q float64) (seller, buyer float64)
	// Shift, if set, replaces Demand, and costs become means over its levels.
	Shift *Shift
}

// Method is a formula with the search that goes with it.
type Method uint8

const (
	// Published is the modified golden-section search of §4.2.3, on [Revised].
	Published Method = iota
	// Optimal is the least [Exact] cost of any whole Q.
	Optimal
)

// Optimum is where a search ended.
type Optimum struct {
	OrderQuantity float64
	// Stride is the spacing of the quantities that Optimal tried: 1, unless they run into the hundreds of thousands.
	Stride float64
	// Skipped counts the quantities that it could not rule out, but whose queue at the seller was too long to sum.
	Skipped int
}

const (
	maxQuantities = 300_000
	searchEffort  = 2e7 // see queue.meanWait
	maxSkipped    = 500 // after which the effort is spent, and the rest are not tried
)

// Solve finds the order quantity that a method recommends.
func (p Problem) Solve(ctx context.Context, m Method) (Optimum, error) {
	return p.solve(ctx, m, searchEffort)
}

func (p Problem) solve(ctx context.Context, m Method, effort int64) (Optimum, error) {
	if m == Published {
		return p.goldenSection()
	}
	return p.enumerate(ctx, effort)
}

// at is the inputs for one order quantity.
func (p Problem) at(q float64) Params {
	if p.OrderQuantity = q; p.ReorderPoints != nil {
		p.SellerReorderPoint, p.BuyerReorderPoint = p.ReorderPoints(q)
	}
	return p.Params
}

// orInfinite makes a cost that does not apply lose every comparison.
func (c Cost) orInfinite() float64 {
	if c.Err != nil {
		return math.Inf(1)
	}
	return c.Value
}

func (p Problem) goldenSection() (Optimum, error) {
	cost := func(q float64) float64 { return p.Cost(Published, q, 0).Total().orInfinite() }
	// Steps 1 and 2: the best whole fraction of a buyer batch. Past some point ordering alone costs more.
	draw, ordering := p.draw(), p.OrderCost*p.PartsPerUnit*p.meanDemand()
	best, least := 1.0, cost(draw)
	for i := 2.0; i <= min(draw, 10_000) && ordering*i/draw < least; i++ {
		if y := cost(draw / i); y < least {
			best, least = i, y
		}
	}
	if math.IsInf(least, 1) {
		return Optimum{}, p.Cost(Published, draw, 0).Total().Err
	}
	// Steps 3 to 9: sections of 1/2.6 between the neighbouring fractions.
	section := func(low, q, high float64) float64 {
		for least := cost(q); high-low > 1e-9*high; {
			far := low
			if high-q > q-low {
				far = high
			}
			next := q + (far-q)/2.6
			if y := cost(next); y < least {
				q, next, least = next, q, y
			}
			if next < q {
				low = next
			} else {
				high = next
			}
		}
		return q
	}
	// The cost jumps at a fraction, so they start from its cheaper side: Table 5.1 prints 5001 and 7501.
	q, high := draw/best, draw/max(best-1, 1)
	if above := math.Floor(q) + 1; above < high && cost(above) < least {
		q = above
	}
	q = section(draw/(best+1), q, high)
	// Step 10: look up to five tenths of a batch to either side, and search again around anything better.
	found := q
	for n := -5.0; n <= 5; n++ {
		if other := found + n*draw/10; cost(other) < cost(q) {
			q = section(max(other-draw/10, 0), other, min(other+draw/10, draw))
		}
	}
	// The better of the two whole neighbours may not be the nearer.
	if down, up := math.Floor(q), math.Floor(q)+1; cost(up) < cost(down) {
		q = up
	} else if down >= 1 {
		q = down
	}
	return Optimum{OrderQuantity: q}, nil
}

// enumerate costs every quantity that a lower bound does not rule out, the most promising first.
func (p Problem) enumerate(ctx context.Context, effort int64) (Optimum, error) {
	if p.HoldingCost == 0 {
		return Optimum{}, errors.New("holding costs nothing, so a larger order is always cheaper")
	}
	best, least := Optimum{Stride: 1}, math.Inf(1)
	var reason error
	try := func(q float64) {
		total := p.mean(func(x Params) Costs { return exact(x, &effort) }, q, 0).Total()
		if y := total.orInfinite(); y < least || y == least && q < best.OrderQuantity {
			best.OrderQuantity, least = q, y
		}
		if reason = cmp.Or(reason, total.Err); total.Err == errLongQueue {
			best.Skipped++
		}
	}
	floor := newCostFloor(p)
	// The cost dips at the fractions of the two batches, which therefore rule out most of the rest.
	economic := math.Sqrt(2 * floor.ordering / p.HoldingCost)
	guesses := []float64{economic}
	for i := 1.0; i <= 12; i++ {
		guesses = append(guesses, p.SellerBatch/i, p.draw()/i)
	}
	for _, q := range guesses {
		try(max(math.Round(q), 1))
	}
	best.Skipped = 0 // they come again below

	top := 4 * slices.Max(guesses)
	if !math.IsInf(least, 1) {
		top = floor.greatestQuantity(least)
	}
	if !(top < 1<<53) {
		return Optimum{}, errors.New("the inputs are too large or too small to compute with")
	}
	for top/best.Stride > maxQuantities {
		best.Stride *= 10
	}
	type candidate struct{ q, floor float64 }
	var candidates []candidate
	for q := best.Stride; q <= top; q += best.Stride {
		if y := floor.at(q, least); y <= least && y < math.Inf(1) {
			candidates = append(candidates, candidate{q, y})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.floor, b.floor) })
	for _, c := range candidates {
		if c.floor > least || ctx.Err() != nil {
			break
		}
		if best.Skipped < maxSkipped {
			try(c.q)
		} else {
			best.Skipped++
		}
	}
	if err := ctx.Err(); err != nil {
		return Optimum{}, err
	}
	if math.IsInf(least, 1) {
		return Optimum{}, fmt.Errorf("the exact cost applies to no order quantity; at Q = %.10g, %w", max(math.Round(economic), 1), reason)
	}
	return best, nil
}
