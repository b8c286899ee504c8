package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/echelon/echelon/analytic/textbook"
	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// textbookFamilies are in the order of textbook.Family.
var textbookFamilies = []string{"normal", "poisson", "gamma"}

// In the periodic models, a period is one time unit.
var textbookRandomDemand = []Parameter{
	{Name: "demand", Symbol: "D", Kind: Rate, sign: positive, Meaning: "The mean demand; a period is one time unit."},
	{Name: "demand_sd", Symbol: "sigma", Kind: Deviation, Optional: true, Meaning: "The standard deviation of a period's demand, unless it is Poisson."},
	{Name: "distribution", Kind: Choice, Choices: textbookFamilies, Default: "normal", Meaning: "The distribution of a period's demand."},
}

func init() {
	registerModel(&Model{
		Name: "newsvendor", Title: "One period's stock for an uncertain demand", Source: "Arrow, Harris and Marschak (1951)", timeUnit: "day",
		Parameters: slices.Concat(textbookRandomDemand, []Parameter{
			{Name: "overage_cost", Symbol: "h", sign: positive, Meaning: "The cost per unit left over: its purchase cost less its salvage value."},
			{Name: "underage_cost", Symbol: "p", sign: positive, Meaning: "The cost per unit of demand that is lost: its price less its purchase cost."},
			{Name: "level", Symbol: "S", Decision: true, Meaning: "The stock with which a period starts."},
		}),
		check: textbookCheckDemand, build: buildNewsvendor, solve: textbookExact(solveNewsvendor),
	})
	registerModel(&Model{
		Name: "base-stock", Title: "Periodic base stock with a lead time and backorders", Source: "Karlin and Scarf (1958)", timeUnit: "day",
		Parameters: slices.Concat(textbookRandomDemand, []Parameter{
			textbookLeadTime, textbookHolding, textbookBackorder,
			{Name: "level", Symbol: "S", sign: signed, Decision: true, Meaning: "The level to which the inventory position is raised every period."},
		}),
		check: func(a *args) { textbookCheckDemand(a); textbookCheckPeriods(a) },
		build: buildBaseStock, solve: textbookExact(solveBaseStock),
	})
	registerModel(&Model{
		Name: "ss", Title: "Periodic (s,S) with Poisson demand", Source: "Zheng and Federgruen (1991)", timeUnit: "day",
		Parameters: []Parameter{
			textbookRandomDemand[0], textbookLeadTime, textbookOrderCost, textbookHolding, textbookBackorder,
			{Name: "reorder_point", Symbol: "s", Kind: Whole, sign: signed, Decision: true, Meaning: "The inventory position at or below which it orders."},
			{Name: "order_up_to", Symbol: "S", Kind: Whole, sign: signed, Decision: true, Meaning: "The level to which an order raises the position."},
		},
		check: checkSS, build: buildSS, solve: textbookExact(solveSS),
	})
}

func textbookCheckDemand(a *args) {
	switch family := a.choice("distribution"); {
	case family != "poisson" && !a.has("sigma"):
		a.refuse("sigma", "is missing, and "+family+" demand needs it", "it is the standard deviation of a period's demand")
	case family == "poisson" && a.has("sigma"):
		a.warn("sigma (demand_sd) is ignored: the mean of Poisson demand fixes its spread")
	}
}

func textbookCheckPeriods(a *args) {
	textbookRequireWhole(a, "L", a.calendar.TimeUnit+"s", "a period is one time_unit, so round it or choose a shorter unit")
}

func textbookDemandOf(a *args) textbook.Demand {
	d := textbook.Demand{Family: textbook.Family(slices.Index(textbookFamilies, a.choice("distribution"))), Mean: a.number("D")}
	if d.Family != textbook.Poisson {
		d.SD = a.number("sigma")
	}
	return d
}

// textbookDraws is a period's demand for the simulator.
func textbookDraws(d textbook.Demand) sim.PeriodicDemand {
	var size engine.Distribution = engine.Normal{Mean: d.Mean, SD: d.SD}
	switch {
	case d.Family == textbook.Poisson:
		size = engine.Poisson{Mean: d.Mean}
	case d.SD == 0:
		size = engine.Fixed(d.Mean)
	case d.Family == textbook.Gamma:
		size = engine.Gamma{Mean: d.Mean, SD: d.SD}
	}
	return sim.PeriodicDemand{Size: size, Period: 1}
}

// textbookPeriodicRun lasts about so many periods, beyond a warm-up that fills the pipeline.
func textbookPeriodicRun(a *args, periods, leadTime float64, sequence sim.Sequence) sim.Run {
	warmup := textbookRound(1.1*leadTime + 100)
	return a.run(sim.Run{Step: 1, Horizon: textbookRound(max(periods, 10*warmup)), Warmup: warmup, Sequence: sequence})
}

// textbookPeriodNote is for a formula that counts in periods. Any clock that acts at their starts will do.
func textbookPeriodNote(run sim.Run) string {
	if run.Step == 0 || math.Abs(math.Remainder(1, run.Step)) < 1e-9 {
		return ""
	}
	return "The formulas describe periods of one time unit, which run.step does not divide."
}

// textbookCovered is the number of periods whose demand an order must cover.
func textbookCovered(leadTime float64, run sim.Run) float64 {
	if run.Sequence == sim.OrderFirst {
		leadTime++
	}
	return math.Round(leadTime)
}

