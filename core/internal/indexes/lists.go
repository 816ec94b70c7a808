// Package indexes holds what the graph packages do with lists of node indexes: it collects them without repeats ([Set]),
// maps them when nodes come and go ([Renumbering]), merges sets of them ([UnionFind]), and filters and checks them.
package indexes

import "slices"

// Without removes v from s, in place.
func Without(s []uint32, v uint32) []uint32 {
	if i := slices.Index(s, v); i >= 0 {
		return slices.Delete(s, i, i+1)
	}
	return s
}

// AppendExcept appends the nodes that are not in the ascending list except. The buffer may be nodes[:0].
func AppendExcept(buffer, nodes, except []uint32) []uint32 {
	for _, v := range nodes {
		if _, found := slices.BinarySearch(except, v); !found {
			buffer = append(buffer, v)
		}
	}
	return buffer
}

// Ascending reports whether s rises strictly and stays below limit.
func Ascending(s []uint32, limit int) bool {
	return Rising(s) && (len(s) == 0 || int(s[len(s)-1]) < limit)
}

// Rising reports whether each element of s is greater than the one before.
func Rising[T uint32 | int64](s []T) bool {
	for i := 1; i < len(s); i++ {
		if s[i-1] >= s[i] {
			return false
		}
	}
	return true
}
