package algo

import (
	"cmp"
	"context"
	"math"

	"graphgen/core/algo/internal/community"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/seeded"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
)

// Leiden finds connected communities of high [Modularity], and labels the largest 0, the next 1, and so on. In a directed
// graph they are weakly connected.
//
// The method is that of Traag, Waltman and van Eck (2019). Units move from community to community, as in [Louvain]. Each
// community is then refined into connected parts. The parts are the units of the next level, where each starts in the
// community that it came from, so a part can still leave a community that it does not belong in. A round ends at the
// level where each community is one unit, and the next round starts from its result. The rounds stop when one gains little.
// A small graph gets several attempts, and the best one is returned. Where the paper's refinement draws among the good
// merges with a strong preference for the best, this one takes the best.
// Package internal/community defines the terms, and works through an example.
//
// The sweeps cost what those of [Louvain] do. Refining the first level lists the neighbours of each class of twins once a
// round.
func Leiden(ctx context.Context, w *graph.Weighted, o LeidenOptions) ([]uint32, error) {
	if !o.KeepZeros {
		o.Resolution = cmp.Or(o.Resolution, 1)
	}
	if o.MaxLevel < 0 {
		return nil, fault.New(fault.Argument, "%s must not be negative; it is %d", fault.Term("MaxLevel"), o.MaxLevel)
	}
	search, err := newModularitySearch(ctx, w, "Leiden", o.Resolution, o.Seed)
	if err != nil {
		return nil, err
	}
	l := &leiden{modularitySearch: search, maxLevels: cmp.Or(o.MaxLevel, math.MaxInt), seed: o.Seed}
	l.mayLeave = true
	attempts, err := l.planAttempts(ctx)
	if err != nil {
		return nil, err
	}
	return search.run(ctx, l.attempt, attempts)
}

// LeidenOptions are the options of [Leiden]. The zero value gives the defaults.
type LeidenOptions struct {
	// Resolution gives smaller communities the higher it is. The default is 1.
	Resolution float64

	// MaxLevel is the most levels whose units may move, over all the rounds. The default is no limit.
	MaxLevel int

	// Seed fixes the order in which units move and merge.
	Seed uint64

	// KeepZeros makes a Resolution of zero mean zero.
	KeepZeros bool
}

const (
	// An attempt has at least two rounds. It ends with the first in which the levels above the first gain no more than this
	// share of what the attempt has gained, since the first level has then little reason to move again.
	minLeidenRoundShare = 5e-4
	maxLeidenRounds     = 8
)

type leiden struct {
	*modularitySearch
	maxLevels  int
	levelsLeft int    // in this attempt
	seed       uint64 // of the last attempt

	startsFiner bool // see [leiden.start]; it takes several times the sweeps, so only a small dense graph does
}

// planAttempts gives more attempts than Louvain does to a dense graph, in which rows of bits stand for most of the paths.
// Its sweeps are cheap beside its paths, and its communities are so faint that attempts differ by a few percent.
func (l *leiden) planAttempts(ctx context.Context) (int, error) {
	const denseDiscount, minDenseAttempts = 4, 3
	paths, err := countPaths(ctx, l.w.Graph)
	if cost, hasRows := l.network.ListingCost(); hasRows && cost < paths/2 {
		attempts := attemptsFor(cost/denseDiscount, l.w.Graph.Len())
		l.startsFiner = attempts > minDenseAttempts
		return max(attempts, minDenseAttempts), err
	}
	return attemptsFor(paths, l.w.Graph.Len()), err
}

// attempt runs the whole method once. It has a seed of its own, so a limit on the levels changes only where it stops.
func (l *leiden) attempt(ctx context.Context) ([]uint32, error) {
	l.seed = seeded.Hash(l.seed)
	l.random, l.levelsLeft = seeded.New(l.seed), l.maxLevels
	labels, err := l.start(ctx)
	if err != nil {
		return nil, err
	}
	for round := range maxLeidenRounds {
		if round > 0 {
			if err := l.moveUnits(ctx, l.first, labels); err != nil {
				return nil, err
			}
		}
		before := l.gained
		if labels, err = l.climb(ctx, labels); err != nil {
			return nil, err
		}
		if l.levelsLeft == 0 || round > 0 && l.gained-before <= minLeidenRoundShare*l.gained {
			break
		}
	}
	return labels, nil
}

// start returns labels for the first level, whose units have moved. In a dense graph the first moves collapse into a few
// communities, which nothing later splits. A slightly higher resolution at first leaves one or two more.
func (l *leiden) start(ctx context.Context) ([]uint32, error) {
	const finerResolution = 1.1
	if !l.startsFiner {
		return l.firstCommunities(ctx)
	}
	labels := vector.Sequence(l.network.Len())
	if err := l.moveUnits(ctx, l.first.Finer(finerResolution), labels); err != nil {
		return nil, err
	}
	return labels, l.moveUnits(ctx, l.first, labels)
}

// climb takes labels for the units of the first level, which have moved. It refines, aggregates and moves, level after
// level, and returns the labels that the units of the first level end with. Those are the units of the last level, which
// are connected because every part is.
func (l *leiden) climb(ctx context.Context, labels []uint32) ([]uint32, error) {
	level, unitOf := l.first, vector.Sequence(len(labels))
	for {
		l.levelsLeft--
		count := partition.Compact(labels, len(labels))
		if count == len(labels) {
			return unitOf, nil
		}
		parts, err := community.Refine(ctx, level, labels, count, l.random.Uint64())
		if err != nil {
			return nil, err
		}
		partCount := partition.Compact(parts, len(parts))
		if partCount == len(parts) || l.levelsLeft == 0 { // no level follows, so the communities stand if they are connected
			if parts, err = community.ConnectedParts(ctx, level, labels, count); err != nil {
				return nil, err
			}
			return vector.Take(parts, unitOf), nil
		}
		if level, err = l.aggregate(ctx, level, parts, partCount); err != nil {
			return nil, err
		}
		unitOf = vector.Take(parts, unitOf)
		labels = community.LabelsOfParts(labels, parts, partCount)
		if err := l.moveUnits(ctx, level, labels); err != nil {
			return nil, err
		}
	}
}
