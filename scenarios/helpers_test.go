package scenarios

import (
	"math"
	"strings"
	"testing"

	"github.com/echelon/echelon/sim"
	"github.com/echelon/echelon/validate"
)

// open takes a model's name or the text of a file.
func open(t testing.TB, source string, settings ...string) *File {
	t.Helper()
	f, err := tryOpen(source, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func tryOpen(source string, settings ...string) (f *File, err error) {
	if strings.Contains(source, ":") {
		f, err = Parse("test.yaml", []byte(source))
	} else {
		f, err = Load(source)
	}
	if err != nil {
		return nil, err
	}
	return f.With(settings...)
}

func resolve(t testing.TB, source string, settings ...string) *Scenario {
	t.Helper()
	s, err := open(t, source, settings...).Resolve()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// refused returns the error that a scenario must give.
func refused(t testing.TB, source string, settings ...string) string {
	t.Helper()
	f, err := tryOpen(source, settings...)
	if err == nil {
		_, err = f.Resolve()
	}
	if err == nil {
		t.Fatalf("accepted: %s %v", source, settings)
	}
	return err.Error()
}

func wantText(t testing.TB, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("no %q in: %s", part, got)
		}
	}
}

func wantNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

// replicate runs a variant as often as the scenario asks, or once if it is deterministic.
func replicate(t testing.TB, s *Scenario, variant int) (results []*sim.Result) {
	t.Helper()
	simulation := s.Variants[variant].Simulation
	for i := range s.Replications {
		r, err := simulation.Replicate(t.Context(), i)
		if err != nil {
			t.Fatal(err)
		}
		if results = append(results, r); simulation.Deterministic() {
			break
		}
	}
	return results
}

func estimate(t testing.TB, q Quantity, results []*sim.Result) validate.Estimate {
	t.Helper()
	values := make([]float64, len(results))
	for i, r := range results {
		var ok bool
		if values[i], ok = q.Value(r); !ok {
			t.Fatalf("%s is undefined", q.Name)
		}
	}
	if len(values) == 1 {
		return validate.Deterministic(values[0])
	}
	return validate.Mean(values)
}

// solution returns what a method recommends.
func solution(t testing.TB, method, source string, settings ...string) Solution {
	t.Helper()
	solved, err := open(t, source, settings...).Solve(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range solved.Solutions {
		if s.Method == method {
			return s
		}
	}
	t.Fatalf("no method %s", method)
	return Solution{}
}
