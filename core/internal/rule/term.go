package rule

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/value"
)

// Term is a value or a condition, with its parameters replaced by constants.
type Term struct {
	Pos      dsl.Pos
	Op       dsl.Op
	Variable *Variable
	Value    value.Value
	Args     []*Term
}

// Digest is the operation that gives a short value in place of a long one. Only the planner uses it.
const Digest dsl.Op = "digest"

// Use returns the term that is just a variable.
func Use(v *Variable) *Term { return &Term{Op: dsl.Variable, Variable: v} }

func (t *Term) walk(visit func(*Term)) {
	visit(t)
	for _, arg := range t.Args {
		arg.walk(visit)
	}
}

func (t *Term) size() (terms int) {
	t.walk(func(*Term) { terms++ })
	return terms
}

// Replacing returns a copy of the term with other terms in place of some variables.
func (t *Term) Replacing(replacements map[*Variable]*Term) *Term {
	if replacement, ok := replacements[t.Variable]; ok {
		return replacement
	}
	replaced := *t
	replaced.Args = make([]*Term, len(t.Args))
	for i, arg := range t.Args {
		replaced.Args[i] = arg.Replacing(replacements)
	}
	return &replaced
}

// String writes the term as a query does.
func (t *Term) String() string { return t.expression().String() }

func (t *Term) expression() *dsl.Expr {
	e := &dsl.Expr{Op: t.Op, Value: t.Value}
	if t.Variable != nil {
		e.Name = t.Variable.String()
	}
	for _, arg := range t.Args {
		e.Args = append(e.Args, arg.expression())
	}
	return e
}

// VariablesIn returns the variables in some terms, any of which may be nil.
func VariablesIn(terms ...*Term) (found Variables) {
	for _, t := range terms {
		if t != nil {
			t.walk(func(part *Term) { found = found.With(part.Variable) })
		}
	}
	return found
}

// AggregatesIn returns the aggregates in some terms.
func AggregatesIn(terms ...*Term) (found []*Term) {
	for _, t := range terms {
		t.walk(func(part *Term) {
			if part.Op.IsAggregate() {
				found = append(found, part)
			}
		})
	}
	return found
}

// NormalForm returns text that is the same for terms that differ only in an order of operands that does not matter.
func (t *Term) NormalForm() string { return normalForm(t, func(v *Variable) *Variable { return v }) }

// normalForm is [Term.NormalForm] after renaming the variables.
func normalForm(t *Term, rename func(*Variable) *Variable) string {
	switch t.Op {
	case dsl.Variable:
		return fmt.Sprintf("%p", rename(t.Variable))
	case dsl.Constant, dsl.Duration:
		return fmt.Sprintf("%s %s %q", t.Op, t.Value.Kind, t.Value)
	}
	op, args := t.Op, make([]string, len(t.Args))
	for i, arg := range t.Args {
		if i == 0 && arg.Op == dsl.Subtract && (op == dsl.Abs || op == dsl.Pow && isEven(t.Args[1])) {
			arg = &Term{Op: distance, Args: arg.Args}
		}
		args[i] = normalForm(arg, rename)
	}
	switch op {
	case dsl.Greater, dsl.GreaterEqual:
		op, args[0], args[1] = Mirrored[op], args[1], args[0]
	case distance, dsl.Equal, dsl.NotEqual, dsl.Add, dsl.Multiply, dsl.Count, dsl.Newman, dsl.Jaccard, dsl.Cosine,
		dsl.Association, dsl.Overlap:
		slices.Sort(args)
	case dsl.In, dsl.NotIn:
		slices.Sort(args[1:])
	case dsl.ValuedCosine:
		slices.Sort(args[2:])
	}
	return fmt.Sprintf("%s(%s)", op, strings.Join(args, ","))
}

// Mirrored gives the comparison that holds with the operands exchanged.
var Mirrored = map[dsl.Op]dsl.Op{
	dsl.Equal: dsl.Equal, dsl.NotEqual: dsl.NotEqual, dsl.Less: dsl.Greater, dsl.Greater: dsl.Less,
	dsl.LessEqual: dsl.GreaterEqual, dsl.GreaterEqual: dsl.LessEqual,
}

// distance stands in a normal form for a difference whose sign is lost, as in abs(X - Y).
const distance dsl.Op = "distance"

func isEven(t *Term) bool { return t.Op == dsl.Constant && math.Mod(t.Value.Float(), 2) == 0 }
