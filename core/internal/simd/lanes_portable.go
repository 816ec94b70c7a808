//go:build purego || !amd64

package simd

func sumLists(out, x []Lanes, offsets []int64, indexes []uint32, weights []float64, adds bool) bool {
	return sumListsPortable(out, x, offsets, indexes, weights, adds)
}

func copyRows(out, x []float64, outStride, stride, rows int) {
	copyRowsPortable(out, x, outStride, stride, rows)
}

func scaleRows(out, x []Lanes, factors []float64) { scaleRowsPortable(out, x, factors) }

func combine(out, x []Lanes, a, b float64) { combinePortable(out, x, a, b) }

func subtractRows(out, x []Lanes, factors, sizes []float64) int {
	return subtractRowsPortable(out, x, factors, sizes)
}

func subtractList(sum *Lanes, x []Lanes, indexes []uint16) (accurate, inRange bool) {
	return subtractListPortable(sum, x, indexes)
}

func addLaneSubsets(sums []Lanes, words []uint64, rows []Lanes, t *LaneSubsets, _ []Lanes, _ []uint32) {
	addLaneSubsetsPortable(sums, words, rows, t)
}
