package rule

import (
	"math/big"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/value"
)

// IsOrdering reports whether a literal is a condition with <, <=, > or >=.
func (l *Literal) IsOrdering() bool { return l.Test != nil && l.Test.Op.IsOrdering() }

// WithoutNamedSums returns a rule's body, or part of it, in which sums and differences that only inequalities use are
// written out in them. So D = T - S, D <= 60 becomes T - S <= 60.
func (r *Rule) WithoutNamedSums(b Body) Body {
	const largest = 32 // terms in a definition; writing out X1 = X0 + X0, X2 = X1 + X1, ... doubles them each time
	needed := VariablesIn(slices.Concat(r.Head, r.Having)...)
	if r.CountsBindings() {
		needed = needed.With(r.Named...)
	}
	isNamedSum := func(l *Literal) bool {
		v, sum := l.Definition()
		if v == nil || v.Looped || needed.Has(v) || VariablesIn(sum).Has(v) || sum.size() > largest {
			return false
		}
		return (sum.Op == dsl.Add || sum.Op == dsl.Subtract || sum.Op == dsl.Abs) && !slices.ContainsFunc(b, func(other *Literal) bool {
			defined, _ := other.Definition()
			return other != l && other.Mentions.Has(v) && !other.IsOrdering() && (defined == nil || defined == v)
		})
	}
	for at := slices.IndexFunc(b, isNamedSum); at >= 0; at = slices.IndexFunc(b, isNamedSum) {
		v, sum := b[at].Definition()
		b = b.Without(b[at : at+1])
		for i, l := range b {
			if l.Mentions.Has(v) {
				b[i] = Condition(l.Test.Replacing(map[*Variable]*Term{v: sum}))
			}
		}
	}
	return b
}

// Ascending returns an inequality as "left < right" or "left <= right".
func Ascending(test *Term) *Term {
	if test.Op == dsl.Less || test.Op == dsl.LessEqual {
		return test
	}
	return &Term{Pos: test.Pos, Op: Mirrored[test.Op], Args: []*Term{test.Args[1], test.Args[0]}}
}

// WithoutAbs returns abs(X - Y) <= L as X - Y <= L and Y - X <= L, and any other inequality as it is.
func WithoutAbs(test *Term) []*Term {
	ascending := Ascending(test)
	size, limit := ascending.Args[0], ascending.Args[1]
	if size.Op != dsl.Abs || size.Args[0].Op != dsl.Subtract {
		return []*Term{test}
	}
	return []*Term{
		{Pos: test.Pos, Op: ascending.Op, Args: []*Term{size.Args[0], limit}},
		{Pos: test.Pos, Op: ascending.Op, Args: []*Term{negated(size.Args[0]), limit}},
	}
}

// negated returns Y - X for X - Y.
func negated(difference *Term) *Term {
	return &Term{Pos: difference.Pos, Op: dsl.Subtract, Args: []*Term{difference.Args[1], difference.Args[0]}}
}

// Linear is an inequality whose terms may change sides, because nothing in it is rounded. It says that the sum of Plus,
// less the sum of Minus, is below Limit. T >= S - 60 has S in Plus, T in Minus, and the limit 60.
type Linear struct {
	Plus, Minus []*Term
	Op          dsl.Op // < or <=
	Limit       *big.Rat
	Timed       bool // some term is a time or a duration; the limit is then in microseconds, and a plain number is days
	MayBeNaN    bool // a term may be NaN, and then it does matter on which side it is
}

// Linear returns an inequality with its sums and differences taken apart, if it has any and they are all exact.
func (q *Query) Linear(test *Term) (Linear, bool) { return q.linear(test, false) }

// unrounded is [Query.Linear] as if nothing were rounded. The result is only fit to be compared with others.
func (q *Query) unrounded(test *Term) (Linear, bool) { return q.linear(test, true) }

