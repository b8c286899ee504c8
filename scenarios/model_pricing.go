package scenarios

import (
	_ "embed"
	"errors"
	"fmt"
	"slices"

	"github.com/echelon/echelon/analytic/ssmd"
)

//go:embed cases/pricing.csv
var pricingCases []byte

func init() {
	registerModel(&Model{
		Name: "pricing", Title: "A retailer who sets the price, and a vendor who follows", Source: "Majumder (2016), ch. 6",
		Cases:    pricingCases,
		timeUnit: "year", calendar: ssmdCalendar,
		Parameters: slices.Concat([]Parameter{
			{Name: "demand_intercept", Symbol: "a", Kind: Rate, sign: positive, Meaning: "The mean demand at a price of 0; at a price p it is a − b·p − c·p²."},
			{Name: "demand_slope", Symbol: "b", Kind: Rate, Meaning: "The demand lost per unit of price."},
			{Name: "demand_curvature", Symbol: "c", Kind: Rate, Default: "0", Meaning: "The demand lost per unit of the price squared."},
			ssmdRate,
			{Name: "setup_cost", Symbol: "S", Meaning: "The vendor's cost per setup."},
			{Name: "buyer_unit_cost", Symbol: "Cb", sign: positive, Optional: true,
				Meaning: "What the retailer pays per unit; without it, the cost at which it orders the vendor's own best lot."},
			{Name: "price", Symbol: "p", sign: positive, Decision: true, Meaning: "The retailer's selling price."},
		}, ssmdBuyerParameters),
		check: checkPricing, build: buildPricing, solve: solvePricing,
	})
}

func pricingMarket(a *args) ssmd.Market {
	return ssmd.Market{
		Vendor:   ssmd.Vendor{Rate: a.number("P"), SetupCost: a.number("S"), Holding: a.number("rv") * a.number("Cv")},
		UnitCost: a.number("Cv"), Retailer: ssmdBuyer(a), HoldingRate: a.number("rb"), PurchaseCost: a.held("Cb"),
		Intercept: a.number("a"), Slope: a.number("b"), Curvature: a.number("c"), DistributionFree: a.choice("distribution") == "free",
	}
}

func checkPricing(a *args) {
	market := pricingMarket(a)
	switch demand := market.Demand(a.held("p")); {
	case market.Slope+market.Curvature == 0:
		a.refuse("b", "b and c are both 0, so there is no optimum: demand ignores the price", "for a fixed demand, use the model ssmd")
	case market.PurchaseCost == 0 && market.Vendor.SetupCost*market.Vendor.Holding == 0:
		a.refuse("Cb", "cannot be derived, since a vendor without a setup or holding cost has no best lot", "give Cb")
	case !a.has("p"):
	case demand <= 0:
		a.refuse("p", a.show("p")+" leaves no demand", fmt.Sprintf("keep it below %.6g", market.MaxPrice()))
	case demand >= market.Vendor.Rate:
		a.refuse("p", fmt.Sprintf("%s brings a demand of %.6g, which %s cannot keep up with", a.show("p"), demand, a.show("P")), "")
	}
}

func buildPricing(a *args) built {
	market, deal := pricingMarket(a), ssmd.Deal{Plan: ssmdOrderPlan(a), Price: a.number("p")}
	deal.Rate, deal.SetupCost = market.Vendor.Rate, market.Vendor.SetupCost
	s := ssmdChainSystem(market.Chain(deal), deal.Plan)
	s.buyers[0].Name, s.links[0].To = "retailer", "retailer"
	s.buyers[0].Price, s.links[0].Price, s.vendor.Production.UnitCost = deal.Price, market.Purchase(deal), market.UnitCost
	b := s.buildRandom(a, market.DistributionFree)

	// Profits take the place of the total cost.
	profits := []Quantity{sumOf("retailer_profit", "retailer.profit"), sumOf("vendor_profit", "vendor.profit"), sumOf("sales", "retailer.revenue")}
	for i := range b.variants {
		b.variants[i].Quantities = slices.Concat(b.variants[i].Quantities, profits)
	}
	var formulas []Formula
	for _, f := range b.formulas {
		if f.Quantity != "total_cost" {
			formulas = append(formulas, f)
			continue
		}
		costs := s.published
		if f.Name == "exact" {
			costs = s.exact
		}
		retailer, vendor := market.Profits(deal, costs)
		add := func(quantity string, value float64) {
			formulas = append(formulas, Formula{Name: f.Name, Quantity: quantity, Variant: f.Variant, Value: value})
		}
		add("sales", deal.Price*market.Demand(deal.Price))
		add("retailer_profit", retailer)
		add("vendor_profit", vendor)
	}
	b.formulas = formulas
	return b
}

