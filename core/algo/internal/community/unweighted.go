package community

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/work"
)

// Counting labels pays if the groups that classes read have at least this many members on average.
const minMembersToCount = 24

// unweightedLinks are the links between classes of twins when an arc weighs 1, however many paths it has. A class finds its
// links in one of three ways:
//
//   - A class with very many paths keeps its neighbours as bits, and compares them with those of each label: see [labelMasks].
//   - Among small groups, a class lists its distinct neighbours and reads the label of each.
//   - Among large groups, a class counts its paths to each label through [labelCounts], and takes off the repeats. A repeat
//     is a path to a neighbour that an earlier path has reached. Finding them reads no label, and so stays in the cache.
type unweightedLinks struct {
	paths     *factoredLinks // in which every path weighs 1
	neighbors *bitrows.Neighbors

	// These are per class, and nil among small groups.
	totals  []float64 // the weight of all its links
	repeats []float64 // the weight of its repeats
}

func newUnweightedLinks(ctx context.Context, c *twins.Classes, paths *factoredLinks) (_ *unweightedLinks, err error) {
	l, out := &unweightedLinks{paths: paths}, paths.source.paths
	if l.neighbors, err = bitrows.NewNeighbors(ctx, out, paths.target.paths); err != nil {
		return nil, err
	}
	followed := 0
	for u := range uint32(out.Real) {
		if l.neighbors.Row(u) == nil {
			followed += bitrows.PathsFrom(out, u) - len(out.Direct.Row(u))
		}
	}
	if followed <= minMembersToCount*out.Down.Len() {
		return l, nil
	}
	return l, l.weighRepeats(ctx, c)
}

// weighRepeats fills in totals and repeats. The repeats of a node are its paths less its neighbours.
func (l *unweightedLinks) weighRepeats(ctx context.Context, c *twins.Classes) error {
	out := l.neighbors.Out
	if err := work.Reserve(ctx, 16*int64(out.Real)+8*int64(out.Virtual), countingLabels); err != nil {
		return err
	}
	degrees, err := c.Degrees(ctx, l.neighbors)
	if err != nil {
		return err
	}
	nodesIn := make([]float64, out.Virtual)
	for g := range nodesIn {
		nodesIn[g] = float64(c.CountNodes(out.Down.Row(uint32(g))))
	}
	l.totals, l.repeats = make([]float64, out.Real), make([]float64, out.Real)
	for u := range uint32(out.Real) {
		size := float64(c.Size[u])
		paths := adjacency.Gather(nodesIn, out.Up.Row(u)) + float64(len(out.Direct.Row(u)))
		pathsToOthers := paths - size*math.Round(l.paths.twinWeight(u))
		l.totals[u] = size * (float64(degrees[u]) - (size - 1))
		l.repeats[u] = size*pathsToOthers - l.totals[u]
	}
	return nil
}

// countsLabels reports whether the groups are large.
func (l *unweightedLinks) countsLabels() bool { return l.totals != nil }

func (l *unweightedLinks) WithLabels(ctx context.Context, labels []uint32) (_ LabeledLinks, err error) {
	labeled := &labeledUnweighted{unweightedLinks: l, labels: labels}
	if l.neighbors.HasRows() {
		if labeled.masks, err = newLabelMasks(ctx, labels, l.paths.target.size); err != nil {
			return nil, err
		}
	}
	if !l.countsLabels() {
		labeled.movedAmounts, err = newMovedAmounts(ctx, l.paths)
		return labeled, err
	}
	if labeled.counts, err = newLabelCounts(ctx, l.paths, labels); err != nil {
		return nil, err
	}
	labeled.movedAmounts = labeled.counts.movedAmounts
	return labeled, nil
}

func (l *unweightedLinks) NewReader(labels []uint32) Adder {
	arcs, sizes := l.neighbors.NewScanner(), l.paths.source.size
	return func(u uint32, sums *LabelSums) { sums.addEach(arcs.Neighbors(u), labels, sizes, float64(sizes[u])) }
}

type labeledUnweighted struct {
	*unweightedLinks
	*movedAmounts
	labels []uint32
	masks  *labelMasks  // nil if no class has a row of bits
	counts *labelCounts // nil if the groups are small
}

func (l *labeledUnweighted) NewAdder() Adder {
	paths, sizes := l.paths.source.paths, l.paths.source.size
	arcs, finder := paths.NewScanner(), newRepeatFinder(paths)
	var unmasked []uint32
	return func(u uint32, sums *LabelSums) {
		size := float64(sizes[u])
		switch row := l.neighbors.Row(u); {
		case row != nil:
			l.masks.addMasked(row, size, sums)
			unmasked = bitrows.AppendCommon(unmasked[:0], row, l.masks.unmasked)
			sums.addEach(unmasked, l.labels, sizes, size)
		case l.counts == nil:
			sums.addEach(arcs.Neighbors(u), l.labels, sizes, size)
		default:
			l.counts.addLinks(u, sums)
			sums.addEach(finder.repeats(u), l.labels, sizes, -size)
		}
	}
}

// Excess implements [overestimator].
func (l *labeledUnweighted) Excess(u uint32) float64 {
	if l.counts == nil || l.neighbors.Row(u) != nil {
		return math.Inf(1)
	}
	return l.repeats[u]
}

// Overestimate implements [overestimator] by leaving the repeats in.
func (l *labeledUnweighted) Overestimate(u uint32, sums *LabelSums) { l.counts.addLinks(u, sums) }

func (l *labeledUnweighted) Move(u, label uint32) {
	if l.masks != nil {
		l.masks.move(u, label)
	}
	if l.counts != nil {
		l.counts.Move(u, label)
		return
	}
	l.record(u)
}
