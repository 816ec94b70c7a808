package rule

import (
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/value"
)

// mostDigits is how many digits round can keep. A float has no more.
const mostDigits = 15

// Periods are what trunc can cut a time down to.
var Periods = []string{"hour", "day", "week", "month", "quarter", "year"}

// DomainOf returns the domain of a value, and refuses an operation on the wrong sort of value.
func (q *Query) DomainOf(t *Term) dialect.Domain {
	switch t.Op {
	case dsl.Variable:
		return t.Variable.Domain
	case dsl.Constant:
		return dialect.Domain{Kind: t.Value.Kind}
	case dsl.Duration:
		return dialect.Durations
	case Digest:
		return dialect.Domain{Kind: value.Binary}
	case dsl.Add, dsl.Subtract, dsl.Multiply, dsl.Divide:
		_, _, result := q.Arithmetic(t)
		return result
	case dsl.Abs, dsl.Sqrt, dsl.Ln, dsl.Exp, dsl.Pow, dsl.Round, dsl.Floor:
		return q.domainOfNumeric(t)
	case dsl.Lower, dsl.Upper, dsl.Trim, dsl.Length, dsl.Substr, dsl.Replace, dsl.Concat, dsl.Key:
		return q.domainOfText(t)
	case dsl.Date, dsl.Timestamp, dsl.Year, dsl.Month, dsl.Day, dsl.Hour, dsl.Trunc:
		return q.domainOfTime(t)
	case dsl.Number:
		return q.domainOfReadNumber(t)
	case dsl.Coalesce:
		return q.domainOfCoalesce(t)
	default:
		return q.domainOfAggregate(t)
	}
}

func (q *Query) domainOfNumeric(t *Term) dialect.Domain {
	d := q.Quantity(t, t.Args[0])
	if t.Op == dsl.Abs {
		if v := t.Args[0].Variable; v != nil && v.Domain.Kind == value.Float && v.Domain.Name != "" {
			return v.Domain // a real stays one, and so shows the same digits
		}
		return d
	}
	q.requireNumber(t, d)
	switch t.Op {
	case dsl.Round:
		if digits := Digits(t); digits < 0 || digits > mostDigits {
			q.Refuse(t.Args[1].Pos, "round takes a constant number of digits from 0 to %d, as in round(X, 2).", mostDigits)
		}
		return d
	case dsl.Floor:
		return d
	case dsl.Pow:
		q.requireNumber(t, q.Quantity(t, t.Args[1]))
	}
	return dialect.Floats
}

// Digits returns how many digits a call of round keeps, or -1 if that is not a constant integer.
func Digits(round *Term) int64 {
	if len(round.Args) == 1 {
		return 0
	}
	if digits := round.Args[1]; digits.Op == dsl.Constant && digits.Value.Kind == value.Int {
		return digits.Value.Word
	}
	return -1
}

func (q *Query) requireNumber(t *Term, d dialect.Domain) {
	if !d.IsNumber() {
		q.Refuse(t.Pos, "%s needs a number, but here it gets %s. Divide it by a unit first, as in (S - T) / 1 hour.", t.Op.Word(), d)
	}
}

func (q *Query) domainOfText(t *Term) dialect.Domain {
	for i, arg := range t.Args {
		switch {
		case t.Op == dsl.Lower: // it takes the database's own text of any value
			q.refuseUnits(t, q.DomainOf(arg))
		case t.Op != dsl.Substr || i == 0:
			q.requireText(t, arg)
		default:
			if d := q.Quantity(t, arg); !d.IsNumber() {
				q.Refuse(arg.Pos, "substr counts characters, so it needs a number here, but this is %s.", d)
			}
		}
	}
	if t.Op == dsl.Length {
		return dialect.Integers
	}
	return dialect.Texts
}

// requireText refuses an argument that has no one spelling.
func (q *Query) requireText(t, arg *Term) {
	d := q.DomainOf(arg)
	q.refuseUnits(t, d)
	if _, isArray := q.Dialect.ElementOf(d); isArray {
		q.Refuse(t.Pos, "%s needs text, but this is a list (%s). Take its elements with X in L.", t.Op, d)
	}
	if d.IsDuration() || d.Kind == value.Binary && !q.Dialect.MayHold(d, value.Text) {
		q.Refuse(t.Pos, "%s needs text, but this is %s.", t.Op, d)
	}
}

