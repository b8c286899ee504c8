package scenarios

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func formulaNotes(t *testing.T, model string, settings ...string) string {
	t.Helper()
	var notes []string
	for _, f := range resolve(t, model, settings...).Formulas {
		notes = append(notes, f.Note)
	}
	return strings.Join(notes, " ")
}

func TestModelsSayWhenTheRunIsNotTheFormulas(t *testing.T) {
	for _, model := range []string{"common-cycle", "early-order", "eoq", "eoq-outages", "epq", "facility", "multi-buyer", "order-up-to", "pricing", "rq", "ssmd", "ssmd-decay"} {
		if notes := formulaNotes(t, model); strings.Contains(notes, "The formulas describe") {
			t.Errorf("%s by default: %s", model, notes)
		}
		wantText(t, formulaNotes(t, model, "run.step=1d"), "describe the continuous clock")
		wantText(t, formulaNotes(t, model, "run.horizon=30d", "run.warmup=0"), "describe the long run")
	}
	// Orders of 130 against a demand of 1,300 a year.
	wantText(t, formulaNotes(t, "eoq", "Q=130", "run.horizon=2.5y"), "only 25 cycles")
}

func TestModelsBlameNoErrorThatCannotOccur(t *testing.T) {
	for model, setting := range map[string]string{"common-cycle": "p=0", "early-order": "U=0"} {
		wantText(t, formulaNotes(t, model), "published")
		if notes := formulaNotes(t, model, setting); strings.TrimSpace(notes) != "" {
			t.Errorf("%s with %s: %s", model, setting, notes)
		}
	}
	wantText(t, formulaNotes(t, "facility"), "buys outside")
	wantText(t, formulaNotes(t, "facility", "outside_supply=false"), "flow: it sends every warehouse")
}

// The other models count in periods, which the time unit defines.
func TestStartersMeanTheSameInAnyTimeUnit(t *testing.T) {
	t.Parallel()
	for _, m := range Models() {
		if slices.Contains([]string{"base-stock", "consignment", "newsvendor", "serial", "ss"}, m.Name) {
			continue
		}
		daily, weekly := solution(t, methodOptimal, m.Name, "time_unit=day"), solution(t, methodOptimal, m.Name, "time_unit=week")
		wantNear(t, m.Name, weekly.Objective, 7*daily.Objective, 1e-6*weekly.Objective)
	}
}

// A term of solve can be looked up under the same name in validate.
func TestSolveAndValidateNameTermsAlike(t *testing.T) {
	unchecked := map[string][]string{"consignment": {"revenue"}, "early-order": {"production", "risk"}, "pricing": {"purchases"}}
	for _, m := range Models() {
		formulas := resolve(t, m.Name).Formulas
		for _, term := range solution(t, methodOptimal, m.Name).Components {
			if !slices.ContainsFunc(formulas, func(f Formula) bool { return f.Quantity == term.Name }) && !slices.Contains(unchecked[m.Name], term.Name) {
				t.Errorf("%s: validate has no %s", m.Name, term.Name)
			}
		}
	}
}

func TestModelPagesNameEveryParameter(t *testing.T) {
	for _, m := range Models() {
		page, err := os.ReadFile("../docs/models/" + m.Name + ".md")
		if os.IsNotExist(err) {
			page, err = os.ReadFile("../docs/models/textbook.md")
		}
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range m.Parameters {
			if !strings.Contains(string(page), "`"+p.Name) && !strings.Contains(string(page), "`"+p.Key()+"`") {
				t.Errorf("the page of %s lacks %s", m.Name, p.label())
			}
		}
	}
}
