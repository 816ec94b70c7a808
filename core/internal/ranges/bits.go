package ranges

import (
	"context"
	"slices"

	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

// bitsPerLookup is how many bits of a bitmap one lookup in [subsetSums] adds up.
const bitsPerLookup = 4

// appendBits appends a bitmap of nodes, which lie from least to most: the number of its first word, and then its words.
func appendBits(list, nodes []uint32, least, most uint32) []uint32 {
	first, count := least/32, int(most/32-least/32)+1
	list = slices.Grow(append(list, first), count)
	words := list[len(list):][:count]
	clear(words)
	for _, v := range nodes {
		words[v/32-first] |= 1 << (v % 32)
	}
	return list[:len(list)+count]
}

// subsetSums holds, for each word of a bitmap and each four of its nodes, the sums of x over all their subsets.
//
// It keeps the tables of all the nodes, since each bitmap is read once from end to end. A [simd.SubsetAdder] is for the opposite
// case, in which very many words select from the same 64 values.
type subsetSums [][32 / bitsPerLookup][1 << bitsPerLookup]float64

func newSubsetSums(ctx context.Context, x []float64) (subsetSums, error) {
	table, err := work.Make[[32 / bitsPerLookup][1 << bitsPerLookup]float64](ctx, work.Ranges(len(x), 32), summing)
	if err != nil {
		return nil, err
	}
	for first := 0; first < len(x); first += bitsPerLookup {
		var values [bitsPerLookup]float64 // the last are 0 beyond the end of x
		copy(values[:], x[first:])
		simd.NibbleSums(&table[first/32][first%32/bitsPerLookup], &values)
	}
	return table, nil
}

// of returns the sum of x over the nodes of a bitmap that [appendBits] made.
func (s subsetSums) of(bitmap []uint32) (sum float64) {
	words := bitmap[1:]
	table := s[bitmap[0]:][:len(words)]
	for i, w := range words {
		t := &table[i]
		low := (t[0][w&15] + t[1][w>>4&15]) + (t[2][w>>8&15] + t[3][w>>12&15])
		high := (t[4][w>>16&15] + t[5][w>>20&15]) + (t[6][w>>24&15] + t[7][w>>28])
		sum += low + high
	}
	return sum
}
