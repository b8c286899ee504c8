package policies_test

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/echelon/echelon/analytic/qrd"
	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

// pair is the seller and buyer of Kanchanapiboon (2009), in hours, with costs per year.
type pair struct {
	B1, B2, delta1, delta2, D, Q, R1, R2, Z float64
	disrupted                               bool
}

func (p pair) network() sim.Network {
	network := sim.Network{
		Nodes: []sim.Node{
			{Name: "seller", InitialStock: &p.R1, Costs: sim.Costs{Holding: 7, Backorder: 15},
				Policy:     policies.MakeToStock{ReorderPoint: p.R1, Batch: p.B1, RunOn: true},
				Production: &sim.Production{Rate: p.delta1, WholeSteps: true}},
			{Name: "input", InitialStock: &p.R2, Costs: sim.Costs{Holding: 7},
				Policy: policies.CallOff{ReorderPoint: p.R2, Quantity: p.Q}},
			{Name: "buyer", Demand: sim.ConstantDemand{Rate: p.D}, Costs: sim.Costs{Backorder: 25},
				Policy:     policies.MakeToStock{Batch: p.B2, StartAtOnce: true, Inclusive: p.disrupted},
				Production: &sim.Production{Rate: p.delta2, WholeSteps: true, BuyIn: p.disrupted, StallCost: 1e6}},
		},
		Links: []sim.Link{
			{From: "seller", To: "input", WholeOrders: true},
			{From: "input", To: "buyer", Feed: true, Quantity: p.Z},
		},
	}
	if p.disrupted {
		network.Nodes[0].Production.Slowdown = &sim.Mishap{Probability: 0.4, Share: engine.Uniform{Min: 0.75, Max: 1}}
	}
	return network
}

func hourly(hours float64) sim.Run { return sim.Run{Step: 1, Horizon: hours, IncludeStart: true} }

