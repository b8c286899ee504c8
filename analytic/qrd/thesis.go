package qrd

import (
	"errors"
	"fmt"
	"math"
)

// Original is the model that Kanchanapiboon (2009) starts from: eq. 3.4 and
// 3.26, with the last three terms of 3.26 inside its X4/10 bracket as in Table
// B.1. V1 and V2 do not apply for Q > Z·B2. Eq. 3.26 is printed for
// B1 < 2·Z·B2; it is used beyond that too, as the 50 experiments go beyond.
func Original(p Params) Costs { return approximate(p, thesis.originalV1, thesis.originalV2) }

// Revised is the model of Kanchanapiboon (2009) as the cost components of its
// Table B.1 compute it. V1 and V2 do not apply for Q > Z·B2.
func Revised(p Params) Costs { return approximate(p, thesis.revisedV1, thesis.revisedV2) }

// thesis holds the terms that both approximations share, under their symbols
// in §3.1.3. Its methods add up areas under the stock curve over one cycle.
type thesis struct {
	Params
	x1, y1 float64 // whole and fractional orders in a cycle
	x3     float64 // orders shipped while the seller produces
	run    float64 // N·B1, what the seller makes in a cycle with production
	gap    float64 // Q/(Z·δ2), the time between orders
}

func approximate(p Params, v1, v2 func(thesis) Cost) Costs {
	if err := p.check(); err != nil {
		return noCosts(err)
	}
	q, c := p.OrderQuantity, p.draw()
	if exceeds(q, c) {
		none := Cost{Err: fmt.Errorf("order quantity Q = %.10g is above Z·B2 = %.10g, where the published formula is dimensionally inconsistent", q, c)}
		return Costs{none, none, p.ordering()}
	}
	t := thesis{Params: p, x1: floor(c / q), gap: q / p.drawRate()}
	t.y1 = max(0, c/q-t.x1)
	t.run = math.Ceil(c/p.SellerBatch*(1-tie)) * p.SellerBatch
	t.x3 = min(floor(t.run/p.SellerRate/t.gap), t.x1)
	costs := Costs{v1(t), v2(t), p.ordering()}
	if !(p.HoursPerTimeUnit > 0) {
		costs.V2 = Cost{Err: errors.New("the formula counts in hours, and the hours in a time unit are not given")}
	}
	return costs
}

func (t thesis) price(areas ...Component) Cost { return sum(t.HoldingCost/t.cycle(), areas...) }

func (t thesis) originalV1() Cost { return t.buyer(1 - t.y1) }

func (t thesis) revisedV1() Cost { return t.buyer(0.5) }

// buyer is V1 when the share left of an order remains while the buyer rests.
func (t thesis) buyer(left float64) Cost {
	q := t.OrderQuantity
	return t.price(
		Component{"reorder", t.BuyerReorderPoint * t.cycle()},
		Component{"complete_cycles", t.x1 * q / 2 * t.gap},
		Component{"partial_cycle", t.y1 * q / 2 * t.gap},
		Component{"static", left * q * t.rest()})
}

// steps is the area under a stock that falls by Q, n times.
func (t thesis) steps(n float64) float64 { return n * (n + 1) / 2 * t.OrderQuantity * t.gap }

func (t thesis) originalV2() Cost {
	q, x1, x3 := t.OrderQuantity, t.x1, t.x3
	x4 := floor(10*t.draw()/t.run) + 1
	unshipped := t.run - x3*q
	production := q*t.gap*(0.5*x3*x3*t.SellerRate/t.drawRate()-x1*x3+0.5) - unshipped*unshipped/(2*t.SellerRate)
	residual := (t.run-x1*q)*(t.cycle()-(x3+0.5)*t.gap) +
		(t.run-t.draw())*(10/x4-1)/t.HoursPerTimeUnit // G16 is a quantity, not an area
	return t.price(
		Component{"reorder", t.SellerReorderPoint * t.cycle()},
		Component{"replenishment", t.steps(x1)},
		Component{"production", x4 / 10 * production},
		Component{"residual", x4 / 10 * residual})
}

func (t thesis) revisedV2() Cost {
	q, x3, b2 := t.OrderQuantity, t.x3, t.BuyerBatch
	x4 := t.draw() / t.run
	overrun := t.run/t.SellerRate - x3*q/t.BuyerRate // without Z, as printed
	production := x3*t.BuyerRate/2*t.gap*t.gap +
		x3*(x3-1)*q*t.gap*(t.SellerRate/t.drawRate()-1) +
		t.steps(t.x1-x3) - t.SellerRate*overrun*overrun/2 +
		b2*(t.cycle()-x3*t.gap) +
		0.4*x3*q/t.PartsPerUnit/t.HoursPerTimeUnit // a quantity, not an area
	return t.price(
		Component{"reorder", t.SellerReorderPoint * t.cycle()},
		Component{"production", x4 * production},
		Component{"no_production", (1 - x4) * (t.steps(t.x1) + 0.2*b2*t.cycle())})
}
