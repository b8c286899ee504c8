package scenarios

import (
	"errors"
	"fmt"

	"github.com/echelon/echelon/analytic/earlyorder"
)

const (
	earlyOrderIntegrated  = "integrated"
	earlyOrderSidePayment = "side_payment"
)

func solveEarlyOrder(a *args) (solutions []Solution) {
	p := earlyOrderParams(a)
	held := earlyorder.Held{Shipments: int(a.held("n")), Quantity: a.held("Q")}
	if a.has("T") {
		held.LeadTime = new(a.number("T"))
	}
	for _, method := range []string{methodPublished, methodOptimal, earlyOrderSidePayment, earlyOrderIntegrated} {
		if !a.wants(method) || method == earlyOrderIntegrated && a.has("T") && a.number("T") > 0 {
			continue
		}
		s, err := earlyOrderSolution(p, held, method)
		if err != nil {
			a.refuse("n", "has no optimum: "+err.Error(), "check that M, F, Sv and hv are as meant")
			return nil
		}
		solutions = append(solutions, s)
	}
	return solutions
}

func earlyOrderSolution(p earlyorder.Params, held earlyorder.Held, method string) (Solution, error) {
	e := earlyorder.Exact
	if method == methodPublished {
		e = earlyorder.Published
	}
	before, err := e.Integrated(p)
	if err != nil {
		return Solution{}, err
	}
	s := Solution{Method: method}
	var plan earlyorder.Plan
	switch method {
	case earlyOrderIntegrated:
		held.LeadTime, s.Status = new(0.0), "the least joint cost without ordering early"
		plan, err = e.SidePayment(p, held)
	case earlyOrderSidePayment:
		s.Status = "the least joint cost, whoever loses by it"
		plan, err = e.SidePayment(p, held)
	default:
		if s.Status = "the least joint cost at which neither party loses"; method == methodPublished {
			s.Status += ", by the paper's expectations"
		}
		if plan, err = e.Coordinated(p, before, held); errors.Is(err, earlyorder.ErrNoAgreement) {
			s.Status = "the least joint cost; with the decisions given, one party always loses"
			plan, err = e.SidePayment(p, held)
		}
	}
	if err != nil {
		return Solution{}, err
	}
	cost, old := e.Cost(p, plan), e.Cost(p, before)
	s.Objective, s.TrueObjective = cost.Joint(), new(earlyorder.Exact.Cost(p, plan).Joint())
	s.Components = append(earlyOrderOperating(cost), Component{"production", cost.Production}, Component{"risk", cost.BuyerRisk + cost.VendorRisk})
	buyer, vendor := cost.Gains(old)
	// A party that is held at its limit shows a gain of 0 and not its rounding error.
	for _, gain := range []*float64{&buyer, &vendor} {
		if noise := 1e-9 * old.Buyer(); -noise < *gain && *gain < noise {
			*gain = 0
		}
	}
	s.Decisions = []Decision{
		{Name: "n", Value: float64(plan.Shipments)}, {Name: "Q", Value: plan.Quantity}, {Name: "T", Value: plan.LeadTime},
		{Name: "buyer_saving", Value: buyer}, {Name: "vendor_gain", Value: vendor}, {Name: "system_gain", Value: buyer + vendor},
	}
	if method == methodPublished {
		s.Tables = []Table{earlyOrderTable(p, before, plan, old, cost)}
	}
	if method != earlyOrderIntegrated {
		s.Notes = earlyOrderNotes(p, plan, method, buyer, vendor)
	}
	return s, nil
}

func earlyOrderTable(p earlyorder.Params, before, after earlyorder.Plan, old, cost earlyorder.Cost) Table {
	row := func(label string, plan earlyorder.Plan, c earlyorder.Cost) Row {
		return Row{label, []float64{float64(plan.Shipments), plan.Quantity, plan.LeadTime, p.Terms(plan.LeadTime).Price, c.Buyer(), c.Vendor(), c.VendorProfit()}}
	}
	return Table{
		Title:   "Before and after ordering early, by the paper's formulas",
		Columns: []string{"plan", "n", "Q", "T", "price", "buyer's cost", "vendor's cost", "vendor's profit"},
		Rows:    []Row{row("integrated", before, old), row("coordinated", after, cost)},
	}
}

func earlyOrderNotes(p earlyorder.Params, plan earlyorder.Plan, method string, buyer, vendor float64) (notes []string) {
	loser, winner, loss, gain := "vendor", "buyer", -vendor, buyer
	if buyer < vendor {
		loser, winner, loss, gain = "buyer", "vendor", -buyer, vendor
	}
	switch {
	case loss > 0 && gain > loss:
		notes = append(notes, fmt.Sprintf("Under %s both gain if the %s pays the %s between %s and %s.", method, winner, loser, figure(loss), figure(gain)))
	case loss > 0:
		notes = append(notes, "Under "+method+" the two together are worse off than under the integrated optimum, so no payment can satisfy both.")
	case loss == 0 && gain > 0 && method == methodOptimal:
		notes = append(notes, fmt.Sprintf("Under optimal the %s only breaks even, which limits the joint gain; a side payment lifts that limit.", loser))
	}
	if plan.LeadTime >= p.LongestLeadTime()*(1-1e-9) {
		notes = append(notes, "T is at its upper limit: the risk costs are too small to stop it sooner.")
	}
	return notes
}
