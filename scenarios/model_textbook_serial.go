package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/echelon/echelon/analytic/textbook"
	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func init() {
	registerModel(&Model{
		Name: "serial", Title: "Stages in series under echelon base stock", Source: "Clark and Scarf (1960)", timeUnit: "day",
		Parameters: slices.Concat(textbookRandomDemand, []Parameter{
			{Name: "lead_times", Symbol: "L", Kind: Duration, List: true, Meaning: "The lead time into each stage, from the one that serves the customers upstream."},
			{Name: "holding_costs", Symbol: "h", Kind: Rate, List: true, sign: positive, Meaning: "Each stage's local cost per unit on hand, or on its way from there, per time."},
			textbookBackorder,
			{Name: "echelon_levels", Symbol: "S", List: true, sign: signed, Decision: true, Meaning: "Each stage's base stock, counting all that is downstream."},
		}),
		check: checkSerial, build: buildSerial, solve: textbookExact(solveSerial),
	})
}

func checkSerial(a *args) {
	textbookCheckDemand(a)
	textbookCheckPeriods(a)
	if a.choice("distribution") == "poisson" {
		textbookRequireWhole(a, "S", "units", "Poisson demand comes in whole units")
	}
	for _, key := range []string{"h", "S"} {
		if given, stages := len(a.list(key)), len(a.list("L")); a.has(key) && given != stages {
			a.refuse(key, fmt.Sprintf("is a list of %d, but L (lead_times) is a list of %d", given, stages), "give one value for each stage")
		}
	}
}

func serialOf(a *args) (textbook.Serial, sim.Run) {
	m, total := textbook.Serial{Demand: textbookDemandOf(a), BackorderCost: a.number("p")}, 0.0
	for j, leadTime := range a.list("L") {
		m.Stages = append(m.Stages, textbook.Stage{LeadTime: math.Round(leadTime), HoldingCost: a.list("h")[j]})
		total += leadTime
	}
	run := textbookPeriodicRun(a, 1.5e5/float64(len(m.Stages)), total, sim.DemandFirst)
	m.OrderFirst = run.Sequence == sim.OrderFirst
	return m, run
}

func solveSerial(a *args) []Solution {
	m, _ := serialOf(a)
	levels := a.list("S")
	if !a.has("S") {
		levels = m.Optimal()
	}
	if slices.ContainsFunc(levels, func(x float64) bool { return math.IsInf(x, 0) }) {
		a.refuse("S", "has no finite optimum for these inputs", "look for a cost that is far too large or small")
		return nil
	}
	return textbookOptimum(a, "S", "Clark-Scarf recursion", m.Cost(levels), "",
		Decision{Name: "S", Values: levels}, Decision{Name: "local_levels", Values: textbook.LocalLevels(levels)})
}

func buildSerial(a *args) built {
	m, run := serialOf(a)
	var network sim.Network
	name := func(stage int) string { return fmt.Sprint("stage", stage+1) }
	for j, level := range textbook.LocalLevels(a.list("S")) {
		stage := m.Stages[j]
		node := sim.Node{Name: name(j), Policy: policies.BaseStock{Level: level}, Costs: sim.Costs{Holding: stage.HoldingCost}}
		link := sim.Link{From: sim.Outside, To: node.Name, LeadTime: engine.Fixed(stage.LeadTime)}
		if j == 0 {
			node.Demand, node.Costs.Backorder = textbookDraws(m.Demand), m.BackorderCost
			node.Policy = policies.OrderUpTo{Level: level, Period: 1}
		}
		if j+1 < len(m.Stages) {
			link.From, link.TransitHolding = name(j+1), m.Stages[j+1].HoldingCost
		}
		network.Nodes, network.Links = append(network.Nodes, node), append(network.Links, link)
	}
	note := textbookPeriodNote(run)
	if m.Demand.Family == textbook.Normal && m.Demand.Mean < 3*m.Demand.SD {
		note = cmp.Or(note, "the formula lets normal demand be negative, and the simulation cuts it at zero; distribution: gamma avoids the difference.")
	}
	return built{variants: []Variant{{Network: network, Run: run}}, formulas: textbookFormulas("exact", m.Cost(a.list("S")), "", note)}
}
