package scenarios

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/echelon/echelon/analytic/textbook"
	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/sim"
)

// The parameters that several textbook models share.
var (
	textbookDemand    = Parameter{Name: "demand", Symbol: "D", Kind: Rate, sign: positive, Meaning: "The customers' steady demand."}
	textbookOrderCost = Parameter{Name: "order_cost", Symbol: "K", Meaning: "The cost per order."}
	textbookHolding   = Parameter{Name: "holding_cost", Symbol: "h", Kind: Rate, sign: positive, Meaning: "The cost per unit on hand per time."}
	textbookBackorder = Parameter{Name: "backorder_cost", Symbol: "p", Kind: Rate, sign: positive, Meaning: "The cost per unit of backlog per time."}
	textbookLeadTime  = Parameter{Name: "lead_time", Symbol: "L", Kind: Duration, Default: "0", Meaning: "The time from ordering to delivery."}
	textbookQuantity  = Parameter{Name: "order_quantity", Symbol: "Q", sign: positive, Decision: true, Meaning: "The size of each order."}
)

// textbookTerms names the terms of a cost that are not zero, after the metrics that measure them.
func textbookTerms(c textbook.Cost, ordering string) []Component {
	return slices.DeleteFunc([]Component{
		{ordering, c.Ordering}, {"holding_cost", c.Holding}, {"transit_cost", c.Transit},
		{"backorder_cost", c.Backorder}, {"shortage_cost", c.Shortage},
	}, func(term Component) bool { return term.Value == 0 })
}

// textbookFormulas gives a cost in total and term by term.
func textbookFormulas(name string, c textbook.Cost, ordering, note string) []Formula {
	formulas := []Formula{{Name: name, Quantity: "total_cost", Value: c.Total(), Note: note}}
	for _, term := range textbookTerms(c, ordering) {
		formulas = append(formulas, Formula{Name: name, Quantity: term.Name, Value: term.Value, Note: note})
	}
	return formulas
}

// textbookOptimum is the method "optimal". It refuses, under the decision's key, one that has overflowed.
func textbookOptimum(a *args, key, status string, c textbook.Cost, ordering string, decisions ...Decision) []Solution {
	if math.IsNaN(c.Total() - c.Total()) {
		a.refuse(key, "has no finite optimum for these inputs", "look for a cost or rate that is far too large or small")
		return nil
	}
	return []Solution{{Method: methodOptimal, Decisions: decisions, Objective: c.Total(), Components: textbookTerms(c, ordering), Status: status}}
}

// textbookExact serves a model whose published method is the optimal one, and so is listed only on request.
func textbookExact(solve func(*args) []Solution) func(*args) []Solution {
	return func(a *args) []Solution {
		solutions := solve(a)
		if len(solutions) > 0 && a.method == methodPublished {
			solutions[0].Method, solutions[0].TrueObjective = methodPublished, &solutions[0].Objective
		}
		return solutions
	}
}

// textbookApproximation is the method "published" of a model whose source simplifies the cost.
func textbookApproximation(status string, approximate, exact textbook.Cost, decisions ...Decision) Solution {
	return Solution{
		Method: methodPublished, Decisions: decisions, Objective: approximate.Total(), TrueObjective: new(exact.Total()),
		Components: textbookTerms(approximate, "order_cost"), Status: status,
	}
}

// textbookStore is one stock point with an outside supplier.
func textbookStore(store sim.Node, leadTime float64) sim.Network {
	store.Name = "store"
	return sim.Network{Nodes: []sim.Node{store}, Links: []sim.Link{{From: sim.Outside, To: store.Name, LeadTime: engine.Fixed(leadTime)}}}
}

// textbookRound keeps two digits of a default horizon or warm-up.
func textbookRound(time float64) float64 {
	time, _ = strconv.ParseFloat(strconv.FormatFloat(time, 'g', 2, 64), 64)
	return time
}

// textbookRequireWhole refuses a parameter, or a list, that has a fraction.
func textbookRequireWhole(a *args, key, of, fix string) {
	if !a.has(key) {
		return
	}
	for _, x := range append(slices.Clone(a.list(key)), a.number(key)) {
		if math.Abs(x-math.Round(x)) > 1e-9 {
			a.refuse(key, fmt.Sprintf("must be a whole number of %s, not %.6g", of, x), fix)
			return
		}
	}
}
