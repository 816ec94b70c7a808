//go:build purego || !(amd64 || arm64)

package simd

func or(dst, src []uint64) { orPortable(dst, src) }

func countAnd(a, b []uint64) int { return countAndPortable(a, b) }

func orBlocks(dst *Block, table []Block, indexes []uint32) bool {
	return orBlocksPortable(dst, table, indexes)
}
