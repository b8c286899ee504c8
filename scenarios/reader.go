package scenarios

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
)

// reader works out the values of one file, and collects what is wrong with them.
type reader struct {
	file     *File
	calendar Calendar
	scope    scope
	path     []string // the keys that lead to the value being read
	errs     Errors
	warnings []string
	notes    []string
	// timeUnitSettled is false until the file or its model names a time unit, or has been told to.
	timeUnitSettled bool
}

func (r *reader) enter(key string) { r.path = append(r.path, key) }
func (r *reader) leave()           { r.path = r.path[:len(r.path)-1] }

// fail records a fault in v, which may be nil, at the present path.
func (r *reader) fail(v *value, cause, fix string) {
	r.failAt(v, strings.Join(r.path, "."), cause, fix)
}

func (r *reader) failAt(v *value, key, cause, fix string) {
	e := &Error{File: r.file.name, Key: key, Cause: cause, Fix: fix}
	if v != nil {
		e.Line, e.Setting = v.line, v.setting
	}
	// A value may be read more than once, as when products share it.
	recent := r.errs[max(0, len(r.errs)-maxErrorsShown):]
	if !slices.ContainsFunc(recent, func(other *Error) bool { return *other == *e }) {
		r.errs = append(r.errs, e)
	}
}

func (r *reader) failed() bool { return len(r.errs) > 0 }

func (r *reader) warn(warning string) {
	if !slices.Contains(r.warnings, warning) {
		r.warnings = append(r.warnings, warning)
	}
}

// expect reports whether v has the shape, and otherwise says what was wanted.
func (r *reader) expect(v *value, s shape, wanted string) bool {
	if v.shape != s {
		found := v.shape.String()
		if v.shape == scalar {
			found = fmt.Sprintf("%q", brief(v.text))
		}
		r.fail(v, "must be "+wanted+", not "+found, "")
	}
	return v.shape == s
}

// evaluate returns a number in the time unit, or NaN after a fault.
func (r *reader) evaluate(v *value, kind Kind) float64 {
	if !r.expect(v, scalar, "a number") {
		return math.NaN()
	}
	l := v.literal
	// 400/h could also divide by h, unless a rate is what is asked for.
	if asked := l.unit != "" && (kind == Rate || kind == Deviation); v.isLiteral && l.kind == Rate && !asked && r.scope.defines(l.word) {
		if l.unit == "" || kind != anyKind {
			return r.compute(v)
		}
		r.fail(v, fmt.Sprintf("%s could be a rate or a division by %s", v.text, l.word),
			fmt.Sprintf("write %s/%s or %[1]s/(%[3]s)", formatNumber(l.x), l.unit, l.word))
		return math.NaN()
	}
	if v.isLiteral {
		return r.convert(v, kind)
	}
	return r.compute(v)
}

var kindExamples = map[Kind]string{
	Duration: "a duration, such as 36h or 2w", Rate: "a rate, such as 400/h or 7/y",
	Deviation: "a standard deviation over a time, such as 7/w", Share: "a share, such as 30% or 0.3",
	Number: "a plain number", Whole: "a whole number",
}

func (r *reader) convert(v *value, kind Kind) float64 {
	l := v.literal
	switch {
	case l.word == "" && (l.kind == Number || kind != Duration && kind != Whole):
		return l.x
	case l.word != "" && l.unit == "":
		fix := unitsHint
		if l.kind == Duration && r.scope.defines(l.word) {
			fix = "to multiply, write " + formatNumber(l.x) + "*" + l.word
		}
		r.fail(v, fmt.Sprintf("%q has an unknown unit", brief(v.text)), fix)
		return math.NaN()
	case kind != l.kind && kind != anyKind && (kind != Deviation || l.kind != Rate):
		fix := "give " + kindExamples[kind]
		if l.kind == Rate && slices.Contains(r.path, "demand") {
			fix = fmt.Sprintf("give the amount in one period, and put period: 1%s beside the distribution", l.word)
		}
		r.fail(v, fmt.Sprintf("%s is a %s", v.text, l.kind), fix)
		return math.NaN()
	}
	if !r.timeUnitSettled {
		r.timeUnitSettled = true
		r.fail(v, v.text+" has a unit, but the file has no time_unit for its bare numbers and costs", "add a line such as time_unit: day")
	}
	switch {
	case l.kind == Duration:
		return r.calendar.duration(l.x, l.unit)
	case kind == Deviation:
		return l.x * math.Sqrt(r.calendar.rate(1, l.unit))
	}
	return r.calendar.rate(l.x, l.unit)
}

