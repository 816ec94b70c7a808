//go:build !purego

package simd

func or(dst, src []uint64) {
	if hasAVX2 {
		orAVX2(dst, src)
		return
	}
	orPortable(dst, src)
}

func countAnd(a, b []uint64) int {
	switch {
	case hasAVX512:
		return countAndAVX512(a, b)
	case hasAVX2:
		return countAndAVX2(a, b)
	}
	return countAndPortable(a, b)
}

func orBlocks(dst *Block, table []Block, indexes []uint32) bool {
	if hasAVX2 {
		return orBlocksAVX2(dst, table, indexes)
	}
	return orBlocksPortable(dst, table, indexes)
}

//go:noescape
func orAVX2(dst, src []uint64)

//go:noescape
func countAndAVX2(a, b []uint64) int

//go:noescape
func countAndAVX512(a, b []uint64) int

//go:noescape
func orBlocksAVX2(dst *Block, table []Block, indexes []uint32) bool
