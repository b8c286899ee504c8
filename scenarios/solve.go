package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/echelon/echelon/sim"
)

// The methods that have the same meaning in every model.
const (
	methodOptimal   = "optimal"   // the true optimum of the correct formula
	methodPublished = "published" // the source's own algorithm
	methodGiven     = "given"     // the file's decisions
)

// Solution is what one method recommends.
type Solution struct {
	Method    string // "published", "optimal", "given" or another
	Decisions []Decision
	// Objective is what the method's own formula makes of the decisions.
	Objective float64
	// TrueObjective is what the formula of the method "optimal" makes of them, if the two compare.
	TrueObjective *float64
	// Maximize marks an objective that is a profit rather than a cost.
	Maximize   bool
	Components []Component
	// Status says why the search stopped.
	Status string
	Notes  []string
	Tables []Table
}

// Decision is a recommended value, in the scenario's time unit. Name is a parameter's Key,
// or names a figure that follows from the decisions.
type Decision struct {
	Name   string
	Value  float64
	Values []float64 // in place of Value, for a list
}

// Table is further figures that come with a solution. Columns[0] heads the rows' labels.
type Table struct {
	Title   string
	Columns []string
	Rows    []Row
}

// Row is one line of a [Table]. NaN is an empty cell.
type Row struct {
	Label  string
	Values []float64
}

// Solved is what a model's formulas recommend.
type Solved struct {
	Model    *Model
	Calendar Calendar
	Seed     uint64 // of the scenario's runs
	Inputs   []Input
	// Held lists the decisions that were kept at the file's values.
	Held      []string
	Solutions []Solution
	Warnings  []string
}

// Solve runs every method of the file's model. Decisions that the file gives are held, unless it
// gives them all: then all are free, and the file's own follow as the method "given".
func (f *File) Solve(ctx context.Context) (*Solved, error) { return f.SolveBy(ctx, "") }

// SolveBy is [File.Solve] for one method, or for all if that is empty.
func (f *File) SolveBy(ctx context.Context, method string) (*Solved, error) {
	if !f.model.CanSolve() {
		return nil, Errors{{File: f.name, Cause: "has no formulas to solve", Fix: "'simulate optimize' searches any scenario by simulation"}}
	}
	a := f.open(ctx)
	seed := a.run(sim.Run{}).Seed
	record(documentFields).read(a.reader, f.root.without("validate", "quantities", "disruptions"), new(document))
	if !a.failed() && f.model.check != nil {
		f.model.check(a)
	}
	if a.failed() {
		return nil, a.errors()
	}
	s := &Solved{Model: f.model, Seed: seed, Calendar: a.calendar, Inputs: a.inputs()}
	search, open := a.copy(), false
	for _, b := range a.scope.bindings {
		if b.Decision && !b.isOpen() {
			s.Held = append(s.Held, b.Key())
		}
		open = open || b.isOpen() && !b.Optional
	}
	complete := !open && len(s.Held) > 0 && !a.needsSolving()
	if complete {
		for _, key := range s.Held {
			search.binding(key).written = nil
		}
		s.Held = nil
	}
	search.method = method
	if s.Solutions = search.solve(); ctx.Err() != nil {
		return nil, ctx.Err()
	} else if search.failed() {
		return nil, search.errors()
	}
	if complete && search.wants(methodGiven) {
		s.Solutions = append(s.Solutions, a.given()...)
	}
	s.Solutions = slices.DeleteFunc(s.Solutions, func(one Solution) bool { return !search.wants(one.Method) })
	if len(s.Solutions) == 0 {
		search.method = ""
		search.noSuchMethod(nil, method)
		return nil, search.errors()
	}
	s.Warnings = search.warnings
	return s, nil
}

// needsSolving reports whether the model, as the file has it, uses a decision that is left open.
func (a *args) needsSolving() bool {
	probe := a.copy()
	probe.build()
	return slices.ContainsFunc(probe.scope.bindings, func(b binding) bool { return b.solved })
}

// given is the file's own decisions as a solution, if the model can put a value on them.
func (a *args) given() []Solution {
	held := a.copy()
	held.method = methodOptimal
	for _, s := range held.solve() {
		if s.Method == methodOptimal && !held.failed() {
			s.Method, s.Status, s.Notes, s.Tables = methodGiven, "as in the scenario", nil, nil
			return []Solution{s}
		}
	}
	return nil
}

func (a *args) solve() []Solution {
	a.settleAll()
	for _, b := range a.scope.bindings {
		if b.state != known && !b.isOpen() && !b.isVar && !b.follows {
			a.refuse(b.Key(), "depends on a decision that is still to be found", "give it a value of its own")
		}
	}
	if a.failed() {
		return nil
	}
	return a.scope.model.solve(a)
}

// decider fills in open decisions. It solves the model once, when the first is asked for.
func (a *args) decider() func(*binding) bool {
	var solution *Solution
	return func(b *binding) bool {
		if solution == nil {
			solution = a.chosenSolution()
		}
		i := slices.IndexFunc(solution.Decisions, func(d Decision) bool { return d.Name == b.Key() })
		if i < 0 && !a.failed() {
			a.refuse(b.Key(), "is missing, and the method "+solution.Method+" gives no value for it", "")
		}
		if b.state, b.solved = known, i >= 0; b.solved {
			b.x, b.xs = solution.Decisions[i].Value, solution.Decisions[i].Values
		}
		return true
	}
}

func (a *args) chosenSolution() *Solution {
	named := a.file.root.get("decisions")
	for _, b := range a.scope.bindings {
		if b.isOpen() && b.written.says(methodPublished) {
			named = b.written
		}
	}
	search := a.copy()
	search.method = strings.ToLower(cmp.Or(named.String(), methodOptimal))
	solutions := search.solve()
	a.errs, a.warnings = append(a.errs, search.errs...), append(a.warnings, search.warnings...)
	if i := slices.IndexFunc(solutions, func(s Solution) bool { return s.Method == search.method }); i >= 0 {
		return &solutions[i]
	}
	if !a.failed() {
		a.noSuchMethod(named, search.method)
	}
	return &Solution{}
}

func (a *args) noSuchMethod(v *value, method string) {
	var methods []string
	for _, s := range a.copy().solve() {
		methods = append(methods, s.Method)
	}
	a.failAt(v, "", fmt.Sprintf("the method %q gives no solution here", brief(method)), suggest(method, methods))
}
