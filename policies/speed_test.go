package policies_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// race times the jobs in turn and returns each one's best time in nanoseconds, which other load disturbs least.
// Short jobs and many rounds give each a chance of a quiet moment.
func race(rounds int, jobs ...func()) []float64 {
	best := make([]float64, len(jobs))
	for round := range rounds {
		for i, job := range jobs {
			start := time.Now()
			job()
			if took := float64(time.Since(start)); round == 0 || took < best[i] {
				best[i] = took
			}
		}
	}
	return best
}

// agree stops a benchmark whose sides do not simulate the same model.
func agree(b *testing.B, got, want, tolerance float64) {
	if !(math.Abs(got/want-1) <= tolerance) {
		b.Helper()
		b.Fatalf("got %v, want %v", got, want)
	}
}

// leanHours is plainHours cut down to what the 50 cases report: the two mean stocks.
func leanHours(p pair, hours int) (input, seller float64) {
	stock, parts, goods := p.R1, p.R2, 0.0
	input, seller = parts, stock
	var made1, made2 float64
	need := p.Z * p.delta2
	making2, ordered := true, false
	for range hours {
		if goods < 0 {
			making2 = true
		}
		working := making2 && parts >= need
		if parts <= p.R2 || making2 && !working {
			ordered = true
		}
		making1 := stock < p.R1 || made1 > 0 && made1 < p.B1
		if ordered {
			if stock >= p.Q {
				stock, parts, ordered = stock-p.Q, parts+p.Q, false
			} else {
				making1 = true
			}
		}
		if making1 {
			stock, made1 = stock+p.delta1, made1+p.delta1
		} else {
			made1 = 0
		}
		if working {
			parts, goods, made2 = parts-need, goods+p.delta2, made2+p.delta2
			if made2 >= p.B2 {
				making2, made2 = false, 0
			}
		}
		goods -= p.D
		input, seller = input+parts, seller+stock
	}
	return input / float64(hours+1), seller / float64(hours+1)
}

func BenchmarkHourlyCases(b *testing.B) {
	var jobs []func()
	for _, e := range experiments(b) {
		e.D = math.Round(e.D)
		var general float64
		jobs = append(jobs, func() {
			general = sum(b, simulate(b, e.network(), hourly(65000), 0), "input.on_hand", "seller.on_hand")
		}, func() {
			input, seller := leanHours(e.pair, 65000)
			agree(b, general, input+seller, 1e-9)
		})
	}
	for b.Loop() {
		var total [2]float64
		for i, best := range race(40, jobs...) {
			total[i%2] += best
		}
		b.ReportMetric(total[0]/1e6, "engine-ms")
		b.ReportMetric(total[1]/1e6, "loop-ms")
		b.ReportMetric(total[0]/total[1], "engine/loop")
	}
}

func store(policy sim.Policy, rate, leadTime float64, costs sim.Costs) sim.Network {
	return sim.Network{
		Nodes: []sim.Node{{Name: "store", Demand: sim.PoissonDemand{Rate: rate}, Policy: policy, Costs: costs}},
		Links: []sim.Link{{From: sim.Outside, To: "store", LeadTime: engine.Fixed(leadTime)}},
	}
}

var reorderStore = store(policies.ReorderQuantity{ReorderPoint: 3, Quantity: 5}, 1.5, 2, sim.Costs{Holding: 20, Backorder: 150, Order: 100})

// reorderCost is exact, by the formula of Federgruen and Zheng (1992).
const reorderCost = 107.9236

// plainReorder is reorderStore as a single-purpose loop.
func plainReorder(horizon float64, seed int) float64 {
	r := rand.New(rand.NewPCG(uint64(seed), 2))
	var due [64]float64
	var first, last uint
	net, position, now, cost := 8.0, 8.0, 0.0, 0.0
	advance := func(to float64) {
		if net > 0 {
			cost += 20 * net * (to - now)
		} else {
			cost -= 150 * net * (to - now)
		}
		now = to
	}
	for next := r.ExpFloat64() / 1.5; next < horizon; next += r.ExpFloat64() / 1.5 {
		for ; first != last && due[first%64] <= next; first++ {
			advance(due[first%64])
			net += 5
		}
		advance(next)
		net--
		if position--; position <= 3 {
			position, cost, due[last%64] = position+5, cost+100, now+2
			last++
		}
	}
	return cost / now
}

var sink float64

func BenchmarkContinuousReorder(b *testing.B) {
	const horizon = 20_000
	agree(b, sum(b, simulate(b, reorderStore, sim.Run{Horizon: 10 * horizon}, 0), "total_cost"), reorderCost, 0.01)
	agree(b, plainReorder(10*horizon, 0), reorderCost, 0.01)
	for b.Loop() {
		round := 0 // new numbers each round, or the processor would learn the branches
		best := race(1000,
			func() { round++; simulate(b, reorderStore, sim.Run{Horizon: horizon}, round) },
			func() { sink = plainReorder(horizon, round) })
		b.ReportMetric(best[0]/(1.5*horizon), "engine-ns/demand")
		b.ReportMetric(best[1]/(1.5*horizon), "loop-ns/demand")
		b.ReportMetric(best[0]/best[1], "engine/loop")
	}
}
