package sim_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// normalLeft is E(level − X)⁺ for normal X, and gammaLeft for gamma X.
func normalLeft(level, mean, sd float64) float64 {
	z := (level - mean) / sd
	return sd * (z*distuv.UnitNormal.CDF(z) + distuv.UnitNormal.Prob(z))
}

func gammaLeft(level, mean, sd float64) float64 {
	shape, rate := mean*mean/(sd*sd), mean/(sd*sd)
	return level*distuv.Gamma{Alpha: shape, Beta: rate}.CDF(level) - mean*distuv.Gamma{Alpha: shape + 1, Beta: rate}.CDF(level)
}

func poissonLeft(level, mean, _ float64) (sum float64) {
	for k := 0.0; k < level; k++ {
		sum += (level - k) * distuv.Poisson{Lambda: mean}.Prob(k)
	}
	return sum
}

// Under (R,S) the net stock at a time t after a review, from L to L + R, is S less the demand over t.
func TestOrderUpToUnderEachDemandProcess(t *testing.T) {
	const level, period, lead, rate, sd = 14, 2, 1, 5, 4
	for name, c := range map[string]struct {
		demand sim.Demand
		left   func(level, mean, sd float64) float64
	}{
		"Brownian": {sim.BrownianDemand{Rate: rate, SD: sd}, normalLeft},
		"gamma":    {sim.GammaDemand{Rate: rate, SD: sd}, gammaLeft},
		"Poisson":  {sim.PoissonDemand{Rate: rate}, poissonLeft},
		"pairs": {sim.PoissonDemand{Rate: rate / 2.0, Size: engine.Fixed(2)},
			func(level, mean, _ float64) float64 { return 2 * poissonLeft(level/2, mean/2, 0) }},
	} {
		left := func(time float64) float64 { return c.left(level, rate*time, sd*math.Sqrt(time)) }
		short := func(time float64) float64 { return left(time) - level + rate*time }
		net := single(sim.Node{Policy: policies.OrderUpTo{Level: level, Period: period, Returns: true}, Demand: c.demand}, sim.Link{LeadTime: engine.Fixed(lead)})
		for _, step := range []float64{0, 1, 0.5} {
			mean := func(f func(float64) float64) (sum float64) {
				if step == 0 {
					return quad.Fixed(f, lead, lead+period, 20, nil, 0) / period
				}
				for time := lead + step; time <= lead+period; time += step {
					sum += f(time) * step / period
				}
				return sum
			}
			t.Run(name, func(t *testing.T) {
				expectMean(t, net, sim.Run{Step: step, Horizon: 5010, Warmup: 10}, 0.07,
					figures{"on_hand": mean(left), "backlog": mean(short), "demand": rate, "short": (short(lead+period) - short(lead)) / period})
			})
		}
	}
}

// The position is uniform on (r, r + Q), plus an exponential excess with mean σ²/2μ due to returns.
func TestBrownianDemandReachesTheReorderPointExactly(t *testing.T) {
	net := single(sim.Node{Policy: policies.ReorderQuantity{ReorderPoint: 3, Quantity: 10}, Demand: sim.BrownianDemand{Rate: 5, SD: 4}}, sim.Link{})
	want := figures{"orders": 0.5, "on_hand": 3 + 5 + 1.6, "backlog": 0}
	expectMean(t, net, sim.Run{Horizon: 5000, Warmup: 10}, 0.015, want)

	// Other events at the node cut the path into bridges.
	net.Disruptions = []sim.Disruption{{Impacts: []sim.Impact{{At: "store", Effect: sim.DemandSurge, Amount: 1}}, Up: engine.Fixed(0.7), Down: engine.Fixed(0.9)}}
	expectMean(t, net, sim.Run{Horizon: 5000, Warmup: 10}, 0.015, want)
}

func customersOnly(demand sim.Demand) sim.Network {
	return sim.Network{Nodes: []sim.Node{{Name: "store", Demand: demand}}}
}

func TestPeriodicAndSeriesDemand(t *testing.T) {
	onBothClocks(t, sim.Run{}, func(t *testing.T, run sim.Run) {
		expectNetStock(t, customersOnly(sim.SeriesDemand{Values: []float64{3, -1, 4}, Period: 1}), run, "store", -3, -2, -6, -9, -8)
		expectNetStock(t, customersOnly(sim.PeriodicDemand{Size: engine.Fixed(6), Period: 3}), run, "store", -6, -6, -6, -12)
		run.Horizon = 4
		expect(t, customersOnly(sim.SeriesDemand{Values: []float64{6, 12}, Period: 3, Spread: true}), run, figures{"demand": (6 + 4) / 4.0})
		expect(t, customersOnly(sim.PeriodicDemand{Size: engine.Fixed(1), Period: 0.1}), run, figures{"demand": 10})
	})
}

func TestNegativeDraws(t *testing.T) {
	size := engine.Normal{Mean: 0.5, SD: 0.5}
	onBothClocks(t, sim.Run{Horizon: 2000}, func(t *testing.T, run sim.Run) {
		cut := customersOnly(sim.PeriodicDemand{Size: size, Period: 1})
		expectMean(t, cut, run, 0.03, figures{"demand": 0.541658})
		expectText(t, build(t, cut, run).Warnings(), "from 0.5 to 0.5417")
		expectMean(t, customersOnly(sim.PeriodicDemand{Size: size, Period: 1, Returns: true}), run, 0.03, figures{"demand": 0.5})
	})
}

func TestResampledSeries(t *testing.T) {
	series := func(values ...float64) sim.Demand {
		return sim.SeriesDemand{Values: values, Period: 1, Block: 2, Group: "history"}
	}
	net := sim.Network{Nodes: []sim.Node{{Name: "a", Demand: series(1, 2, 9)}, {Name: "b", Demand: series(9, 8, 1)}}}
	onBothClocks(t, sim.Run{Horizon: 2000}, func(t *testing.T, run sim.Run) {
		expectMean(t, net, run, 0.02, figures{"a.demand": 4})
		expect(t, net, run, figures{"demand": 10}) // they stay in step, so they always add up to 10
	})
}
