package qrd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func TestExactOnTheExperiments(t *testing.T) {
	for _, e := range experiments(t) {
		got := Exact(e.Params)
		near(t, fmt.Sprint("V1 of case ", e.id), got.V1, e.column["V1_exact"], 1e-6)
		near(t, fmt.Sprint("V2 of case ", e.id), got.V2, e.column["V2_exact"], 1e-6)
		l, _ := newLattice(e.OrderQuantity, e.draw(), e.SellerBatch)
		if cycles := l.period() * l.batch / l.draw; float64(cycles) != e.column["period_cycles"] {
			t.Errorf("case %d repeats after %d cycles, want %v", e.id, cycles, e.column["period_cycles"])
		}
	}
}

func TestExactOverAllOrderQuantities(t *testing.T) {
	best, least := 0.0, math.Inf(1)
	for q := 1500.0; q <= 15000; q++ {
		if cost := Exact(base().withQ(q)).Total().Value; cost < least {
			best, least = q, cost
		}
	}
	if best != 8000 || math.Abs(least-193750.68) > 0.005 {
		t.Errorf("the best Q is %v at %v, want 8000 at 193750.68", best, least)
	}
	near(t, "cost of the published Q", Exact(base().withQ(5376)).Total(), 207117.95, 0.005)
}

// randomParams has quantities of up to size, and any load up to full.
func randomParams(r *rand.Rand, size int) Params {
	upTo := func(n int) float64 { return float64(1 + r.IntN(n)) }
	p := Params{
		SellerBatch: upTo(size), BuyerBatch: upTo(size / 2), OrderQuantity: upTo(size),
		Demand: upTo(6), PartsPerUnit: upTo(3), BuyerReorderPoint: upTo(5) - 1, HoldingCost: 1,
	}
	p.BuyerRate, p.SellerRate = p.Demand+upTo(12)-1, p.partsDemand()+upTo(16)-1
	p.SellerReorderPoint = p.OrderQuantity + upTo(size) - 2
	return p
}

func TestExactEqualsEventSimulation(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	covered := map[string]int{}
	for i := range 700 {
		p := randomParams(r, 20)
		if i%4 == 0 {
			p.OrderQuantity, p.SellerBatch = p.OrderQuantity/2, p.SellerBatch*0.75
		}
		got := Exact(p)
		v1, v2, waited := simulate(p)
		if waited != (got.V1.Err != nil) || waited != (got.V2.Err != nil) {
			t.Fatalf("%+v: waited = %v, but the reasons are %v and %v", p, waited, got.V1.Err, got.V2.Err)
		}
		if waited {
			covered["waiting"]++
			continue
		}
		near(t, fmt.Sprintf("V1 of %+v", p), got.V1, v1, 1e-10)
		near(t, fmt.Sprintf("V2 of %+v", p), got.V2, v2, 1e-10)
		for kind, is := range map[string]bool{
			"Q > Z·B2": p.OrderQuantity > p.draw(), "Q < Z·B2": p.OrderQuantity < p.draw(),
			"Q > B1": p.OrderQuantity > p.SellerBatch, "Z > 1": p.PartsPerUnit > 1,
			"queued": got.V2.Components[4].Value < 0, "not queued": got.V2.Components[4].Value == 0,
			"slow seller": p.SellerRate < p.drawRate(), "full seller": p.SellerRate == p.partsDemand(),
			"full buyer": p.Demand == p.BuyerRate,
		} {
			if is {
				covered[kind]++
			}
		}
	}
	if len(covered) != 10 {
		t.Errorf("some kinds of case never came up: %v", covered)
	}
}

func TestLeastReorderPointIsTight(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 150 {
		p := randomParams(r, 14)
		l, _ := newLattice(p.OrderQuantity, p.draw(), p.SellerBatch)
		need := leastReorderPoint(p, l)
		for _, margin := range []float64{-1e-6, 1e-6} {
			p.SellerReorderPoint = need + margin
			if _, _, waited := simulate(p); waited != (margin < 0) {
				t.Fatalf("%+v: waited = %v", p, waited)
			}
		}
	}
}

func TestRestingPositionEqualsItsDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 3000 {
		shared := 1 + r.Int64N(40)
		q, c, b := 1+r.Int64N(300), shared*(1+r.Int64N(30)), shared*(1+r.Int64N(30))
		lcm := q / gcd(q, b) * b
		n, total := lcm/gcd(lcm, c), int64(0)
		for k := range n {
			total += (b - q*(k*c/q+1)%b) % b
		}
		l, _ := newLattice(float64(q), float64(c), float64(b))
		near(t, fmt.Sprint("M of ", q, c, b), Cost{Value: l.restingPosition()}, float64(total)/float64(n), 1e-9)
	}
}

func TestModSumSurvivesOverflow(t *testing.T) {
	const m = maxMultiple - 1 // a prime, so each remainder comes once
	if got := modSum(m, 1234567891, 987654321, m); got != m*(m-1)/2 {
		t.Errorf("got %d, want %d", got, m*(m-1)/2)
	}
}

func TestLookBackEqualsWalk(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for range 400 {
		p := randomParams(r, 200)
		p.SellerRate++
		shared := float64(1 + r.IntN(6))
		p.SellerBatch, p.BuyerBatch = p.SellerBatch*shared, p.BuyerBatch*shared
		l, _ := newLattice(p.OrderQuantity, p.draw(), p.SellerBatch)
		q := newQueue(p, l, leastReorderPoint(p, l))
		q.attempts = math.MaxInt64
		got, want := q.lookBack(span{0, l.order}, span{0, l.draw}, 1, 0), q.walk()
		near(t, fmt.Sprintf("waits of %+v", p), Cost{Value: got}, want, 1e-9*(1+want))
	}
}

func TestDecimalQuantitiesScale(t *testing.T) {
	p := base()
	want := Exact(p)
	for _, x := range []*float64{
		&p.SellerBatch, &p.BuyerBatch, &p.SellerRate, &p.BuyerRate, &p.Demand,
		&p.OrderQuantity, &p.SellerReorderPoint, &p.BuyerReorderPoint,
	} {
		*x /= 7000
	}
	near(t, "V1", Exact(p).V1, want.V1.Value/7000, 1e-11)
	near(t, "V2", Exact(p).V2, want.V2.Value/7000, 1e-11)
}

func BenchmarkExact(b *testing.B) {
	b.Run("15000 values of Q", func(b *testing.B) {
		for b.Loop() {
			for q := range 15000 {
				Exact(base().withQ(float64(q + 1)))
			}
		}
	})
	// Unrelated quantities have periods of about 10⁸ batches, and many queue.
	b.Run("random case", func(b *testing.B) {
		r := rand.New(rand.NewPCG(9, 10))
		between := func(low, high int) float64 { return float64(low + r.IntN(high-low)) }
		for b.Loop() {
			p := base().withQ(between(500, 30000))
			p.SellerBatch, p.BuyerBatch, p.Demand = between(2000, 50000), between(2000, 30000), between(50000, 1200000)
			p.SellerRate, p.SellerReorderPoint = between(350, 1000)*3650, 1e5
			if err := Exact(p).V2.Err; err != nil {
				b.Fatal(err)
			}
		}
	})
}
