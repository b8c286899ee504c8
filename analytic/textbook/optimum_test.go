package textbook

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Each optimiser must be at least as good as a grid, on seeded random inputs.

// draws returns a source of numbers that are uniform on a logarithmic scale.
func draws() func(low, high float64) float64 {
	random := rand.New(rand.NewPCG(1, 2))
	return func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
}

func noDearer[M any](t *testing.T, m M, what string, best, other float64) {
	if !(best <= other+1e-9*math.Abs(other)) {
		t.Helper()
		t.Fatalf("%+v: %s costs %.12g, and a point of the grid %.12g", m, what, best, other)
	}
}

func TestLotSizesBeatAGrid(t *testing.T) {
	draw := draws()
	for i := range 100 {
		m := EOQ{Demand: draw(10, 1000), OrderCost: draw(1, 100), HoldingCost: draw(0.1, 10), BackorderCost: draw(0.1, 10)}
		m.ProductionRate = float64(i%2) * m.Demand * draw(1.1, 5)
		o := Outages{m.Demand, m.OrderCost, m.HoldingCost, draw(0.01, 100), draw(0.1, 50), draw(0.1, 50)}
		best, exact, approximate := m.Cost(m.Optimal()).Total(), o.Cost(o.Optimal()).Total(), o.ApproximateCost(o.ApproximateOptimal()).Total()
		for q := 0.5; q < 2e4; q *= 1.05 {
			noDearer(t, o, "the optimum", exact, o.Cost(q).Total())
			noDearer(t, o, "the approximate optimum", approximate, o.ApproximateCost(q).Total())
			for b := 0.0; b < 1.2*q; b += q / 20 {
				cost := m.Cost(q, b).Total()
				noDearer(t, m, "the optimum", best, cost)
				noDearer(t, m, "the best backlog", m.Cost(q, m.BestBacklog(q)).Total(), cost)
				noDearer(t, m, "the best quantity", m.Cost(m.BestQuantity(b), b).Total(), cost)
			}
		}
	}
}

func TestBaseStockBeatsAGrid(t *testing.T) {
	draw := draws()
	for i := range 60 {
		m := BaseStock{Demand{Family(i % 3), draw(0.5, 20), draw(0.5, 10)}, math.Floor(draw(1, 5)), draw(0.1, 10), draw(0.1, 50)}
		best := m.Cost(m.Optimal()).Total()
		for level := -10.0; level < 150; level += 0.25 {
			noDearer(t, m, "the optimum", best, m.Cost(level).Total())
		}
	}
}

func TestRQBeatsAGrid(t *testing.T) {
	draw := draws()
	for i := range 45 {
		m := RQ{draw(0.5, 8), draw(0.1, 3), draw(0.1, 40), draw(0.5, 3), draw(0.3, 50), draw(0.5, 50)}
		if i%3 == 0 {
			m.BackorderCost = 0
		} else if i%3 == 1 {
			m.ShortageCost = 0
		}
		r, q, err := m.Optimal()
		best := m.Cost(r, q).Total()
		if err != nil {
			best = m.ShortageCost * m.Demand
		}
		heldPoint, heldQuantity := math.Floor(draw(1, 30))-1, math.Floor(draw(1, 30))
		forPoint, err := m.BestQuantity(heldPoint)
		if err != nil {
			t.Fatal(err)
		}
		approximateR, approximateQ, unbounded := m.ApproximateOptimal()
		for r := -20.0; r < 40; r++ {
			noDearer(t, m, "the best point", m.Cost(m.BestPoint(heldQuantity), heldQuantity).Total(), m.Cost(r, heldQuantity).Total())
			noDearer(t, m, "the best quantity", m.Cost(heldPoint, forPoint).Total(), m.Cost(heldPoint, r+21).Total())
			for q := 1.0; q < 50; q++ {
				noDearer(t, m, "the optimum", best, m.Cost(r, q).Total())
			}
			if unbounded == nil { // the iteration promises no more than that neither decision improves alone
				settled := m.ApproximateCost(approximateR, approximateQ).Total()
				noDearer(t, m, "the approximate point", settled, m.ApproximateCost(r, approximateQ).Total())
				noDearer(t, m, "the approximate quantity", settled, m.ApproximateCost(approximateR, r+21).Total())
			}
		}
	}
}

func TestSSBeatsAGrid(t *testing.T) {
	draw := draws()
	for i := range 24 {
		m := SS{draw(0.2, 8), float64(i % 3), draw(0.1, 40), draw(0.5, 3), draw(0.5, 30)}
		must := func(x float64, err error) float64 {
			if err != nil {
				t.Fatal(err)
			}
			return x
		}
		point, level, err := m.Optimal()
		cost, held := m.around(0).total, math.Floor(draw(1, 25))-3
		best := must(cost(point, level), err)
		forPoint, forLevel := cost(held, must(m.BestLevel(held))), cost(must(m.BestPoint(held)), held)
		for gap := 1.0; gap < 50; gap++ {
			noDearer(t, m, "the best level", forPoint, cost(held, held+gap))
			noDearer(t, m, "the best point", forLevel, cost(held-gap, held))
			for point := -20.0; point < 30; point++ {
				noDearer(t, m, "the optimum", best, cost(point, point+gap))
			}
		}
	}
}

// The holding costs come in any order, and lead times may be zero.
func TestSerialBeatsAGrid(t *testing.T) {
	draw := draws()
	for i := range 24 {
		m := Serial{Demand: Demand{Family(i % 3), draw(0.3, 1.5), draw(0.3, 1)}, BackorderCost: draw(1, 30), OrderFirst: i%2 == 0}
		for range 3 {
			m.Stages = append(m.Stages, Stage{math.Floor(draw(1, 4)) - 1, draw(0.5, 5)})
		}
		levels := m.Optimal()
		best := m.Cost(levels).Total()
		if m.Demand.Family != Poisson { // each cost takes longer, so only the neighbours are tried
			for k := range 6 {
				moved := slices.Clone(levels)
				moved[k/2] += 0.1 * float64(2*(k%2)-1)
				noDearer(t, m, "the optimum", best*(1-2e-5), m.Cost(moved).Total())
			}
			continue
		}
		for a := 0.0; a < 12; a++ {
			for b := a; b < 13; b++ {
				for c := b; c < 14; c++ {
					noDearer(t, m, "the optimum", best, m.Cost([]float64{a, b, c}).Total())
				}
			}
		}
	}
}
