package plan

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
	"graphgen/core/value"
)

// The two sides of a range.
const (
	sourceSide = iota
	targetSide
)

// bound is a [Bound] whose values are still terms.
type bound struct {
	Bound
	operands [2]sql.Operand  // by side
	ranked   *sql.Comparison // with the source first; nil unless the database has to give the order
}

func (b bound) hasLimit() bool { return b.Limit.Kind != value.Null }

// withTargetRenamed returns the bound for a target's side that is read from the source's statement.
func (b bound) withTargetRenamed(renaming map[*rule.Variable]*rule.Term) bound {
	b.operands[targetSide].Term = b.operands[targetSide].Term.Replacing(renaming)
	if b.ranked != nil {
		ranked := *b.ranked
		ranked.Operands = b.operands
		b.ranked = &ranked
	}
	return b
}

// boundFinder turns the inequalities that cross a cut into bounds. Each must hold for exactly the pairs for which the
// database would find it true, so a term changes sides only where nothing is rounded.
type boundFinder struct {
	*planner
	key, ofTarget rule.Variables
}

// bounds returns the upper bounds and then the lower ones, or why the inequalities are no range.
func (f boundFinder) bounds(inequalities rule.Body) (_ []bound, whyNot string) {
	var all []bound
	for _, l := range inequalities {
		for _, test := range rule.WithoutAbs(l.Test) {
			b, ok := f.bound(rule.Ascending(test))
			if !ok {
				return nil, fmt.Sprintf("%s cannot be turned into a range that is exactly the same", l.Test)
			}
			all = append(all, b)
		}
	}
	all = f.withFewerValues(all)
	upper := slices.DeleteFunc(slices.Clone(all), func(b bound) bool { return !b.IsUpper() })
	lower := slices.DeleteFunc(slices.Clone(all), bound.IsUpper)
	for _, alike := range [][]bound{upper, lower} {
		if slices.ContainsFunc(alike, func(b bound) bool { return !f.sameColumns(b, alike[0]) }) {
			return nil, fmt.Sprintf("its inequalities on %s make more than one range", strings.Join(inequalities.Mentions().Names(), ", "))
		}
	}
	for _, b := range upper {
		keepsNaNOut := func(other bound) bool { return other.ExcludesNaN() && f.sameColumns(b, other) }
		if b.AdmitsNaNBelow() && len(upper) > 1 && !slices.ContainsFunc(all, keepsNaNOut) {
			return nil, "its inequalities disagree on whether NaN is above or below the other numbers"
		}
	}
	return slices.Concat(upper, lower), ""
}

func (f boundFinder) sameColumns(a, b bound) bool {
	return slices.EqualFunc(a.operands[:], b.operands[:], func(x, y sql.Operand) bool { return x.Identity(f.Query) == y.Identity(f.Query) })
}

// withFewerValues deals with S < T beside a bound on T - S, where a database reads a value in one way to compare it and in
// another to subtract it. Mostly the second will do for both. If it cuts off part of a time, S < T still implies T - S >= 0.
func (f boundFinder) withFewerValues(all []bound) []bound {
	sameTerms := func(a, b bound) bool {
		return slices.EqualFunc(a.operands[:], b.operands[:], func(x, y sql.Operand) bool { return x.Term.NormalForm() == y.Term.NormalForm() })
	}
	var implied []bound
	for i, plain := range all {
		at := slices.IndexFunc(all, func(b bound) bool { return b.hasLimit() && sameTerms(b, plain) })
		source, target := plain.operands[sourceSide].Term, plain.operands[targetSide].Term
		switch {
		case plain.hasLimit() || at < 0 || f.sameColumns(plain, all[at]):
		case plain.ranked != nil && !(f.HoldsIntegers(source) && f.HoldsIntegers(target)):
		case f.isCutOff(source) || f.isCutOff(target):
			implied = append(implied, plain)
		default:
			all[i].operands, all[i].ranked = all[at].operands, nil
		}
	}
	return slices.DeleteFunc(all, func(b bound) bool {
		isWider := b.IsUpper() && b.Limit.Float() > 0 || !b.IsUpper() && b.Limit.Float() < 0
		return isWider && slices.ContainsFunc(implied, func(plain bound) bool { return plain.IsUpper() == b.IsUpper() && sameTerms(b, plain) })
	})
}

// isCutOff reports whether a time may have digits that count in a comparison, but not in a difference.
func (f boundFinder) isCutOff(t *rule.Term) bool {
	d := f.DomainOf(t)
	return d.HasNanoseconds() || d.Kind == value.Date && f.Dialect.MayHold(d, value.Timestamp)
}

