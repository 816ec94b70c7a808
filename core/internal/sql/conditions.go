package sql

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
)

// test returns the SQL for a condition.
func (w *writer) test(t *rule.Term, in bindings) string {
	switch t.Op {
	case dsl.IsNull, dsl.NotNull:
		return w.value(t.Args[0], in).SQL + " " + strings.ToUpper(string(t.Op))
	case dsl.In:
		return w.membership(t, in)
	case dsl.Each, dsl.Element, dsl.NotElement:
		return w.hasElement(t, in)
	case dsl.Like:
		return w.like(t, in)
	case dsl.NotIn:
		return "NOT (" + w.membership(t, in) + ")"
	case rule.EitherWay:
		tests := make([]string, len(t.Args))
		for i, arg := range t.Args {
			tests[i] = w.test(arg, in)
		}
		return "(" + strings.Join(tests[:len(tests)/2], " AND ") + " OR " + strings.Join(tests[len(tests)/2:], " AND ") + ")"
	case dsl.NotLike:
		return "NOT (" + w.like(t, in) + ")"
	}
	op, left, right := t.Op, t.Args[0], t.Args[1]
	if left.Op == dsl.Constant {
		op, left, right = rule.Mirrored[op], right, left
	}
	d, a := w.Dialect, w.value(left, in)
	if a.Domain.Unit == dialect.Row && op.IsOrdering() {
		w.Refuse(t.Pos, "rows have no order, so %s cannot compare them. Compare a column instead.", op)
	}
	if op.IsOrdering() && right.Op == dsl.Constant {
		a = w.ordered(a, right)
	}
	if right.Op == dsl.Constant {
		w.RefuseTimeForNumber(right, left, a.Domain)
	}
	b := w.operand(right, a.Domain, in)
	switch {
	case right.Op == dsl.Constant && op.IsOrdering():
		if a.Domain.Kind.IsTime() && b.Domain.Kind == value.Text {
			w.Refuse(right.Pos, "%s is ordered against a time, so write it as 2024-01-31 or 2024-01-31 10:30:00.", right.Value.Quoted())
		}
		a.SQL, b.SQL = d.Ordinal(a.SQL, a.Domain), d.Ordinal(b.SQL, a.Domain)
	case right.Op == dsl.Constant:
		a.SQL, b.SQL = d.Matching(a.SQL, a.Domain), d.Matching(b.SQL, a.Domain)
	case op.IsOrdering():
		a, b = w.inOrder(t, a, b)
	default:
		a, b = w.comparable(t, a, b)
	}
	symbol := strings.Replace(string(op), "!=", "<>", 1)
	if slices.ContainsFunc(rule.AggregatesIn(t), func(t *rule.Term) bool { return t.Op == dsl.Newman }) {
		return fmt.Sprintf("round((%s - %s) / %g) %s 0", a.SQL, b.SQL, WeightResolution, symbol)
	}
	return a.SQL + " " + symbol + " " + b.SQL
}

// inOrder returns the two sides of an inequality, neither of which is a constant, in the forms that are compared.
func (w *writer) inOrder(t *rule.Term, a, b dialect.Expr) (dialect.Expr, dialect.Expr) {
	d := w.Dialect
	a, b = w.ordered(a, t.Args[1]), w.ordered(b, t.Args[0])
	if !a.Domain.IsDuration() && !b.Domain.IsDuration() && d.MayHold(a.Domain, value.Text) != d.MayHold(b.Domain, value.Text) {
		w.refuseComparison(t, a.Domain, b.Domain)
	}
	areTimes := a.Domain.Kind.IsTime() && b.Domain.Kind.IsTime()
	a, b = w.comparable(t, a, b)
	if areTimes {
		a.SQL, b.SQL = d.Chronological(a), d.Chronological(b)
	}
	return a, b
}

