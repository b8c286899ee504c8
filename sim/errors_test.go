package sim_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// draft is a sound network for a test to spoil.
type draft struct {
	sim.Network
	sim.Run
	depot, store *sim.Node
	road         *sim.Link
}

func newDraft() *draft {
	d := &draft{Run: sim.Run{Horizon: 100}, Network: sim.Network{
		Nodes: []sim.Node{{Name: "depot", Policy: baseStock(5)}, {Name: "store", Policy: baseStock(5), Demand: sim.PoissonDemand{Rate: 2}}},
		Links: []sim.Link{lane(sim.Outside, "depot", 1), lane("depot", "store", 1)},
	}}
	d.depot, d.store, d.road = &d.Nodes[0], &d.Nodes[1], &d.Links[1]
	return d
}

func (d *draft) strike(impact sim.Impact) {
	d.Disruptions = []sim.Disruption{{Impacts: []sim.Impact{impact}, Windows: []sim.Window{{Start: 1, Duration: 1}}}}
}

func TestProblemsNameTheirPlaceAndCause(t *testing.T) {
	for _, c := range []struct {
		path, cause string
		spoil       func(*draft)
	}{
		{"nodes", "no nodes", func(d *draft) { d.Network = sim.Network{} }},
		{"nodes[1].name", "two nodes", func(d *draft) { d.store.Name = "depot" }},
		{"nodes[0].name", "never runs out", func(d *draft) { d.depot.Name = sim.Outside }},
		{"nodes[1].costs.holding", "0 or more", func(d *draft) { d.store.Costs.Holding = -1 }},
		{"nodes[1].initial_stock", "NaN", func(d *draft) { d.store.InitialStock = new(math.NaN()) }},
		{"nodes[1].initial_stock", "storage", func(d *draft) { d.store.InitialStock, d.store.Storage = new(9.0), 5 }},
		{"nodes[1].unmet", "between 0 and 1", func(d *draft) { d.store.LostShare = 50 }},
		{"nodes[1].policy", "no policy", func(d *draft) { d.store.Policy = nil }},
		{"nodes[0].policy", "nowhere to order from", func(d *draft) { d.Links = d.Links[1:] }},
		{"nodes[1].policy", "order quantity", func(d *draft) { d.store.Policy = policies.ReorderQuantity{} }},
		{"nodes[1].policy.max_order", "no order size", func(d *draft) { d.store.Lot = sim.Lot{Min: 5, Max: 7, Multiple: 4} }},
		{"nodes[1].demand", "no values", func(d *draft) { d.store.Demand = sim.SeriesDemand{Period: 1} }},
		{"nodes[1].demand.period", "above 0", func(d *draft) { d.store.Demand = sim.PeriodicDemand{Size: engine.Fixed(1)} }},
		{"nodes[1].demand", "by value", func(d *draft) { d.store.Demand = &sim.PoissonDemand{Rate: 1} }},
		{"nodes[1].demand", "stepped clock", func(d *draft) { d.store.Demand, d.store.Decay = sim.GammaDemand{Rate: 1, SD: 1}, 0.1 }},
		{"nodes[0].production", "grow for ever", func(d *draft) { d.depot.Production, d.road.Quantity = &sim.Production{Rate: 3}, 2 }},
		{"nodes[0].production.line", "133%", func(d *draft) {
			d.depot.Production = &sim.Production{Rate: 3, Line: "press"}
			d.store.Production = d.depot.Production
		}},
		{"nodes[1]", "no ordinary source", func(d *draft) { d.road.Backup = true }},
		{"links", "circle", func(d *draft) { d.Links[0].From = "store" }},
		{"links", "store -> store", func(d *draft) { d.road.From = "store" }},
		{"links[2]", "twice", func(d *draft) { d.Links = append(d.Links, *d.road) }},
		{"links[1].from", `no node "deport"`, func(d *draft) { d.road.From = "deport" }},
		{"links[1].lead_time", "0 or more", func(d *draft) { d.road.LeadTime = engine.Fixed(-1) }},
		{"links[1].lead_time", "min ≤ max", func(d *draft) { d.road.LeadTime = engine.Uniform{Min: 2, Max: 1} }},
		{"links[1].yield", "nothing would ever arrive", func(d *draft) { d.road.Yield = engine.Fixed(0) }},
		{"links[1].feed", "production rate", func(d *draft) { d.road.Feed = true }},
		{"links[1].screening.defective", "missing", func(d *draft) { d.road.Screening = &sim.Screening{} }},
		{"disruptions[0].at", `"moon"`, func(d *draft) { d.strike(sim.Impact{At: "moon"}) }},
		{"disruptions[0].effect", "demand", func(d *draft) { d.strike(sim.Impact{At: "depot", Effect: sim.DemandSurge}) }},
		{"disruptions[0]", "one timing", func(d *draft) { d.strike(sim.Impact{At: "depot"}); d.Disruptions[0].Markov = &sim.Markov{} }},
		{"run.horizon", "above 0", func(d *draft) { d.Horizon = 0 }},
		{"run.horizon", "limit", func(d *draft) { d.Horizon = 1e15 }},
		{"run.horizon", "without randomness", func(d *draft) { d.UntilRepeat = true }},
		{"run.warmup", "shorter than the horizon", func(d *draft) { d.Warmup = 100 }},
		{"run.step", "longer than the horizon", func(d *draft) { d.Step = 101 }},
	} {
		d := newDraft()
		c.spoil(d)
		_, err := sim.New(d.Network, d.Run)
		problem, ok := errors.AsType[*sim.Problem](err)
		if !ok || !strings.Contains(err.Error(), c.path+": ") || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("got %v (first problem: %v), want %q at %s", err, problem, c.cause, c.path)
		}
	}
}

func TestRunsThatCannotEndAreErrors(t *testing.T) {
	constant := sim.ConstantDemand{Rate: 2}
	for cause, spoil := range map[string]func(*draft){
		"no progress":                        func(d *draft) { d.depot.Policy = policyFunc(func(s *sim.Stock) { s.Order(1) }) },
		"limit of":                           func(d *draft) { d.depot.Policy = policyFunc(func(s *sim.Stock) { s.WakeAt(s.Now() + 1e-12) }) },
		"ordered NaN":                        func(d *draft) { d.depot.Policy = policyFunc(func(s *sim.Stock) { s.Order(math.NaN()) }) },
		"review period must be above 0":      func(d *draft) { d.depot.Policy = policyFunc(func(s *sim.Stock) { s.Due(0, 0) }) },
		"a review period or a minimum order": func(d *draft) { d.store.Demand = constant },
		"stops ordering":                     func(d *draft) { d.store.Demand, d.store.Policy, d.UntilRepeat = constant, orderAtStart(1), true },
	} {
		d := newDraft()
		spoil(d)
		if _, err := build(t, d.Network, d.Run).Replicate(t.Context(), 0); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error about %q", err, cause)
		}
	}
}

func TestCancelling(t *testing.T) {
	onBothClocks(t, sim.Run{Horizon: 1e9}, func(t *testing.T, run sim.Run) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := build(t, newDraft().Network, run).Replicate(ctx, 0); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func TestNothingToReport(t *testing.T) {
	d := newDraft()
	s := build(t, d.Network, d.Run)
	if _, err := s.Result(); err == nil || s.AdvanceTo(t.Context(), 1) == nil {
		t.Error("a replication that was never started can be used")
	}
	s.Start(0)
	if _, err := s.Result(); err == nil || s.AdvanceTo(t.Context(), math.NaN()) == nil {
		t.Error("a result covers no time, or the clock advances to NaN")
	}
}
