package algo

import (
	"slices"
	"testing"

	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/graphtest"
	"graphgen/core/work"
)

func (e example) modularity(labels []uint32, resolution float64) (q float64) {
	out, in := e.strengths()
	loops := 1.0
	if !e.Graph.Directed {
		loops = 2
		for u := range out {
			out[u], in[u] = out[u]+e.matrix[u][u], in[u]+e.matrix[u][u]
		}
	}
	total := vector.Sum(out)
	for u, row := range e.matrix {
		for v, weight := range row {
			if u == v {
				weight *= loops
			}
			if labels[u] == labels[v] {
				q += (weight - resolution*out[u]*in[v]/total) / total
			}
		}
	}
	return q
}

func (e example) hasEdges() bool {
	return slices.ContainsFunc(e.matrix, func(row []float64) bool { return vector.Sum(row) > 0 })
}

func (e example) randomLabels(count int) []uint32 {
	labels := make([]uint32, len(e.matrix))
	for u := range labels {
		labels[u] = uint32(e.random.IntN(min(count, len(labels))))
	}
	return labels
}

// votes returns the weight of each label around u.
func (e example) votes(labels []uint32, u int) []float64 {
	votes := make([]float64, len(labels))
	for v, label := range labels {
		if v != u {
			votes[label] += e.matrix[u][v] + e.matrix[v][u]
		}
	}
	return votes
}

func TestModularityIsTheSumOverPairs(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		labels := e.randomLabels(3)
		got, err := Modularity(t.Context(), e.Weighted, labels, 1.5)
		if want := e.modularity(labels, 1.5); (err == nil) != e.hasEdges() || err == nil && !graphtest.Close(got, want, 1e-12) {
			t.Fatalf("got %g (%v), want %g", got, err, want)
		}
	})
}

func TestLabelPropagationEndsWithNoNodeOutvoted(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		labels := graphtest.Must(LabelPropagation(t.Context(), e.Weighted, 100, 1))
		for u, label := range labels {
			if votes := e.votes(labels, u); votes[label] < slices.Max(votes)-1e-9 {
				t.Fatalf("node %d has label %d against the votes %v", u, label, votes)
			}
		}
	})
}

func TestSynchronousLabelsTakeTheLowestOfTheCommonest(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		want := vector.Sequence(len(e.matrix))
		for range 3 {
			before := slices.Clone(want)
			for u := range want {
				if votes := e.votes(before, u); slices.Max(votes) > 0 {
					want[u] = uint32(slices.IndexFunc(votes, func(x float64) bool { return x > slices.Max(votes)-1e-9 }))
				}
			}
		}
		if got := graphtest.Must(SynchronousLabels(t.Context(), e.Weighted, 3, true)); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestLouvainLeavesNoMergeThatPays(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		resolution := []float64{0.5, 1, 1, 3}[e.random.IntN(4)]
		labels := graphtest.Must(Louvain(t.Context(), e.Weighted, resolution, 1))
		if !e.hasEdges() {
			assertPartition(t, labels, func(u, v int) bool { return u == v })
			return
		}
		rivals := [][]uint32{vector.Sequence(len(labels)), make([]uint32, len(labels))}
		for range 8 {
			into, from, merged := labels[e.random.IntN(len(labels))], labels[e.random.IntN(len(labels))], slices.Clone(labels)
			for u, label := range labels {
				if label == from {
					merged[u] = into
				}
			}
			rivals = append(rivals, merged)
		}
		for _, rival := range rivals {
			if got, other := e.modularity(labels, resolution), e.modularity(rival, resolution); other > got+1e-3 {
				t.Fatalf("%v has modularity %g, but %v has %g", labels, got, rival, other)
			}
		}
	})
}

// The graph is large enough for a single attempt, and its groups for a warm start.
func TestLouvainFindsCommunitiesPlantedAmongLargeGroups(t *testing.T) {
	const communities, size = 8, 1000
	random, groups := graphtest.Rand(1), make([][]uint32, 400)
	for g := range groups {
		for range 80 {
			groups[g] = append(groups[g], uint32(g%communities*size+random.IntN(size)))
		}
		groups[g] = append(groups[g], random.Uint32N(communities*size))
	}
	w := cliques(t.Context(), communities*size, groups...)
	network := graphtest.Must(community.NewNetwork(t.Context(), w, nil))
	if _, labels, err := network.WarmStart(t.Context(), 1); labels == nil {
		t.Fatalf("there is no warm start (%v)", err)
	}
	planted := make([]uint32, communities*size)
	for u := range planted {
		planted[u] = uint32(u / size)
	}
	found := graphtest.Must(Louvain(work.WithThreads(t.Context(), 1), w, 1, 0))
	if got, want := graphtest.Must(Modularity(t.Context(), w, found, 1)), graphtest.Must(Modularity(t.Context(), w, planted, 1)); got < want {
		t.Errorf("the modularity is %g, but the planted communities have %g", got, want)
	}
	if !slices.Equal(found, graphtest.Must(Louvain(work.WithThreads(t.Context(), 3), w, 1, 0))) {
		t.Error("one thread and three differ")
	}
}

func TestLouvainSplitsTwinsAtAHighResolution(t *testing.T) {
	w := cliques(t.Context(), 6, vector.Sequence(6))
	assertPartition(t, graphtest.Must(Louvain(t.Context(), w, 1, 0)), func(int, int) bool { return true })
	assertPartition(t, graphtest.Must(Louvain(t.Context(), w, 2, 0)), func(u, v int) bool { return u == v })
}

func TestCommunitiesHaveTheSameLinksStoredOrNot(t *testing.T) {
	forExamples(t, true, func(t *testing.T, e example) {
		l := &modularitySearch{w: e.Weighted}
		if err := l.makeFirstLevel(t.Context(), nil); err != nil || l.network.Len() == 0 {
			return
		}
		labels := vector.Take(e.randomLabels(6), l.network.FirstNode)
		count := partition.Compact(labels, len(e.matrix))
		var seen [2][]float64
		for i, limit := range []int64{-1, extraStoredLinks} {
			above, merged := graphtest.Must(community.Aggregate(t.Context(), l.first, labels, count, limit)), vector.Sequence(count)
			c := graphtest.Must(above.Links.WithLabels(t.Context(), merged))
			c.Move(uint32(count-1), 0)
			merged[count-1] = 0
			for u := range uint32(count) {
				sums := community.NewLabelSums(count)
				c.NewAdder()(u, sums)
				for label := range uint32(count) {
					seen[i] = append(seen[i], sums.Of(label))
				}
			}
		}
		assertClose(t, seen[0], seen[1], 1e-9)
	})
}
