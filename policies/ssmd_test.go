package policies_test

import (
	"math"
	"strings"
	"testing"

	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// ssmdChain has a demand of 600 met in shipments of 130, which the vendor makes at a rate of 2000.
func ssmdChain(vendor policies.SSMD) sim.Network {
	return sim.Network{
		Nodes: []sim.Node{
			{Name: "vendor", Policy: vendor, Production: &sim.Production{Rate: 2000}},
			{Name: "buyer", Policy: policies.ReorderQuantity{Quantity: 130}, Demand: sim.ConstantDemand{Rate: 600}},
		},
		Links: []sim.Link{{From: "vendor", To: "buyer", WholeOrders: true}},
	}
}

func ssmdWant(t *testing.T, network sim.Network, run sim.Run, want map[string]float64) {
	t.Helper()
	s, err := sim.New(network, run)
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Replicate(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	for name, x := range want {
		if got, _ := r.Value(name); !(math.Abs(got-x) <= 1e-8*max(x, 1)) {
			t.Errorf("%+v: %s = %.10g, want %.10g", network.Nodes[0].Policy, name, got, x)
		}
	}
}

// The mean stock of a just-in-time vendor is (Q/2)(m(1 − D/P) − 1 + 2D/P), after Joglekar (1988).
func TestSSMDHoldsTheJustInTimeStock(t *testing.T) {
	for m := 1; m <= 8; m++ {
		stock := 65 * (float64(m)*0.7 - 0.4)
		for _, c := range []struct {
			policy policies.SSMD
			early  float64 // each unit waits this much longer
		}{
			{policies.SSMD{Interval: 130.0 / 600, HeadStart: 0.065}, 0},
			{policies.SSMD{Interval: 130.0 / 600, HeadStart: 0.1}, 0.035},
			{policies.SSMD{Interval: 130.0 / 600, HeadStart: 1}, 130.0/600 - 0.065},
			{policies.SSMD{ReorderPoint: 600 * 0.065}, 0},
		} {
			c.policy.Shipment, c.policy.Deliveries = 130, m
			ssmdWant(t, ssmdChain(c.policy), sim.Run{UntilRepeat: true}, map[string]float64{
				"vendor.on_hand": stock + 600*c.early, "vendor.batches": 600 / (130 * float64(m)), "buyer.backlog": 0,
			})
		}
	}
}

// Without a head start, the first of three shipments is 0.065 late, and 39 of 390 units are short.
func TestSSMDWithoutHeadStartMakesToOrder(t *testing.T) {
	network := ssmdChain(policies.SSMD{Shipment: 130, Deliveries: 3, Interval: 130.0 / 600})
	ssmdWant(t, network, sim.Run{UntilRepeat: true}, map[string]float64{"buyer.fill_rate": 0.9})
}

func TestSSMDCatchesUpAfterAnOutage(t *testing.T) {
	network := ssmdChain(policies.SSMD{Shipment: 130, Deliveries: 3, Interval: 130.0 / 600, HeadStart: 0.065})
	network.Disruptions = []sim.Disruption{{Impacts: []sim.Impact{{At: "vendor"}}, Windows: []sim.Window{{Start: 1, Duration: 3}}}}
	ssmdWant(t, network, sim.Run{Warmup: 13, Horizon: 26}, map[string]float64{"vendor.on_hand": 110.5, "buyer.backlog": 0})
}

func TestSSMDOnASteppedClock(t *testing.T) {
	network := ssmdChain(policies.SSMD{Shipment: 130, Deliveries: 3, Interval: 130.0 / 600, HeadStart: 0.07})
	ssmdWant(t, network, sim.Run{Step: 1.0 / 600, Warmup: 1.3, Horizon: 7.8}, map[string]float64{"vendor.made": 600, "buyer.fill_rate": 1})
}

func TestSSMDRefusesImpossibleParameters(t *testing.T) {
	for want, p := range map[string]policies.SSMD{
		"at least 1 delivery": {Shipment: 1},
		"shipment must be":    {Deliveries: 1},
		"needs the interval":  {Shipment: 1, Deliveries: 1, HeadStart: 1},
		"give only one":       {Shipment: 1, Deliveries: 1, Interval: 1, ReorderPoint: 1},
		"0 or more":           {Shipment: 1, Deliveries: 1, Allowance: -1},
	} {
		if err := p.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", p, err, want)
		}
	}
}
