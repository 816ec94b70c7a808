package rule

import (
	"math"
	"math/big"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/value"
)

// wholeFloats is a size below which floats hold every integer, and every difference of two such integers.
const wholeFloats = 1 << 52

// Limit returns the exact number with which a database compares a value of the given domain, where the other operand is
// made of constants. A duration or a number of days comes as microseconds. It reports false if the term is not constant
// or not finite, or if the comparison would round the other operand.
func (q *Query) Limit(t *Term, meets dialect.Domain) (*big.Rat, bool) {
	if t.Op == dsl.Constant {
		converted, _ := q.Convert(t, meets)
		t = &Term{Pos: t.Pos, Op: dsl.Constant, Value: converted}
	}
	limit, ok := q.evaluate(t)
	if !ok {
		return nil, false
	}
	own := q.DomainOf(t)
	rounded, _ := limit.Float64()
	switch isLoose := q.isLoose(meets); {
	case own == dialect.Durations:
		return limit, true
	case meets.Unit != dialect.NoUnit:
		return limit.Mul(limit, day()), true
	case meets.Kind == value.Float, isLoose:
		return exactly(rounded), !math.IsInf(rounded, 0) && (!isLoose || math.Abs(rounded) < wholeFloats/2)
	case own.Kind == value.Float:
		return limit, limit.Sign() == 0 || meets.Kind == value.Int && math.Abs(rounded) < wholeFloats
	default:
		return limit, true
	}
}

// isLoose reports whether the database lets a value of a domain be of any type.
func (q *Query) isLoose(d dialect.Domain) bool {
	return q.Dialect.MayHold(d, value.Int) && q.Dialect.MayHold(d, value.Float)
}

func day() *big.Rat { return big.NewRat(dialect.MicrosecondsPerDay, 1) }

// exactly returns a float as a fraction, or nil if it is not finite.
func exactly(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// evaluate computes arithmetic on constant numbers and durations, and rounds where the databases do.
func (q *Query) evaluate(t *Term) (*big.Rat, bool) {
	if t.Op == dsl.Constant || t.Op == dsl.Duration {
		number, ok := dialect.ToNumber(t.Value, value.Int)
		if !ok {
			return nil, false
		}
		return number.Rat()
	}
	if !t.Op.IsArithmetic() {
		return nil, false
	}
	x, isXConstant := q.evaluate(t.Args[0])
	y, isYConstant := q.evaluate(t.Args[1])
	if !isXConstant || !isYConstant || t.Op == dsl.Divide && y.Sign() == 0 {
		return nil, false
	}
	left, right, domain := q.Arithmetic(t)
	isWhole := left.Kind == value.Int && right.Kind == value.Int && t.Op != dsl.Divide
	inFloats := !isWhole && (domain.Kind != value.Decimal || q.isLoose(domain))
	operation := map[dsl.Op]func(z, x, y *big.Rat) *big.Rat{
		dsl.Add: (*big.Rat).Add, dsl.Subtract: (*big.Rat).Sub, dsl.Multiply: (*big.Rat).Mul, dsl.Divide: (*big.Rat).Quo,
	}[t.Op]
	if !inFloats {
		return operation(x, x, y), true
	}
	x, y = asFloat(x), asFloat(y)
	if x == nil || y == nil || t.Op == dsl.Divide && y.Sign() == 0 {
		return nil, false
	}
	rounded, _ := operation(x, x, y).Float64()
	if domain == dialect.Durations {
		rounded = math.Round(rounded)
	}
	result := exactly(rounded)
	return result, result != nil
}

// asFloat rounds a number to the nearest float. It returns nil if that is not finite.
func asFloat(x *big.Rat) *big.Rat {
	rounded, _ := x.Float64()
	return exactly(rounded)
}
