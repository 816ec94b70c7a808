package indexes

import (
	"context"

	"graphgen/core/work"
)

// UnionFind is a partition whose sets can be merged. It holds each element's parent in a tree, and the root of the tree
// is the lowest element of the set.
type UnionFind []uint32

// NewUnionFind returns n sets of one element each. What names the work, should it not fit the memory budget.
func NewUnionFind(ctx context.Context, n int, what string) (UnionFind, error) {
	parents, err := work.Make[uint32](ctx, n, what)
	for v := range parents {
		parents[v] = uint32(v)
	}
	return parents, err
}

// Find returns the lowest element of the set that holds v. It halves the way to the root as it goes.
func (s UnionFind) Find(v uint32) uint32 {
	for s[v] != v {
		s[v] = s[s[v]]
		v = s[v]
	}
	return v
}

// Union merges the sets that hold v and the others.
func (s UnionFind) Union(v uint32, others ...uint32) {
	root := s.Find(v)
	for _, w := range others {
		if other := s.Find(w); other != root {
			lower := min(root, other)
			s[max(root, other)] = lower
			root = lower
		}
	}
}
