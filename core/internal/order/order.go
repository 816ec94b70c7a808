// Package order chooses the order in which a deduplication algorithm takes its nodes.
package order

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

// Names lists the orders.
var Names = []string{"random", "ascending", "descending"}

// Order is one of Names, and the seed that fixes the random order and breaks ties in the others.
type Order struct {
	Name string
	Seed uint64
}

// Of returns the numbers below n in this order. Ascending and descending go by size.
func (o Order) Of(n int, size func(i uint32) int) []uint32 {
	nodes, sizes := make([]uint32, n), make([]int, n)
	for i := range uint32(n) {
		nodes[i], sizes[i] = i, size(i)
	}
	rand.New(rand.NewPCG(o.Seed, 0)).Shuffle(n, func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
	if sign := map[string]int{"ascending": 1, "descending": -1}[o.Name]; sign != 0 {
		slices.SortStableFunc(nodes, func(a, b uint32) int { return sign * cmp.Compare(sizes[a], sizes[b]) })
	}
	return nodes
}
