package sim_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// generator draws networks that mix every mechanism. Its numbers are few and round, so that ties are common.
type generator struct {
	*rand.Rand
	stepped bool
	certain bool // nothing in the network is random
}

func (g generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func pick[T any](g generator, options ...T) T { return options[g.IntN(len(options))] }

// sometimes returns one of the options one time in n, and otherwise the zero value.
func sometimes[T any](g generator, n int, options ...T) (value T) {
	if g.oneIn(n) {
		return pick(g, options...)
	}
	return value
}

func (g generator) around(mean float64) engine.Distribution {
	if g.certain || g.oneIn(2) {
		return engine.Fixed(mean)
	}
	return engine.Uniform{Min: 0.8 * mean, Max: 1.2 * mean}
}

func (g generator) duration() engine.Distribution {
	if g.certain || !g.oneIn(3) {
		return engine.Fixed(pick(g, 0, 1, 1, 2, 3, 5, 0.5, 1.3))
	}
	return engine.Exponential{Mean: pick(g, 1, 2.5)}
}

func (g generator) network() (sim.Network, sim.Run) {
	var net sim.Network
	size := 1 + g.IntN(4)
	for i := range size {
		n := g.node(fmt.Sprintf("%c%d", 'a'+g.IntN(26), i), i == size-1)
		net.Links = append(net.Links, g.supply(&n, net.Nodes)...)
		net.Nodes = append(net.Nodes, n)
	}
	for i := range pick(g, 0, 0, 1, 2) {
		net.Disruptions = append(net.Disruptions, g.disruption(fmt.Sprint("event", i), net))
	}
	run := sim.Run{Horizon: 60, Warmup: sometimes(g, 2, 10.0), Sequence: pick(g, sim.OrderFirst, sim.DemandFirst),
		Seed: g.Uint64N(100), Resolution: 0.25}
	if g.stepped {
		run.Step = pick(g, 1, 1, 0.5, 0.1)
	}
	return net, run
}

func (g generator) node(name string, last bool) sim.Node {
	n := sim.Node{
		Name: name, Policy: g.policy(), Price: 9,
		InitialStock: sometimes(g, 4, new(0.0), new(-5.0), new(12.0)),
		Lot:          sometimes(g, 5, sim.Lot{Min: 6}, sim.Lot{Multiple: 4}, sim.Lot{Min: 3, Max: 15}),
		Storage:      sometimes(g, 7, 12.0, 25),
		Rationing:    pick(g, sim.FirstCome, sim.ByPriority, sim.Proportional),
		Decay:        sometimes(g, 10, 0.05),
		ShelfLife:    sometimes(g, 10, 3.0, 8),
		Costs: sim.Costs{Holding: 1, Backorder: 2, Shortage: 3, LostSale: 4, Order: 5, Review: 6, Dispatch: 7, Spoilage: 8,
			Charges: []sim.Charge{{Name: "duty", Amount: 1, Per: sim.Basis(g.IntN(5))}}},
	}
	if last || g.oneIn(2) {
		n.Demand, n.LostShare = g.demand(), sometimes(g, 3, 1, 0.5)
	}
	if g.oneIn(3) {
		n.Production = g.production()
	}
	return n
}

func (g generator) policy() sim.Policy {
	point, quantity := pick(g, 0.0, 4, 10, 7.3), pick(g, 5.0, 12, 20, 8.1)
	echelon, period := g.oneIn(5), sometimes(g, 3, 1.0, 3)
	return pick[sim.Policy](g,
		policies.BaseStock{Level: point + quantity, Echelon: echelon},
		policies.OrderUpTo{Level: point + quantity, Period: pick(g, 1, 4, 2.5), Offset: sometimes(g, 3, 1.0), Echelon: echelon},
		policies.MinMax{ReorderPoint: point, OrderUpTo: point + quantity, Period: period, Echelon: echelon},
		policies.ReorderQuantity{ReorderPoint: point, Quantity: quantity, Period: period, Echelon: echelon},
		policies.CallOff{ReorderPoint: point, Quantity: quantity},
		policies.MakeToStock{ReorderPoint: point, Batch: quantity, Inclusive: g.oneIn(2), RunOn: g.oneIn(2)})
}

func (g generator) demand() sim.Demand {
	rate := pick(g, 1, 2, 3, 0.7)
	series := sim.SeriesDemand{Values: []float64{4, 0, 7, 1}, Period: pick(g, 1.0, 3), Spread: g.oneIn(3)}
	options := []sim.Demand{sim.ConstantDemand{Rate: rate}, sim.ConstantDemand{Rate: rate}, series,
		sim.PeriodicDemand{Size: g.around(2 * rate), Period: pick(g, 1, 2, 2.5), Spread: g.oneIn(3)}}
	if !g.certain {
		series.Block = 2
		options = append(options, series, sim.PoissonDemand{Rate: rate}, sim.PoissonDemand{Rate: rate, Size: g.around(2)},
			sim.PeriodicDemand{Size: engine.Normal{Mean: rate, SD: rate}, Period: 1, Returns: g.oneIn(2)},
			sim.BrownianDemand{Rate: rate, SD: 1}, sim.GammaDemand{Rate: rate, SD: 1})
	}
	return pick(g, options...)
}

func (g generator) production() *sim.Production {
	p := &sim.Production{Rate: pick(g, 0.0, 5, 10, 7.7), Capacity: sometimes(g, 4, 6.0), Batch: sometimes(g, 3, 4.0, 10),
		SetupCost: 3, UnitCost: 1, StallCost: 2, Holding: 0.5}
	mishap := func() *sim.Mishap {
		if g.certain {
			return &sim.Mishap{Probability: 1, Share: engine.Fixed(0.75)}
		}
		return &sim.Mishap{Probability: 0.3, Share: g.around(0.5)}
	}
	p.Time, p.Abort = sometimes(g, 4, g.duration()), sometimes(g, 6, mishap())
	if p.Rate > 0 {
		p.Line, p.Slowdown, p.WholeSteps = sometimes(g, 3, "press"), sometimes(g, 6, mishap()), g.oneIn(6)
		p.BuyIn = p.WholeSteps && g.oneIn(2)
	}
	if !g.certain {
		p.Drift = sometimes(g, 6, &sim.Drift{PerUnit: 0.05, ReworkCost: 1})
	}
	return p
}

// supply links a node to some of the nodes before it, and to the outside.
func (g generator) supply(n *sim.Node, earlier []sim.Node) (links []sim.Link) {
	var sources []string
	for _, other := range earlier {
		if g.oneIn(2) {
			sources = append(sources, other.Name)
		}
	}
	if len(sources) == 0 && n.Production == nil || g.oneIn(4) {
		sources = append(sources, sim.Outside)
	}
	alternatives := g.oneIn(2)
	for i, from := range sources {
		l := sim.Link{From: from, To: n.Name}
		if from != sim.Outside && n.Production != nil && n.Production.Rate > 0 && g.oneIn(2) {
			l.Feed, l.Quantity = true, sometimes(g, 3, 2.0)
			links = append(links, l)
			continue
		}
		g.equip(&l)
		switch {
		case !alternatives:
			l.Quantity = sometimes(g, 5, 2, 0.5)
		case i > 0 && g.oneIn(2):
			l.Backup = true
		default:
			l.Share = pick(g, 1.0, 2)
		}
		if from != sim.Outside {
			l.Price = 2
			if len(sources) == 1 && n.Production == nil && l.Quantity == 0 {
				l.Consignment = sometimes(g, 4, &sim.Consignment{Fee: 1, Holding: 0.5})
			}
		}
		links = append(links, l)
	}
	return links
}

func (g generator) equip(l *sim.Link) {
	l.LeadTime, l.OrderDelay = g.duration(), sometimes(g, 5, 1.0, 2)
	l.Overtaking, l.WholeOrders, l.Priority = g.oneIn(2), g.oneIn(5), g.IntN(2)
	l.Yield = sometimes(g, 8, g.around(0.75))
	l.Screening = sometimes(g, 8, &sim.Screening{Defective: g.around(0.25), Rate: pick(g, 0.0, 10), UnitCost: 1, Warranty: 2})
	l.Expedite = sometimes(g, 8, &sim.Expedite{Point: 2, LeadTime: pick(g, 0.0, 1), UnitCost: 3})
	l.TransitHolding, l.PartHolding, l.ShipmentCost, l.UnitCost = 0.5, 0.25, 2, 1
}

func (g generator) disruption(name string, net sim.Network) sim.Disruption {
	places := []string{sim.Outside}
	for _, n := range net.Nodes {
		places = append(places, n.Name, n.Name)
	}
	for _, l := range net.Links {
		places = append(places, l.Name())
	}
	impact := sim.Impact{At: pick(g, places...), Effect: sim.Effect(g.IntN(10)), Amount: pick(g, 0, 0.5, 1)}
	if impact.Effect == sim.LongerLeadTime || impact.Effect == sim.DemandSurge && g.oneIn(2) {
		impact.Amount = 2
	}
	d := sim.Disruption{Name: name, Impacts: []sim.Impact{impact}}
	switch timing := g.IntN(3); {
	case timing == 0:
		d.Windows = []sim.Window{{Start: pick(g, 0, 12, 15.5), Duration: pick(g, 0.0, 4, 9)}, {Start: 30, Duration: 5}}
	case timing == 1 || g.certain:
		d.Up, d.Down = g.around(9), g.around(3)
	default:
		d.Markov = &sim.Markov{Fail: 0.1, Recover: 0.3}
	}
	return d
}
