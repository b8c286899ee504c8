package expression

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// function gives NaN outside its domain.
type function struct {
	usage string
	takes func(arguments int) bool
	of    func(x []float64) float64
}

func exactly(counts ...int) func(int) bool {
	return func(n int) bool { return slices.Contains(counts, n) }
}

func ofOne(f func(float64) float64) function {
	return function{"x", exactly(1), func(x []float64) float64 { return f(x[0]) }}
}

func ofTwo(f func(x, y float64) float64) function {
	return function{"x, y", exactly(2), func(x []float64) float64 { return f(x[0], x[1]) }}
}

func test(f func(x, y float64) bool) function {
	return ofTwo(func(x, y float64) float64 { return truth(f(x, y)) })
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

var (
	not = ofOne(func(x float64) float64 { return truth(x == 0) })
	and = test(func(x, y float64) bool { return x != 0 && y != 0 })
	or  = test(func(x, y float64) bool { return x != 0 || y != 0 })

	unary = map[string]function{
		"-": ofOne(func(x float64) float64 { return -x }), "+": ofOne(func(x float64) float64 { return x }),
		"!": not, "not": not,
	}
	binary = map[string]function{
		"+":  ofTwo(func(x, y float64) float64 { return x + y }),
		"-":  ofTwo(func(x, y float64) float64 { return x - y }),
		"*":  ofTwo(func(x, y float64) float64 { return x * y }),
		"/":  ofTwo(func(x, y float64) float64 { return x / y }),
		"<":  test(func(x, y float64) bool { return x < y }),
		"<=": test(func(x, y float64) bool { return x <= y }),
		">":  test(func(x, y float64) bool { return x > y }),
		">=": test(func(x, y float64) bool { return x >= y }),
		"==": test(func(x, y float64) bool { return x == y }),
		"!=": test(func(x, y float64) bool { return x != y }),
		"%":  ofTwo(math.Mod), "^": ofTwo(math.Pow), "**": ofTwo(math.Pow),
		"&&": and, "and": and, "||": or, "or": or,
	}
	conditional = map[string]function{"?": {of: func(x []float64) float64 { return x[2-int(truth(x[0] != 0))] }}}
)

var functions = map[string]function{
	"abs": ofOne(math.Abs), "sqrt": ofOne(math.Sqrt), "exp": ofOne(math.Exp),
	"ln": ofOne(math.Log), "log": ofOne(math.Log), "log10": ofOne(math.Log10),
	"floor": ofOne(math.Floor), "ceil": ofOne(math.Ceil), "round": ofOne(math.Round),
	"pow": ofTwo(math.Pow), "mod": ofTwo(math.Mod), "gcd": ofTwo(gcd),
	"min": {"x, y, ...", func(n int) bool { return n > 0 }, slices.Min[[]float64]},
	"max": {"x, y, ...", func(n int) bool { return n > 0 }, slices.Max[[]float64]},

	"normal_pdf":      ofNormal("x", func(d distuv.Normal, x float64) float64 { return d.Prob(x) }),
	"normal_cdf":      ofNormal("x", func(d distuv.Normal, x float64) float64 { return d.CDF(x) }),
	"normal_quantile": ofNormal("p", normalQuantile),
	"normal_loss":     ofNormal("x", normalLoss),
	"normal_loss2":    ofNormal("x", normalSecondLoss),

	"poisson_pmf":      ofPoisson("x", func(mean, x float64) float64 { return poissonCDF(mean, x) - poissonCDF(mean, math.Ceil(x)-1) }),
	"poisson_cdf":      ofPoisson("x", poissonCDF),
	"poisson_quantile": ofPoisson("p", poissonQuantile),
	"poisson_loss":     ofPoisson("x", poissonLoss),
	"poisson_loss2":    ofPoisson("x", poissonSecondLoss),

	"gamma_pdf":      ofGamma("x", func(shape, scale, x float64) float64 { return distuv.Gamma{Alpha: shape, Beta: 1 / scale}.Prob(x) }),
	"gamma_cdf":      ofGamma("x", func(shape, scale, x float64) float64 { return 1 - gammaTail(shape, x/scale) }),
	"gamma_quantile": ofGamma("p", gammaQuantile),
	"gamma_loss":     ofGamma("x", gammaLoss),
}

func gcd(x, y float64) float64 {
	for y != 0 && !math.IsNaN(y) {
		x, y = y, math.Mod(x, y)
	}
	return math.Abs(x + y)
}

// largest bounds a mean or a shape, past which the incomplete gamma function is slow or wrong.
const largest = 1e12

func ofNormal(first string, f func(distuv.Normal, float64) float64) function {
	return function{first + ") or (" + first + ", mean, sd", exactly(1, 3), func(x []float64) float64 {
		if len(x) == 1 {
			return f(distuv.UnitNormal, x[0])
		} else if x[2] <= 0 {
			return math.NaN()
		}
		return f(distuv.Normal{Mu: x[1], Sigma: x[2]}, x[0])
	}}
}

func ofPoisson(first string, f func(mean, x float64) float64) function {
	return function{first + ", mean", exactly(2), func(x []float64) float64 {
		if x[1] < 0 || x[1] > largest || math.IsInf(x[0], 0) {
			return math.NaN()
		}
		return f(x[1], x[0])
	}}
}

func ofGamma(first string, f func(shape, scale, x float64) float64) function {
	return function{first + ", mean, sd", exactly(3), func(x []float64) float64 {
		shape, scale := x[1]*x[1]/(x[2]*x[2]), x[2]*x[2]/x[1]
		if !(x[2] > 0 && scale > 0 && shape > 0 && shape <= largest) || math.IsInf(x[0]/scale, 0) {
			return math.NaN()
		}
		return f(shape, scale, x[0])
	}}
}

func normalQuantile(d distuv.Normal, p float64) float64 {
	if p < 0 || p > 1 {
		return math.NaN()
	}
	return d.Quantile(p)
}

// normalLoss is E(X − x)⁺.
func normalLoss(d distuv.Normal, x float64) float64 {
	z := (x - d.Mu) / d.Sigma
	return d.Sigma * (distuv.UnitNormal.Prob(z) - z*distuv.UnitNormal.CDF(-z))
}

// normalSecondLoss is the integral of the loss from x upwards.
func normalSecondLoss(d distuv.Normal, x float64) float64 {
	z := (x - d.Mu) / d.Sigma
	return d.Sigma * d.Sigma * ((z*z+1)*distuv.UnitNormal.CDF(-z) - z*distuv.UnitNormal.Prob(z)) / 2
}

func poissonCDF(mean, x float64) float64 {
	if x < 0 {
		return 0
	}
	return gammaTail(math.Floor(x)+1, mean)
}

func poissonTail(mean, x float64) float64 {
	if x < 0 {
		return 1
	}
	return mathext.GammaIncReg(math.Floor(x)+1, mean)
}

// poissonQuantile is the least whole number whose cdf reaches p.
func poissonQuantile(mean, p float64) float64 {
	if p < 0 || p >= 1 {
		return math.NaN()
	}
	low, high := -1.0, math.Ceil(mean+40*math.Sqrt(mean)+40)
	for high-low > 1 {
		if middle := math.Floor((low + high) / 2); poissonCDF(mean, middle) >= p {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

func poissonLoss(mean, x float64) float64 {
	return mean*poissonTail(mean, x-1) - x*poissonTail(mean, x)
}

// poissonSecondLoss is the sum of the losses at x+1, x+2 and so on.
func poissonSecondLoss(mean, x float64) float64 {
	return (mean*mean*poissonTail(mean, x-2) - 2*mean*x*poissonTail(mean, x-1) + x*(x+1)*poissonTail(mean, x)) / 2
}

func gammaTail(shape, x float64) float64 {
	if x <= 0 {
		return 1
	}
	return mathext.GammaIncRegComp(shape, x)
}

func gammaQuantile(shape, scale, p float64) float64 {
	if p < 0 || p > 1 {
		return math.NaN()
	}
	return scale * mathext.GammaIncRegInv(shape, p)
}

func gammaLoss(shape, scale, x float64) float64 {
	return shape*scale*gammaTail(shape+1, x/scale) - x*gammaTail(shape, x/scale)
}
