package orderupto

import "math"

// Game is the bargaining over whose cycle to use. The parties take turns to offer
// 1, 2, 3, … increments for their own cycle, and neither may walk away.
type Game struct {
	// Each party's cost at its own cycle and at the other's.
	BuyerOwn, BuyerOther       float64
	SupplierOwn, SupplierOther float64
	Leader                     Party // makes the first offer
	// Infeasible is the paper's Case 2: the supplier's cycle breaks the buyer's
	// service target, so the buyer accepts no offer.
	Infeasible bool
	Increment  float64 // above zero; the paper's is 1
}

// Deal is how a game ends.
type Deal struct {
	Winner                  Party // keeps its cycle, and pays
	Payment                 float64
	BuyerCost, SupplierCost float64 // with the payment
}

// Delta is δ, what the other's cycle adds to a party's cost.
func (g Game) Delta(party Party) float64 {
	if party == Buyer {
		return g.BuyerOther - g.BuyerOwn
	}
	return g.SupplierOther - g.SupplierOwn
}

func (party Party) other() Party { return Buyer + Supplier - party }

// receiver is the party to whom the nth offer is made.
func (g Game) receiver(n float64) Party {
	if math.Mod(n, 2) == 0 {
		return g.Leader
	}
	return g.Leader.other()
}

// firstOffer is the number of the first offer to a party of at least that amount.
func (g Game) firstOffer(to Party, amount float64) float64 {
	n := max(math.Ceil(amount/g.Increment*(1-1e-12)), 1)
	if g.receiver(n) != to {
		n++
	}
	return n
}

// accept ends the game at the nth offer.
func (g Game) accept(n float64) Deal {
	payment := n * g.Increment
	if g.receiver(n) == Buyer {
		return Deal{Supplier, payment, g.BuyerOther - payment, g.SupplierOwn + payment}
	}
	return Deal{Buyer, payment, g.BuyerOwn + payment, g.SupplierOther - payment}
}

func (d Deal) cost(party Party) float64 {
	if party == Buyer {
		return d.BuyerCost
	}
	return d.SupplierCost
}

// Published follows the paper's rule: the first party to be offered half its δ accepts.
func (g Game) Published() Deal {
	n := g.firstOffer(Supplier, g.Delta(Supplier)/2)
	if !g.Infeasible {
		n = min(n, g.firstOffer(Buyer, g.Delta(Buyer)/2))
	}
	return g.accept(n)
}

// BackwardInduction is the outcome when both know both δ, and an indifferent party accepts.
//
// If the buyer cannot accept, the supplier risks nothing by refusing, and would do so for
// ever. That game is taken to end with the first offer that covers the supplier's whole δ.
func (g Game) BackwardInduction() Deal {
	if g.Infeasible {
		return g.accept(g.firstOffer(Supplier, g.Delta(Supplier)))
	}
	// From here on, each would rather take an offer than pay the next.
	n := g.firstOffer(Buyer, max(g.Delta(Buyer), g.Delta(Supplier))/2)
	deal := g.accept(n)
	// Earlier offers are smaller, so once both have refused one they refuse them all.
	for refusals := 0; refusals < 2 && n > 1 && n-1 < n; {
		n--
		if now, party := g.accept(n), g.receiver(n); now.cost(party) <= deal.cost(party) {
			deal, refusals = now, 0
		} else {
			refusals++
		}
	}
	return deal
}
