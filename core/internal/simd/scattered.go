package simd

import "unsafe"

// The kernels in this file have no vector instructions. They wait for memory, and what they gain over Go is the
// instruction that asks for a cache line without waiting for it. Only amd64 has versions of them.

// PrefetchAt asks for s[i] to be brought into the cache, for each i among the indexes. It reads nothing, so an index may
// be out of range.
func PrefetchAt[T any](s []T, indexes []uint32) {
	var element T
	prefetchAt(unsafe.Pointer(unsafe.SliceData(s)), unsafe.Sizeof(element), indexes)
}

// PrefetchRows asks for the first and the last entry of some rows. Row i starts at entries[offsets[i]] and ends before
// entries[offsets[i+1]]. It reads the offsets, which should be in the cache already, and ignores rows that have none.
func PrefetchRows[T ~uint32](entries []T, offsets []int64, rows []uint32) {
	if len(offsets) > 0 {
		prefetchRows(unsafe.Pointer(unsafe.SliceData(entries)), offsets, rows)
	}
}

// PairColumnBits is how many low bits of a pair hold its column. The others hold its row.
const PairColumnBits = 18

// AddPairs adds x[column] to out[row], for each pair of a row and a column. It runs through four quarters of the pairs at
// once, so that additions to one row seldom wait for each other.
func AddPairs(out, x []float64, pairs []uint32) {
	const step = 1 << 14 // how many pairs of each quarter one call of the kernel takes
	quarter := len(pairs) / 4
	for first := 0; first < quarter; first += step {
		if !addQuarters(out, x, pairs[first:], quarter, min(step, quarter-first)) {
			panic("simd: a pair is beyond its vectors")
		}
	}
	for _, pair := range pairs[4*quarter:] {
		out[pair>>PairColumnBits] += x[pair%(1<<PairColumnBits)]
	}
}

// addQuartersPortable adds count pairs from each of four places, which are stride apart.
func addQuartersPortable(out, x []float64, pairs []uint32, stride, count int) bool {
	const columns = 1 << PairColumnBits
	second, third, fourth := pairs[stride:][:count], pairs[2*stride:][:count], pairs[3*stride:][:count]
	for i, a := range pairs[:count] {
		b, c, d := second[i], third[i], fourth[i]
		out[a/columns] += x[a%columns]
		out[b/columns] += x[b%columns]
		out[c/columns] += x[c%columns]
		out[d/columns] += x[d%columns]
	}
	return true
}
