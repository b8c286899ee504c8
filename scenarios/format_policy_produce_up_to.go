package scenarios

import (
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func init() {
	policyTypes = append(policyTypes, as[sim.Policy]("produce_up_to", func(f *form, p *policies.ProduceUpTo) {
		required(f, "level", &p.Level, number(Number, positive), "The stock S to have when each period ends.")
		required(f, "review_period", &p.Period, number(Duration, positive), "The time R between shipments.")
		required(f, "rate", &p.Rate, number(Rate, positive), "The production rate, from which it works out the latest start.")
	}))
}
