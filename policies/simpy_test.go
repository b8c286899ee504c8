package policies_test

import (
	"fmt"
	"math"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// findSimPy returns a Python that has SimPy, or skips the benchmark.
func findSimPy(b *testing.B) string {
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import simpy").Run() == nil {
			return python
		}
	}
	fmt.Println(b.Name(), "needs SimPy, which is missing: install Debian's python3-simpy3") // a skip is silent without -v
	b.SkipNow()
	return ""
}

// raceSimPy times a network against its twin in testdata/store.py. Both must give the exact cost.
func raceSimPy(b *testing.B, model string, network sim.Network, step, exact float64) {
	const horizon, longer = 50_000, 30 // the engine runs longer, so that both meet the same load on the machine
	python := findSimPy(b)
	arguments := append([]string{"testdata/store.py", fmt.Sprint(horizon)}, strings.Fields(model)...)
	replicate := func(i int) error {
		s, err := sim.New(network, sim.Run{Step: step, Horizon: longer * horizon})
		if err == nil {
			_, err = s.Replicate(b.Context(), i)
		}
		return err
	}
	agree(b, sum(b, simulate(b, network, sim.Run{Step: step, Horizon: longer * horizon}, 0), "total_cost"), exact, 0.01)
	onCores := func(cores int) func() {
		return func() {
			var running sync.WaitGroup
			for i := range cores {
				running.Go(func() {
					if err := replicate(i); err != nil {
						b.Error(err)
					}
				})
			}
			running.Wait()
		}
	}
	for b.Loop() {
		simpy := math.Inf(1)
		best := race(20, onCores(1), onCores(2), func() {
			out, err := exec.Command(python, arguments...).CombinedOutput()
			var cost, seconds float64
			if _, scanErr := fmt.Sscan(string(out), &cost, &seconds); err != nil || scanErr != nil {
				b.Fatalf("store.py: %v\n%s", err, out)
			}
			agree(b, cost, exact, 0.01)
			simpy = min(simpy, seconds*1e9)
		})
		b.ReportMetric(simpy/(best[0]/longer), "simpy/engine")
		b.ReportMetric(simpy/(best[1]/longer/2), "simpy/two-cores")
	}
}

func BenchmarkSimPyContinuousReorder(b *testing.B) {
	raceSimPy(b, "reorder", reorderStore, 0, reorderCost)
}

func BenchmarkSimPySteppedMinMax(b *testing.B) {
	for _, m := range minMaxStores {
		b.Run(fmt.Sprintf("s=%v,S=%v,L=%v", m.low, m.high, m.leadTime), func(b *testing.B) {
			parameters := fmt.Sprint("minmax ", m.low, m.high, m.mean, m.leadTime, m.backorder, m.order)
			raceSimPy(b, parameters, m.network(), 1, m.exact)
		})
	}
}

// minMaxStore has a holding cost of 1.
type minMaxStore struct{ low, high, mean, leadTime, backorder, order, exact float64 }

// The costs are exact, by the formula of Zheng and Federgruen (1991). The second store is from that paper.
var minMaxStores = []minMaxStore{{4, 10, 6, 0, 4, 5, 8.0341}, {6, 40, 10, 0, 9, 64, 35.0216}, {26, 60, 10, 2, 9, 64, 37.0953}}

func (m minMaxStore) network() sim.Network {
	costs := sim.Costs{Holding: 1, Backorder: m.backorder, Order: m.order}
	return store(policies.MinMax{ReorderPoint: m.low, OrderUpTo: m.high}, m.mean, m.leadTime, costs)
}
