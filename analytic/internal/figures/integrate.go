package figures

import "gonum.org/v1/gonum/integrate/quad"

// Integrate is the integral of f over the finite range [low, high], by 16-point
// Gauss-Legendre rules on 8 equal panels: exact to rounding for a smooth f such
// as a normal density over ±10 standard deviations. Split the range at a kink.
func Integrate(f func(float64) float64, low, high float64) float64 {
	const panels = 8
	sum, width := 0.0, (high-low)/panels
	for panel := range panels {
		for i, node := range nodes {
			sum += weights[i] * f(low+width*(float64(panel)+node))
		}
	}
	return sum * width
}

var nodes, weights = func() (x, w [16]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()