// plain returns the one form that all arrangements of the inequality have.
func (l Linear) plain() *Term {
	greater := append(slices.Clip(l.Minus), exact(l.Limit))
	return &Term{Op: l.Op, Args: []*Term{{Op: dsl.Add, Args: l.Plus}, {Op: dsl.Add, Args: greater}}}
}

func exact(x *big.Rat) *Term { return &Term{Op: dsl.Constant, Value: value.TextValue(x.String())} }

func (q *Query) linear(test *Term, ignoresRounding bool) (Linear, bool) {
	test = Ascending(test)
	if !slices.ContainsFunc(test.Args, q.isSum) {
		return Linear{}, false
	}
	s := summands{Query: q, Linear: Linear{Op: test.Op, Limit: new(big.Rat)}, ignoresRounding: ignoresRounding}
	test.walk(func(t *Term) {
		if t == test || t.Op == dsl.Constant || !q.isSum(t) && t.Op != dsl.Variable {
			return
		}
		d := q.DomainOf(t)
		s.hasDates = s.hasDates || d.Kind == value.Date
		s.hasTimestamps = s.hasTimestamps || d.Kind == value.Timestamp || d.Kind == value.Instant
	})
	for side, t := range test.Args {
		if !s.addSide(t, test.Args[1-side], side == 0) {
			return Linear{}, false
		}
	}
	// A database that keeps times as text cuts off a date's time of day where it meets a date, and not where it meets a time.
	if s.hasDates && s.hasTimestamps && q.isLoose(dialect.Dates) && !ignoresRounding {
		return Linear{}, false
	}
	return s.finish()
}

func (q *Query) isSum(t *Term) bool {
	return (t.Op == dsl.Add || t.Op == dsl.Subtract) && len(VariablesIn(t)) > 0
}

// summands collects the parts of a [Linear]. Until all are known, it is not clear whether its plain numbers are days.
type summands struct {
	*Query
	Linear
	numbers                 big.Rat // the part of the limit that has no unit
	hasDates, hasTimestamps bool
	ignoresRounding         bool
	hasDecimals             bool // among the constants; as days they are rounded, and so they are by a database without decimals
}

// addSide adds one side of the inequality, which is compared with the other.
func (s *summands) addSide(t, other *Term, isPlus bool) bool {
	if len(VariablesIn(t)) > 0 || s.ignoresRounding {
		return s.add(t, isPlus)
	}
	meets := s.DomainOf(other)
	limit, ok := s.Query.Limit(t, meets)
	if ok {
		s.addConstant(limit, meets.Unit != dialect.NoUnit, isPlus)
	}
	return ok
}

func (s *summands) add(t *Term, isPlus bool) bool {
	d := s.DomainOf(t)
	mayMove := d.Kind != value.Float || s.ignoresRounding
	if constant, ok := s.evaluate(t); ok {
		s.addConstant(constant, d == dialect.Durations, isPlus)
		s.hasDecimals = s.hasDecimals || d.Kind == value.Decimal
		return mayMove
	}
	if s.isSum(t) {
		return mayMove && s.add(t.Args[0], isPlus) && s.add(t.Args[1], isPlus == (t.Op == dsl.Add))
	}
	if isPlus {
		s.Plus = append(s.Plus, t)
	} else {
		s.Minus = append(s.Minus, t)
	}
	s.Timed = s.Timed || d.Kind.IsTime() || d.IsDuration() || d.Unit == dialect.Day
	s.MayBeNaN = s.MayBeNaN || s.Dialect.HasNaN(d)
	return len(VariablesIn(t)) > 0
}

func (s *summands) addConstant(constant *big.Rat, isDuration, isPlus bool) {
	total := &s.numbers
	if isDuration {
		total, s.Timed = s.Linear.Limit, true
	}
	if isPlus {
		total.Sub(total, constant)
	} else {
		total.Add(total, constant)
	}
}

