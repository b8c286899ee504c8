package scenarios

import (
	"fmt"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// advise warns of what a file says to no effect, and refuses what could only fail once the run is under way.
func (r *reader) advise(v *Variant, origins map[string][]origin) {
	warn := func(at origin, key, problem string) {
		if w := at.written.get(key); w != nil {
			r.warn(fmt.Sprintf("%s: %s %s", at.key, key, problem))
		}
	}
	rationing, sources := map[string]sim.Rationing{}, map[string]int{}
	for i, at := range origins["nodes"] {
		n := &v.Network.Nodes[i]
		rationing[n.Name] = n.Rationing
		if n.Costs.LostSale > 0 && n.LostShare == 0 {
			r.warn(at.key + ": lost_sale is never charged, because unmet demand waits; add unmet: lost")
		}
		if v.Run.Step == 0 && ordersWithoutBreak(n) {
			r.failAt(at.written.get("policy"), at.key+".policy", "base stock under flowing demand would order at every instant of the continuous clock",
				"add a step, as in run: {step: 1d}, or a min_order")
		}
	}
	for _, l := range v.Network.Links {
		sources[l.To]++
	}
	for i, at := range origins["links"] {
		l := &v.Network.Links[i]
		if l.Share > 0 && sources[l.To] == 1 {
			warn(at, "share", "has no effect, because this is the only source")
		}
		if l.Priority != 0 && rationing[l.From] != sim.ByPriority {
			warn(at, "priority", "only breaks ties, unless the sender has rationing: priority")
		}
		if usual, fixed := l.LeadTime.(engine.Fixed); l.Expedite != nil && (l.LeadTime == nil || fixed && l.Expedite.LeadTime >= float64(usual)) &&
			len(v.Network.Disruptions) == 0 {
			warn(at, "expedite", "is never used, because it is no faster than the lead time")
		}
	}
	for i, at := range origins["disruptions"] {
		d := &v.Network.Disruptions[i]
		if len(d.Windows) == 1 && !v.Run.UntilRepeat && d.Windows[0].Start >= v.Run.Horizon {
			warn(at, "start", "is not before the horizon, so it never happens")
		}
		if factor := at.written.get("factor"); factor != nil && factor.literal.kind == Share && factor.literal.x < 1 && d.Impacts[0].Effect == sim.DemandSurge {
			warn(at, "factor", fmt.Sprintf("of %s lowers demand; for that much more, write %s", factor.text, formatNumber(1+factor.literal.x)))
		}
	}
}

func ordersWithoutBreak(n *sim.Node) bool {
	if _, ok := n.Policy.(policies.BaseStock); !ok || n.Lot.Min+n.Lot.Multiple > 0 || n.Production != nil && n.Production.Batch > 0 {
		return false
	}
	d, steady := n.Demand.(sim.ConstantDemand)
	return steady && d.Rate > 0
}
