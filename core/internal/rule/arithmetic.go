package rule

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/value"
)

// Quantity returns the domain in which an operation reads an argument that has to be a number or a duration.
func (q *Query) Quantity(t, arg *Term) dialect.Domain {
	d := q.operand(t, arg, false)
	if d.Kind.IsTime() {
		q.Refuse(t.Pos, "%s needs numbers, but here it gets %s%s.", t.Op.Word(), d, q.SuchAs(arg))
	}
	return d
}

// operand returns the domain in which an operation reads an argument: a plain number, days, a duration or a time. Where a
// column may hold anything, one that is declared to hold times but holds numbers counts as numbers, unless meetsTime.
func (q *Query) operand(t, arg *Term, meetsTime bool) dialect.Domain {
	d := q.DomainOf(arg)
	if arg.Op == dsl.Constant && !d.Kind.IsTime() {
		d = q.constantOperand(arg)
	}
	switch {
	case d.IsDuration():
		return dialect.Durations
	case d.Unit == dialect.Day:
		return d
	case d.IsNumber():
		return dialect.WiderNumber(dialect.Integers, d)
	case d.Kind.IsTime():
		if !meetsTime && q.Dialect.MayHold(d, value.Int) {
			if example, _ := q.first(arg, ""); example.Kind.IsNumber() {
				return dialect.AnyNumbers
			}
		}
		return dialect.Domain{Kind: d.Kind}
	case !q.Dialect.MayHold(d, value.Int):
		q.Refuse(t.Pos, "%s needs numbers, but here it gets %s%s.%s", t.Op.Word(), d, q.SuchAs(arg), adviceOnText(d))
	}
	return dialect.AnyNumbers
}

// constantOperand reads a constant in quotes as a number, or else as a time.
func (q *Query) constantOperand(t *Term) dialect.Domain {
	for _, meant := range []dialect.Domain{dialect.Integers, dialect.Dates} {
		if v, d, ok := dialect.Constant(q.Dialect, t.Value, meant); ok && (v.Kind.IsNumber() || v.Kind.IsTime()) {
			return d
		}
	}
	q.Refuse(t.Pos, "%s cannot be converted to a number or a time.%s", t.Value.Quoted(), adviceOnText(dialect.Texts))
	return dialect.Domain{}
}

func adviceOnText(d dialect.Domain) string {
	if d.Kind != value.Text {
		return ""
	}
	return " Write date(X) or timestamp(X) for a time, or concat(X, Y) to join texts."
}

// Arithmetic returns the domains in which +, -, * or / reads its two operands, and that of its result.
func (q *Query) Arithmetic(t *Term) (left, right, result dialect.Domain) {
	left = q.operand(t, t.Args[0], isTimeByForm(t.Args[1]))
	right = q.operand(t, t.Args[1], left.Kind.IsTime() || left == dialect.Durations)
	var ok bool
	switch {
	case left.Kind.IsTime() || right.Kind.IsTime():
		result, ok = timeArithmetic(t, left, right)
	case left == dialect.Durations || right == dialect.Durations:
		result, ok = durationArithmetic(t, left, right)
	default:
		result, ok = numberArithmetic(t.Op, left, right), true
	}
	if !ok {
		q.Refuse(t.Pos, "%s %s %s has no meaning%s. %s", left, t.Op, right, q.valuesOf(t), q.AdviceOnTimes(t, left, right))
	}
	return left, right, result
}

// AdviceOnTimes ends a message about a term in which a time or a duration meets something else. Where a column's numbers
// meet a constant duration, it gives that duration in the units in which numbers usually count time.
func (q *Query) AdviceOnTimes(t *Term, a, b dialect.Domain) string {
	isPlainNumber := func(d dialect.Domain) bool { return d.IsNumber() && d.Unit == dialect.NoUnit }
	for _, arg := range t.Args {
		if !isPlainNumber(a) && !isPlainNumber(b) || len(VariablesIn(t)) == 0 || len(VariablesIn(arg)) > 0 || q.DomainOf(arg) != dialect.Durations {
			continue
		}
		if exact, ok := q.evaluate(arg); ok {
			microseconds, _ := exact.Float64()
			in := func(unit float64) string { return strconv.FormatFloat(microseconds/unit, 'f', -1, 64) }
			return fmt.Sprintf("If the numbers are times, write the duration in their unit: %s if they are seconds, or %s if they are milliseconds.", in(1e6), in(1e3))
		}
	}
	return "A duration needs a unit, as in 7 days or N seconds, and a time that is kept as text is read with date(X) or timestamp(X)."
}

