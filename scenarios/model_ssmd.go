package scenarios

import (
	_ "embed"
	"slices"

	"github.com/echelon/echelon/analytic/ssmd"
)

//go:embed cases/ssmd.csv
var ssmdCases []byte

func init() {
	registerModel(&Model{
		Name: "ssmd", Title: "Single setup, multiple deliveries, with crashing and investment", Source: "Majumder (2016), ch. 3 and 4",
		Cases:    ssmdCases,
		timeUnit: "year", calendar: ssmdCalendar,
		Parameters: slices.Concat([]Parameter{
			{Name: "demand", Symbol: "D", Kind: Rate, sign: positive, Meaning: "The mean demand."},
			ssmdRate,
			{Name: "buyer_unit_cost", Symbol: "Cb", sign: positive, Meaning: "What a unit costs the buyer."},
		}, ssmdBuyerParameters, ssmdInvestmentParameters),
		check: checkSSMD, build: buildSSMD, solve: solveSSMD,
	})
}

func checkSSMD(a *args) {
	ssmdCheckInvestingVendor(a)
	ssmdBuyer(a)
}

func ssmdChain(a *args) ssmd.Chain {
	buyer := ssmdBuyer(a)
	buyer.Demand, buyer.Holding = a.number("D"), a.number("rb")*a.number("Cb")
	return ssmd.Chain{
		Vendor: ssmdInvestingVendor(a, a.number("rv")*a.number("Cv")), Buyers: []ssmd.Buyer{buyer},
		DistributionFree: a.choice("distribution") == "free",
	}
}

// ssmdOrderPlan is the single buyer's decisions, and ssmdHeldOrderPlan those of them that are given.
func ssmdOrderPlan(a *args) ssmd.Plan {
	return ssmd.Plan{Deliveries: a.whole("m"), Quantity: a.number("Q"), LeadTimes: []float64{a.number("L")}, SafetyFactors: []float64{a.number("k")}}
}

func ssmdHeldOrderPlan(a *args) ssmd.Plan {
	return ssmd.Plan{Deliveries: int(a.held("m")), Quantity: a.held("Q"), LeadTimes: ssmdHeldList(a, "L"), SafetyFactors: ssmdHeldList(a, "k")}
}

func ssmdOrderDecisions(p ssmd.Plan) []Decision {
	return []Decision{
		{Name: "m", Value: float64(p.Deliveries)}, {Name: "Q", Value: p.Quantity},
		{Name: "k", Value: p.SafetyFactors[0]}, {Name: "L", Value: p.LeadTimes[0]},
	}
}

func buildSSMD(a *args) built {
	chain, plan := ssmdChain(a), ssmdInvested(a, ssmdOrderPlan(a))
	if a.failed() {
		return built{}
	}
	return ssmdChainSystem(chain, plan).buildRandom(a, chain.DistributionFree)
}

func solveSSMD(a *args) []Solution {
	chain, held := ssmdChain(a), ssmdHeldOrderPlan(a)
	held.SetupCost, held.Shift = a.held("S"), a.held("theta")
	return ssmdSearch{
		model: chain, held: held, quantity: "Q", hasExact: !chain.DistributionFree,
		decisions: func(p ssmd.Plan) []Decision {
			point := chain.Buyers[0].ReorderPoint(p.LeadTimes[0], p.SafetyFactors[0])
			return slices.Concat(ssmdOrderDecisions(p), ssmdInvestmentDecisions(p), []Decision{{Name: "R", Value: point}})
		},
		annotate: func(s *Solution, _ ssmd.Plan) {
			s.Notes = []string{"R is the reorder point."}
			if !chain.DistributionFree {
				return
			}
			if evai, err := chain.EVAI(held); err == nil {
				s.Decisions = append(s.Decisions, Decision{Name: "EVAI", Value: evai})
				s.Notes = append(s.Notes, "EVAI is what this plan costs over the best one if demand turns out to be normal.")
			}
		},
	}.solve(a)
}