// ordered returns a value as it is meant where < or > compares it with a term. Text is read as ISO 8601 against a timestamp
// parameter, and against a computed time in a database that allows the comparison. As text, '2024-01-31 11:00' would
// come before '2024-01-31T10:00'.
func (w *writer) ordered(e dialect.Expr, other *rule.Term) dialect.Expr {
	d, against := w.Dialect, w.DomainOf(other)
	if other.Op == dsl.Constant {
		e = d.OrderedAgainst(e, other.Value)
	}
	switch {
	case e.Domain.Kind.IsTime() || !against.Kind.IsTime() || against != dialect.Domain{Kind: against.Kind}:
		return e
	case other.Op == dsl.Constant && against.Kind != value.Date && d.MayHold(e.Domain, value.Text),
		other.Op != dsl.Constant && d.MayHold(e.Domain, value.Timestamp):
		return dialect.Expr{SQL: d.AsTime(e, value.Timestamp), Domain: dialect.Timestamps}
	default:
		return e
	}
}

func (w *writer) membership(t *rule.Term, in bindings) string {
	if len(t.Args) == 1 {
		return "1 = 0"
	}
	member, list := w.value(t.Args[0], in), t.Args[1:]
	if t.Op == dsl.NotIn && slices.ContainsFunc(list, func(item *rule.Term) bool { return item.Value.Kind == value.Null }) {
		w.Refuse(list[0].Pos, "this list holds %s, so as in SQL no value would be known to be outside it. Leave the %[1]s out.", fault.Null)
	}
	if equality := member.Domain.Equality; len(list) < longList || equality == dialect.Opaque || equality == dialect.ByText {
		return w.inShortList(member, list, in)
	}
	// A long list is bound as one array for each type in it, so that no value is converted to the type of another.
	var tests []string
	var domains []dialect.Domain
	arrays, others := map[dialect.Domain][]value.Value{}, map[value.Value]bool{}
	for _, item := range list {
		v, d := w.Convert(item, member.Domain)
		switch x := v.Float(); {
		case v.Kind != value.Float || !math.IsNaN(x) && !math.IsInf(x, 0):
			if arrays[d] == nil {
				domains = append(domains, d)
			}
			arrays[d] = append(arrays[d], v)
		case !others[v]:
			others[v] = true
			tests = append(tests, w.inShortList(member, []*rule.Term{item}, in))
		}
	}
	for _, d := range domains {
		tests = append(tests, w.inArray(member, arrays[d], d))
	}
	return "(" + strings.Join(tests, " OR ") + ")"
}

func (w *writer) inShortList(member dialect.Expr, list []*rule.Term, in bindings) string {
	items := make([]string, len(list))
	for i, item := range list {
		items[i] = w.Dialect.Matching(w.operand(item, member.Domain, in).SQL, member.Domain)
	}
	return w.Dialect.Matching(member.SQL, member.Domain) + " IN (" + strings.Join(items, ", ") + ")"
}

func (w *writer) inArray(member dialect.Expr, items []value.Value, of dialect.Domain) string {
	d := w.Dialect
	longest := 32 // which any number fits, however JSON writes it
	for _, item := range items {
		longest = max(longest, len(item.String()))
	}
	widest := dialect.Widest(items)
	form := func(sql string) string {
		return d.Matching(d.Canonical(dialect.Expr{SQL: sql, Domain: member.Domain}), member.Domain)
	}
	return fmt.Sprintf("%s IN (SELECT %s FROM %s)",
		form(member.SQL), form(d.Typed("value", widest, of)), d.Items(w.bind(dialect.ListArgument(items)), longest))
}

func (w *writer) like(t *rule.Term, in bindings) string {
	pattern := t.Args[1].Value
	if pattern.Kind != value.Text {
		w.Refuse(t.Args[1].Pos, "like needs text as its pattern, as in like 'a%%'.")
	}
	if backslashes := len(pattern.Data) - len(strings.TrimRight(pattern.Data, `\`)); backslashes%2 == 1 {
		w.Refuse(t.Args[1].Pos, `this pattern ends in a backslash, which escapes nothing. Write \\ for a backslash.`)
	}
	subject := w.value(t.Args[0], in)
	if unit := subject.Domain.Unit; unit == dialect.Row || unit == dialect.Microsecond {
		w.Refuse(t.Pos, "like needs text, but this is %s.", subject.Domain)
	}
	return w.Dialect.Like(w.Dialect.Text(subject), pattern.Data, w.bind)
}
