package policies_test

import (
	"fmt"
	"math"
	"os/exec"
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
	const horizon, longer = 200_000, 10 // the engine runs longer, so that starting goroutines does not count
	python := findSimPy(b)
	replicate := func(i int) error {
		s, err := sim.New(network, sim.Run{Step: step, Horizon: longer * horizon})
		if err == nil {
			_, err = s.Replicate(b.Context(), i)
		}
		return err
	}
	agree(b, sum(b, simulate(b, network, sim.Run{Step: step, Horizon: horizon}, 0), "total_cost"), exact, 0.01)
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
		best := race(5, onCores(1), onCores(2), func() {
			out, err := exec.Command(python, "testdata/store.py", model, fmt.Sprint(horizon)).CombinedOutput()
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

// The exact cost is from the Markov chain of the stock after ordering, as in Zheng and Federgruen (1991).
func BenchmarkSimPySteppedMinMax(b *testing.B) {
	raceSimPy(b, "minmax", minMaxStore, 1, 8.0341)
}

var minMaxStore = store(policies.MinMax{ReorderPoint: 4, OrderUpTo: 10}, 6, 0, sim.Costs{Holding: 1, Backorder: 4, Order: 5})
