package scenarios

import (
	"fmt"
	"math"

	"github.com/echelon/echelon/analytic/qrd"
)

// qrdProblem lets the reorder points follow Q, however the file writes them.
func qrdProblem(a *args) qrd.Problem {
	// A search asks for thousands of quantities, so one copy serves all, and only what depends on Q is read again.
	trial := a.copy()
	quantity := trial.binding("Q")
	quantity.written = nil
	trial.settleAll()
	var following []*binding
	for i := range trial.scope.bindings {
		if b := &trial.scope.bindings[i]; b.state != known && b != quantity {
			following = append(following, b)
		}
	}
	return qrd.Problem{Params: qrdParams(a), Shift: qrdShift(a), ReorderPoints: func(q float64) (seller, buyer float64) {
		for _, b := range following {
			b.state = unread
		}
		quantity.x, quantity.state, trial.errs = q, known, nil
		if seller, buyer = trial.number("R1"), trial.number("R2"); trial.failed() {
			return math.NaN(), math.NaN()
		}
		return seller, buyer
	}}
}

func solveQRD(a *args) (solutions []Solution) {
	p := qrdProblem(a)
	held := qrd.Plan{Optimum: qrd.Optimum{OrderQuantity: a.held("Q")}, Frequency: a.held("T")}
	for m, name := range []string{qrd.Published: methodPublished, qrd.Optimal: methodOptimal} {
		if !a.wants(name) {
			continue
		}
		s, err := qrdSolution(a, p, qrd.Method(m), held)
		switch {
		case err == nil:
			s.Method = name
			solutions = append(solutions, s)
		case name == methodPublished && a.method == "":
			a.warn("the published search has no answer: " + err.Error())
		default:
			a.refuse("Q", "has no "+name+" value: "+err.Error(), "give it one, or try 'simulate optimize'")
		}
	}
	return solutions
}

func qrdSolution(a *args, p qrd.Problem, m qrd.Method, plan qrd.Plan) (s Solution, err error) {
	held := plan
	if p.Shift != nil {
		plan, err = p.Hedge(a.ctx, m, qrdStrategy(a), qrdFrequencies(a), held)
	} else if held.OrderQuantity == 0 {
		plan.Optimum, err = p.Solve(a.ctx, m)
	}
	if err != nil {
		return s, err
	}
	total := p.Cost(m, plan.OrderQuantity, plan.Frequency).Total()
	if total.Err != nil {
		return s, total.Err
	}
	s = Solution{Decisions: []Decision{{Name: "Q", Value: plan.OrderQuantity}}, Objective: total.Value, Components: qrdComponents(total)}
	if exact := p.Cost(qrd.Optimal, plan.OrderQuantity, plan.Frequency).Total(); exact.Err == nil {
		s.TrueObjective = &exact.Value
	} else {
		s.Notes = append(s.Notes, "The exact cost does not apply to the published Q: "+exact.Err.Error()+".")
	}
	switch {
	case held.OrderQuantity > 0:
	case m == qrd.Published:
		s.Status = "the modified golden-section search, on the formula revised"
	case plan.Stride > 1:
		s.Status = fmt.Sprintf("the least exact cost of any multiple of %.0f, or of a fraction of either batch down to a twelfth", plan.Stride)
	default:
		s.Status = "the least exact cost of any whole Q"
	}
	if plan.Skipped > 0 && s.Status != "" {
		s.Status += " that could be costed; at some the seller's queue was too long to sum, so a cheaper one may exist"
	}
	if m == qrd.Optimal && held.OrderQuantity == 0 {
		s.Tables = []Table{qrdNeighbours(p, plan, total.Value)}
		s.Notes = append(s.Notes, "The exact cost dips where Q shares a large factor with B1, and a dip is one unit wide. "+
			"It describes the continuous clock: on an hourly one, batches overshoot and the dips move.")
	}
	if a.number("slowdown_probability")+a.number("abort_probability") > 0 {
		s.Notes = append(s.Notes, "The formulas leave out slow and aborted batches; 'simulate optimize' includes them.")
	}
	if p.Shift != nil {
		qrdDescribeShift(a, &s, p, m, plan, held)
	}
	return s, nil
}

func qrdNeighbours(p qrd.Problem, plan qrd.Plan, least float64) Table {
	t := Table{Title: "Neighbours of the optimal Q", Columns: []string{"Q", "exact cost", "extra"}}
	for _, offset := range []float64{-100, -10, -1, 0, 1, 10, 100} {
		q := plan.OrderQuantity + offset
		if total := p.Cost(qrd.Optimal, q, plan.Frequency).Total(); total.Err == nil {
			t.Rows = append(t.Rows, Row{fmt.Sprintf("%.0f", q), []float64{total.Value, total.Value - least}})
		}
	}
	return t
}