func simulate(t testing.TB, network sim.Network, run sim.Run, replication int) *sim.Result {
	t.Helper()
	s, err := sim.New(network, run)
	if err != nil {
		t.Fatal(err)
	}
	result, err := s.Replicate(t.Context(), replication)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func sum(t testing.TB, r *sim.Result, names ...string) (total float64) {
	t.Helper()
	for _, name := range names {
		value, ok := r.Value(name)
		if !ok {
			t.Fatalf("no metric %s", name)
		}
		total += value
	}
	return total
}

type experiment struct {
	pair
	column map[string]float64
}

func experiments(t testing.TB) (all []experiment) {
	file, err := os.Open("../analytic/qrd/testdata/experiments.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) != 51 {
		t.Fatal(len(rows), err)
	}
	for _, row := range rows[1:] {
		c := map[string]float64{}
		for i, name := range rows[0] {
			if c[name], err = strconv.ParseFloat(row[i], 64); err != nil {
				t.Fatal(err)
			}
		}
		all = append(all, experiment{pair{c["B1"], c["B2"], c["delta1"], c["delta2"], c["D"] / 3650, c["Q"], c["Q"], 1000, 1, false}, c})
	}
	return all
}

func TestHourlyExperiments(t *testing.T) {
	for i, e := range experiments(t) {
		e.D = math.Round(e.D)
		r := simulate(t, e.network(), hourly(65000), 0)
		for column, metric := range map[string]string{"V1_hourly": "input.holding_cost", "V2_hourly": "seller.holding_cost"} {
			if got := sum(t, r, metric); math.Abs(got-e.column[column]) > 0.001 {
				t.Errorf("case %d: %s = %.3f, want %.3f", i+1, column, got, e.column[column])
			}
		}
	}
}

func TestContinuousExperiments(t *testing.T) {
	for i, e := range experiments(t) {
		r := simulate(t, e.network(), sim.Run{UntilRepeat: true}, 0)
		for column, metric := range map[string]string{"V1_exact": "input.holding_cost", "V2_exact": "seller.holding_cost"} {
			if got := sum(t, r, metric); math.Abs(got/e.column[column]-1) > 1e-9 {
				t.Errorf("case %d: %s = %.6f, want %.6f", i+1, column, got, e.column[column])
			}
		}
		if cycles := r.Duration * e.D / e.B2; math.Abs(cycles-e.column["period_cycles"]) > 1e-6 {
			t.Errorf("case %d repeats after %v cycles, want %v", i+1, cycles, e.column["period_cycles"])
		}
	}
}

// plainHours is the hour-by-hour process of Appendix B, with nothing skipped.
// It returns the mean stocks and the mean hourly shortage cost.
func plainHours(p pair, hours int) (input, seller, shortage float64) {
	stock, parts, goods := p.R1, p.R2, 0.0
	input, seller = parts, stock
	var made1, made2 float64
	var making1, ordered bool
	making2, need := true, p.Z*p.delta2
	for range hours {
		making2 = making2 || goods < 0
		working := making2 && parts >= need
		ordered = ordered || parts <= p.R2 || making2 && !working
		ship := ordered && stock >= p.Q
		if making1 = stock < p.R1 || making1 && made1 < p.B1 || ordered && !ship; !making1 {
			made1 = 0
		}
		if ship {
			stock, parts, ordered = stock-p.Q, parts+p.Q, false
		} else if ordered {
			shortage += 15 * (p.Q - stock)
		}
		if making1 {
			stock, made1 = stock+p.delta1, made1+p.delta1
		}
		if working {
			parts, goods, made2 = parts-need, goods+p.delta2, made2+p.delta2
			if made2 >= p.B2 {
				making2, made2 = false, 0
			}
		} else if making2 {
			shortage += 1e6
		}
		if goods -= p.D; goods < 0 {
			shortage -= 25 * goods
		}
		input, seller = input+parts, seller+stock
	}
	samples := float64(hours + 1)
	return input / samples, seller / samples, shortage / samples
}

func randomPair(r *rand.Rand) pair {
	grain := []float64{1, 10, 50, 500}[r.IntN(4)]
	size := func(most int) float64 { return grain * float64(1+r.IntN(most/int(grain))) }
	p := pair{B1: size(30000), B2: size(15000), delta2: size(1000), Q: size(20000), R2: size(3000), Z: float64(1 + r.IntN(3))}
	p.D = math.Ceil(p.delta2 * (0.02 + 0.9*r.Float64()))
	p.delta1 = p.Z*p.D + size(4000)
	p.R1 = []float64{p.Q, p.Q, size(20000)}[r.IntN(3)]
	return p
}

func TestHourlyEqualsPlainLoop(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 1500 {
		p, hours := randomPair(r), 1+r.IntN(3000)
		input, seller, shortage := plainHours(p, hours)
		result := simulate(t, p.network(), hourly(float64(hours)), 0)
		got := []float64{sum(t, result, "input.on_hand"), sum(t, result, "seller.on_hand"), sum(t, result, "backorder_cost", "stall_cost")}
		want := []float64{input, seller, shortage}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-11*b }) {
			t.Fatalf("%+v over %d hours: got %v, want %v", p, hours, got, want)
		}
	}
}

func TestContinuousEqualsExactFormula(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	above := 0
	for checked := 0; checked < 300; {
		p := randomPair(r)
		p.D += r.Float64() * 0.05 * p.D
		exact := qrd.Exact(qrd.Params{SellerBatch: p.B1, BuyerBatch: p.B2, SellerRate: p.delta1, BuyerRate: p.delta2, Demand: p.D,
			OrderQuantity: p.Q, SellerReorderPoint: p.R1, BuyerReorderPoint: p.R2, PartsPerUnit: p.Z, HoldingCost: 7, HoursPerTimeUnit: 1})
		if exact.Total().Err != nil || p.Q*p.B1/gcd(p.Q, p.B1)/min(p.Q, p.B1, p.Z*p.B2)*max(1, p.Z*p.B2/gcd(p.Q*p.B1/gcd(p.Q, p.B1), p.Z*p.B2)) > 2e4 {
			continue // outside the formula's range, or a period too long for a quick test
		}
		if checked++; p.Q > p.Z*p.B2 {
			above++
		}
		result := simulate(t, p.network(), sim.Run{UntilRepeat: true}, 0)
		v1, v2 := sum(t, result, "input.holding_cost"), sum(t, result, "seller.holding_cost")
		if math.Abs(v1/exact.V1.Value-1) > 1e-8 || math.Abs(v2/exact.V2.Value-1) > 1e-8 {
			t.Fatalf("%+v: V1 %v, V2 %v; want %v, %v", p, v1, v2, exact.V1.Value, exact.V2.Value)
		}
	}
	if above < 30 {
		t.Errorf("only %d cases have Q above Z·B2", above)
	}
}

