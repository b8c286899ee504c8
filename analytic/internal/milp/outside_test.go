package milp

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

// site must send 4 units, and can send 10 if it is open.
var site = Program{
	Variables: []Variable{{Cost: 2.5, Size: 4}, {Cost: 100, Binary: true, Size: 1}},
	Rows:      []Row{{Terms: []Term{{0, 1}}, Least: 4}, {Terms: []Term{{0, -1}, {1, 10}}}},
}

// standIn puts a shell script first on PATH under a solver's name.
func standIn(t *testing.T, solver, script string) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a shell")
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, solver), []byte("#!/bin/sh\n"+script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
}

func TestSolversAnswers(t *testing.T) {
	const highsValues = `\n\n# Primal solution values\nFeasible\nObjective 110\n# Columns 2\nx0 4\nx1 0.9999999\n# Rows 2\nr0 4\nr1 6\n` +
		`\n# Dual solution values\nFeasible\n# Columns 2\nx0 0\nx1 0\n`
	const cbcValues = `\n      0 x0    4    2.5\n      1 x1    1    100\n`
	for _, c := range []struct {
		solver, log, solution string
		optimal               bool
		bound                 float64
		err                   string
	}{
		{HiGHS, "", `Model status\nOptimal` + highsValues, true, 0, ""},
		{HiGHS, "  Dual bound        50", `Model status\nTime limit reached` + highsValues, false, 50, ""},
		{HiGHS, "  Dual bound        -inf", `Model status\nTime limit reached` + highsValues, false, 0, ""},
		{HiGHS, "", `Model status\nTime limit reached\n\n# Primal solution values\nNone\n`, false, 0, "time limit passed"},
		{HiGHS, "", `Model status\nInfeasible\n`, false, 0, "no solution meets"},
		{CBC, "Lower bound:       50.000", `Stopped on time - objective value 110` + cbcValues, false, 50, ""},
		{CBC, "", `Stopped on time (no integer solution - continuous used) - objective value 50` + cbcValues, false, 0, "time limit passed"},
		{CBC, "", `Optimal - objective value 10\n      0 x0    4    2.5\n`, false, 0, "breaks a constraint"},
		{CBC, "", `Optimal - objective value 10\n      0 x7    4    2.5\n`, false, 0, "cannot be read"},
		{CBC, "", `Stopped on difficulties\n`, false, 0, "difficulties"},
		{CBC, "out of memory", "", false, 0, "wrote no solution: out of memory"},
	} {
		script := "echo '" + c.log + "'\n"
		if c.solution != "" {
			script += "printf '" + c.solution + "' > solution.txt\n"
		}
		standIn(t, c.solver, script)
		r, err := site.Solve(t.Context(), c.solver, time.Minute)
		if c.err != "" && (err == nil || !strings.Contains(err.Error(), c.err)) ||
			c.err == "" && (err != nil || r.Optimal != c.optimal || r.Bound != c.bound || !slices.Equal(r.X, []float64{4, 1})) {
			t.Errorf("%s: %+v, %v", c.solution, r, err)
		}
	}
}

func TestCancellingStopsTheSolver(t *testing.T) {
	standIn(t, CBC, "exec sleep 3600")
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := site.Solve(ctx, CBC, 0); !errors.Is(err, context.DeadlineExceeded) {
		t.Error(err)
	}
}