// canCompute reports whether one side of the cut has all that a term needs. What hangs on the key is the source's.
func (f boundFinder) canCompute(side int, t *rule.Term) bool {
	needed := rule.VariablesIn(t).Free().Without(f.key)
	if side == targetSide {
		return f.ofTarget.HasAll(needed)
	}
	return !slices.ContainsFunc(needed, f.ofTarget.Has)
}

// sideOfFirst returns the side that computes the first of two terms, if the other side computes the second.
func (f boundFinder) sideOfFirst(first, second *rule.Term) (side int, ok bool) {
	if len(rule.VariablesIn(first)) == 0 || len(rule.VariablesIn(second)) == 0 {
		return 0, false
	}
	if f.canCompute(sourceSide, first) && f.canCompute(targetSide, second) {
		return sourceSide, true
	}
	return targetSide, f.canCompute(targetSide, first) && f.canCompute(sourceSide, second)
}

// bound returns an ascending inequality as a bound. It prefers those for which the database computes least.
func (f boundFinder) bound(test *rule.Term) (bound, bool) {
	if b, ok := f.asDifference(test); ok && b.operands[sourceSide].Term.Variable != nil && b.operands[targetSide].Term.Variable != nil {
		return b, true // without the look at the data that asLinear may need
	}
	for _, reading := range []func(*rule.Term) (bound, bool){f.asLinear, f.asDifference, f.asComparison, f.asVaryingLimit} {
		if b, ok := reading(test); ok {
			return b, true
		}
	}
	return bound{}, false
}

// asDifference reads T - S <= 60, and 0 < T - S.
func (f boundFinder) asDifference(test *rule.Term) (bound, bool) {
	op, difference, constant := test.Op, test.Args[0], test.Args[1]
	if len(rule.VariablesIn(difference)) == 0 {
		op, difference, constant = rule.Mirrored[op], constant, difference
	}
	if difference.Op != dsl.Subtract {
		return bound{}, false
	}
	limit, ok := f.Limit(constant, f.DomainOf(difference))
	if !ok {
		return bound{}, false
	}
	return f.limiting(difference, op, limit)
}

// asLinear reads T <= S + 60 and whatever else comes to T - S <= 60 exactly.
func (f boundFinder) asLinear(test *rule.Term) (bound, bool) {
	linear, ok := f.Linear(test)
	if !ok || linear.MayBeNaN || len(linear.Plus) != 1 || len(linear.Minus) != 1 {
		return bound{}, false
	}
	plus, minus := linear.Plus[0], linear.Minus[0]
	if f.DomainOf(plus).Kind.IsTime() != f.DomainOf(minus).Kind.IsTime() {
		return bound{}, false
	}
	return f.limiting(&rule.Term{Pos: test.Pos, Op: dsl.Subtract, Args: []*rule.Term{plus, minus}}, linear.Op, linear.Limit)
}

// asComparison reads an inequality of which each side of the cut computes one side, as it is written.
func (f boundFinder) asComparison(test *rule.Term) (bound, bool) {
	first, ok := f.sideOfFirst(test.Args[0], test.Args[1])
	if !ok {
		return bound{}, false
	}
	compared, ok := sql.Compared(f.Query, test)
	b := bound{Bound: Bound{Op: test.Op}}
	if first == sourceSide {
		b.Op = rule.Mirrored[b.Op]
	} else {
		compared = compared.Reversed()
	}
	b.operands = compared.Operands
	if compared.Ranked {
		b.ranked = &compared
	}
	return b, ok && !(compared.Ranked && f.onCluster)
}

// asVaryingLimit reads T - S <= W as T <= S + W, if that is exact.
func (f boundFinder) asVaryingLimit(test *rule.Term) (bound, bool) {
	op, difference, limit := test.Op, test.Args[0], test.Args[1]
	if difference.Op != dsl.Subtract || f.canCompute(sourceSide, difference) || f.canCompute(targetSide, difference) {
		op, difference, limit = rule.Mirrored[op], limit, difference
	}
	if difference.Op != dsl.Subtract || len(rule.VariablesIn(limit)) == 0 {
		return bound{}, false
	}
	plus, minus := difference.Args[0], difference.Args[1]
	first, ok := f.sideOfFirst(plus, minus)
	if linear, isExact := f.Linear(test); !ok || !isExact || linear.MayBeNaN {
		return bound{}, false
	}
	if (first == sourceSide) == f.canCompute(sourceSide, limit) {
		plus = &rule.Term{Pos: test.Pos, Op: dsl.Subtract, Args: []*rule.Term{plus, limit}}
	} else {
		minus = &rule.Term{Pos: test.Pos, Op: dsl.Add, Args: []*rule.Term{minus, limit}}
	}
	moved := &rule.Term{Pos: test.Pos, Op: op, Args: []*rule.Term{plus, minus}}
	if _, isExact := f.Linear(moved); !isExact {
		return bound{}, false
	}
	return f.asComparison(moved)
}

