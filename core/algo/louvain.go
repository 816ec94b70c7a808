package algo

import (
	"context"
	"slices"

	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/graph"
)

// Louvain finds communities of high [Modularity], and labels the largest 0, the next 1, and so on. The usual resolution is
// 1, and a higher one gives smaller communities. The seed fixes the order in which nodes move.
//
// The method is that of Blondel and others (2008). Classes of twins move from community to community while that raises
// the modularity. Then whole communities move in the same way, and so on upwards. After that the classes may move again,
// and the whole round repeats until it gains little. A small graph gets several attempts, and the best one is returned.
// A large graph gets several attempts at the first level that is small.
// Package internal/community defines the terms, and works through an example of six nodes.
//
// A sweep looks only at the classes whose best community may have changed. With weights that factor, it reads one number
// for each label in the groups of such a class. Without weights, large groups are first swept in the same way, as if an
// arc weighed its number of paths, and only the classes whose choice is close list their neighbours afterwards.
func Louvain(ctx context.Context, w *graph.Weighted, resolution float64, seed uint64) ([]uint32, error) {
	search, err := newModularitySearch(ctx, w, "Louvain", resolution, seed)
	if err != nil {
		return nil, err
	}
	paths, err := countPaths(ctx, w.Graph)
	if err != nil {
		return nil, err
	}
	return search.run(ctx, louvain{search}.attempt, attemptsFor(paths, w.Graph.Len()))
}

const (
	// An attempt ends with the first round whose moves of classes gain no more than this share.
	minRoundShare    = 2e-3
	maxLouvainRounds = 8
)

type louvain struct{ *modularitySearch }

// attempt runs the whole method once.
func (l louvain) attempt(ctx context.Context) ([]uint32, error) {
	labels, err := l.firstCommunities(ctx)
	if err != nil {
		return nil, err
	}
	idle := slices.DeleteFunc(vector.Sequence(len(labels)), func(u uint32) bool { return !l.first.IsIdle(u) })
	for _, u := range idle {
		labels[u] = labels[idle[0]] // so that the levels above have one idle unit, and not one for each isolated node
	}
	for range maxLouvainRounds {
		if err := l.moveCommunities(ctx, l.first, labels, l.large); err != nil {
			return nil, err
		}
		before := l.gained
		if err := l.moveUnits(ctx, l.first, labels); err != nil {
			return nil, err
		}
		if l.gained-before <= minRoundShare*l.gained {
			break
		}
	}
	partition.Separate(labels, idle)
	return labels, nil
}

// moveCommunities makes the communities of a level the units of the next, and finds the communities of those. It then gives
// each unit the label that its community ended with. With retries, a next level that is small gets several attempts.
func (l louvain) moveCommunities(ctx context.Context, level community.Level, labels []uint32, retries bool) error {
	count := partition.Compact(labels, len(labels))
	if count == len(labels) {
		return nil
	}
	above, err := l.aggregate(ctx, level, labels, count)
	if err != nil {
		return err
	}
	attempts := 1
	if links, stored := above.StoredLinks(); retries && stored {
		attempts = attemptsFor(float64(links), count)
	}
	var best []uint32
	before, highest := l.gained, l.gained
	for range attempts {
		l.gained = before
		labelsAbove, err := l.clusterLevel(ctx, above, count, retries && attempts == 1)
		if err != nil {
			return err
		}
		if best == nil || l.gained > highest {
			best, highest = labelsAbove, l.gained
		}
	}
	l.gained = highest
	copy(labels, vector.Take(best, labels))
	return nil
}

// clusterLevel returns a label for each of the count units of a level above the first. They move, then their communities
// move, and then they move again, since the merging has changed what is best for them.
func (l louvain) clusterLevel(ctx context.Context, level community.Level, count int, retries bool) ([]uint32, error) {
	labels := vector.Sequence(count)
	if err := l.moveUnits(ctx, level, labels); err != nil {
		return nil, err
	}
	before := l.gained
	if err := l.moveCommunities(ctx, level, labels, retries); err != nil || l.gained == before {
		return labels, err
	}
	return labels, l.moveUnits(ctx, level, labels)
}
