package expression

import (
	"math"
	"strings"
	"testing"
)

func evaluate(t *testing.T, source string) float64 {
	t.Helper()
	e, err := Compile(source)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return e.Evaluate(nil)
}

// The values are from printed tables, or sums short enough to do by hand.
func TestFunctions(t *testing.T) {
	e2 := math.Exp(-2)
	for source, want := range map[string]float64{
		"normal_cdf(1.96)": 0.975002, "normal_quantile(0.95)": 1.644854, "normal_pdf(0)": 0.398942,
		"normal_loss(1)": 0.083315, "normal_loss(58, 50, 8)": 8 * 0.0833155, "normal_loss2(0)": 0.25,
		"poisson_pmf(2, 2)": 2 * e2, "poisson_pmf(1.5, 2)": 0, "poisson_cdf(1.5, 2)": 3 * e2, "poisson_cdf(0, 0)": 1,
		"poisson_quantile(0.9, 2)": 4, "poisson_loss(1, 2)": 1 + e2, "poisson_loss(-1, 2)": 3, "poisson_loss(0.5, 2)": 1.5 + e2/2,
		"poisson_loss2(0, 2)": 2, "poisson_loss2(1, 2)": 1 - e2,
		"gamma_cdf(6, 3, 3)": 1 - e2, "gamma_pdf(6, 3, 3)": e2 / 3, "gamma_loss(6, 3, 3)": 3 * e2, "gamma_quantile(0.5, 3, 3)": 3 * math.Ln2,
		"gcd(15000, 5100)": 300, "7 % 4": 3, "1 < 2 and not (2 < 1)": 1, "SQRT(4)": 2,
	} {
		if got := evaluate(t, source); !(math.Abs(got-want) < 1e-6) {
			t.Errorf("%s = %v, want %v", source, got, want)
		}
	}
	for _, source := range []string{"normal_quantile(2)", "poisson_cdf(1, -1)", "gamma_cdf(1, 0, 1)", "sqrt(-1) < 1", "gcd(1/0, 2)"} {
		if got := evaluate(t, source); !math.IsNaN(got) {
			t.Errorf("%s = %v, want no value", source, got)
		}
	}
}

func TestRefusals(t *testing.T) {
	for source, want := range map[string]string{
		"1 +": "ends too soon", "1..9": "not for numbers", `"a"`: "only numbers", "h(1+2)": "use * to multiply", "normal_cdf(1, 2)": "(x, mean, sd)",
	} {
		if _, err := Compile(source); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", source, err, want)
		}
	}
}

func FuzzExpression(f *testing.F) {
	f.Add("gamma_loss(x, 2, 3) + poisson_quantile(x, 1e9) * gamma_quantile(x, x, 1)", 0.5)
	f.Fuzz(func(t *testing.T, source string, x float64) {
		e, err := Compile(source)
		if err != nil {
			return
		}
		values := make([]float64, len(e.Names))
		for i := range values {
			values[i] = x
		}
		if a, b := e.Evaluate(values), e.Evaluate(values); math.Float64bits(a) != math.Float64bits(b) {
			t.Errorf("%s is %v and then %v", source, a, b)
		}
	})
}
