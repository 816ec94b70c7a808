package miner_test

import (
	"slices"
	"testing"

	"graphgen/benchmarks/internal/miner"
	"graphgen/core/graphtest"
)

func TestMiningHalvesTheEdgesAndReachesEachOnce(t *testing.T) {
	_, arcs := graphtest.Random(graphtest.Rand(1), graphtest.Shape{Nodes: 300, Groups: 15, GroupSize: 60})
	lists := make([][]uint32, len(arcs))
	for u := range lists {
		lists[u] = arcs.Row(uint32(u))
	}
	before := len(slices.Concat(lists...))
	lists = miner.Compress(lists, 5, 50, 0)
	var follow func(found []uint32, u uint32) []uint32
	follow = func(found []uint32, u uint32) []uint32 {
		for _, v := range lists[u] {
			if int(v) < len(arcs) {
				found = append(found, v)
			} else {
				found = follow(found, v)
			}
		}
		return found
	}
	for u := range uint32(len(arcs)) {
		if got := slices.Sorted(slices.Values(follow(nil, u))); !slices.Equal(got, arcs.Row(u)) {
			t.Fatalf("node %d reaches %v, want %v", u, got, arcs.Row(u))
		}
	}
	if after := len(slices.Concat(lists...)); after > before/2 {
		t.Errorf("%d edges became %d", before, after)
	}
}
