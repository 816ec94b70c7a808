package algo

import (
	"slices"
	"testing"

	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/graphtest"
)

// pieces labels the sets of nodes that are connected within their community, whichever way the arcs point.
func (e example) pieces(labels []uint32) []uint32 {
	pieces := vector.Sequence(len(labels))
	for changed := true; changed; {
		changed = false
		for u := range labels {
			for v := range labels {
				if labels[u] == labels[v] && e.arc(u, v)+e.arc(v, u) > 0 && pieces[v] < pieces[u] {
					pieces[u], changed = pieces[v], true
				}
			}
		}
	}
	return pieces
}

func TestLeidenFindsConnectedCommunitiesAsGoodAsLouvains(t *testing.T) {
	var ours, louvains float64
	forExamples(t, true, func(t *testing.T, e example) {
		o := LeidenOptions{Resolution: []float64{0, 0.5, 1, 1, 3}[e.random.IntN(5)], KeepZeros: true}
		var labels []uint32
		for _, o.MaxLevel = range []int{1, 2, 0} {
			labels = graphtest.Must(Leiden(t.Context(), e.Weighted, o))
			pieces := e.pieces(labels)
			assertPartition(t, labels, func(u, v int) bool { return pieces[u] == pieces[v] })
		}
		if !e.hasEdges() {
			return
		}
		got := e.modularity(labels, o.Resolution)
		other := e.modularity(graphtest.Must(Louvain(t.Context(), e.Weighted, o.Resolution, 0)), o.Resolution)
		if got < other-0.02 {
			t.Errorf("the modularity is %g, and Louvain's is %g", got, other)
		}
		ours, louvains = ours+got, louvains+other
	})
	if ours < louvains-0.01 {
		t.Errorf("the modularities add up to %g, and Louvain's to %g", ours, louvains)
	}
}

// Random labels make communities that are far from connected. The level above the first is tried both stored and computed.
func TestCommunitiesAreDividedIntoConnectedParts(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		s := graphtest.Must(newModularitySearch(t.Context(), e.Weighted, "Leiden", 0.5, 0))
		if s.totalWeight == 0 {
			return
		}
		n := s.network.Len()
		labels := vector.Take(e.randomLabels(3), s.network.FirstNode)
		count := partition.Compact(labels, len(e.matrix))
		pieces := e.pieces(vector.Take(labels, s.network.UnitOf))
		computed := graphtest.Must(community.Aggregate(t.Context(), s.first, vector.Sequence(n), n, -1))
		twiceComputed := graphtest.Must(community.Aggregate(t.Context(), computed, vector.Sequence(n), n, -1))
		stored := graphtest.Must(s.aggregate(t.Context(), computed, vector.Sequence(n), n))
		for _, level := range []community.Level{s.first, computed, twiceComputed, stored} {
			connected := s.network.NodeLabels(graphtest.Must(community.ConnectedParts(t.Context(), level, labels, count)))
			assertPartition(t, connected, func(u, v int) bool { return pieces[u] == pieces[v] })

			parts := s.network.NodeLabels(graphtest.Must(community.Refine(t.Context(), level, labels, count, 1)))
			own := e.pieces(parts)
			assertPartition(t, parts, func(u, v int) bool { return own[u] == own[v] && pieces[u] == pieces[v] })
			if alone := e.modularity(s.network.UnitOf, 0.5); e.modularity(parts, 0.5) < alone-1e-12 {
				t.Fatalf("the merges of %v lowered the modularity", parts)
			}
		}
	})
}

func TestLeidenPartsACommunityThatIsNotConnected(t *testing.T) {
	w := cliques(t.Context(), 6, []uint32{0, 1}, []uint32{1, 2}, []uint32{0, 2}, []uint32{3, 4}, []uint32{4, 5}, []uint32{3, 5})
	s := graphtest.Must(newModularitySearch(t.Context(), w, "Leiden", 1, 0))
	s.mayLeave = true
	l := &leiden{modularitySearch: s, levelsLeft: 10}
	labels := s.network.NodeLabels(graphtest.Must(l.climb(t.Context(), make([]uint32, 6))))
	if !slices.Equal(labels, []uint32{0, 0, 0, 1, 1, 1}) || s.gained == 0 {
		t.Errorf("got %v, by moves that gained %g", labels, s.gained)
	}
}