func (s *summands) finish() (Linear, bool) {
	if s.Timed {
		s.numbers.Mul(&s.numbers, day())
	}
	s.Linear.Limit.Add(s.Linear.Limit, &s.numbers)
	if s.ignoresRounding {
		return s.Linear, true
	}
	if s.hasDecimals && (s.Timed || s.isLoose(dialect.Integers)) {
		return Linear{}, false
	}
	return s.Linear, !slices.ContainsFunc(slices.Concat(s.Plus, s.Minus), func(t *Term) bool { return !s.isExact(t) })
}

// isExact reports whether sums with a term are computed without rounding.
func (s *summands) isExact(t *Term) bool {
	switch d := s.DomainOf(t); {
	case d.Kind.IsTime():
		_, _, difference := s.Arithmetic(&Term{Pos: t.Pos, Op: dsl.Subtract, Args: []*Term{t, t}})
		return !d.HasNanoseconds() && difference.Unit != dialect.NoUnit
	case d.IsDuration():
		return true
	case s.isLoose(d):
		return s.HoldsIntegers(t)
	default:
		return d.IsNumber() && (d.Kind == value.Int || d.Kind == value.Decimal && !s.Timed)
	}
}

// HoldsIntegers asks the data whether a term is a column of integers, in a database that lets any column hold any value.
// The column has to be declared as that, or to have no type.
func (q *Query) HoldsIntegers(t *Term) bool {
	v := t.Variable
	return v != nil && q.isLoose(v.Domain) && (v.Domain.Kind == value.Int || v.Domain.Kind == value.Null) && len(v.Origins) > 0 &&
		!slices.ContainsFunc(v.Origins, func(o Origin) bool { return !q.data.AllIntegers(q, o) })
}

// withPlainBounds returns a rule whose inequalities are in one form however they were arranged, if it has several. That
// shows T >= S - 60, T <= S + 60 to be symmetric. The result is only fit to be compared with other rules.
func (q *Query) withPlainBounds(r *Rule) *Rule {
	isBound := func(l *Literal) bool { return l.IsOrdering() && len(l.Mentions) > 1 }
	plain := *r
	plain.Body = slices.Clone(r.WithoutNamedSums(r.Body))
	bounds := plain.Body.Where(isBound)
	switch {
	case len(bounds) == 0, len(bounds) == 1 && len(plain.Body) == len(r.Body):
		return r
	case len(bounds) == 1:
		return &plain
	}
	windows := q.eitherWayWindowsIn(r, plain.Body)
	for i, l := range plain.Body {
		if slices.ContainsFunc(windows, func(w window) bool { return slices.Contains(w.tests[:], l.Test) }) {
			linear, _ := q.unrounded(l.Test)
			plain.Body[i] = Condition(linear.plain())
		} else if isBound(l) {
			plain.Body[i] = Condition(q.plainBound(Ascending(l.Test), bounds))
		}
	}
	return &plain
}

// plainBound returns the form of one ascending inequality that is among some bounds.
func (q *Query) plainBound(test *Term, bounds Body) *Term {
	hasConstantSide := slices.ContainsFunc(test.Args, func(t *Term) bool { return len(VariablesIn(t)) == 0 })
	if linear, ok := q.Linear(test); ok && (!linear.MayBeNaN || !hasConstantSide && len(linear.Plus) == 1 && len(linear.Minus) == 1) {
		return linear.plain()
	}
	// Floats are rounded alike in X - Y and Y - X. So -L <= X - Y is Y - X <= L, if another bound keeps NaN out.
	for side, difference := range test.Args {
		keepsNaNOut := func(l *Literal) bool {
			other := Ascending(l.Test)
			_, isConstant := q.evaluate(other.Args[1])
			return isConstant && other.Args[0].NormalForm() == difference.NormalForm()
		}
		if difference.Op != dsl.Subtract || !hasConstantSide || !slices.ContainsFunc(bounds, keepsNaNOut) {
			continue
		}
		limit, ok := q.Limit(test.Args[1-side], q.DomainOf(difference))
		if ok && side == 1 {
			difference, limit = negated(difference), limit.Neg(limit)
		}
		if ok {
			return &Term{Op: test.Op, Args: []*Term{difference, exact(limit)}}
		}
	}
	return test
}
