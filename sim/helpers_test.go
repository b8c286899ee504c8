package sim_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// figures are expected values by metric name.
type figures map[string]float64

func build(t *testing.T, net sim.Network, run sim.Run) *sim.Simulation {
	t.Helper()
	s, err := sim.New(net, run)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func replicate(t *testing.T, s *sim.Simulation, replication int) *sim.Result {
	t.Helper()
	r, err := s.Replicate(t.Context(), replication)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*max(1, math.Abs(a), math.Abs(b))
}

// expect runs one replication, whose metrics must be the given ones but for rounding.
func expect(t *testing.T, net sim.Network, run sim.Run, want figures) {
	t.Helper()
	r := replicate(t, build(t, net, run), 0)
	for name, value := range want {
		if got, ok := r.Value(name); !ok || !near(got, value, 1e-8) {
			t.Errorf("step %g: %s = %.10g (defined: %v), want %.10g", run.Step, name, got, ok, value)
		}
	}
}

// expectMean pools 20 replications. Each metric must lie within four standard errors of the
// given value, and these must be less than the share sharp of it, so that the test can fail.
func expectMean(t *testing.T, net sim.Network, run sim.Run, sharp float64, want figures) {
	t.Helper()
	const n = 20
	s := build(t, net, run)
	results := make([]*sim.Result, n)
	for i := range results {
		results[i] = replicate(t, s, i)
	}
	for name, value := range want {
		k := slices.Index(s.MetricNames(), name)
		if k < 0 {
			t.Fatalf("there is no metric %s", name)
		}
		var total, per, squares float64
		for _, r := range results {
			total += r.Metrics[k].Total
			per += r.Metrics[k].Per
		}
		mean := total / per
		for _, r := range results {
			squares += math.Pow(r.Metrics[k].Total-mean*r.Metrics[k].Per, 2)
		}
		margin := 4*math.Sqrt(squares/(n-1)*n)/per + 1e-9
		if !(math.Abs(mean-value) <= margin) {
			t.Errorf("step %g: %s = %.6g ± %.2g, want %.6g", run.Step, name, mean, margin, value)
		} else if margin > sharp*math.Abs(value)+1e-9 {
			t.Errorf("step %g: %s = %.6g ± %.2g is too rough to test", run.Step, name, mean, margin)
		}
	}
}

// onBothClocks runs a test with steps of 1 and on the continuous clock, which agree
// when everything happens at whole times.
func onBothClocks(t *testing.T, run sim.Run, test func(*testing.T, sim.Run)) {
	t.Helper()
	run.Step = 1
	t.Run("stepped", func(t *testing.T) { test(t, run) })
	run.Step = 0
	t.Run("continuous", func(t *testing.T) { test(t, run) })
}

// expectNetStock compares a node's net stock at the close of periods 0, 1, 2 and so on.
func expectNetStock(t *testing.T, net sim.Network, run sim.Run, node string, want ...float64) {
	t.Helper()
	run.Horizon, run.Warmup = float64(len(want)), 0
	s := build(t, net, run)
	got := make([]float64, len(want))
	s.Trace(func(at sim.Sample) {
		// A step is reported at its end, and an instant at its own time.
		if period := int(math.Ceil(at.Time - run.Step)); at.Node == node {
			for i := max(period, 0); i < len(got); i++ {
				got[i] = at.OnHand - at.Backlog
			}
		}
	})
	replicate(t, s, 0)
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-9) }) {
		t.Errorf("net stock at %s is %v, want %v", node, got, want)
	}
}

// each is a demand of the same size at times 0, 1, 2 and so on.
func each(size float64) sim.Demand { return sim.PeriodicDemand{Size: engine.Fixed(size), Period: 1} }

// once is a demand at time 0 only.
func once(size float64) sim.Demand { return sim.PeriodicDemand{Size: engine.Fixed(size), Period: 1e6} }

func lane(from, to string, leadTime float64) sim.Link {
	return sim.Link{From: from, To: to, LeadTime: engine.Fixed(leadTime)}
}

// single is one node named "store", supplied from the outside.
func single(n sim.Node, l sim.Link) sim.Network {
	n.Name, l.From, l.To = "store", sim.Outside, "store"
	return sim.Network{Nodes: []sim.Node{n}, Links: []sim.Link{l}}
}

// policyFunc makes a policy of a function.
type policyFunc func(*sim.Stock)

func (f policyFunc) Review(s *sim.Stock) { f(s) }

// orderAtStart places one order, at time 0.
func orderAtStart(quantity float64) sim.Policy {
	return policyFunc(func(s *sim.Stock) {
		if s.Sleep(); s.Memory()[0] == 0 {
			s.Memory()[0] = s.Order(quantity)
		}
	})
}

func baseStock(level float64) sim.Policy { return policies.BaseStock{Level: level} }

// steady measures 120 periods once the start has worn off. Each review sees its period's demand.
var steady = sim.Run{Horizon: 180, Warmup: 60, Sequence: sim.DemandFirst}

func expectText(t *testing.T, texts []string, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(texts, "\n"), part) {
		t.Errorf("%q does not mention %q", texts, part)
	}
}
