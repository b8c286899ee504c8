package scenarios

import (
	"cmp"
	"math"
	"slices"

	"github.com/echelon/echelon/analytic/textbook"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func init() {
	registerModel(&Model{
		Name: "rq", Title: "Continuous-review (r,Q) with Poisson demand", Source: "Hadley and Whitin (1963)", timeUnit: "week",
		Parameters: []Parameter{
			{Name: "demand", Symbol: "D", Kind: Rate, sign: positive, Meaning: "The rate of customers, who want one unit each."},
			textbookLeadTime, textbookOrderCost, textbookHolding,
			{Name: "backorder_cost", Symbol: "p", Kind: Rate, Default: "0", Meaning: "The cost per unit of backlog per time."},
			{Name: "shortage_cost", Symbol: "b", Default: "0", Meaning: "The cost per unit that has to wait, however long."},
			{Name: "reorder_point", Symbol: "r", Kind: Whole, sign: signed, Decision: true, Meaning: "The inventory position at which it orders."},
			{Name: "order_quantity", Symbol: "Q", Kind: Whole, sign: positive, Decision: true, Meaning: "The size of each order."},
		},
		check: checkRQ, build: buildRQ, solve: solveRQ,
	})
}

func checkRQ(a *args) {
	if a.number("D")*a.number("L") > 1e9 {
		a.refuse("D", "comes to more than 10⁹ units in a lead time, too many to count one by one",
			cmp.Or(a.unitHint("D"), "count in larger units"))
	}
}

func rqOf(a *args) textbook.RQ {
	return textbook.RQ{
		Demand: a.number("D"), LeadTime: a.number("L"), OrderCost: a.number("K"), HoldingCost: a.number("h"),
		BackorderCost: a.number("p"), ShortageCost: a.number("b"),
	}
}

// textbookPair finds whichever of two decisions the file leaves open.
func textbookPair(a *args, first, second string, both func() (float64, float64, error),
	firstGiven, secondGiven func(float64) (float64, error)) (x, y float64, err error) {
	switch x, y = a.number(first), a.number(second); {
	case !a.has(first) && !a.has(second):
		return both()
	case !a.has(second):
		y, err = firstGiven(x)
	case !a.has(first):
		x, err = secondGiven(y)
	}
	return x, y, err
}

func solveRQ(a *args) []Solution {
	m := rqOf(a)
	if m.BackorderCost+m.ShortageCost == 0 && !a.has("r") {
		a.refuse("p", "is 0 and so is b (shortage_cost), so running short is free and there is no best reorder point", "give one of them, or choose r")
		return nil
	}
	decisions := func(r, q float64) []Decision {
		return []Decision{{Name: "r", Value: r}, {Name: "Q", Value: q}, {Name: "fill_rate", Value: m.FillRate(r, q)}}
	}
	r, q, err := textbookPair(a, "r", "Q", m.Optimal, m.BestQuantity, func(q float64) (float64, error) { return m.BestPoint(q), nil })
	if err != nil {
		a.refuse("Q", err.Error(), "check the costs, or choose r and Q")
		return nil
	}
	solutions := textbookOptimum(a, "Q", "exact search", m.Cost(r, q), "order_cost", decisions(r, q)...)
	if !a.wants(methodPublished) || a.failed() {
		return solutions
	}
	r, q, err = textbookPair(a, "r", "Q", m.ApproximateOptimal,
		func(r float64) (float64, error) { return m.ApproximateQuantity(r), nil }, m.ApproximatePoint)
	switch {
	case err == nil:
		published := textbookApproximation("Hadley-Whitin iteration", m.ApproximateCost(r, q), m.Cost(r, q), decisions(r, q)...)
		return append([]Solution{published}, solutions...)
	case a.method == methodPublished:
		a.refuse("r", err.Error(), "use the method optimal")
	default:
		a.warn(err.Error())
	}
	return solutions
}

func buildRQ(a *args) built {
	m, r, q := rqOf(a), a.number("r"), a.number("Q")
	network := textbookStore(sim.Node{
		Demand: sim.PoissonDemand{Rate: m.Demand}, Policy: policies.ReorderQuantity{ReorderPoint: r, Quantity: q},
		Costs: sim.Costs{Holding: m.HoldingCost, Backorder: m.BackorderCost, Shortage: m.ShortageCost, Order: m.OrderCost},
	}, m.LeadTime)
	// In customers. The horizon does not depend on r and Q, so that runs of two policies compare.
	memory := m.Demand*m.LeadTime + math.Sqrt(2*m.OrderCost*m.Demand/m.HoldingCost)
	customers := max(min(max(2e5, 200*memory), 1e6), 4*memory)
	run := a.run(sim.Run{Horizon: textbookRound(customers / m.Demand), Warmup: textbookRound(max(customers/200, 1.1*memory) / m.Demand)})
	return a.noteRun(built{
		variants: []Variant{{Network: network, Run: run}},
		formulas: slices.Concat(
			textbookFormulas("published", m.ApproximateCost(r, q), "order_cost", "published is the Hadley-Whitin approximation: "+
				"it charges holding on the mean net stock, and assumes that each delivery clears the backlog."),
			textbookFormulas("exact", m.Cost(r, q), "order_cost", ""),
			[]Formula{
				{Name: "published", Quantity: "fill_rate", Value: m.ApproximateFillRate(r, q)},
				{Name: "exact", Quantity: "fill_rate", Value: m.FillRate(r, q)},
			}),
	}, float64(q)/m.Demand)
}
