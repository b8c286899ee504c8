package scenarios

import (
	"cmp"
	"fmt"
	"math"

	"github.com/echelon/echelon/analytic/commoncycle"
)

func solveCommonCycle(a *args) (solutions []Solution) {
	p := commonCycleParams(a)
	held := commoncycle.Plan{Cycle: a.held("T"), Deliveries: int(a.held("QK"))}
	tables := commoncycle.Plan{Cycle: held.Cycle, Deliveries: cmp.Or(held.Deliveries, commoncycle.PublishedDeliveries)}
	for _, m := range []struct {
		name   string
		curve  commoncycle.Curve
		held   commoncycle.Plan
		status string
	}{
		{methodPublished, commoncycle.Published, tables, fmt.Sprintf("the paper's cost and bisection, with QK = %d", tables.Deliveries)},
		{methodReoptimized, commoncycle.Published, held, "the paper's cost and bisection, with the best QK"},
		{methodOptimal, commoncycle.Exact, held, "the least cost under true decay"},
	} {
		if !a.wants(m.name) {
			continue
		}
		plan, err := m.curve.Best(p, m.held)
		if err != nil {
			if m.name == methodOptimal {
				a.refuse("QK", "has no optimum: "+err.Error(), "give it a value, or check that G, Km and Hm are as meant")
			}
			continue
		}
		cost := m.curve.Cost(p, plan)
		s := Solution{
			Method: m.name, Status: m.status, Objective: cost.Total(), Components: commonCycleComponents(cost),
			Decisions: []Decision{{Name: "T", Value: plan.Cycle}, {Name: "QK", Value: float64(plan.Deliveries)}},
		}
		if plan.Cycle <= p.LongestCycle() {
			s.TrueObjective = new(commoncycle.Exact.Cost(p, plan).Total())
		} else {
			s.Notes = []string{"On this cycle so much fails that the maker cannot keep up."}
			if a.method == m.name {
				a.refuse("T", "the method "+m.name+" gives a cycle on which so much fails that the maker cannot keep up", "")
			}
		}
		if m.name == methodOptimal && a.method == "" {
			commonCycleSaving(a, p, plan, &s)
		}
		solutions = append(solutions, s)
	}
	return solutions
}

// commonCycleSaving adds the comparison with the uncoordinated chain, and the three ways to share the saving.
func commonCycleSaving(a *args, p commoncycle.Params, plan commoncycle.Plan, s *Solution) {
	before, err := commonCycleAlone(a, p)
	if err != nil {
		s.Notes = append(s.Notes, "Without coordination "+err.Error()+", so there is no cost to compare with.")
		return
	}
	alone, retained := before.Cost.Total(), a.number("alpha")
	saving := alone - s.Objective
	costs := Table{Title: "Each party without and with the common cycle", Columns: []string{"party", "own cycle", "cost alone", "cost together", "change", "lot"}}
	gains := Table{Title: fmt.Sprintf("Gain if the maker keeps %.4g%% of the saving", percent(retained)), Columns: []string{"party", "equally", "by demand", "by concession"}}
	payments := Table{Title: "Payment received to reach that gain", Columns: gains.Columns}
	for _, rule := range []commoncycle.Rule{commoncycle.Equally, commoncycle.ByDemand, commoncycle.ByConcession} {
		maker, buyers := commoncycle.Share(p, plan, before, retained, rule)
		for i, f := range append([]commoncycle.Party{maker}, buyers...) {
			if rule == commoncycle.Equally {
				name, cycle, lot := "maker", before.Interval, p.Schedule(plan).Batch
				if i > 0 {
					name, cycle, lot = commonCycleBuyer(i-1), before.Cycles[i-1], commoncycle.Exact.Lot(p.Buyers[i-1], p.FailureRate, plan.Cycle)
				}
				costs.Rows = append(costs.Rows, Row{name, []float64{cycle, f.Alone, f.Together, f.Together - f.Alone, lot}})
				gains.Rows, payments.Rows = append(gains.Rows, Row{Label: name}), append(payments.Rows, Row{Label: name})
			}
			gains.Rows[i].Values = append(gains.Rows[i].Values, f.Gain)
			payments.Rows[i].Values = append(payments.Rows[i].Values, f.Payment())
		}
	}
	costs.Rows = append(costs.Rows, Row{"total", []float64{math.NaN(), alone, s.Objective, -saving, math.NaN()}})
	s.Tables = []Table{costs}
	if saving <= 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("The common cycle costs %s more than the uncoordinated chain, so there is nothing to share.", figure(-saving)))
		return
	}
	s.Tables = append(s.Tables, gains, payments)
	s.Notes = append(s.Notes, fmt.Sprintf("The common cycle saves %s (%.1f%%) on the uncoordinated chain, "+
		"which --set coordinated=false simulates.", figure(saving), 100*saving/alone))
}
