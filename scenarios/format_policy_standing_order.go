package scenarios

import (
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func init() {
	policyTypes = append(policyTypes, as[sim.Policy]("standing_order", func(f *form, p *policies.StandingOrder) {
		required(f, "quantity", &p.Quantity, number(Number, positive), "The size of every order, whatever the stock.")
		required(f, "period", &p.Period, number(Duration, positive), "The time between orders.")
		field(f, "offset", &p.Offset, duration, "The time of the first order.")
	}))
}
