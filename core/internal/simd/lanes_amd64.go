//go:build !purego

package simd

import "unsafe"

// Only the subsets have a version for AVX-512. The other kernels wait for memory, and would gain nothing from it.

// sumLists returns false if an offset or an index is out of range.
func sumLists(out, x []Lanes, offsets []int64, indexes []uint32, weights []float64, adds bool) bool {
	if hasAVX2 {
		return sumListsAVX2(out, x, offsets, indexes, weights, adds)
	}
	return sumListsPortable(out, x, offsets, indexes, weights, adds)
}

func copyRows(out, x []float64, outStride, stride, rows int) {
	const line = 64
	if hasAVX2 && uintptr(unsafe.Pointer(&out[0]))%line == 0 && 8*outStride%line == 0 {
		streamRowsAVX2(out, x, outStride, stride, rows)
		return
	}
	copyRowsPortable(out, x, outStride, stride, rows)
}

func scaleRows(out, x []Lanes, factors []float64) {
	if hasAVX2 {
		scaleRowsAVX2(out, x, factors)
		return
	}
	scaleRowsPortable(out, x, factors)
}

func combine(out, x []Lanes, a, b float64) {
	if hasAVX2 {
		combineAVX2(out, x, a, b)
		return
	}
	combinePortable(out, x, a, b)
}

func subtractRows(out, x []Lanes, factors, sizes []float64) int {
	if hasAVX2 {
		return subtractRowsAVX2(out, x, factors, sizes)
	}
	return subtractRowsPortable(out, x, factors, sizes)
}

func subtractList(sum *Lanes, x []Lanes, indexes []uint16) (accurate, inRange bool) {
	if hasAVX2 {
		return subtractListAVX2(sum, x, indexes)
	}
	return subtractListPortable(sum, x, indexes)
}

func addLaneSubsets(sums []Lanes, words []uint64, rows []Lanes, t *LaneSubsets, x []Lanes, indexes []uint32) {
	switch {
	case hasAVX512:
		addLaneSubsetsAVX512(sums, words, rows, t, x, indexes)
	case hasAVX2:
		addLaneSubsetsAVX2(sums, words, rows, t, x, indexes)
	default:
		addLaneSubsetsPortable(sums, words, rows, t)
	}
}

//go:noescape
func sumListsAVX2(out, x []Lanes, offsets []int64, indexes []uint32, weights []float64, adds bool) bool

//go:noescape
func streamRowsAVX2(out, x []float64, outStride, stride, rows int)

//go:noescape
func scaleRowsAVX2(out, x []Lanes, factors []float64)

//go:noescape
func combineAVX2(out, x []Lanes, a, b float64)

//go:noescape
func subtractRowsAVX2(out, x []Lanes, factors, sizes []float64) int

//go:noescape
func subtractListAVX2(sum *Lanes, x []Lanes, indexes []uint16) (accurate, inRange bool)

//go:noescape
func addLaneSubsetsAVX2(sums []Lanes, words []uint64, rows []Lanes, t *LaneSubsets, x []Lanes, indexes []uint32)

//go:noescape
func addLaneSubsetsAVX512(sums []Lanes, words []uint64, rows []Lanes, t *LaneSubsets, x []Lanes, indexes []uint32)
