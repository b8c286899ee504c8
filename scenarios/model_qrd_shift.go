package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/echelon/echelon/analytic/qrd"
	"github.com/echelon/echelon/policies"
	"github.com/echelon/echelon/sim"
)

var qrdStrategies = []string{qrd.FixedQuantity: "fixed_quantity", qrd.FixedPeriod: "fixed_period", qrd.Combined: "combined"}

// qrdShift is nil for a steady demand.
func qrdShift(a *args) *qrd.Shift {
	if !a.has("D1") || !a.has("D2") {
		return nil
	}
	return &qrd.Shift{Low: a.number("D1"), High: a.number("D2")}
}

func qrdStrategy(a *args) qrd.Strategy {
	if i := slices.Index(qrdStrategies, a.choice("strategy")); i >= 0 {
		return qrd.Strategy(i)
	} else if a.has("T") {
		return qrd.Combined
	}
	return qrd.FixedQuantity
}

const qrdMostBatchesAYear = 1000

func checkQRDShift(a *args) {
	if qrdShift(a) == nil {
		for _, key := range []string{"D1", "D2", "strategy", "T", "max_batch_frequency"} {
			if a.has(key) {
				a.refuse(key, "is for a demand that shifts", "give both ends of its range, D1 and D2")
			}
		}
		return
	}
	a.requireAbove("D2", "D1", "demand has no range to shift in")
	if a.has("T") && qrdStrategy(a) == qrd.FixedQuantity {
		a.refuse("T", "has no use under the strategy fixed_quantity, which keeps B1", "choose fixed_period or combined")
	}
	if most := qrdBatchesAYear(a); most < 1 || most > qrdMostBatchesAYear {
		a.refuse("max_batch_frequency", fmt.Sprintf("must be from 1 to %d a year", qrdMostBatchesAYear), "")
	}
}

func qrdBatchesAYear(a *args) float64 {
	if !a.has("max_batch_frequency") {
		return 52
	}
	return math.Floor(a.number("max_batch_frequency")*a.calendar.duration(1, "year") + 1e-9)
}

// qrdFrequencies are the whole numbers of batches a year, per time unit.
func qrdFrequencies(a *args) (frequencies []float64) {
	for n := range int(qrdBatchesAYear(a)) {
		frequencies = append(frequencies, float64(n+1)/a.calendar.duration(1, "year"))
	}
	return frequencies
}

// qrdDescribeShift adds a plan's other figures to its solution and, unless only decisions are wanted, all three strategies.
func qrdDescribeShift(a *args, s *Solution, p qrd.Problem, m qrd.Method, plan, held qrd.Plan) {
	if plan.Frequency > 0 {
		s.Decisions = append(s.Decisions, Decision{Name: "T", Value: plan.Frequency})
	}
	s.Decisions = append(s.Decisions, Decision{Name: "regret", Value: plan.Regret})
	s.Notes = append(s.Notes, fmt.Sprintf("Costs are means over demands from %s to %s, under the strategy %s. Regret is the mean cost "+
		"above that of adjusting to every shift: adjusting Q under fixed_quantity, and T otherwise.",
		a.show("D1"), a.show("D2"), qrdStrategies[qrdStrategy(a)]))
	if a.method != "" {
		return
	}
	t := Table{Title: "Strategies, by the formula revised", Columns: []string{"strategy", "Q", "T", "mean cost", "regret"}}
	if m == qrd.Optimal {
		t.Title = "Strategies, by the exact cost"
		s.Notes = append(s.Notes, "The model has no setup cost, so the exact cost favours frequent batches; max_batch_frequency limits them.")
	}
	for i, name := range qrdStrategies {
		other, err := plan, error(nil)
		if strategy, held := qrd.Strategy(i), held; strategy != qrdStrategy(a) {
			if strategy != qrd.FixedPeriod && qrdStrategy(a) != qrd.FixedPeriod {
				held.Optimum = plan.Optimum // the other two strategies share their Q
			}
			other, err = p.Hedge(a.ctx, m, strategy, qrdFrequencies(a), held)
		}
		if err != nil {
			s.Notes = append(s.Notes, fmt.Sprintf("The strategy %s has no answer: %v.", name, err))
			continue
		}
		row := Row{name, []float64{other.OrderQuantity, other.Frequency, p.Cost(m, other.OrderQuantity, other.Frequency).Total().Value, other.Regret}}
		if other.Frequency == 0 {
			row.Values[1] = math.NaN()
		}
		t.Rows = append(t.Rows, row)
	}
	s.Tables = append(s.Tables, t)
}

