package milp

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// simplex minimises c·y subject to a·y = b and y ≥ 0. The last columns of a are each row's slack, and then its shortfall.
//
// Flow problems are full of ties, on which lp.Simplex is slow and may pick a singular basis. So each row is
// eased by a tiny amount of its own, and the basis that is best for those rows is then solved for the true ones.
func (r *relaxation) simplex(c []float64) ([]float64, error) {
	a, b, m := r.a, r.b, len(r.b)
	for try, ease := range []float64{1e-9, 1e-9, 1e-8, 1e-10, 1e-7} {
		eased, basis := make([]float64, m), make([]int, m)
		for i := range b {
			eased[i], basis[i] = b[i]-ease*(1+math.Mod(math.Sqrt(float64(i)+math.Pi)*1e3, 1)), len(c)-2*m+i
			if eased[i] > 0 {
				basis[i] += m
			}
		}
		if try == 0 && r.basis != nil {
			basis = r.basis
		}
		basis = optimalBasis(c, a, eased, basis)
		if len(basis) != m {
			continue
		}
		square, solved := mat.NewDense(m, m, nil), new(mat.VecDense)
		for i, j := range basis {
			square.SetCol(i, mat.Col(nil, j, a))
		}
		if solved.SolveVec(square, mat.NewVecDense(m, b)) != nil {
			continue
		}
		r.basis = basis
		y := make([]float64, len(c))
		for i, j := range basis {
			if solved.AtVec(i) > 1e-12 { // anything less is rounding
				y[j] = solved.AtVec(i)
			}
		}
		return y, nil
	}
	return nil, errSimplex
}

// optimalBasis returns the columns that are not zero at the optimum, or nil if the simplex fails.
func optimalBasis(c []float64, a *mat.Dense, b []float64, start []int) (basis []int) {
	defer func() {
		if recover() != nil {
			basis = nil
		}
	}()
	reads := 100 * len(b) * len(c)
	_, y, err := lp.Simplex(c, rationed{a, &reads}, b, 1e-11, start)
	for j := range y {
		if y[j] != 0 && err == nil {
			basis = append(basis, j)
		}
	}
	return basis
}

// rationed is a matrix that can be read only so often. lp.Simplex has no limit on its
// pivots and reads a column at each, so this is how one that cycles is stopped.
type rationed struct {
	mat.Matrix
	reads *int
}

func (r rationed) At(i, j int) float64 {
	if *r.reads--; *r.reads < 0 {
		panic("too many pivots")
	}
	return r.Matrix.At(i, j)
}