func baseStockOf(a *args, leadTime float64) (textbook.BaseStock, sim.Run) {
	run := textbookPeriodicRun(a, 1e5, leadTime, sim.OrderFirst)
	return textbook.BaseStock{
		Demand: textbookDemandOf(a), Periods: textbookCovered(leadTime, run), HoldingCost: a.number("h"), BackorderCost: a.number("p"),
	}, run
}

// baseStockNode takes back a negative draw and sends it on, so that normal demand is what the formula assumes.
func baseStockNode(m textbook.BaseStock, level float64) sim.Node {
	demand := textbookDraws(m.Demand)
	demand.Returns = m.Demand.Family == textbook.Normal
	return sim.Node{
		Demand: demand, Policy: policies.OrderUpTo{Level: level, Period: 1, Returns: demand.Returns},
		Costs: sim.Costs{Holding: m.HoldingCost, Backorder: m.BackorderCost},
	}
}

func baseStockSolution(a *args, m textbook.BaseStock, least float64, cost func(level float64) textbook.Cost) []Solution {
	level := max(m.Optimal(), least)
	if a.has("S") {
		level = a.number("S")
	}
	return textbookOptimum(a, "S", "critical ratio", cost(level), "",
		Decision{Name: "S", Value: level}, Decision{Name: "safety_stock", Value: level - m.Demand.Mean*m.Periods},
		Decision{Name: "ready_rate", Value: m.ReadyRate(level)})
}

func solveBaseStock(a *args) []Solution {
	m, _ := baseStockOf(a, a.number("L"))
	return baseStockSolution(a, m, math.Inf(-1), m.Cost)
}

func buildBaseStock(a *args) built {
	m, run := baseStockOf(a, a.number("L"))
	level := a.number("S")
	return built{
		variants: []Variant{{Network: textbookStore(baseStockNode(m, level), a.number("L")), Run: run}},
		formulas: append(textbookFormulas("exact", m.Cost(level), "", textbookPeriodNote(run)),
			Formula{Name: "exact", Quantity: "ready_rate", Value: m.ReadyRate(level)}),
	}
}

// newsvendorCost charges once for a lost sale what base stock charges for a period's backlog.
func newsvendorCost(m textbook.BaseStock, level float64) textbook.Cost {
	c := m.Cost(level)
	return textbook.Cost{Holding: c.Holding, Shortage: c.Backorder}
}

func solveNewsvendor(a *args) []Solution {
	m, _ := baseStockOf(a, 0)
	return baseStockSolution(a, m, 0, func(level float64) textbook.Cost { return newsvendorCost(m, level) })
}

func buildNewsvendor(a *args) built {
	m, run := baseStockOf(a, 0)
	level := a.number("S")
	store := baseStockNode(m, level)
	store.LostShare, store.Costs = 1, sim.Costs{Holding: m.HoldingCost, Shortage: m.BackorderCost}
	return built{
		variants: []Variant{{Network: textbookStore(store, 0), Run: run}},
		formulas: textbookFormulas("exact", newsvendorCost(m, level), "", textbookPeriodNote(run)),
	}
}

func checkSS(a *args) {
	textbookCheckPeriods(a)
	if a.has("s") && a.has("S") && a.number("S") <= a.number("s") {
		a.refuse("S", fmt.Sprintf("%s is not above %s", a.show("S"), a.show("s")), "for base stock, make s one less than S")
	}
}

func ssOf(a *args) (textbook.SS, sim.Run) {
	run := textbookPeriodicRun(a, 1e5, a.number("L"), sim.OrderFirst)
	return textbook.SS{
		Demand: a.number("D"), Periods: textbookCovered(a.number("L"), run),
		OrderCost: a.number("K"), HoldingCost: a.number("h"), BackorderCost: a.number("p"),
	}, run
}

func solveSS(a *args) []Solution {
	m, _ := ssOf(a)
	var cost textbook.Cost
	point, level, err := textbookPair(a, "s", "S", m.Optimal, m.BestLevel, m.BestPoint)
	if err == nil {
		cost, err = m.Cost(point, level)
	}
	if err != nil {
		a.refuse("S", "cannot be optimised: "+err.Error(), "check the costs, count in larger units, or choose s and S")
		return nil
	}
	return textbookOptimum(a, "S", "Zheng-Federgruen search", cost, "order_cost", Decision{Name: "s", Value: point}, Decision{Name: "S", Value: level})
}

func buildSS(a *args) built {
	m, run := ssOf(a)
	point, level := a.number("s"), a.number("S")
	network := textbookStore(sim.Node{
		Demand: textbookDraws(textbook.Demand{Family: textbook.Poisson, Mean: m.Demand}),
		Policy: policies.MinMax{ReorderPoint: point, OrderUpTo: level, Period: 1},
		Costs:  sim.Costs{Holding: m.HoldingCost, Backorder: m.BackorderCost, Order: m.OrderCost},
	}, a.number("L"))
	cost, err := m.Cost(point, level)
	formulas := textbookFormulas("exact", cost, "order_cost", textbookPeriodNote(run))
	if err != nil {
		formulas[0].Reason = err.Error()
	}
	return built{variants: []Variant{{Network: network, Run: run}}, formulas: formulas}
}
