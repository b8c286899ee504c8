// Package expression evaluates arithmetic over named numbers. It takes its syntax from expr, but
// works in float64 throughout, where expr's own machine would wrap whole numbers and allow loops.
package expression

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"github.com/echelon/echelon/internal/text"
)

// MaxLength is the limit on an expression's text, in bytes.
const MaxLength = 10_000

// Expression is compiled arithmetic. Goroutines may share it.
type Expression struct {
	// Names are the variables used, in the order in which Evaluate takes their values.
	Names []string
	root  term
}

type term func(values []float64) float64

// Evaluate returns the value. A comparison is 1 if true and 0 if false.
func (e *Expression) Evaluate(values []float64) float64 { return e.root(values) }

var typography = strings.NewReplacer("−", "-", "–", "-", "×", "*", "·", "*", "÷", "/", "≤", "<=", "≥", ">=", "²", "^2")

// Compile parses an expression. A leading = is allowed, as in a spreadsheet.
func Compile(source string) (*Expression, error) {
	if len(source) > MaxLength {
		return nil, fmt.Errorf("it is longer than the limit of %d characters", MaxLength)
	}
	tree, err := parser.Parse(typography.Replace(strings.TrimPrefix(source, "=")))
	if e, ok := errors.AsType[*file.Error](err); ok {
		if strings.HasPrefix(e.Message, "unexpected token EOF") {
			return nil, errors.New("it ends too soon")
		}
		return nil, fmt.Errorf("it makes no sense at character %d", e.Column+1)
	} else if err != nil {
		return nil, err
	}
	e := &Expression{}
	if e.root, err = e.compile(tree.Node); err != nil {
		return nil, err
	}
	return e, nil
}

func constant(x float64) (term, error) { return func([]float64) float64 { return x }, nil }

func (e *Expression) compile(node ast.Node) (term, error) {
	switch n := node.(type) {
	case *ast.IntegerNode:
		return constant(float64(n.Value))
	case *ast.FloatNode:
		return constant(n.Value)
	case *ast.BoolNode:
		return constant(truth(n.Value))
	case *ast.IdentifierNode:
		i := slices.Index(e.Names, n.Value)
		if i < 0 {
			i, e.Names = len(e.Names), append(e.Names, n.Value)
		}
		return func(values []float64) float64 { return values[i] }, nil
	case *ast.UnaryNode:
		return e.apply(unary, n.Operator, n.Node)
	case *ast.BinaryNode:
		return e.apply(binary, n.Operator, n.Left, n.Right)
	case *ast.ConditionalNode:
		return e.apply(conditional, "?", n.Cond, n.Exp1, n.Exp2)
	case *ast.BuiltinNode:
		return e.call(n.Name, n.Arguments)
	case *ast.CallNode:
		if name, ok := n.Callee.(*ast.IdentifierNode); ok {
			return e.call(name.Value, n.Arguments)
		}
	}
	return nil, errors.New("only numbers, names, operators and functions are allowed")
}

func (e *Expression) call(name string, arguments []ast.Node) (term, error) {
	known := strings.ToLower(name)
	f, ok := functions[known]
	switch {
	case !ok:
		if near := text.Closest(name, Functions()); near != "" {
			return nil, fmt.Errorf("there is no function %s; did you mean %s?", name, near)
		}
		return nil, fmt.Errorf("there is no function %s; use * to multiply, or one of %s", name, strings.Join(Functions(), ", "))
	case !f.takes(len(arguments)):
		return nil, fmt.Errorf("write it as %s(%s)", known, f.usage)
	}
	return e.apply(functions, known, arguments...)
}

func (e *Expression) apply(table map[string]function, name string, arguments ...ast.Node) (term, error) {
	f, ok := table[name]
	if !ok {
		return nil, fmt.Errorf("the operator %s is not for numbers", name)
	}
	terms := make([]term, len(arguments))
	for i, argument := range arguments {
		var err error
		if terms[i], err = e.compile(argument); err != nil {
			return nil, err
		}
	}
	return func(values []float64) float64 {
		x := make([]float64, len(terms))
		for i, t := range terms {
			// The branch that a condition does not take may well be undefined.
			if x[i] = t(values); math.IsNaN(x[i]) && (name != "?" || i == 0) {
				return x[i]
			}
		}
		return f.of(x)
	}, nil
}

// Functions lists the names that may be called.
func Functions() []string { return slices.Sorted(maps.Keys(functions)) }
