package milp

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

var errSimplex = errors.New("the built-in solver lost precision on these numbers")

// free marks a variable that no branch has fixed.
const free = -1

// branch is depth-first branch and bound on the binary variables.
func (p *Program) branch(ctx context.Context, limit time.Duration) (Result, error) {
	type node struct {
		fixed []float64
		bound float64 // its parent's cost
	}
	start, best, lowest := time.Now(), Result{Solver: Builtin}, math.Inf(1)
	open := []node{{fixed: slices.Repeat([]float64{free}, len(p.Variables))}}
	for len(open) > 0 && (limit == 0 || time.Since(start) < limit) {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		n := open[len(open)-1]
		open = open[:len(open)-1]
		x, err := p.relax(n.fixed)
		if errors.Is(err, ErrInfeasible) {
			continue
		} else if err != nil {
			return Result{}, err
		}
		cost := p.cost(x)
		if cost >= lowest {
			continue
		}
		split := -1 // the binary that is dearest to round
		doubt := func(j int) float64 { return p.Variables[j].Cost * min(x[j], 1-x[j]) }
		for j, v := range p.Variables {
			if v.Binary && x[j] != 0 && x[j] != 1 && (split < 0 || doubt(j) > doubt(split)) {
				split = j
			}
		}
		if split < 0 {
			best.X, lowest = x, cost
			continue
		}
		for _, value := range []float64{0, 1} {
			child := node{slices.Clone(n.fixed), cost}
			child.fixed[split] = value
			open = append(open, child)
		}
	}
	best.Optimal, best.Bound = len(open) == 0, lowest
	for _, n := range open {
		best.Bound = min(best.Bound, n.bound)
	}
	switch {
	case math.IsInf(lowest, 1) && best.Optimal:
		return Result{}, ErrInfeasible
	case math.IsInf(lowest, 1):
		return Result{}, errOutOfTime
	case !p.satisfies(best.X):
		return Result{}, errSimplex
	}
	return best, nil
}

// relax solves the program with its free binaries anywhere from 0 to 1.
//
// Every row gets a slack and, at a penalty, a shortfall. That gives
// the simplex a basis to start from; its own search for one fails on capacities that are exactly enough.
func (p *Program) relax(fixed []float64) ([]float64, error) {
	rows := slices.DeleteFunc(slices.Clone(p.Rows), func(r Row) bool { return r.Cut })
	column := make([]int, len(p.Variables))
	var costs []float64
	for j, v := range p.Variables {
		if fixed[j] != free {
			continue
		}
		column[j], costs = len(costs), append(costs, v.Cost*v.Size)
		if v.Binary {
			rows = append(rows, Row{Terms: []Term{{j, -1}}, Least: -1})
		}
	}
	x := slices.Clone(fixed)
	m, n := len(rows), len(costs)
	a, b := mat.NewDense(m, n+2*m, nil), make([]float64, m)
	for i, row := range rows {
		line, size := a.RawRowView(i), math.Abs(row.Least)
		b[i] = row.Least
		for _, t := range row.Terms {
			weight := t.Weight * p.Variables[t.Variable].Size
			if size = max(size, math.Abs(weight)); fixed[t.Variable] == free {
				line[column[t.Variable]] += weight
			} else {
				b[i] -= t.Weight * fixed[t.Variable]
			}
		}
		if size > 0 {
			floats.Scale(1/size, line)
			b[i] /= size
		}
		line[n+i], line[n+m+i] = -1, 1
	}
	y, err := least(costs, a, b)
	if err != nil {
		return nil, err
	}
	for j, v := range p.Variables {
		if fixed[j] == free {
			x[j] = y[column[j]] * v.Size
		}
	}
	return x, nil
}

// least scales the costs for the simplex. One that dwarfs the total would round the others away,
// so it is cut to a level that is still prohibitive, and the program solved again.
func least(costs []float64, a *mat.Dense, b []float64) ([]float64, error) {
	var best []float64
	total := math.Inf(1)
	for ceiling := floats.Norm(costs, math.Inf(1)); ; ceiling = 1e4 * total {
		scaled := make([]float64, len(costs))
		for j, c := range costs {
			if c > 0 {
				scaled[j] = min(1, c/ceiling)
			}
		}
		y, err := leastWithoutShortfall(scaled, a, b)
		if err != nil {
			return nil, err
		}
		if cost := floats.Dot(costs, y[:len(costs)]); best == nil || cost < total {
			best, total = y, cost
		}
		if !(total > 0 && total < 1e-5*ceiling) {
			return best, nil
		}
	}
}

// leastWithoutShortfall raises the penalty on the last len(b) columns until they are zero.
func leastWithoutShortfall(costs []float64, a *mat.Dense, b []float64) ([]float64, error) {
	solve := func(costs []float64, penalty float64) (y []float64, short bool, err error) {
		y, err = simplex(slices.Concat(costs, make([]float64, len(b)), slices.Repeat([]float64{penalty}, len(b))), a, b)
		return y, err == nil && floats.Sum(y[len(y)-len(b):]) > 1e-9, err
	}
	for penalty := 10.0; penalty < 1e8; penalty *= 100 {
		y, short, err := solve(costs, penalty)
		if !short {
			return y, err
		}
		if _, short, err = solve(make([]float64, len(costs)), 1); err != nil {
			return nil, err
		} else if short {
			return nil, ErrInfeasible
		}
	}
	return nil, errSimplex
}
