package textbook

import (
	"math"
	"testing"
)

// Inputs and optima are from Snyder and Shen, Fundamentals of Supply Chain Theory, and Zheng and
// Federgruen (1991). The splits into terms were computed apart from this package.

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

func sameCost(t *testing.T, got, want Cost, tolerance float64) {
	t.Helper()
	near(t, "ordering", got.Ordering, want.Ordering, tolerance)
	near(t, "holding", got.Holding, want.Holding, tolerance)
	near(t, "transit", got.Transit, want.Transit, tolerance)
	near(t, "backorder", got.Backorder, want.Backorder, tolerance)
	near(t, "shortage", got.Shortage, want.Shortage, tolerance)
}

func TestEOQ(t *testing.T) {
	for _, c := range []struct{ backorder, rate, quantity, backlog, cost float64 }{
		{0, 0, 304.04678, 0, 68.410526},
		{5, 0, 310.812555, 13.384273, 66.921364},
		{0, 1700, 626.808495, 0, 33.183979},
		{0.225, 2600, 608.09356, 152.02339, 34.205263}, // twice the first quantity and half its cost
	} {
		m := EOQ{Demand: 1300, OrderCost: 8, HoldingCost: 0.225, BackorderCost: c.backorder, ProductionRate: c.rate}
		quantity, backlog := m.Optimal()
		near(t, "quantity", quantity, c.quantity, 1e-5)
		near(t, "backlog", backlog, c.backlog, 1e-5)
		near(t, "cost", m.Cost(quantity, backlog).Total(), c.cost, 1e-6)
	}
}

func TestOutages(t *testing.T) {
	m := Outages{Demand: 1300, OrderCost: 8, HoldingCost: 0.225, ShortageCost: 5, FailureRate: 1.5, RecoveryRate: 14}
	near(t, "optimum", m.Optimal(), 772.811, 1e-3)
	sameCost(t, m.Cost(772.81), Cost{Ordering: 13.302715, Holding: 85.941899, Shortage: 74.705389}, 1e-6)
	sameCost(t, m.Cost(400), Cost{Ordering: 25.433475, Holding: 44.019476, Shortage: 141.631238}, 1e-6)
	near(t, "share lost", 1-m.FillRate(400), 0.021789, 1e-6)
	near(t, "approximate optimum", m.ApproximateOptimal(), 773.143242, 1e-6)
	near(t, "approximate cost", m.ApproximateCost(773.143242).Total(), 173.957229, 1e-6)
	m.FailureRate = 0
	near(t, "optimum without outages", m.Optimal(), 304.04678, 1e-4)
}

func TestBaseStock(t *testing.T) {
	m := BaseStock{Demand: Demand{Mean: 50, SD: 8}, Periods: 1, HoldingCost: 0.18, BackorderCost: 0.7}
	near(t, "optimum", m.Optimal(), 56.604, 5e-4)
	near(t, "cost", m.Cost(56.604).Total(), 1.997605, 1e-6)
	sameCost(t, m.Cost(60), Cost{Holding: 1.872845, Backorder: 2.156132 - 1.872845}, 1e-6)
	near(t, "ready rate", m.ReadyRate(60), 0.89435, 1e-5)
	m.Periods = 5
	near(t, "optimum with a lead time", m.Optimal(), 264.767, 5e-4)
	near(t, "cost with a lead time", m.Cost(264.767).Total(), 4.466781, 1e-6)

	// Exponential demand: the optimum is mean·ln(1 + p/h), and costs h times that.
	m = BaseStock{Demand: Demand{Gamma, 10, 10}, Periods: 1, HoldingCost: 2, BackorderCost: 6}
	near(t, "exponential optimum", m.Optimal(), 10*math.Log(4), 1e-9)
	near(t, "exponential cost", m.Cost(m.Optimal()).Total(), 20*math.Log(4), 1e-9)
}

