package scenarios

import (
	_ "embed"
	"fmt"
	"math"

	"github.com/echelon/echelon/analytic/qrd"
	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

//go:embed cases/qrd.csv
var qrdCases []byte

func init() {
	registerModel(&Model{
		Name: "qrd", Title: "(Q,R,δ)²: a seller and a buyer who both produce in batches", Source: "Kanchanapiboon (2009)",
		Cases:    qrdCases,
		timeUnit: "year", calendar: calendarSpec{HoursPerDay: 10},
		Parameters: []Parameter{
			{Name: "seller_batch", Symbol: "B1", sign: positive, Meaning: "The size of the seller's batches."},
			{Name: "buyer_batch", Symbol: "B2", sign: positive, Meaning: "The size of the buyer's batches."},
			{Name: "seller_rate", Symbol: "delta1", Kind: Rate, sign: positive, Meaning: "The seller's production rate."},
			{Name: "buyer_rate", Symbol: "delta2", Kind: Rate, sign: positive, Meaning: "The buyer's production rate."},
			{Name: "demand", Symbol: "D", Kind: Rate, sign: positive, Meaning: "The customers' steady demand."},
			{Name: "order_quantity", Symbol: "Q", sign: positive, Decision: true, Meaning: "The parts in each of the buyer's orders."},
			{Name: "seller_reorder_point", Symbol: "R1", Default: "Q", follows: true, Meaning: "The stock below which the seller starts a batch."},
			{Name: "buyer_reorder_point", Symbol: "R2", follows: true, Meaning: "The input stock at or below which the buyer orders."},
			{Name: "parts_per_unit", Symbol: "Z", Default: "1", sign: positive, Meaning: "The parts in one unit of the buyer's product."},
			{Name: "holding_cost", Symbol: "Ch", Kind: Rate, Meaning: "The cost per part held per time, at either party."},
			{Name: "order_cost", Symbol: "Co", Meaning: "The cost per order."},
			{Name: "round_demand", Kind: Switch, Default: "false", Meaning: "Whether a stepped clock rounds demand to whole units a step."},
			{Name: "slowdown_probability", Kind: Share, Default: "0", Meaning: "The chance that a seller batch runs at a reduced rate."},
			{Name: "slowdown_min", Kind: Share, Default: "75%", Meaning: "The least share of the rate; it is uniform from here to 100%."},
			{Name: "abort_probability", Kind: Share, Default: "0", Meaning: "The chance that a seller batch is aborted."},
			{Name: "abort_min", Kind: Share, Default: "50%", Meaning: "The least share of an aborted batch; it is uniform from here to 100%."},
			{Name: "seller_shortage_cost", Symbol: "Cs", Kind: Rate, Default: "0", Meaning: "The cost per part that the seller lacks for an order, per time (W1)."},
			{Name: "stall_cost", Symbol: "Cb", Kind: Rate, Default: "0", Meaning: "The cost per time that a buyer batch waits for parts (W2)."},
			{Name: "backorder_cost", Symbol: "Cf", Kind: Rate, Default: "0", Meaning: "The cost per unit that customers wait for, per time (W3)."},
			{Name: "buy_in", Kind: Switch, Default: "false", Meaning: "Whether a buyer batch may start without its parts, as in the thesis's Table B.3."},
			{Name: "demand_min", Symbol: "D1", Kind: Rate, sign: positive, Optional: true, Meaning: "The lowest level of a demand that shifts, in place of D."},
			{Name: "demand_max", Symbol: "D2", Kind: Rate, sign: positive, Optional: true, Meaning: "Its highest level; all between are equally likely."},
			{Name: "strategy", Kind: Choice, Choices: qrdStrategies, Optional: true,
				Meaning: "What stays fixed while demand shifts; fixed_quantity unless T is given."},
			{Name: "batch_frequency", Symbol: "T", Kind: Rate, sign: positive, Decision: true, Optional: true,
				Meaning: "The seller's batches per time under a fixed period; their size then follows demand."},
			{Name: "max_batch_frequency", Kind: Rate, sign: positive, Optional: true, Meaning: "The greatest T that solve tries; 52 a year by default."},
		},
		check: checkQRD, build: buildQRD, solve: solveQRD,
	})
}

func checkQRD(a *args) {
	peak := "D"
	if checkQRDShift(a); qrdShift(a) != nil {
		peak = "D2"
	}
	const endless = ", so the backlog would grow for ever"
	if a.number(peak) > a.number("delta2")*(1+1e-12) {
		a.refuse(peak, fmt.Sprintf("%s is above the buyer's capacity, %s%s", a.show(peak), a.show("delta2"), endless), a.unitHint("delta2", peak))
	}
	if a.number("Z")*a.number(peak) > a.number("delta1")*(1+1e-12) {
		a.refuse(peak, fmt.Sprintf("%s with %s is above the seller's capacity, %s%s", a.show(peak), a.show("Z"), a.show("delta1"), endless),
			a.unitHint("delta1", peak))
	}
}

func qrdParams(a *args) qrd.Params {
	return qrd.Params{
		SellerBatch: a.number("B1"), BuyerBatch: a.number("B2"), SellerRate: a.number("delta1"), BuyerRate: a.number("delta2"),
		Demand: a.number("D"), OrderQuantity: a.number("Q"), SellerReorderPoint: a.number("R1"), BuyerReorderPoint: a.number("R2"),
		PartsPerUnit: a.number("Z"), HoldingCost: a.number("Ch"), OrderCost: a.number("Co"),
		HoursPerTimeUnit: a.calendar.hours(a.calendar.TimeUnit),
	}
}

func buildQRD(a *args) built {
	p := qrdParams(a)
	run := a.run(sim.Run{Step: a.calendar.duration(1, "hour"), Horizon: a.calendar.duration(65000, "hour"), IncludeStart: true})
	run.IncludeStart = run.IncludeStart && run.Step > 0 && run.Warmup == 0 && !run.UntilRepeat
	quantities := []Quantity{
		sumOf("V1", "buyer_input.holding_cost"), sumOf("V2", "seller.holding_cost"), sumOf("V3", "buyer_input.order_cost"),
	}
	if a.number("Cs")+a.number("Cb")+a.number("Cf") > 0 {
		quantities = append(quantities,
			sumOf("W1", "seller.backorder_cost"), sumOf("W2", "buyer.stall_cost"), sumOf("W3", "buyer.backorder_cost"))
	}
	v := Variant{Run: run, Quantities: quantities}
	b := built{thresholds: []entry[float64]{{"V1", 0.05}, {"V2", 0.09}}}
	if qrdShift(a) != nil {
		b.formulas = buildQRDShift(a, p, &v)
	} else {
		v.Network = qrdNetwork(a, p, sim.ConstantDemand{Rate: qrdDemand(a, "D", p.Demand, run)},
			policies.MakeToStock{ReorderPoint: p.SellerReorderPoint, Batch: p.SellerBatch, RunOn: true})
		b.formulas = qrdFormulas(p, run)
	}
	b.variants = []Variant{v}
	return b
}

// qrdDemand is the rate that is simulated. A fault is laid to the key.
func qrdDemand(a *args, key string, demand float64, run sim.Run) float64 {
	if a.flag("round_demand") && run.Step > 0 {
		if demand = math.Round(demand*run.Step) / run.Step; demand == 0 && !a.failed() {
			a.refuse("round_demand", "rounds "+a.show(key)+" to nothing a step", "turn it off, or lengthen the step")
		}
	}
	return demand
}

func qrdNetwork(a *args, p qrd.Params, demand sim.Demand, sellerPolicy sim.Policy) sim.Network {
	mishap := func(name string) *sim.Mishap {
		if chance := a.number(name + "_probability"); chance > 0 {
			return &sim.Mishap{Probability: chance, Share: engine.Uniform{Min: a.number(name + "_min"), Max: 1}}
		}
		return nil
	}
	seller := &sim.Production{Rate: p.SellerRate, WholeSteps: true, Slowdown: mishap("slowdown"), Abort: mishap("abort")}
	// The thesis's sheet with disruptions starts a buyer batch at zero stock, and the one without only below it.
	disrupted := seller.Slowdown != nil || seller.Abort != nil
	return sim.Network{
		Nodes: []sim.Node{
			{Name: "seller", InitialStock: &p.SellerReorderPoint, Production: seller,
				Policy: sellerPolicy,
				Costs:  sim.Costs{Holding: p.HoldingCost, Backorder: a.number("Cs")}},
			{Name: "buyer_input", InitialStock: &p.BuyerReorderPoint,
				Policy: policies.CallOff{ReorderPoint: p.BuyerReorderPoint, Quantity: p.OrderQuantity},
				Costs:  sim.Costs{Holding: p.HoldingCost, Order: p.OrderCost}},
			{Name: "buyer", Demand: demand,
				Policy:     policies.MakeToStock{Batch: p.BuyerBatch, StartAtOnce: true, Inclusive: disrupted},
				Production: &sim.Production{Rate: p.BuyerRate, WholeSteps: true, BuyIn: a.flag("buy_in"), StallCost: a.number("Cb")},
				Costs:      sim.Costs{Backorder: a.number("Cf")}},
		},
		Links: []sim.Link{
			{From: "seller", To: "buyer_input", WholeOrders: true},
			{From: "buyer_input", To: "buyer", Feed: true, Quantity: p.PartsPerUnit},
		},
	}
}

func qrdFormula(name, quantity string, c qrd.Cost, run sim.Run) Formula {
	f := Formula{Name: name, Quantity: quantity, Value: c.Value, Components: qrdComponents(c)}
	if c.Err != nil {
		f.Reason = c.Err.Error()
	}
	if name == "exact" && run.Step > 0 {
		f.Note = "exact describes the continuous clock, in which no batch overshoots; " +
			"for that, add --set run.step=continuous --set run.horizon=auto."
	}
	return f
}

func qrdComponents(c qrd.Cost) (terms []Component) {
	for _, term := range c.Components {
		terms = append(terms, Component(term))
	}
	return terms
}

func qrdFormulas(p qrd.Params, run sim.Run) (formulas []Formula) {
	add := func(name, quantity string, c qrd.Cost) {
		formulas = append(formulas, qrdFormula(name, quantity, c, run))
	}
	original, revised, exact := qrd.Original(p), qrd.Revised(p), qrd.Exact(p)
	add("original", "V1", original.V1)
	add("revised", "V1", revised.V1)
	add("exact", "V1", exact.V1)
	add("original", "V2", original.V2)
	add("revised", "V2", revised.V2)
	add("exact", "V2", exact.V2)
	add("exact", "V3", exact.V3) // on which all three agree
	return formulas
}
