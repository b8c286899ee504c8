package qrd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func baseProblem() Problem {
	return Problem{
		Params: Params{SellerBatch: 24000, BuyerBatch: 15000, SellerRate: 1000 * 3650, BuyerRate: 400 * 3650, Demand: 240000,
			PartsPerUnit: 1, HoldingCost: 7, OrderCost: 1450, HoursPerTimeUnit: 3650},
		ReorderPoints: func(q float64) (float64, float64) { return q, 1000 },
	}
}

func TestOptimumOfTheBaseCase(t *testing.T) {
	p := baseProblem()
	best, err := p.Solve(t.Context(), Optimal)
	if cost := p.Cost(Optimal, best.OrderQuantity, 0).Total().Value; err != nil || best != (Optimum{8000, 1, 0}) || math.Abs(cost-193750.68) > 0.005 {
		t.Errorf("got %+v at %v, %v; want 8000 at 193,750.68", best, cost, err)
	}
}

func TestOptimalEqualsBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	solved := 0
	for i := range 150 {
		size := func(most int) float64 { return float64(1 + r.IntN(most)) }
		p := Problem{Params: Params{SellerBatch: size(20) * size(12), BuyerBatch: size(15) * size(8), BuyerRate: 100, Demand: size(100),
			PartsPerUnit: size(6) / 2, HoldingCost: 1, OrderCost: size(300), SellerReorderPoint: size(400), BuyerReorderPoint: size(50)}}
		p.SellerRate = p.partsDemand() * (1 + float64(r.IntN(20))/4)
		if i%2 == 0 {
			times := size(3)
			p.ReorderPoints = func(q float64) (float64, float64) { return times * q, 1000 / q }
		}
		if i%15 == 0 {
			p.Shift = &Shift{p.Demand / 3, p.Demand}
		}
		least, floor := math.Inf(1), newCostFloor(p)
		for q := 1.0; q <= 600; q++ {
			cost := p.Cost(Optimal, q, 0).Total().orInfinite()
			if least = min(least, cost); floor.at(q, math.Inf(1)) > cost {
				t.Fatalf("%+v: the bound at %v is %v, above the cost of %v", p, q, floor.at(q, math.Inf(1)), cost)
			}
		}
		best, err := p.Solve(t.Context(), Optimal)
		if err != nil {
			if !math.IsInf(least, 1) {
				t.Errorf("%+v: %v, but a quantity costs %v", p, err, least)
			}
			continue
		}
		if solved++; p.Cost(Optimal, best.OrderQuantity, 0).Total().orInfinite() > least {
			t.Errorf("%+v: %+v is beaten by a cost of %v", p, best, least)
		}
	}
	if solved < 100 {
		t.Errorf("only %d cases have an optimum", solved)
	}
}

func TestRegretEqualsItsDefinition(t *testing.T) {
	p := Problem{Params: Params{SellerBatch: 48, BuyerBatch: 30, SellerRate: 1000, BuyerRate: 400, PartsPerUnit: 1, HoldingCost: 7, OrderCost: 30},
		ReorderPoints: func(q float64) (float64, float64) { return q, 2 }, Shift: &Shift{20, 220}}
	plan, err := p.Hedge(t.Context(), Optimal, FixedQuantity, nil, Plan{})
	if err != nil {
		t.Fatal(err)
	}
	var regret [201]float64 // by Q
	for d := 20.0; d <= 220; d += 10 {
		var costs [len(regret)]float64
		least, chance := math.Inf(1), 0.05
		if d == 20 || d == 220 {
			chance /= 2
		}
		for q := range costs {
			costs[q] = Exact(p.steady(d).at(float64(q))).Total().orInfinite()
			least = min(least, costs[q])
		}
		for q := range costs {
			regret[q] += chance * (costs[q] - least)
		}
	}
	for q, other := range regret {
		if other < plan.Regret-1e-9 || float64(q) == plan.OrderQuantity && (other > plan.Regret+1e-9 || other == 0) {
			t.Errorf("Q = %d has a regret of %v, against %+v", q, other, plan)
		}
	}

	// Only the combined strategy chooses Q for the whole range.
	frequencies := []float64{1, 2, 3, 4, 5, 6}
	atMean, _ := p.steady(120).Solve(t.Context(), Optimal)
	for s, q := range map[Strategy]float64{FixedPeriod: atMean.OrderQuantity, Combined: plan.OrderQuantity} {
		got, err := p.Hedge(t.Context(), Optimal, s, frequencies, Plan{})
		if err != nil || got.OrderQuantity != q {
			t.Fatalf("strategy %d: %+v, %v; want Q = %v", s, got, err, q)
		}
		for _, frequency := range frequencies {
			if other, _ := p.Hedge(t.Context(), Optimal, s, frequencies, Plan{Frequency: frequency}); other.Regret < got.Regret {
				t.Errorf("strategy %d: %+v beats %+v", s, other, got)
			}
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for b.Loop() {
		if _, err := baseProblem().Solve(b.Context(), Optimal); err != nil {
			b.Fatal(err)
		}
	}
}