// A level of demand lasts about that many buyer batches, and a horizon of auto holds that many passes through the levels.
const (
	qrdCyclesALevel = 50 * math.Sqrt2 // not round, or every shift would find the batches in the same phase
	qrdPasses       = 100
)

// buildQRDShift has demand climb through its levels and back, a whole number of times. In a pass each end is
// visited once and every other level twice, which are the weights of the trapezoid rule.
func buildQRDShift(a *args, p qrd.Params, v *Variant) (formulas []Formula) {
	problem, strategy := qrdProblem(a), qrdStrategy(a)
	plan := qrd.Plan{Optimum: qrd.Optimum{OrderQuantity: p.OrderQuantity}}
	if strategy != qrd.FixedQuantity {
		if plan.Frequency = a.number("T"); a.failed() {
			return nil
		}
	}
	levels := problem.Shift.Levels()
	for i := len(levels) - 2; i > 0; i-- {
		levels = append(levels, levels[i])
	}
	pass := float64(len(levels)) * qrdCyclesALevel * p.BuyerBatch / levels[len(levels)/4]
	if v.Run.UntilRepeat { // the shifts and the batches would hardly ever line up again
		v.Run.UntilRepeat, v.Run.Horizon = false, qrdPasses*pass
	}
	measured := v.Run.Horizon - max(v.Run.Warmup, 0)
	demand := sim.SeriesDemand{Period: measured / max(math.Round(measured/pass), 1) / float64(len(levels)), Spread: true}
	batches := policies.PlannedBatches{ReorderPoint: p.SellerReorderPoint, Period: demand.Period}
	for _, p.Demand = range levels {
		demand.Values = append(demand.Values, qrdDemand(a, "D1", p.Demand, v.Run)*demand.Period)
		batches.Batches = append(batches.Batches, p.BatchFor(plan.Frequency))
	}
	var seller sim.Policy = batches
	if strategy == qrd.FixedQuantity {
		seller = policies.MakeToStock{ReorderPoint: p.SellerReorderPoint, Batch: p.SellerBatch, RunOn: true}
	}
	v.Network = qrdNetwork(a, p, demand, seller)

	add := func(quantity string, revised, exact qrd.Cost) {
		formulas = append(formulas, qrdFormula("revised", quantity, revised, v.Run), qrdFormula("exact", quantity, exact, v.Run))
	}
	revised, exact := problem.Cost(qrd.Published, plan.OrderQuantity, plan.Frequency), problem.Cost(qrd.Optimal, plan.OrderQuantity, plan.Frequency)
	add("V1", revised.V1, exact.V1)
	add("V2", revised.V2, exact.V2)
	add("V3", revised.V3, exact.V3)
	add("V", revised.Total(), exact.Total())
	total := sumOf("V", "holding_cost", "order_cost")
	v.Quantities = append(v.Quantities, total)
	// Adjusting to every shift is a yardstick and no process: what is simulated is the strategy's cost above it.
	if plan, err := problem.Hedge(a.ctx, qrd.Optimal, strategy, qrdFrequencies(a), plan); err == nil && exact.Total().Err == nil {
		v.Quantities = append(v.Quantities, Quantity{Name: "regret", Terms: total.Terms, Constant: plan.Regret - exact.Total().Value})
		formulas = append(formulas, Formula{Name: "exact", Quantity: "regret", Value: plan.Regret,
			Note: "The formulas are means of each level's long-run cost, which a short run reaches only roughly. " +
				"The simulated regret is the simulated V less the exact cost of adjusting to every shift."})
	}
	return formulas
}