func (q *Query) valuesOf(t *Term) string {
	if example := q.SuchAs(t); example != "" {
		return " for values" + strings.TrimPrefix(example, ",")
	}
	return ""
}

// isTimeByForm reports whether a term is plainly a duration or a time, without asking for its domain.
func isTimeByForm(t *Term) bool {
	isDuration := func(t *Term) bool { return t.Op == dsl.Duration }
	return isDuration(t) || t.Op == dsl.Multiply && slices.ContainsFunc(t.Args, isDuration) || t.Op == dsl.Date || t.Op == dsl.Timestamp
}

func timeArithmetic(t *Term, left, right dialect.Domain) (dialect.Domain, bool) {
	at, shift, shiftTerm := left, right, t.Args[1]
	switch {
	case left.Kind.IsTime() && right.Kind.IsTime():
		if left == dialect.Dates && right == dialect.Dates {
			return dialect.Days, t.Op == dsl.Subtract
		}
		return dialect.Durations, t.Op == dsl.Subtract
	case right.Kind.IsTime() && t.Op == dsl.Add:
		at, shift, shiftTerm = right, left, t.Args[0]
	case right.Kind.IsTime() || t.Op == dsl.Multiply || t.Op == dsl.Divide:
		return at, false
	}
	if at == dialect.Dates && (shift.IsNumber() && shift.Kind == value.Int || isWholeDays(shiftTerm)) {
		return at, true
	}
	return dialect.Domain{Kind: max(at.Kind, value.Timestamp)}, at == dialect.Dates || shift.Unit != dialect.NoUnit
}

// isWholeDays reports whether a term is written as a whole number of days: 2 weeks, or N days for an integer N.
func isWholeDays(t *Term) bool {
	switch t.Op {
	case dsl.Duration:
		return t.Value.Word%dialect.MicrosecondsPerDay == 0
	case dsl.Multiply:
		return isInteger(t.Args[0]) && isWholeDays(t.Args[1]) || isInteger(t.Args[1]) && isWholeDays(t.Args[0])
	default:
		return false
	}
}

func isInteger(t *Term) bool {
	return t.Op == dsl.Constant && t.Value.Kind == value.Int || t.Op == dsl.Variable && t.Variable.Domain.Kind == value.Int
}

func durationArithmetic(t *Term, left, right dialect.Domain) (dialect.Domain, bool) {
	hasUnit := func(d dialect.Domain) bool { return d.Unit != dialect.NoUnit }
	isZero := func(t *Term) bool { return t.Op == dsl.Constant && t.Value.Float() == 0 } // -X is 0 - X
	switch {
	case t.Op == dsl.Multiply:
		return dialect.Durations, !hasUnit(left) || !hasUnit(right)
	case t.Op == dsl.Divide && hasUnit(right):
		return dialect.Floats, hasUnit(left)
	case t.Op == dsl.Divide:
		return dialect.Durations, true
	default:
		return dialect.Durations, (hasUnit(left) || isZero(t.Args[0])) && (hasUnit(right) || isZero(t.Args[1]))
	}
}

func numberArithmetic(op dsl.Op, left, right dialect.Domain) dialect.Domain {
	result := dialect.WiderNumber(left, right)
	squared := op == dsl.Multiply && left == right
	switch {
	case op == dsl.Divide:
		return dialect.Floats
	case result == dialect.Integers && (left == dialect.Days || right == dialect.Days) && !squared:
		return dialect.Days
	default:
		return result
	}
}
