package value

import (
	"cmp"
	"math"
	"math/big"
	"strings"
)

// Compare is a total order, and returns 0 only for identical values. Numbers come first, by size; the other kinds
// follow one after another, text in byte order.
func Compare(a, b Value) int {
	if a.Kind == b.Kind && a.Kind != Float && a.Kind != Decimal {
		return cmp.Or(cmp.Compare(a.Word, b.Word), strings.Compare(a.Data, b.Data))
	}
	switch x, y := a.Kind.IsNumber(), b.Kind.IsNumber(); {
	case x && y:
		if order := compareNumbers(a, b); order != 0 {
			return order
		}
	case x:
		return -1
	case y:
		return 1
	}
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Word, b.Word), strings.Compare(a.Data, b.Data))
}

// compareNumbers falls back on exact arithmetic only where the two round to the same finite float.
func compareNumbers(a, b Value) int {
	x, y := a.Float(), b.Float()
	if x != y || a == b || math.IsInf(x, 0) {
		return cmp.Compare(x, y)
	}
	return a.exact().Cmp(b.exact())
}

// exact is [Value.Rat] for a number that is known to be finite.
func (v Value) exact() *big.Rat {
	r, _ := v.Rat()
	return r
}

// Rat returns a number exactly, or the word of a time. It reports false for NaN and the infinities.
func (v Value) Rat() (*big.Rat, bool) {
	switch v.Kind {
	case Float:
		r := new(big.Rat).SetFloat64(v.Float())
		return r, r != nil
	case Decimal:
		return new(big.Rat).SetString(v.Data)
	default:
		return big.NewRat(v.Word, 1), true
	}
}
