//go:build !purego

package simd

//go:noescape
func or(dst, src []uint64)

//go:noescape
func countAnd(a, b []uint64) int

//go:noescape
func orBlocks(dst *Block, table []Block, indexes []uint32) bool
