// Package partition works with divisions of the nodes into sets, such as components and communities. A partition is a
// slice with a label for each node, and a label is a number that the nodes of one set share.
package partition

import (
	"cmp"
	"slices"
)

// LargestFirst renames the labels in place, and returns them. The largest set becomes 0, the next 1, and so on. Of two
// sets of one size, the one whose label appears first comes first. The labels must be below len(labels).
func LargestFirst(labels []uint32) []uint32 {
	sizes := make([]uint32, len(labels))
	var used []uint32
	for _, label := range labels {
		if sizes[label] == 0 {
			used = append(used, label)
		}
		sizes[label]++
	}
	slices.SortStableFunc(used, func(a, b uint32) int { return cmp.Compare(sizes[b], sizes[a]) })
	renamed := sizes // the sizes are no longer needed, so their memory is reused
	for rank, label := range used {
		renamed[label] = uint32(rank)
	}
	for u, label := range labels {
		labels[u] = renamed[label]
	}
	return labels
}

// Compact renames the labels in place to 0, 1, ... in the order in which they appear, and returns how many there are.
// The labels must be below limit.
func Compact(labels []uint32, limit int) int {
	renamed := make([]uint32, limit) // one more than the new label, or 0 for a label that has not appeared
	var count uint32
	for u, label := range labels {
		if renamed[label] == 0 {
			count++
			renamed[label] = count
		}
		labels[u] = renamed[label] - 1
	}
	return int(count)
}

// SumByLabel returns the sum of the values in each set. The labels must be below count.
func SumByLabel(values []float64, labels []uint32, count int) []float64 {
	sums := make([]float64, count)
	for u, label := range labels {
		sums[label] += values[u]
	}
	return sums
}

// Separate gives each of the given nodes a set of its own, and renames the other labels. The labels must be below their
// number, and remain so.
func Separate(labels, nodes []uint32) {
	if len(nodes) == 0 {
		return
	}
	spare := uint32(len(labels))
	for _, u := range nodes {
		labels[u] = spare
	}
	count := uint32(Compact(labels, len(labels)+1))
	for i, u := range nodes[1:] {
		labels[u] = count + uint32(i)
	}
}