// limiting returns the bound "difference op limit". The limit of a duration or of days is in microseconds.
func (f boundFinder) limiting(difference *rule.Term, op dsl.Op, limit *big.Rat) (bound, bool) {
	first, ok := f.sideOfFirst(difference.Args[0], difference.Args[1])
	domain := f.DomainOf(difference)
	if !ok || domain.Kind.IsTime() {
		return bound{}, false
	}
	operands, unit := sql.Subtracted(f.Query, difference)
	limit = new(big.Rat).Quo(limit, big.NewRat(unit, 1))
	b := bound{Bound: Bound{Op: op, HasNaN: f.Dialect.HasNaN(domain)}}
	b.operands[first], b.operands[1-first] = operands[0], operands[1]
	b.Backward = first == sourceSide && b.HasNaN
	if first == sourceSide && !b.HasNaN {
		b.Op, limit = rule.Mirrored[op], limit.Neg(limit)
	}
	b.Op, b.Limit, ok = f.limitValue(b.Op, limit, domain)
	return b, ok
}

// limitValue returns a limit as a value that a difference of the given domain is compared with. For integers it rounds
// the limit inwards, so that it is one too.
func (f boundFinder) limitValue(op dsl.Op, limit *big.Rat, of dialect.Domain) (dsl.Op, value.Value, bool) {
	mayBeFloat := f.Dialect.MayHold(of, value.Float) && of != dialect.Days
	switch {
	case of.Kind == value.Float, mayBeFloat && !limit.IsInt():
		x, isExact := limit.Float64()
		return op, value.FloatValue(x), isExact
	case limit.IsInt():
	case of.Kind == value.Decimal:
		digits, isExact := limit.FloatPrec()
		return op, value.Value{Kind: value.Decimal, Data: limit.FloatString(digits)}, isExact
	default:
		limit = new(big.Rat).SetInt(new(big.Int).Div(limit.Num(), limit.Denom())) // the floor
		op = map[bool]dsl.Op{true: dsl.LessEqual, false: dsl.Greater}[Bound{Op: op}.isBelow()]
	}
	return op, value.IntValue(limit.Num().Int64()), limit.Num().IsInt64()
}

// shapeOf names the range that some bounds make.
func shapeOf(bounds []bound) Shape {
	first, last := bounds[0], bounds[len(bounds)-1]
	isOneSided := func(b bound) bool {
		if b.hasLimit() {
			return b.isBelow() && b.Limit.Float() <= 0 || !b.isBelow() && b.Limit.Float() >= 0
		}
		return b.operands[sourceSide].Term.Op == dsl.Variable && b.operands[targetSide].Term.Op == dsl.Variable
	}
	switch {
	case first.IsUpper() == last.IsUpper():
		return Later
	case first.operands[targetSide].Term.NormalForm() != last.operands[targetSide].Term.NormalForm():
		return Overlapping
	case slices.ContainsFunc(bounds, isOneSided):
		return Later
	default:
		return Near
	}
}

// areSymmetric reports whether bounds on the rows of one statement stay the same when source and target are exchanged.
func areSymmetric(bounds []Bound) bool {
	excludesNaN := slices.ContainsFunc(bounds, Bound.ExcludesNaN) && bounds[0].Target == bounds[len(bounds)-1].Target
	// says reports whether two bounds are the same, once the second has its source and target exchanged.
	says := func(a, b Bound) bool {
		if a.Source != b.Target || a.Target != b.Source || a.Limit.Kind != b.Limit.Kind || a.Order != b.Order {
			return false
		}
		if a.Backward != b.Backward {
			return a.Op == b.Op && a.Limit == b.Limit
		}
		if a.Limit.Kind == value.Null {
			return a.Op == rule.Mirrored[b.Op]
		}
		x, _ := a.Limit.Rat()
		y, _ := b.Limit.Rat()
		return a.Op == rule.Mirrored[b.Op] && x.Cmp(y.Neg(y)) == 0 && (!a.HasNaN || excludesNaN)
	}
	return !slices.ContainsFunc(bounds, func(b Bound) bool {
		return !slices.ContainsFunc(bounds, func(a Bound) bool { return says(a, b) })
	})
}
