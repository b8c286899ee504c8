package policies_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// race times the jobs in turn and returns each one's best time in nanoseconds, which other load disturbs least.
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

var sink float64

func BenchmarkHourlyCases(b *testing.B) {
	cases := experiments(b)
	for i := range cases {
		cases[i].D = math.Round(cases[i].D)
	}
	for b.Loop() {
		best := race(30, func() {
			for _, e := range cases {
				simulate(b, e.network(), hourly(65000), 0)
			}
		}, func() {
			for _, e := range cases {
				input, seller, _ := plainHours(e.pair, 65000)
				sink += input + seller
			}
		})
		b.ReportMetric(best[0]/1e6, "engine-ms")
		b.ReportMetric(best[1]/1e6, "loop-ms")
		b.ReportMetric(best[0]/best[1], "engine/loop")
	}
}

func store(policy sim.Policy, rate, leadTime float64, costs sim.Costs) sim.Network {
	return sim.Network{
		Nodes: []sim.Node{{Name: "store", Demand: sim.PoissonDemand{Rate: rate}, Policy: policy, Costs: costs}},
		Links: []sim.Link{{From: sim.Outside, To: "store", LeadTime: engine.Fixed(leadTime)}},
	}
}

var reorderStore = store(policies.ReorderQuantity{ReorderPoint: 3, Quantity: 5}, 1.5, 2, sim.Costs{Holding: 20, Backorder: 150, Order: 100})

// plainReorder is reorderStore as a single-purpose loop.
func plainReorder(horizon float64) float64 {
	r := rand.New(rand.NewPCG(1, 2))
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

func BenchmarkContinuousReorder(b *testing.B) {
	const horizon = 200_000
	for b.Loop() {
		var general, plain float64
		best := race(30,
			func() { general = sum(b, simulate(b, reorderStore, sim.Run{Horizon: horizon}, 0), "total_cost") },
			func() { plain = plainReorder(horizon) })
		if math.Abs(general/plain-1) > 0.01 {
			b.Fatalf("the two do not simulate the same model: %v and %v", general, plain)
		}
		b.ReportMetric(best[0]/(1.5*horizon), "engine-ns/demand")
		b.ReportMetric(best[1]/(1.5*horizon), "loop-ns/demand")
		b.ReportMetric(best[0]/best[1], "engine/loop")
	}
}

// All that a run allocates bounds its peak memory from above.
func BenchmarkMemoryByHorizon(b *testing.B) {
	allocated := func(horizon float64) (bytes, count float64) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		simulate(b, reorderStore, sim.Run{Horizon: horizon}, 0)
		simulate(b, pair{24000, 15000, 1000, 700, 132, 5100, 5100, 1000, 1, true}.network(), hourly(horizon), 0)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc), float64(after.Mallocs - before.Mallocs)
	}
	for b.Loop() {
		allocated(1000)
		shortBytes, shortCount := allocated(200_000)
		longBytes, longCount := allocated(2_000_000)
		b.ReportMetric(longBytes/shortBytes, "bytes-10x/1x")
		b.ReportMetric(longCount-shortCount, "extra-allocs-10x")
	}
}
