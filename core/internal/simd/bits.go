package simd

import "math/bits"

// BlockBits is how many bits a [Block] holds.
const BlockBits = 512

// Block is a set of 512 things as bits, which is one cache line.
type Block [BlockBits / 64]uint64

// Or sets in dst every bit that is set in src. Dst must be at least as long as src, and they must not overlap.
func Or(dst, src []uint64) { or(dst[:len(src):len(dst)], src) }

// Count returns how many bits are set.
func Count(words []uint64) int { return countAnd(words, words) }

// CountAnd returns how many bits are set in both a and b. B must be at least as long as a.
func CountAnd(a, b []uint64) int { return countAnd(a, b[:len(a):len(b)]) }

// OrBlocks sets in dst every bit that is set in table[i], for each i among the indexes.
func OrBlocks(dst *Block, table []Block, indexes []uint32) {
	if !orBlocks(dst, table, indexes) {
		panic("simd: an index is beyond the table of blocks")
	}
}

func orPortable(dst, src []uint64) {
	dst = dst[:len(src)]
	for i, word := range src {
		dst[i] |= word
	}
}

// countAndPortable keeps two sums, so that the processor can add to both at once.
func countAndPortable(a, b []uint64) int {
	var first, second int
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		first += bits.OnesCount64(a[0]&b[0]) + bits.OnesCount64(a[1]&b[1])
		second += bits.OnesCount64(a[2]&b[2]) + bits.OnesCount64(a[3]&b[3])
	}
	for i, word := range a {
		first += bits.OnesCount64(word & b[i])
	}
	return first + second
}

// orBlocksPortable returns false, and leaves dst as it was, if an index is out of range. It keeps the words in variables,
// because the compiler would leave an array in memory.
func orBlocksPortable(dst *Block, table []Block, indexes []uint32) bool {
	w0, w1, w2, w3, w4, w5, w6, w7 := dst[0], dst[1], dst[2], dst[3], dst[4], dst[5], dst[6], dst[7]
	for _, i := range indexes {
		if uint(i) >= uint(len(table)) {
			return false
		}
		b := &table[i]
		w0, w1, w2, w3, w4, w5, w6, w7 = w0|b[0], w1|b[1], w2|b[2], w3|b[3], w4|b[4], w5|b[5], w6|b[6], w7|b[7]
	}
	*dst = Block{w0, w1, w2, w3, w4, w5, w6, w7}
	return true
}
