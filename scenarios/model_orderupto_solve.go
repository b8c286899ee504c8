package scenarios

import (
	_ "embed"
	"errors"
	"fmt"
	"slices"

	"github.com/echelon/echelon/analytic/orderupto"
)

//go:embed cases/order-up-to.csv
var orderUpToCases []byte

type orderUpToMethod func(orderupto.Params, orderupto.Held) (orderupto.Solution, error)

func solveOrderUpTo(a *args) (solutions []Solution) {
	p := orderUpToParams(a, orderUpToParty(a))
	given := func(key string) *float64 {
		if !a.has(key) {
			return nil
		}
		return new(a.number(key))
	}
	held := orderupto.Held{Cycle: given("R"), Level: given("S"), SafetyFactor: given("k")}
	add := func(name string, method orderUpToMethod, status string) {
		if !a.wants(name) || a.failed() {
			return
		}
		found := orderUpToSolve(a, method, p, held)
		if a.failed() {
			return
		}
		s := Solution{
			Method: name, Status: status, Objective: found.Cost.Total(), TrueObjective: new(p.Exact(found.Policy).Total()),
			Decisions:  []Decision{{Name: "R", Value: found.Cycle}, {Name: "S", Value: found.Level}, {Name: "k", Value: p.SafetyFactor(found.Policy)}},
			Components: orderUpToTerms(p.Party, found.Cost),
		}
		switch {
		case !found.AtTarget:
		case p.Target == 0:
			s.Status += "; shortage is so cheap that only the limit of k ≥ 0 holds the level up"
		default:
			s.Status += "; the service target binds"
		}
		if name != methodReoptimized {
			orderUpToBargain(a, &s, method)
		}
		solutions = append(solutions, s)
	}

	algorithm := "RK_Buyer"
	if p.Party == orderupto.Supplier {
		algorithm = "RK_Supplier"
	}
	if held != (orderupto.Held{}) {
		algorithm = "the minimum of the published cost"
	}
	add(methodPublished, orderupto.Params.RK, algorithm)
	if rk, _ := p.RK(held); rk.AtTarget && held == (orderupto.Held{}) || a.method == methodReoptimized {
		add(methodReoptimized, orderupto.Params.Reoptimized, "the minimum of the published cost, which Step 4 misses")
	}
	add(methodOptimal, orderupto.Params.Optimal, "the minimum of the exact cost under "+a.choice("demand_process")+" demand")
	return solutions
}

func orderUpToSolve(a *args, method orderUpToMethod, p orderupto.Params, held orderupto.Held) orderupto.Solution {
	s, err := method(p, held)
	switch b, h := orderUpToKey(a, p.Party, "b"), orderUpToKey(a, p.Party, "h"); {
	case errors.Is(err, orderupto.ErrCheapShortage):
		a.refuse(b, fmt.Sprintf("with %s and %s, %v", a.show(b), a.show(h), err), "raise it, give R and S, or give the buyer a k_target")
	case errors.Is(err, orderupto.ErrLowLevel):
		a.refuse("S", err.Error()+", so no cycle is best", "raise it, or give R")
	case err != nil:
		a.refuse("R", "cannot be found: "+err.Error(), "")
	}
	return s
}

var orderUpToGameCosts = []string{"TCb_Rb", "TCb_Rs", "TCs_Rs", "TCs_Rb"}

func orderUpToHasGameCosts(a *args) bool { return slices.ContainsFunc(orderUpToGameCosts, a.has) }

// orderUpToBargain adds the game to a solution: once with given costs, or with the costs of the solution's own method.
func orderUpToBargain(a *args, s *Solution, method orderUpToMethod) {
	game := orderupto.Game{Increment: 1 / a.calendar.duration(1, "year")}
	if a.has("offer_increment") {
		game.Increment = a.number("offer_increment")
	}
	switch {
	case orderUpToHasGameCosts(a):
		if s.Method != methodPublished && a.method == "" {
			return
		}
		game.BuyerOwn, game.BuyerOther = a.number("TCb_Rb"), a.number("TCb_Rs")
		game.SupplierOwn, game.SupplierOther = a.number("TCs_Rs"), a.number("TCs_Rb")
		orderUpToPlay(s, "the given costs", game)
		game.Infeasible = true
		orderUpToPlay(s, "the given costs", game)
	case a.flag("bargain"):
		buyer, supplier := orderUpToParams(a, orderupto.Buyer), orderUpToParams(a, orderupto.Supplier)
		buyers, suppliers := orderUpToSolve(a, method, buyer, orderupto.Held{}), orderUpToSolve(a, method, supplier, orderupto.Held{})
		if a.failed() {
			return
		}
		yielding := orderUpToSolve(a, method, buyer, orderupto.Held{Cycle: &suppliers.Cycle})
		game.BuyerOwn, game.BuyerOther = buyers.Cost.Total(), yielding.Cost.Total()
		game.SupplierOwn = suppliers.Cost.Total()
		game.SupplierOther = orderUpToSolve(a, method, supplier, orderupto.Held{Cycle: &buyers.Cycle}).Cost.Total()
		source := "the exact costs"
		if s.Method == methodPublished {
			// The paper ties k to the cycle by eq. 27. A buyer who is free to raise S can meet its target at any cycle.
			source, game.Infeasible = "the published costs", yielding.AtTarget && buyer.Target > 0
		}
		s.Tables = append(s.Tables, Table{
			Title: "The parties, by " + source, Columns: []string{"party", "own cycle", "cost at it", "cost at the other's", "delta"},
			Rows: []Row{
				{"buyer", []float64{buyers.Cycle, game.BuyerOwn, game.BuyerOther, game.Delta(orderupto.Buyer)}},
				{"supplier", []float64{suppliers.Cycle, game.SupplierOwn, game.SupplierOther, game.Delta(orderupto.Supplier)}},
			},
		})
		orderUpToPlay(s, source, game)
	}
}

// orderUpToPlay tabulates a game under both rules, with either leader.
func orderUpToPlay(s *Solution, source string, game orderupto.Game) {
	t := Table{
		Title:   "Bargaining with " + source + ", Case 1: the buyer may take the supplier's cycle",
		Columns: []string{"rule and leader", "buyer's cost", "supplier's cost", "paid to the buyer"},
	}
	s.Notes = []string{"Whoever pays keeps its own cycle; a negative payment is the buyer's."}
	if game.Infeasible {
		t.Title = "Bargaining with " + source + ", Case 2: the supplier's cycle breaks the buyer's target"
		s.Notes = append(s.Notes, "In Case 2 a supplier who knows that the buyer cannot accept holds out, "+
			"so backward induction ends only when its whole delta is covered.")
	}
	for _, rule := range []struct {
		name string
		play func(orderupto.Game) orderupto.Deal
	}{{"published", orderupto.Game.Published}, {"backward induction", orderupto.Game.BackwardInduction}} {
		for leader, name := range []string{orderupto.Buyer: "buyer", orderupto.Supplier: "supplier"} {
			game.Leader = orderupto.Party(leader)
			deal := rule.play(game)
			if deal.Winner == orderupto.Buyer {
				deal.Payment = -deal.Payment
			}
			t.Rows = append(t.Rows, Row{rule.name + ", " + name + " leads", []float64{deal.BuyerCost, deal.SupplierCost, deal.Payment}})
		}
	}
	s.Tables = append(s.Tables, t)
}