var (
	groupedNumber = regexp.MustCompile(`^[$€£]?[-+]?\d[\d.,' ]*[$€£]?(%|/?[a-z]+)?$`)
	rangeOrDate   = regexp.MustCompile(`^[\d.]+([-–][\d.]+)+ ?[a-z]*$`)
	unitInside    = regexp.MustCompile(`\b\d+(\.\d+)?(s|min|h|d|w|mo|y)\b`)
)

const noFiniteValue = "has no finite value"

func (r *reader) compute(v *value) float64 {
	if rangeOrDate.MatchString(v.text) {
		r.fail(v, fmt.Sprintf("%q looks like a range or a date", brief(v.text)),
			"write a range as in {uniform: [2, 3]}, a date as the time from the start, or a subtraction with spaces")
		return math.NaN()
	}
	e, err := v.compiled()
	if err != nil {
		fix := ""
		switch {
		case groupedNumber.MatchString(v.text):
			r.fail(v, fmt.Sprintf("%q is not a number", brief(v.text)), "write digits and a decimal point only, as in 1000.5")
			return math.NaN()
		case strings.HasSuffix(v.text, "/"):
			r.fail(v, fmt.Sprintf("%q lacks its unit", brief(v.text)), unitsHint)
			return math.NaN()
		case unitInside.MatchString(v.text):
			fix = "an expression holds no units: give that duration a name under vars"
		}
		r.fail(v, fmt.Sprintf("%q is neither a number nor an expression: %v", brief(v.text), err), fix)
		return math.NaN()
	}
	values, known := make([]float64, len(e.Names)), true
	for i, name := range e.Names {
		values[i] = r.lookUp(name, v)
		known = known && !math.IsNaN(values[i])
	}
	if !known {
		return math.NaN()
	}
	x := e.Evaluate(values)
	if math.IsNaN(x) || math.IsInf(x, 0) {
		r.fail(v, brief(v.text)+" "+noFiniteValue+where(e.Names, values),
			"look for a division by zero, or a function outside its range")
		return math.NaN()
	}
	return x
}

func where(names []string, values []float64) (text string) {
	for i, name := range names {
		text += fmt.Sprintf(", %s = %.6g", name, values[i])
	}
	return strings.Replace(text, ",", " at", 1)
}

// sign says which numbers are allowed.
type sign uint8

const (
	nonNegative sign = iota // and at most 1, for a share
	positive
	signed
)

// maxWhole is where float64 stops holding every whole number.
const maxWhole = 1 << 53

// bounded evaluates a number and checks its range.
func (r *reader) bounded(v *value, kind Kind, allowed sign) float64 {
	x := r.evaluate(v, kind)
	if kind == Whole && math.Abs(x-math.Round(x)) <= 1e-12*math.Abs(x) {
		x = math.Round(x)
	}
	cause, fix := "", ""
	switch {
	case math.IsNaN(x):
		return x
	case math.Abs(x) > 1e30:
		cause = "must be no larger than 1e30"
	case allowed == positive && x <= 0:
		cause = "must be above 0"
	case allowed == nonNegative && x < 0:
		cause = "must be 0 or more"
	case kind == Share && allowed != signed && x > 1:
		if cause = "must be at most 1 (100%)"; v.literal.kind == Number && x <= 100 {
			fix = "for a percentage, write " + v.text + "%"
		}
	case kind == Whole && (x != math.Round(x) || math.Abs(x) > maxWhole):
		cause = "must be a whole number"
	default:
		return x
	}
	found := v.text
	if !v.isLiteral {
		found = fmt.Sprintf("%s = %.6g", brief(v.text), x)
	}
	r.fail(v, cause+", not "+found, fix)
	return math.NaN()
}
