package algo

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/seeded"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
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
	if err := community.CheckResolution(resolution); err != nil {
		return nil, err
	}
	if err := require.NonNegative(ctx, w, "Louvain"); err != nil {
		return nil, err
	}
	if !w.Finite() {
		return nil, fault.New(fault.Argument, "Louvain needs finite weights; filter the others out, or %s", fault.NoWeights)
	}
	l := &louvain{w: w, resolution: resolution, random: seeded.New(seed)}
	if err := l.makeFirstLevel(ctx, nil); err != nil {
		return nil, err
	}
	if colours := l.network.SplitWeakTwins(l.first, l.totalWeight, resolution); colours != nil {
		if err := l.makeFirstLevel(ctx, colours); err != nil {
			return nil, err
		}
	}
	labels, err := l.findLabels(ctx)
	if err != nil {
		return nil, err
	}
	return l.network.NodeLabels(labels), nil
}

const (
	// A level ends with the first sweep that gains no more than this share of what the attempt has gained so far.
	minSweepShare = 2e-4
	maxSweeps     = 100

	// A warm start is swept at a multiple of the resolution. Its weights are inexact, and no later step splits a community,
	// so it has to err towards small ones. The level above then has more ways to put them together, and need not be given
	// their last details.
	warmResolution    = 16
	minWarmSweepShare = 3e-3

	// An attempt ends with the first round whose moves of classes gain no more than this share.
	minRoundShare    = 2e-3
	maxLouvainRounds = 8

	// The order of the moves matters most in a small graph, which has few communities to average over. So a graph gets as
	// many attempts as fit in this number of arcs.
	arcsInAllAttempts = 4 << 20
	maxAttempts       = 16

	// A level may store this many more links than the graph itself stores edges.
	extraStoredLinks = 8 << 20
)

type louvain struct {
	w          *graph.Weighted
	resolution float64
	random     *rand.Rand

	network     *community.Network
	first       community.Level
	totalWeight float64 // of all the arcs
	gained      float64 // by all the moves of this attempt

	large bool // the graph is too large for several attempts
}

func (l *louvain) makeFirstLevel(ctx context.Context, colours []uint32) (err error) {
	if l.network, err = community.NewNetwork(ctx, l.w, colours); err != nil {
		return err
	}
	l.first, l.totalWeight, err = l.network.ModularityLevel(ctx, l.resolution)
	return err
}

// findLabels returns a label for each unit of the first level.
func (l *louvain) findLabels(ctx context.Context) ([]uint32, error) {
	if l.totalWeight == 0 {
		return vector.Sequence(l.network.Len()), nil
	}
	paths, err := l.w.Graph.Adjacency.Paths(ctx)
	if err != nil {
		return nil, err
	}
	if attempts := attemptsFor(countPaths(paths), paths.Real); attempts > 1 {
		return l.bestAttempt(ctx, attempts)
	}
	l.large = true
	return l.attempt(ctx)
}

// attemptsFor returns how many attempts a graph or a level of the given size gets.
func attemptsFor(arcs float64, nodes int) int {
	cost := arcs + 64*float64(nodes) // a node costs about as much as 64 arcs
	return max(1, min(int(arcsInAllAttempts/cost), maxAttempts))
}

// bestAttempt returns the labels with the highest modularity of several attempts.
func (l *louvain) bestAttempt(ctx context.Context, attempts int) (best []uint32, err error) {
	highest := math.Inf(-1)
	for range attempts {
		labels, err := l.attempt(ctx)
		if err != nil {
			return nil, err
		}
		modularity, err := l.network.Modularity(ctx, labels, l.resolution)
		if err != nil {
			return nil, err
		}
		if best == nil || modularity > highest {
			best, highest = labels, modularity
		}
	}
	return best, nil
}

// countPaths returns how many paths join real nodes, which is at least the number of arcs.
func countPaths(paths *adjacency.Condensed) float64 {
	leaving := make([]float64, paths.Virtual) // per virtual node, the paths from it to real nodes
	for v := paths.Virtual - 1; v >= 0; v-- {
		leaving[v] = float64(len(paths.Down.Row(uint32(v)))) + adjacency.Gather(leaving, paths.Across.Row(uint32(v)))
	}
	return float64(paths.Direct.Len()) + adjacency.Gather(leaving, paths.Up.Targets)
}

// attempt runs the whole method once.
func (l *louvain) attempt(ctx context.Context) ([]uint32, error) {
	l.gained = 0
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

// firstCommunities moves the units of the first level, or of the warm start if a large graph has one.
func (l *louvain) firstCommunities(ctx context.Context) ([]uint32, error) {
	if l.large {
		level, labels, err := l.network.WarmStart(ctx, warmResolution*l.resolution)
		if err != nil {
			return nil, err
		}
		if labels != nil {
			return labels, l.sweep(ctx, level, labels, minWarmSweepShare)
		}
	}
	labels := vector.Sequence(l.network.Len())
	return labels, l.moveUnits(ctx, l.first, labels)
}

// moveUnits sweeps a level until a sweep gains little.
func (l *louvain) moveUnits(ctx context.Context, level community.Level, labels []uint32) error {
	return l.sweep(ctx, level, labels, minSweepShare)
}

// sweep sweeps a level until a sweep gains no more than the given share of what the attempt has gained.
func (l *louvain) sweep(ctx context.Context, level community.Level, labels []uint32, minShare float64) error {
	mover, err := community.NewMover(ctx, level, labels, l.random)
	if err != nil {
		return err
	}
	for range maxSweeps {
		gain, err := mover.Sweep(ctx, "finding communities")
		if err != nil {
			return err
		}
		l.gained += gain
		if gain <= minShare*l.gained {
			break
		}
	}
	return nil
}

// moveCommunities makes the communities of a level the units of the next, and finds the communities of those. It then gives
// each unit the label that its community ended with. With retries, a next level that is small gets several attempts.
func (l *louvain) moveCommunities(ctx context.Context, level community.Level, labels []uint32, retries bool) error {
	count := partition.Compact(labels, len(labels))
	if count == len(labels) {
		return nil
	}
	limit := extraStoredLinks + l.w.Graph.Adjacency.Stats().StoredEdges
	above, err := community.Aggregate(ctx, level, labels, count, limit)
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
func (l *louvain) clusterLevel(ctx context.Context, level community.Level, count int, retries bool) ([]uint32, error) {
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
