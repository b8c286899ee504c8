package consignment

import (
	"math"
	"math/rand/v2"
	"testing"
)

func randomParams(r *rand.Rand) Params {
	c := 1 + 20*r.Float64()
	return Params{
		Mean: 50 + 100*r.Float64(), SD: 150 * r.Float64(), Normal: r.IntN(2) == 0,
		UnitCost: c, WholesalePrice: c * (1 + r.Float64()), Price: c * (1 + 2*r.Float64()),
		RetailerHolding: 0.1 + 15*r.Float64(), ManufacturerHolding: 15 * r.Float64(),
		RetailerShortage: 5 * r.Float64(), ManufacturerShortage: 20 * r.Float64(),
	}
}

func TestQuantitiesBeatAGrid(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	for range 200 {
		p := randomParams(r)
		for _, f := range []Form{Exact, Published} {
			consigned := func(q float64) Outcome { return p.Consignment(f, Contract{Quantity: q, Commission: p.Commission(f)}) }
			for _, goal := range []struct {
				name     string
				unitCost float64
				profit   func(float64) float64
			}{
				{"wholesale", p.WholesalePrice, func(q float64) float64 { return p.Wholesale(f, q).Retailer }},
				{"joint", p.UnitCost, func(q float64) float64 { return consigned(q).Joint() }},
				{"the retailer's under the commission", p.UnitCost, func(q float64) float64 { return consigned(q).Retailer }},
			} {
				best, err := p.Quantity(f, goal.unitCost)
				if err != nil {
					if f == Exact || p.holding() > p.Price-goal.unitCost {
						t.Fatalf("%+v: %v", p, err)
					}
					continue
				}
				for q := 0.0; q < 1000; q += 2 {
					if goal.profit(q) > goal.profit(best)+1e-8 {
						t.Fatalf("form %d, %s profit, %+v: %g beats %g", f, goal.name, p, q, best)
					}
				}
			}
		}
	}
}

func TestWorstDemandHasTheMomentsAndReachesTheBound(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	for range 200 {
		p, q := randomParams(r), 300*r.Float64()
		p.Normal = false
		low, high, chance := p.WorstDemand(q)
		_, _, short := p.units(Exact, q)
		for _, gap := range []float64{
			low + chance*(high-low) - p.Mean, (high-low)*math.Sqrt(chance*(1-chance)) - p.SD, chance*(high-q) - short,
		} {
			if math.Abs(gap) > 1e-8 {
				t.Fatalf("%+v at %g: off by %g", p, q, gap)
			}
		}
	}
}

func TestTheRetailerNeverLosesByConsignment(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	for range 200 {
		p := randomParams(r)
		bought, _ := p.Quantity(Exact, p.WholesalePrice)
		c := Contract{Quantity: 200 * r.Float64(), Commission: p.Commission(Exact)}
		fee, reduced := p.Fee(Exact, c, bought)
		c.Fee = fee
		if gain := p.Consignment(Exact, c).Retailer - p.Wholesale(Exact, bought).Retailer; math.Abs(gain) > 1e-8 || reduced < fee {
			t.Fatalf("%+v: gain %g, fee %g reduced to %g", p, gain, fee, reduced)
		}
	}
}
