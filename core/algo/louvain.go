package algo

import (
	"context"
	"math"
	"math/rand/v2"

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
// Package internal/community defines the terms, and works through an example of six nodes.
//
// A sweep lists the neighbours of each class whose best community may have changed. With additive weights it reads only
// the number of members with each label in the groups of that class.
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
	labels, err := l.bestAttempt(ctx)
	if err != nil {
		return nil, err
	}
	return l.network.NodeLabels(labels), nil
}

const (
	// A level ends with the first sweep that gains no more than this share of what the attempt has gained so far.
	minSweepShare = 2e-4
	maxSweeps     = 100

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
}

func (l *louvain) makeFirstLevel(ctx context.Context, colours []uint32) (err error) {
	if l.network, err = community.NewNetwork(ctx, l.w, colours); err != nil {
		return err
	}
	l.first, l.totalWeight, err = l.network.ModularityLevel(ctx, l.resolution)
	return err
}

// bestAttempt returns a label for each unit of the first level.
func (l *louvain) bestAttempt(ctx context.Context) (best []uint32, err error) {
	if l.totalWeight == 0 {
		return vector.Sequence(l.network.Len()), nil
	}
	paths, err := l.w.Graph.Adjacency.Paths(ctx)
	if err != nil {
		return nil, err
	}
	cost := countPaths(paths) + 64*float64(paths.Real) // a node costs about as much as 64 arcs
	attempts := min(int(arcsInAllAttempts/cost), maxAttempts)
	if attempts < 2 {
		return l.attempt(ctx)
	}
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

// attempt runs the whole method once, starting with every unit in a community of its own.
func (l *louvain) attempt(ctx context.Context) ([]uint32, error) {
	labels := vector.Sequence(l.network.Len())
	l.gained = 0
	for round := range maxLouvainRounds {
		before := l.gained
		if err := l.moveUnits(ctx, l.first, labels); err != nil {
			return nil, err
		}
		if round > 0 && l.gained-before <= minRoundShare*l.gained {
			break
		}
		if err := l.moveCommunities(ctx, l.first, labels); err != nil {
			return nil, err
		}
	}
	return labels, nil
}

// moveUnits sweeps a level until a sweep gains little.
func (l *louvain) moveUnits(ctx context.Context, level community.Level, labels []uint32) error {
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
		if gain <= minSweepShare*l.gained {
			break
		}
	}
	return nil
}

// moveCommunities makes the communities of a level the units of the next, moves those, and goes on upwards until nothing
// joins. It then gives each unit the label that its community ended with.
func (l *louvain) moveCommunities(ctx context.Context, level community.Level, labels []uint32) error {
	count := partition.Compact(labels, len(labels))
	if count == len(labels) {
		return nil
	}
	limit := extraStoredLinks + l.w.Graph.Adjacency.Stats().StoredEdges
	above, err := community.Aggregate(ctx, level, labels, count, limit)
	if err != nil {
		return err
	}
	labelsAbove := vector.Sequence(count)
	if err := l.moveUnits(ctx, above, labelsAbove); err != nil {
		return err
	}
	if err := l.moveCommunities(ctx, above, labelsAbove); err != nil {
		return err
	}
	copy(labels, vector.Take(labelsAbove, labels))
	return nil
}
