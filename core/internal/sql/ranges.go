package sql

import (
	"math"
	"slices"
	"strings"

	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
)

// Operand is one side of an inequality or of a difference that the database does not evaluate. It is fetched in the form
// in which the database would have used it.
type Operand struct {
	Term *rule.Term
	form func(dialect.Expr) string
}

// Identity returns a text that is the same for operands that give the same column.
func (o Operand) Identity(q *rule.Query) string {
	return o.form(dialect.Expr{SQL: o.Term.NormalForm(), Domain: q.DomainOf(o.Term)})
}

// Output returns the column, and the definition that a body needs in order to give it, if any.
func (o Operand) Output(q *rule.Query) (Output, rule.Body) {
	if o.Term.Variable != nil {
		return Output{Variable: o.Term.Variable, form: o.form}, nil
	}
	v := &rule.Variable{Domain: q.DomainOf(o.Term)}
	return Output{Variable: v, form: o.form}, rule.Body{rule.Define(v, o.Term)}
}

// Comparison is how the two sides of an inequality are fetched.
type Comparison struct {
	Operands [2]Operand
	Domain   dialect.Domain // in which they are compared

	// Ranked is set if the fetched values only show which are equal, and [Order] has to give their order.
	Ranked   bool
	compared [2]func(dialect.Expr) string // the forms that the database orders
}

// Reversed returns the comparison with its two sides exchanged.
func (c Comparison) Reversed() Comparison {
	slices.Reverse(c.Operands[:])
	slices.Reverse(c.compared[:])
	return c
}

// Compared returns how to fetch the two sides of an inequality, neither of which is a constant. It reports false if only
// the database can compare them.
func Compared(q *rule.Query, test *rule.Term) (Comparison, bool) {
	w := &writer{Query: q}
	blank := [2]dialect.Expr{{Domain: q.DomainOf(test.Args[0])}, {Domain: q.DomainOf(test.Args[1])}}
	compared := func(side int, e dialect.Expr) dialect.Expr {
		both := blank
		both[side] = e
		both[0], both[1] = w.inOrder(test, both[0], both[1])
		return both[side]
	}
	c := Comparison{Domain: compared(0, blank[0]).Domain}
	_, isSortable := q.Dialect.Sortable(dialect.Expr{Domain: c.Domain})
	c.Ranked = !isSortable
	for side, t := range test.Args {
		c.compared[side] = func(e dialect.Expr) string { return compared(side, e).SQL }
		c.Operands[side] = Operand{Term: t, form: func(e dialect.Expr) string {
			if sortable, ok := q.Dialect.Sortable(compared(side, e)); ok {
				return sortable
			}
			return q.Dialect.JoinKey(compared(side, e))
		}}
	}
	// Where text can meet a number, one of them is converted as they are compared.
	isText := func(side int) bool { return w.ordered(blank[side], test.Args[1-side]).Domain.Kind == value.Text }
	return c, c.Domain.Equality != dialect.Opaque && isText(0) == isText(1)
}

// Order returns the statement that gives the values of both operands of a comparison, from the least to the greatest. Each
// operand has its own body. A value may come more than once.
func Order(q *rule.Query, c Comparison, bodies [2]rule.Body) Statement {
	return statement(q, make([]value.Kind, 1), func(w *writer) string {
		var selects []string
		for side, operand := range c.Operands {
			output, definitions := operand.Output(q)
			output.form, output.Required = c.compared[side], true
			selects = append(selects, w.project(slices.Concat(bodies[side], definitions), []Output{output}, someRepeats))
		}
		key := q.Dialect.JoinKey(dialect.Expr{SQL: "v.c0", Domain: c.Domain})
		return "SELECT " + key + " AS c0 FROM (" + strings.Join(selects, " UNION ") + ") v ORDER BY v.c0"
	}).ForGraphs(0, math.MaxInt)
}

// Subtracted returns how to fetch the two operands of a difference. If that is a duration or a number of days, unit is the
// microseconds that 1 stands for in the fetched values. Otherwise it is 1.
func Subtracted(q *rule.Query, difference *rule.Term) (operands [2]Operand, unit int64) {
	w := &writer{Query: q}
	left, right, result := q.Arithmetic(difference)
	arrivesAsItIs := func(t *rule.Term) bool {
		const sql = "x"
		sortable, _ := q.Dialect.Sortable(dialect.Expr{SQL: sql, Domain: q.DomainOf(t)})
		return sortable == sql
	}
	areNumbers := left.IsNumber() && right.IsNumber()
	arePlainTimes := left == right && left.Kind.IsTime() && arrivesAsItIs(difference.Args[0]) && arrivesAsItIs(difference.Args[1])
	for side, as := range []dialect.Domain{left, right} {
		operands[side] = Operand{Term: difference.Args[side], form: func(e dialect.Expr) string {
			quantity := w.quantify(e, as)
			switch {
			case arePlainTimes:
				return e.SQL
			case !areNumbers:
				return w.microseconds(quantity)
			case result.Kind == value.Float && e.Domain != dialect.Floats:
				return w.float(quantity)
			default:
				return quantity.SQL
			}
		}}
	}
	if result == dialect.Days && (areNumbers || arePlainTimes) {
		return operands, dialect.MicrosecondsPerDay
	}
	return operands, 1
}
