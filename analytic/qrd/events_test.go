package qrd

import (
	"fmt"
	"math/big"
)

func add(a, b *big.Rat) *big.Rat { return new(big.Rat).Add(a, b) }
func sub(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }
func rat(x float64) *big.Rat     { return new(big.Rat).SetFloat64(x) }

// simulate follows the process event by event in exact fractions until its state
// repeats. It returns the mean stocks, or that an order found the seller short.
func simulate(p Params) (buyerMean, sellerMean float64, waited bool) {
	q, r1, r2 := rat(p.OrderQuantity), rat(p.SellerReorderPoint), rat(p.BuyerReorderPoint)
	cycle, zero := quo(rat(p.BuyerBatch), rat(p.Demand)), rat(0)
	seller, buyer, toMake := r1, r2, zero
	sellerArea, buyerArea := zero, zero
	type mark struct{ now, sellerArea, buyerArea *big.Rat }
	seen := map[string]mark{}
	for now := zero; ; now = add(now, cycle) {
		state := fmt.Sprint(seller, buyer, toMake)
		if m, ok := seen[state]; ok {
			buyerMean, _ = quo(sub(buyerArea, m.buyerArea), sub(now, m.now)).Float64()
			sellerMean, _ = quo(sub(sellerArea, m.sellerArea), sub(now, m.now)).Float64()
			return buyerMean, sellerMean, false
		}
		seen[state] = mark{now, sellerArea, buyerArea}
		toDraw := rat(p.PartsPerUnit * p.BuyerBatch)
		for remaining := cycle; remaining.Sign() > 0; {
			if buyer.Cmp(r2) <= 0 {
				if seller.Cmp(q) < 0 {
					return 0, 0, true
				}
				seller, buyer = sub(seller, q), add(buyer, q)
			}
			if toMake.Sign() == 0 && seller.Cmp(r1) < 0 {
				toMake = rat(p.SellerBatch)
			}
			dt, making, drawing := remaining, zero, zero
			until := func(amount, rate *big.Rat) {
				if t := quo(amount, rate); t.Cmp(dt) < 0 {
					dt = t
				}
			}
			if toMake.Sign() > 0 {
				making = rat(p.SellerRate)
				until(toMake, making)
			}
			if toDraw.Sign() > 0 {
				drawing = rat(p.PartsPerUnit * p.BuyerRate)
				until(toDraw, drawing)
				until(sub(buyer, r2), drawing)
			}
			made, drawn := mul(making, dt), mul(drawing, dt)
			sellerArea = add(sellerArea, mul(add(seller, quo(made, rat(2))), dt))
			buyerArea = add(buyerArea, mul(sub(buyer, quo(drawn, rat(2))), dt))
			seller, toMake = add(seller, made), sub(toMake, made)
			buyer, toDraw = sub(buyer, drawn), sub(toDraw, drawn)
			remaining = sub(remaining, dt)
		}
	}
}
