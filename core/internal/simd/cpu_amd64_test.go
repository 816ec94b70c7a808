//go:build !purego

package simd

// instructionSets yields the name of each set of instructions that this processor has, while the kernels are held to it.
func instructionSets(yield func(name string) bool) {
	defer func(avx2, avx512 bool) { hasAVX2, hasAVX512 = avx2, avx512 }(hasAVX2, hasAVX512)
	if hasAVX512 && !yield("AVX-512") {
		return
	}
	hasAVX512 = false
	if hasAVX2 && !yield("AVX2") {
		return
	}
	hasAVX2 = false
	yield("portable")
}