func (q *Query) refuseUnits(t *Term, d dialect.Domain) {
	if d.Unit == dialect.Microsecond || d.Unit == dialect.Row {
		q.Refuse(t.Pos, "%s cannot take %s.", t.Op.Word(), d)
	}
}

func (q *Query) domainOfTime(t *Term) dialect.Domain {
	d := q.Moment(t)
	if HasFormat(t) {
		q.checkFormat(t, d)
	}
	switch t.Op {
	case dsl.Date:
		return dialect.Dates
	case dsl.Timestamp:
		return dialect.Timestamps
	case dsl.Trunc:
		if period := t.Args[1]; period.Op != dsl.Constant || !slices.Contains(Periods, strings.ToLower(period.Value.Data)) {
			q.Refuse(period.Pos, "trunc needs a period in quotes: '%s'.", strings.Join(Periods, "', '"))
		}
		if d.Kind.IsTime() {
			return dialect.Domain{Kind: d.Kind}
		}
		return dialect.Timestamps
	default:
		return dialect.Integers
	}
}

// Moment returns the domain of the argument of a function on times: a time, or text that is to be read as one.
func (q *Query) Moment(t *Term) dialect.Domain {
	arg := t.Args[0]
	d, kinds := q.DomainOf(arg), []value.Kind{value.Date, value.Timestamp, value.Instant, value.Text}
	if HasFormat(t) { // as in date(20240131, '%Y%m%d')
		kinds = append(kinds, value.Int)
	}
	if _, isArray := q.Dialect.ElementOf(d); isArray || d.IsDuration() || !q.Dialect.MayHold(d, kinds...) {
		advice := ""
		if d.IsNumber() {
			advice = q.AdviceOnNumberAsTime(arg)
		}
		q.Refuse(t.Pos, "%s needs a date, but this is %s%s.%s", t.Op, d, q.SuchAs(arg), advice)
	}
	return d
}

// domainOfCoalesce gives the constants the type of the other arguments.
func (q *Query) domainOfCoalesce(t *Term) dialect.Domain {
	var args, constants []*Term
	for _, arg := range t.Args {
		if arg.Op == dsl.Constant {
			constants = append(constants, arg)
		} else {
			args = append(args, arg)
		}
	}
	args = append(args, constants...)
	common := q.DomainOf(args[0])
	for _, arg := range args[1:] {
		d := q.DomainOf(arg)
		if arg.Op == dsl.Constant {
			_, d = q.Convert(arg, common)
		}
		unified, ok := q.holdingBoth(common, d)
		if !ok {
			q.Refuse(arg.Pos, "coalesce needs values of one type, but here it gets %s and %s.", common, d)
		}
		common = unified
	}
	return common
}

// holdingBoth returns the domain that holds the values of two others, if they are of one type. That is stricter than
// comparing them, for which some databases convert anything.
func (q *Query) holdingBoth(a, b dialect.Domain) (dialect.Domain, bool) {
	unified, ok := q.Dialect.Unify(a, b)
	_, aIsArray := q.Dialect.ElementOf(a)
	_, bIsArray := q.Dialect.ElementOf(b)
	switch {
	case a.Kind.IsTime() && b.Kind.IsTime():
		return dialect.Domain{Kind: max(a.Kind, b.Kind)}, true
	case a == b || a.IsDuration() || b.IsDuration():
		return unified, ok
	case a.Kind == value.Null:
		return a, ok
	case b.Kind == value.Null:
		return b, ok
	case a.IsNumber() && b.IsNumber():
		return dialect.WiderNumber(a, b), true
	default:
		return unified, ok && a.Kind == b.Kind && !aIsArray && !bIsArray
	}
}

func (q *Query) domainOfAggregate(t *Term) dialect.Domain {
	switch t.Op {
	case dsl.Count, dsl.CountAll:
		return dialect.Integers
	case dsl.Min, dsl.Max:
		d := q.DomainOf(t.Args[0])
		if d.Unit == dialect.Row {
			q.refuseUnits(t, d)
		}
		return d
	case dsl.Sum, dsl.SumAll:
		return q.Quantity(t, t.Args[0])
	case dsl.ValuedCosine:
		return q.domainOfValuedCosine(t)
	case dsl.Avg, dsl.AvgAll:
		if d := q.Quantity(t, t.Args[0]); d == dialect.Durations {
			return d
		}
	}
	return dialect.Floats
}
