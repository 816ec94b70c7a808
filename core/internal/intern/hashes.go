package intern

import (
	"bytes"
	"hash/maphash"
	"math"
	"strconv"

	"graphgen/core/value"
)

// Canonical returns row i of a column in a form that is identical for equal numbers.
func Canonical(column *value.Column, i int) (kind value.Kind, word int64, data []byte) {
	kind, word = column.KindAt(i), column.Words()[i]
	if kind.HasBytes() {
		data = column.BytesAt(i)
	}
	switch x := math.Float64frombits(uint64(word)); {
	case kind == value.Float && x == math.Trunc(x) && x >= math.MinInt64 && x < math.MaxInt64:
		return value.Int, int64(x), nil
	case kind == value.Float && math.IsNaN(x):
		return kind, int64(math.Float64bits(math.NaN())), nil
	case kind == value.Decimal:
		if bytes.IndexByte(data, '.') >= 0 {
			data = bytes.TrimSuffix(bytes.TrimRight(data, "0"), []byte("."))
		}
		if bytes.IndexByte(data, '.') < 0 {
			if n, err := strconv.ParseInt(string(data), 10, 64); err == nil {
				return value.Int, n, nil
			}
		}
	}
	return kind, word, data
}

var hashSeed = maphash.MakeSeed()

// hashWord mixes the bits of a word. No two words have the same result.
func hashWord(word int64) uint64 {
	const golden = 0x9E3779B97F4A7C15
	h := uint64(word) * golden
	return (h ^ h>>32) * golden
}

// hashAt returns the hash of row i of a column, which is the same for equal values.
func hashAt(column *value.Column, i int) uint64 {
	kind, word, data := Canonical(column, i)
	if kind.HasBytes() {
		return maphash.Bytes(hashSeed, data)
	}
	return hashWord(word)
}

func holdsOnly(column *value.Column, kind value.Kind) bool {
	return column.Uniform() && column.Kind() == kind
}