func TestRQ(t *testing.T) {
	m := RQ{Demand: 1.5, LeadTime: 2, OrderCost: 100, HoldingCost: 20, BackorderCost: 150}
	if r, q, err := m.Optimal(); r != 3 || q != 5 || err != nil {
		t.Errorf("optimum (%g,%g), %v", r, q, err)
	}
	sameCost(t, m.Cost(3, 5), Cost{Ordering: 30, Holding: 62.108657, Backorder: 15.814924}, 1e-6)
	sameCost(t, m.Cost(8, 12), Cost{Ordering: 12.5, Holding: 230.003313, Backorder: 0.024850}, 1e-6)
	near(t, "fill rate", m.FillRate(3, 5), 0.866633, 1e-6)
	near(t, "fill rate", m.FillRate(8, 12), 0.999559, 1e-6)

	// By hand, for a Poisson mean of 3: the loss at 3 is 13.5/e³, and the second loss 1.5 − 19.5/e³.
	m.ShortageCost = 10
	sameCost(t, m.ApproximateCost(3, 5),
		Cost{Ordering: 30, Holding: 50, Backorder: 30 * (1.5 - 19.5*math.Exp(-3)), Shortage: 3 * 13.5 * math.Exp(-3)}, 1e-9)

	m.BackorderCost, m.ShortageCost = 0, 1
	if r, q, err := m.Optimal(); err == nil {
		t.Errorf("(%g,%g) is said to beat never ordering, which costs 1.5", r, q)
	}
	if r, q, err := m.ApproximateOptimal(); err == nil {
		t.Errorf("(%g,%g) is said to minimise a cost that has no lower bound", r, q)
	}
}

func TestSS(t *testing.T) {
	for _, c := range []struct {
		mean, backorder, order, point, level float64
		cost                                 Cost
	}{
		{6, 4, 5, 4, 10, Cost{Ordering: 3.409832, Holding: 3.141147, Backorder: 1.483132}},
		{10, 9, 64, 6, 40, Cost{Ordering: 16.409218, Holding: 16.105860, Backorder: 2.506478}},
		{21, 9, 64, 15, 65, Cost{Ordering: 21.952263, Holding: 24.460892, Backorder: 3.992865}},
		{64, 9, 64, 55, 74, Cost{Ordering: 64, Holding: 10.440232, Backorder: 3.962089}},
	} {
		m := SS{Demand: c.mean, Periods: 1, OrderCost: c.order, HoldingCost: 1, BackorderCost: c.backorder}
		point, level, err := m.Optimal()
		if point != c.point || level != c.level || err != nil {
			t.Errorf("mean %g: optimum (%g,%g), %v", c.mean, point, level, err)
		}
		cost, _ := m.Cost(c.point, c.level)
		sameCost(t, cost, c.cost, 1e-6)
	}
}

func TestSerial(t *testing.T) {
	m := Serial{Demand: Demand{Mean: 5, SD: 1}, Stages: []Stage{{1, 7}, {1, 4}, {2, 2}}, BackorderCost: 37.12}
	levels := []float64{6.49, 12.02, 22.71}
	sameCost(t, m.Cost(levels), Cost{Holding: 13.162, Transit: 30, Backorder: 4.498}, 1e-3)
	for j, local := range []float64{6.49, 5.53, 10.69} {
		near(t, "optimum", m.Optimal()[j], levels[j], 0.005)
		near(t, "local level", LocalLevels(levels)[j], local, 1e-12)
		for _, move := range []float64{-0.02, 0.02} {
			moved := []float64{6.49, 12.02, 22.71}
			if moved[j] += move; m.Cost(moved).Total() <= m.Cost(levels).Total() {
				t.Errorf("%v is no dearer than the optimum", moved)
			}
		}
	}
}

// Where stock costs the same everywhere it all moves to the customers, and the chain is one long lead time.
func TestSerialOfEqualCostsIsBaseStock(t *testing.T) {
	for _, d := range []Demand{{Normal, 20, 4}, {Poisson, 3, 0}, {Gamma, 5, 10}, {Normal, 7, 0}} {
		for _, stages := range []int{1, 4, 30} {
			m := Serial{Demand: d, BackorderCost: 9}
			for range stages {
				m.Stages = append(m.Stages, Stage{LeadTime: 2, HoldingCost: 1})
			}
			one := BaseStock{Demand: d, Periods: 2 * float64(stages), HoldingCost: 1, BackorderCost: 9}
			levels, want := m.Optimal(), one.Cost(one.Optimal())
			near(t, "level", levels[0], one.Optimal(), 1e-4*one.Optimal())
			want.Transit = 2 * d.Mean * float64(stages-1)
			sameCost(t, m.Cost(levels), want, 1e-4*(1+want.Holding))
		}
	}
}
