package policies_test

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// tree is a base-stock network with three branches at each node. As an assembly it has customers
// at the root and is supplied at the leaves; otherwise goods flow the other way.
func tree(size int, assembly bool) (network sim.Network) {
	name := func(i int) string { return fmt.Sprint("n", i) }
	load := make([]float64, size)
	for i := size - 1; i >= 0; i-- {
		node := sim.Node{Name: name(i), Costs: sim.Costs{Holding: 1, Backorder: 9}}
		root, leaf, parent := i == 0, 3*i+1 >= size, (i-1)/3
		leadTime := engine.Fixed(1 + i%5)
		if assembly || leaf {
			load[i] = 20
		}
		if assembly && root || !assembly && leaf {
			node.Demand = sim.PoissonDemand{Rate: 20}
		}
		if assembly && leaf || !assembly && root {
			network.Links = append(network.Links, sim.Link{From: sim.Outside, To: name(i), LeadTime: leadTime})
		}
		switch {
		case root:
		case assembly:
			network.Links = append(network.Links, sim.Link{From: name(i), To: name(parent), LeadTime: leadTime})
		default:
			network.Links = append(network.Links, sim.Link{From: name(parent), To: name(i), LeadTime: leadTime})
			load[parent] += load[i]
		}
		node.Policy = policies.BaseStock{Level: 7 * load[i]}
		network.Nodes = append(network.Nodes, node)
	}
	return network
}

// replicator builds a simulation once and returns a job that runs a replication of it.
func replicator(t testing.TB, network sim.Network, run sim.Run) func() {
	s, err := sim.New(network, run)
	if err != nil {
		t.Fatal(err)
	}
	return func() {
		if _, err := s.Replicate(t.Context(), 0); err != nil {
			t.Fatal(err)
		}
	}
}

func BenchmarkNetworkSize(b *testing.B) {
	for _, shape := range []string{"distribution", "assembly"} {
		b.Run(shape, func(b *testing.B) {
			const linkSteps = 20_000
			// Each call of a job runs the same number of further steps.
			job := func(size int) (next func(), work float64) {
				network := tree(size, shape == "assembly")
				s, err := sim.New(network, sim.Run{Step: 1, Horizon: 1e6})
				if err != nil {
					b.Fatal(err)
				}
				s.Start(0)
				links := float64(len(network.Links))
				now, steps := 0.0, math.Ceil(linkSteps/links)
				return func() {
					now += steps
					if err := s.AdvanceTo(b.Context(), now); err != nil {
						b.Fatal(err)
					}
				}, steps * links
			}
			for b.Loop() {
				small, smallWork := job(10)
				large, largeWork := job(2000)
				for range 5 { // fill the links
					small()
					large()
				}
				best := race(100, small, large)
				b.ReportMetric(best[0]/smallWork, "ns/link-step-10")
				b.ReportMetric(best[1]/largeWork, "ns/link-step-2000")
				b.ReportMetric(best[1]/largeWork/(best[0]/smallWork), "2000/10")
			}
		})
	}
}

// A stress test of 150 nodes runs 30 replications of 500 days for the outage of each.
func BenchmarkStressJob(b *testing.B) {
	network, run := tree(150, true), sim.Run{Step: 1, Horizon: 500}
	network.Disruptions = []sim.Disruption{{
		Impacts: []sim.Impact{{At: "n20", Effect: sim.Shutdown}}, Windows: []sim.Window{{Start: 100, Duration: 30}},
	}}
	for b.Loop() {
		best := race(20, func() { replicator(b, network, run) }, replicator(b, network, run))
		b.ReportMetric(best[0]/best[1], "build/replication")
		b.ReportMetric(150*(best[0]+30*best[1])/1e9, "core-seconds/job")
	}
}

// allocated is all that building and running a simulation allocates, which bounds its peak memory.
func allocated(t testing.TB, network sim.Network, run sim.Run) (bytes, count float64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	simulate(t, network, run, 0)
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc), float64(after.Mallocs - before.Mallocs)
}

var workloads = []struct {
	name    string
	network sim.Network
	run     sim.Run
}{
	{"reorder", reorderStore, sim.Run{Horizon: 20_000}},
	{"minmax", minMaxStores[2].network(), sim.Run{Step: 1, Horizon: 20_000}},
	{"hourly", pair{24000, 15000, 1000, 700, 132, 5100, 5100, 1000, 1, true}.network(), hourly(65_000)},
	{"flowing", pair{24000, 15000, 1000, 700, 132, 5100, 5100, 1000, 1, true}.network(), sim.Run{Horizon: 65_000}},
	{"assembly", tree(10, true), sim.Run{Step: 1, Horizon: 2000}},
	{"distribution", tree(10, false), sim.Run{Horizon: 50}},
}

func BenchmarkMemoryByHorizon(b *testing.B) {
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			long := w.run
			long.Horizon *= 10
			allocated(b, w.network, w.run) // fills the runtime's own caches
			for b.Loop() {
				shortBytes, shortCount := allocated(b, w.network, w.run)
				longBytes, longCount := allocated(b, w.network, long)
				b.ReportMetric(longBytes/shortBytes, "bytes-10x/1x")
				b.ReportMetric(longCount-shortCount, "extra-allocs-10x")
			}
		})
	}
}

// Queues grow to their longest in the first run, which AllocsPerRun does not count.
func TestEventsDoNotAllocate(t *testing.T) {
	for _, w := range workloads {
		s, err := sim.New(w.network, w.run)
		if err != nil {
			t.Fatal(err)
		}
		ctx := t.Context()
		count := testing.AllocsPerRun(2, func() {
			s.Start(0)
			if err := s.AdvanceTo(ctx, w.run.Horizon); err != nil {
				t.Fatal(err)
			}
		})
		if count != 0 {
			t.Errorf("%s: a replication allocates %v times", w.name, count)
		}
	}
}
