package value

import (
	"math"
	"math/big"
)

// Equal reports whether two values are identical, or are the same number: true, 1, 1.0 and the decimal 1.00 are all equal.
// Equal values are next to one another in the order of [Compare].
func Equal(a, b Value) bool {
	if a == b {
		return true
	}
	if !a.Kind.IsNumber() || !b.Kind.IsNumber() || a.Kind == Int && b.Kind == Int {
		return false
	}
	return a.Float() == b.Float() && a.Canonical() == b.Canonical()
}

// Canonical returns the one value that stands for all those that are [Equal] to v, to be used as the key of a map. For a
// number it is an integer if it can be, or else a float if that is exact, or else a decimal without needless zeros.
func (v Value) Canonical() Value {
	switch v.Kind {
	case Bool:
		return IntValue(v.Word)
	case Float:
		if x := v.Float(); x == math.Trunc(x) && x >= math.MinInt64 && x < math.MaxInt64 {
			return IntValue(int64(x))
		}
	case Decimal:
		if exact, ok := v.Rat(); ok {
			return canonicalFraction(exact)
		}
		if x := v.Float(); math.IsInf(x, 0) {
			return FloatValue(x)
		}
	}
	return v
}

func canonicalFraction(exact *big.Rat) Value {
	if exact.IsInt() && exact.Num().IsInt64() {
		return IntValue(exact.Num().Int64())
	}
	if x, isExact := exact.Float64(); isExact {
		return FloatValue(x)
	}
	digits, _ := exact.FloatPrec()
	return Value{Kind: Decimal, Data: exact.FloatString(digits)}
}
