package optimize

import (
	"context"
	"math"
	"reflect"
	"slices"

	"github.com/echelon/echelon/engine"
	"github.com/echelon/echelon/internal/vary"
	"github.com/echelon/echelon/scenarios"
	"github.com/echelon/echelon/sim"
)

// countsUnits reports whether a range with whole ends sets stock levels in a network whose customers
// take whole units. Half a unit of stock is then no advice that anyone could follow.
func countsUnits(ctx context.Context, file *scenarios.File, r vary.Range) bool {
	if r.Step != 0 || r.Real || r.Unit != "" || !whole(r.Low) || !whole(r.High) || r.Low == r.High {
		return false
	}
	nodes := func(x float64) []sim.Node {
		if f, err := file.With(r.Setting(x)); err == nil {
			if s, err := f.ResolveContext(ctx); err == nil {
				return s.Network.Nodes
			}
		}
		return nil
	}
	// Some values are refused, as when they put a reorder point above its level.
	for _, x := range []float64{r.Low, math.Floor((r.Low + r.High) / 2), r.High - 1} {
		if a, b := nodes(x), nodes(x+0.5); a != nil && len(b) == len(a) {
			return !slices.ContainsFunc(a, func(n sim.Node) bool { return !wholeDemand(n.Demand) }) && movesLevels(a, b, 0.5)
		}
	}
	return false
}

// movesLevels reports whether some policy's stock levels differ between two networks, and only by the given amount.
func movesLevels(a, b []sim.Node, by float64) (moved bool) {
	for i := range a {
		p, q := reflect.ValueOf(a[i].Policy), reflect.ValueOf(b[i].Policy)
		if p.Kind() != reflect.Struct || q.Kind() != reflect.Struct || p.Type() != q.Type() {
			continue
		}
		for _, name := range []string{"Level", "ReorderPoint", "OrderUpTo", "Quantity", "Batch"} {
			if x, y := p.FieldByName(name), q.FieldByName(name); x.CanFloat() && x.Float() != y.Float() {
				if y.Float()-x.Float() != by {
					return false
				}
				moved = true
			}
		}
	}
	return moved
}

func whole(x float64) bool { return x == math.Round(x) }

func wholeDemand(d sim.Demand) bool {
	switch d := d.(type) {
	case nil:
		return true
	case sim.PoissonDemand:
		return d.Size == nil || wholeSize(d.Size)
	case sim.PeriodicDemand:
		return !d.Spread && wholeSize(d.Size)
	case sim.SeriesDemand:
		return allWhole(d.Values) // a history of whole units, even if it is spread over its periods
	}
	return false
}

func wholeSize(d engine.Distribution) bool {
	switch d := d.(type) {
	case engine.Poisson, engine.NegativeBinomial:
		return true
	case engine.Fixed:
		return whole(float64(d))
	case engine.Discrete:
		return allWhole(d.Values)
	}
	return false
}

func allWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return !whole(x) })
}
