package scenarios

import (
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func init() {
	policyTypes = append(policyTypes, as[sim.Policy]("planned_batches", func(f *form, p *policies.PlannedBatches) {
		required(f, "reorder_point", &p.ReorderPoint, amount, "The stock on hand below which idle production starts a batch.")
		required(f, "batches", &p.Batches, listOf(number(Number, positive)), "The batch size of each period in turn; it starts again at its end.")
		required(f, "period", &p.Period, number(Duration, positive), "The time for which each size holds.")
	}))
}
