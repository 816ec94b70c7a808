//go:build purego || !amd64

package simd

func (a *SubsetAdder) add(sums []float64, words []uint64, values []float64) {
	a.addPortable(sums, words, values)
}
