package scenarios

import (
	_ "embed"
	"fmt"
	"math"

	"github.com/echelon/echelon/analytic/consignment"
	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

//go:embed cases/consignment.csv
var consignmentCases []byte

func init() {
	registerModel(&Model{
		Name: "consignment", Title: "One selling season, on consignment against wholesale", Source: "Majumder (2016), ch. 7",
		Cases: consignmentCases, timeUnit: "year",
		Parameters: []Parameter{
			{Name: "demand", Symbol: "mu", sign: positive, Meaning: "The mean demand of a season, before the price lowers it."},
			{Name: "demand_sd", Symbol: "sigma", Meaning: "The standard deviation of a season's demand."},
			{Name: "distribution", Kind: Choice, Choices: []string{"free", "normal"}, Default: "free",
				Meaning: "The demand: the worst with that mean and deviation (free), or normal."},
			{Name: "demand_slope", Symbol: "beta", Default: "0", Meaning: "The fall in mean demand per unit of price."},
			{Name: "price", Symbol: "p", sign: positive, Meaning: "The selling price."},
			{Name: "wholesale_price", Symbol: "w", sign: positive, Meaning: "What the retailer pays for a unit bought wholesale."},
			{Name: "unit_cost", Symbol: "c", sign: positive, Meaning: "The cost of making a unit."},
			{Name: "retailer_holding_cost", Symbol: "hr", Meaning: "The cost of storing a unit left over, which the retailer bears."},
			{Name: "manufacturer_holding_cost", Symbol: "hm", Meaning: "The cost of the capital in a unit left over, which its owner bears."},
			{Name: "retailer_shortage_cost", Symbol: "sr", Default: "0", Meaning: "The goodwill that the retailer loses per unit short."},
			{Name: "manufacturer_shortage_cost", Symbol: "sm", Default: "0", Meaning: "The goodwill that the stock's owner loses per unit short."},
			{Name: "reduced_royalty", Kind: Switch, Default: "false", Meaning: "Whether a negative fee is reduced by the chapter's rule."},
			{Name: "order_quantity", Symbol: "Q", Decision: true, Meaning: "The stock placed on consignment."},
			{Name: "commission", Symbol: "alpha", sign: signed, Decision: true, Meaning: "What the retailer keeps of each consigned unit sold."},
			{Name: "fee", Symbol: "A", sign: signed, Decision: true, Meaning: "The fixed fee paid to the retailer; a negative one is a royalty."},
			{Name: "wholesale_quantity", Symbol: "Qw", Decision: true, Meaning: "The stock that the retailer would buy wholesale."},
		},
		check: checkConsignment, build: buildConsignment, solve: solveConsignment,
	})
}

func consignmentParams(a *args) consignment.Params {
	return consignment.Params{
		Mean: a.number("mu") - a.number("beta")*a.number("p"), SD: a.number("sigma"), Normal: a.choice("distribution") == "normal",
		Price: a.number("p"), WholesalePrice: a.number("w"), UnitCost: a.number("c"),
		RetailerHolding: a.number("hr"), ManufacturerHolding: a.number("hm"),
		RetailerShortage: a.number("sr"), ManufacturerShortage: a.number("sm"),
	}
}

func checkConsignment(a *args) {
	p := consignmentParams(a)
	if p.Mean <= 0 {
		a.refuse("beta", fmt.Sprintf("%s leaves no demand at %s: mu - beta*p is %.6g", a.show("beta"), a.show("p"), p.Mean), "")
	}
	if p.Price+p.RetailerShortage+p.ManufacturerShortage <= p.UnitCost {
		a.refuse("c", fmt.Sprintf("%s is not below the price and the goodwill together, so nothing is worth stocking", a.show("c")), "")
	}
}

// consignmentWarnOfNegativeDemand says why a wide spread, such as the chapter's own, makes the model degenerate.
func consignmentWarnOfNegativeDemand(a *args, p consignment.Params, quantity float64) {
	low, _, highChance := p.WorstDemand(quantity)
	var evidence string
	switch below := math.Erfc(p.Mean/p.SD/math.Sqrt2) / 2; {
	case p.Normal && below > 0.01:
		evidence = fmt.Sprintf("normal demand is negative in %.0f%% of seasons", 100*below)
	case !p.Normal && low < 0 && p.SD > 0:
		evidence = fmt.Sprintf("the worst demand is %.4g in %.3g%% of seasons", low, 100*(1-highChance))
	default:
		return
	}
	warning := fmt.Sprintf("%s against a mean of %.6g is degenerate: %s, which the formulas and the simulation take as goods returned for a refund",
		a.show("sigma"), p.Mean, evidence)
	if p.StocksNothing(p.UnitCost) {
		warning += fmt.Sprintf(". If demand cannot be negative, the best stock against the worst demand is none, at a profit of %.6g",
			0-(p.RetailerShortage+p.ManufacturerShortage)*p.Mean)
	}
	a.warn(warning)
}

func buildConsignment(a *args) built {
	p := consignmentParams(a)
	contract := consignment.Contract{Quantity: a.number("Q"), Commission: a.number("alpha"), Fee: a.number("A")}
	bought := a.number("Qw")
	consignmentWarnOfNegativeDemand(a, p, contract.Quantity)
	run := a.run(sim.Run{Step: 1, Horizon: 20_000})
	if run.Step != 1 {
		a.failAt(a.file.root.get("run").get("step"), "run.step", "must be one "+a.calendar.TimeUnit+", which is the season", "leave it out")
	}
	quantities := []Quantity{
		// Revenue alone is 0 in the chapter's example, which leaves no percentage error to test.
		{Name: "gross_profit", Terms: []Term{{"revenue", 1}, {"production_cost", -1}}},
		sumOf("production", "production_cost"), sumOf("holding", "holding_cost"), sumOf("shortage", "shortage_cost"),
		sumOf("retailer_profit", "retailer.profit"), sumOf("manufacturer_profit", "manufacturer.profit"),
	}
	b := built{variants: []Variant{
		{Label: "consignment", Run: run, Quantities: quantities, Network: consignmentNetwork(p, contract.Quantity, &sim.Consignment{
			Commission: contract.Commission, Fee: contract.Fee, Holding: p.ManufacturerHolding, Shortage: p.ManufacturerShortage})},
		{Label: "wholesale", Run: run, Quantities: quantities, Network: consignmentNetwork(p, bought, nil)},
	}}
	b.formulas = append(
		consignmentFormulas(0, p.Consignment(consignment.Published, contract), p.Consignment(consignment.Exact, contract)),
		consignmentFormulas(1, p.Wholesale(consignment.Published, bought), p.Wholesale(consignment.Exact, bought))...)
	return b
}

// consignmentNetwork repeats the season: each step stocks the retailer afresh, since what was left has expired.
// Without terms the retailer buys the stock, and bears the owner's costs too.
func consignmentNetwork(p consignment.Params, quantity float64, terms *sim.Consignment) sim.Network {
	var size engine.Distribution = engine.Normal{Mean: p.Mean, SD: p.SD}
	if p.SD == 0 {
		size = engine.Fixed(p.Mean)
	} else if !p.Normal {
		low, high, chance := p.WorstDemand(quantity)
		size = engine.Discrete{Values: []float64{low, high}, Probabilities: []float64{1 - chance, chance}}
	}
	supply := sim.Link{From: "manufacturer", To: "retailer", Consignment: terms}
	costs := sim.Costs{Holding: p.RetailerHolding, Shortage: p.RetailerShortage}
	if terms == nil {
		supply.Price = p.WholesalePrice
		costs.Holding += p.ManufacturerHolding
		costs.Shortage += p.ManufacturerShortage
	}
	return sim.Network{
		Nodes: []sim.Node{
			{Name: "manufacturer", Policy: policies.BaseStock{}, Production: &sim.Production{UnitCost: p.UnitCost}},
			{Name: "retailer", Policy: policies.BaseStock{Level: quantity}, InitialStock: new(0.0), ShelfLife: 1,
				Demand: sim.PeriodicDemand{Size: size, Period: 1, Returns: true}, LostShare: 1, Price: p.Price, Costs: costs},
		},
		Links: []sim.Link{supply},
	}
}

func consignmentFormulas(variant int, published, exact consignment.Outcome) (formulas []Formula) {
	add := func(quantity string, published, exact float64) {
		if published != exact {
			formulas = append(formulas, Formula{Name: "published", Quantity: quantity, Variant: variant, Value: published, Note: consignmentRevenueNote})
		}
		formulas = append(formulas, Formula{Name: "exact", Quantity: quantity, Variant: variant, Value: exact})
	}
	add("gross_profit", published.Revenue-published.Production, exact.Revenue-exact.Production)
	add("production", published.Production, exact.Production)
	add("holding", published.Holding, exact.Holding)
	add("shortage", published.Shortage, exact.Shortage)
	add("retailer_profit", published.Retailer, exact.Retailer)
	add("manufacturer_profit", published.Manufacturer, exact.Manufacturer)
	add("profit", published.Joint(), exact.Joint())
	return formulas
}

const consignmentRevenueNote = "published counts revenue on mu + Q units, so every unit stocked earns the price, sold or not. " +
	"It is left out where it equals exact. gross_profit is revenue less production."