func solvePricing(a *args) (solutions []Solution) {
	market, held := pricingMarket(a), ssmd.Deal{Plan: ssmdHeldOrderPlan(a), Price: a.held("p")}
	if a.failed() {
		return nil
	}
	best, err := market.Optimal(held)
	switch {
	case errors.Is(err, ssmd.ErrNoProfit):
		a.refuse("Cb", err.Error(), fmt.Sprintf("demand ends at a price of %.6g", market.MaxPrice()))
	case errors.Is(err, ssmd.ErrNoAgreement):
		a.refuse("Cb", "is not given, and there is no optimum: "+err.Error(), "give Cb")
	case errors.Is(err, ssmd.ErrCapacity):
		a.refuse("P", "there is no optimum: "+a.show("P")+" cannot keep up with the demand at the retailer's best price", "raise P, or give a higher price p")
	case err != nil:
		ssmdRefuse(a, err, "Q")
	}
	if err != nil {
		return nil
	}
	if a.wants(methodPublished) {
		if deal, err := market.Published(held); err != nil {
			a.warn("there is no published solution: " + err.Error())
		} else {
			solutions = append(solutions, pricingSolution(market, deal, methodPublished, ssmdPublishedStatus))
		}
	}
	if a.wants(methodOptimal) {
		s := pricingSolution(market, best, methodOptimal, "the retailer's greatest profit over all prices, lots and lead times, with the vendor's best reply")
		s.Notes = []string{"The profit and its terms are the retailer's. D is its demand, and R its reorder point."}
		if market.PurchaseCost == 0 {
			s.Status = "the best price and lot of a retailer who takes Cb as given, at the Cb that they imply, with the vendor's best reply"
			s.Notes = append(s.Notes, "Cb is derived so that the retailer orders the vendor's best lot for single delivery; give Cb to fix it. "+
				"Offered the same Cb as a fixed price, the retailer may earn more with another lead time. "+
				"Holding p higher can also show more profit, because the derived Cb falls with demand.")
		}
		if retailer, vendor := market.Profits(best, market.Chain(best).PublishedCost(best.Plan)); min(retailer, vendor) < 0 {
			s.Notes = append(s.Notes, "One party makes a loss, and would do better not to trade.")
		}
		solutions = append(solutions, s)
	}
	return solutions
}

func pricingSolution(market ssmd.Market, deal ssmd.Deal, method, status string) Solution {
	chain, purchase, demand := market.Chain(deal), market.Purchase(deal), market.Demand(deal.Price)
	costs := chain.PublishedCost(deal.Plan)
	retailer, vendor := market.Profits(deal, costs)
	s := Solution{
		Method: method, Status: status, Objective: retailer, TrueObjective: &retailer, Maximize: true,
		Components: []Component{{"sales", deal.Price * demand}, {"purchases", -purchase * demand}},
		Decisions: slices.Concat([]Decision{{Name: "p", Value: deal.Price}}, ssmdOrderDecisions(deal.Plan), []Decision{
			{Name: "R", Value: chain.Buyers[0].ReorderPoint(deal.LeadTimes[0], deal.SafetyFactors[0])},
			{Name: "Cb", Value: purchase}, {Name: "D", Value: demand}, {Name: "vendor_profit", Value: vendor}, {Name: "joint_profit", Value: retailer + vendor},
		}),
	}
	costs.Setup, costs.VendorHolding = 0, 0
	for _, c := range ssmdComponentsOf(costs) {
		s.Components = append(s.Components, Component{c.Name, -c.Value})
	}
	return s
}