func gcd(a, b float64) float64 {
	for b != 0 {
		a, b = b, math.Mod(a, b)
	}
	return a
}

// Table 3.9 is one replication, so each of its 20 figures must lie in a prediction interval;
// together the intervals hold 95%. The figures are printed to the dollar.
//
// Each row of the spreadsheet charges the stall of the hour after it, so rows 0 to 65,000 charge
// 65,001 hours, and it divides their sum by 65,000. One stalled hour is $15, more than one sd at δ2 = 700.
func TestTable39(t *testing.T) {
	const replications = 300 // enough to know each sd within about 4%
	critical := distuv.StudentsT{Sigma: 1, Nu: replications - 1}.Quantile(1 - 0.025/20)
	for _, row := range [][3]float64{
		{400, 131729, 14}, {500, 131868, 13}, {600, 133302, 13}, {700, 132085, 10640}, {800, 132426, 15430},
		{900, 147147, 17322}, {1000, 133294, 21999}, {1200, 134046, 25396}, {1500, 137739, 25595}, {2000, 126092, 31185},
	} {
		network := pair{24000, 15000, 1000, row[0], 132, 5100, 5100, 1000, 1, true}.network()
		var costs [2][]float64
		for i := range replications {
			r := simulate(t, network, sim.Run{Step: 1, Horizon: 65001}, i)
			costs[0] = append(costs[0], sum(t, r, "holding_cost"))
			costs[1] = append(costs[1], sum(t, r, "backorder_cost", "stall_cost")*65001/65000)
			if boughtIn := sum(t, r, "buyer.bought_in") > 0; boughtIn && row[0] <= 1000 || !boughtIn && row[0] >= 1500 {
				t.Errorf("δ2 = %v: parts bought in: %v", row[0], boughtIn)
			}
		}
		for k, name := range []string{"inventory", "backorder"} {
			mean, sd := stat.MeanStdDev(costs[k], nil)
			if math.Abs(row[k+1]-mean) > critical*sd*math.Sqrt(1+1.0/replications)+0.5 {
				t.Errorf("δ2 = %v: %s cost %.1f with sd %.1f; printed %v", row[0], name, mean, sd, row[k+1])
			}
		}
	}
}

func TestAbortedBatchesAreShorter(t *testing.T) {
	network := pair{24000, 15000, 1000, 400, 132, 5100, 5100, 1000, 1, false}.network()
	network.Nodes[0].Production.Abort = &sim.Mishap{Probability: 0.25, Share: engine.Uniform{Min: 0.5, Max: 1}}
	r := simulate(t, network, sim.Run{Horizon: 5e6}, 0)
	// A batch keeps 1 − 0.25·0.25 of its size on average, with sd 0.13; about 29,000 are made.
	if size := sum(t, r, "seller.made") / sum(t, r, "seller.batches"); math.Abs(size/24000-0.9375) > 0.003 {
		t.Errorf("mean batch %v, want 22500", size)
	}
}

func TestOvershootIsReported(t *testing.T) {
	p := pair{24000, 15000, 1000, 400, 66, 5100, 5100, 1000, 1, false}
	if w := simulate(t, p.network(), hourly(500), 0).Warnings; len(w) != 1 || !strings.Contains(w[0], "15000 overshoots to 15200") {
		t.Errorf("warnings %q", w)
	}
	p.B2 = 16000
	if w := simulate(t, p.network(), hourly(500), 0).Warnings; len(w) != 0 {
		t.Errorf("warnings %q", w)
	}
}
