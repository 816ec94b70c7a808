//go:build !purego

package simd

// add has no version for AVX2, whose widest lookup takes two bits of four words.
func (a *SubsetAdder) add(sums []float64, words []uint64, values []float64) {
	if hasAVX512 {
		addSubsetsAVX512(sums, words, values, &a.nibbles)
		return
	}
	a.addPortable(sums, words, values)
}

//go:noescape
func addSubsetsAVX512(sums []float64, words []uint64, values []float64, tables *[8][2][16]float64)
