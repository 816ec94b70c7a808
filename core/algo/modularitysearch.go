package algo

import (
	"context"
	"math"
	"math/rand/v2"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/seeded"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/graph"
)

const (
	// A level ends with the first sweep that gains no more than this share of what the attempt has gained so far.
	minSweepShare = 2e-4
	maxSweeps     = 100

	// A warm start is swept at a multiple of the resolution. Its weights are inexact, and no later step splits a community,
	// so it has to err towards small ones. The level above then has more ways to put them together, and need not be given
	// their last details.
	warmResolution    = 16
	minWarmSweepShare = 3e-3

	// The order of the moves matters most in a small graph, which has few communities to average over. So a graph gets as
	// many attempts as fit in this number of arcs.
	arcsInAllAttempts = 4 << 20
	maxAttempts       = 16

	// A level may store this many more links than the graph itself stores edges.
	extraStoredLinks = 8 << 20
)

// modularitySearch is what [Louvain] and [Leiden] share: the first level, the sweeps, and the choice among attempts.
type modularitySearch struct {
	w          *graph.Weighted
	resolution float64
	random     *rand.Rand
	mayLeave   bool // a unit may leave its community to be alone

	network     *community.Network
	first       community.Level
	totalWeight float64 // of all the arcs
	gained      float64 // by all the moves of this attempt

	large bool // the graph is too large for several attempts
}

// attempter runs a whole method once, and returns a label for each unit of the first level.
type attempter func(context.Context) ([]uint32, error)

// newModularitySearch checks the arguments of the named algorithm, and makes the first level.
func newModularitySearch(ctx context.Context, w *graph.Weighted, name string, resolution float64, seed uint64) (*modularitySearch, error) {
	if err := community.CheckResolution(resolution); err != nil {
		return nil, err
	}
	w, err := require.Strengths(ctx, w, name)
	if err != nil {
		return nil, err
	}
	s := &modularitySearch{w: w, resolution: resolution, random: seeded.New(seed)}
	if err := s.makeFirstLevel(ctx, nil); err != nil {
		return nil, err
	}
	if colours := s.network.SplitWeakTwins(s.first, s.totalWeight, resolution); colours != nil {
		return s, s.makeFirstLevel(ctx, colours)
	}
	return s, nil
}

func (s *modularitySearch) makeFirstLevel(ctx context.Context, colours []uint32) (err error) {
	if s.network, err = community.NewNetwork(ctx, s.w, colours); err != nil {
		return err
	}
	s.first, s.totalWeight, err = s.network.ModularityLevel(ctx, s.resolution)
	return err
}

// run makes the given number of attempts, and returns a label for each node.
func (s *modularitySearch) run(ctx context.Context, attempt attempter, attempts int) ([]uint32, error) {
	if s.totalWeight == 0 {
		return s.network.NodeLabels(vector.Sequence(s.network.Len())), nil
	}
	s.large = attempts == 1
	var labels []uint32
	var err error
	if s.large {
		labels, err = attempt(ctx)
	} else {
		labels, err = s.bestAttempt(ctx, attempt, attempts)
	}
	if err != nil {
		return nil, err
	}
	return s.network.NodeLabels(labels), nil
}

// attemptsFor returns how many attempts a graph or a level of the given size gets.
func attemptsFor(arcs float64, nodes int) int {
	cost := arcs + 64*float64(nodes) // a node costs about as much as 64 arcs
	return max(1, min(int(arcsInAllAttempts/cost), maxAttempts))
}

// bestAttempt returns the labels with the highest modularity of several attempts.
func (s *modularitySearch) bestAttempt(ctx context.Context, attempt attempter, attempts int) (best []uint32, err error) {
	highest := math.Inf(-1)
	for range attempts {
		s.gained = 0
		labels, err := attempt(ctx)
		if err != nil {
			return nil, err
		}
		modularity, err := s.network.Modularity(ctx, labels, s.resolution)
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
func countPaths(ctx context.Context, g *graph.Graph) (float64, error) {
	paths, err := g.Adjacency.Paths(ctx)
	if err != nil {
		return 0, err
	}
	leaving := make([]float64, paths.Virtual) // per virtual node, the paths from it to real nodes
	for v := paths.Virtual - 1; v >= 0; v-- {
		leaving[v] = float64(len(paths.Down.Row(uint32(v)))) + adjacency.Gather(leaving, paths.Across.Row(uint32(v)))
	}
	return float64(paths.Direct.Len()) + adjacency.Gather(leaving, paths.Up.Targets), nil
}

// firstCommunities moves the units of the first level, or of the warm start if a large graph has one.
func (s *modularitySearch) firstCommunities(ctx context.Context) ([]uint32, error) {
	if s.large {
		level, labels, err := s.network.WarmStart(ctx, warmResolution*s.resolution)
		if err != nil {
			return nil, err
		}
		if labels != nil {
			return labels, s.sweep(ctx, level, labels, minWarmSweepShare)
		}
	}
	labels := vector.Sequence(s.network.Len())
	return labels, s.moveUnits(ctx, s.first, labels)
}

// moveUnits sweeps a level until a sweep gains little.
func (s *modularitySearch) moveUnits(ctx context.Context, level community.Level, labels []uint32) error {
	return s.sweep(ctx, level, labels, minSweepShare)
}

// sweep sweeps a level until a sweep gains no more than the given share of what the attempt has gained.
func (s *modularitySearch) sweep(ctx context.Context, level community.Level, labels []uint32, minShare float64) error {
	mover, err := community.NewMover(ctx, level, labels, s.random)
	if err != nil {
		return err
	}
	mover.MayLeave = s.mayLeave
	for range maxSweeps {
		gain, err := mover.Sweep(ctx, "finding communities")
		if err != nil {
			return err
		}
		s.gained += gain
		if gain <= minShare*s.gained {
			break
		}
	}
	return nil
}

// aggregate returns the level above, whose units are the sets of units that have the labels 0 to count-1.
func (s *modularitySearch) aggregate(ctx context.Context, level community.Level, labels []uint32, count int) (community.Level, error) {
	return community.Aggregate(ctx, level, labels, count, extraStoredLinks+s.w.Graph.Adjacency.Stats().StoredEdges)
}
