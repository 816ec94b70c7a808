package order

import (
	"cmp"
	"slices"
)

// Candidate is a node, and an upper bound on what choosing it would gain.
type Candidate struct {
	Node uint32
	Gain int
}

// Greedily calls take for the candidate with the highest gain, again and again, until none gains anything.
// Gains must never rise as candidates are taken, so only the one that looks best need be worked out again.
func Greedily(candidates []Candidate, gain func(node uint32) int, take func(node uint32)) {
	worse := func(a, b Candidate) int { return cmp.Or(cmp.Compare(a.Gain, b.Gain), cmp.Compare(b.Node, a.Node)) }
	slices.SortFunc(candidates, worse)
	for len(candidates) > 0 {
		last := len(candidates) - 1
		best := Candidate{candidates[last].Node, gain(candidates[last].Node)}
		candidates = candidates[:last]
		switch at, _ := slices.BinarySearchFunc(candidates, best, worse); {
		case best.Gain <= 0:
		case at == last:
			take(best.Node)
		default:
			candidates = slices.Insert(candidates, at, best)
		}
	}
}
