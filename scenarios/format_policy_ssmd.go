package scenarios

import (
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

func init() {
	policyTypes = append(policyTypes, as[sim.Policy]("ssmd", func(f *form, p *policies.SSMD) {
		required(f, "shipment", &p.Shipment, number(Number, positive), "The quantity Q that the buyers together take at one time.")
		required(f, "deliveries", &p.Deliveries, whole(positive), "The number m of shipments made in one setup.")
		field(f, "allowance", &p.Allowance, amount, "What each run makes beyond its shipments, to cover decay.")
		field(f, "interval", &p.Interval, duration, "The expected time between shipments, by which runs are timed.")
		field(f, "head_start", &p.HeadStart, duration, "How long before its first shipment is expected a run starts.")
		field(f, "reorder_point", &p.ReorderPoint, signedAmount, "In place of an interval, the echelon position at or below which a run starts.")
	}))
}
