package graph

import (
	"context"
	"math"
	"slices"

	"graphgen/core/work"
)

// Measure is a way to weigh a pair of nodes by the groups that they share. The numbers are part of the stored formats.
type Measure uint8

// The measures.
const (
	Count   Measure = iota // how many groups
	Newman                 // the sum of the groups' shares, each 1 / (size - 1)
	Jaccard                // shared groups over the groups of either
	Cosine                 // shared groups over the geometric mean of the two ends' groups
)

// GroupWeights computes edge weights from a condensed graph, and stores none.
type GroupWeights struct {
	Measure Measure
	Groups  *Condensed // one layer and no direct edges; a virtual node per group

	// These are fixed when the graph is extracted, so that weights stay as they are when nodes are left out.
	Shares                     []float64 // Newman: per group
	SourceGroups, TargetGroups []uint32  // Jaccard and Cosine: per node, how many groups it has at that end

	sum work.Lazy[*PathSum]
}

// NewGroupWeights returns the weights whose group sizes and counts are those of groups itself. A group's size is the
// number of distinct nodes on its two sides. A group of one has no share.
func NewGroupWeights(ctx context.Context, measure Measure, groups *Condensed) (*GroupWeights, error) {
	if err := work.Reserve(ctx, 8*int64(groups.Virtual+groups.Real), "weighing edges"); err != nil {
		return nil, err
	}
	w := &GroupWeights{Measure: measure, Groups: groups}
	switch measure {
	case Count:
	case Newman:
		w.Shares = newmanShares(groups)
	case Jaccard, Cosine:
		w.SourceGroups, w.TargetGroups = make([]uint32, groups.Real), make([]uint32, groups.Real)
		for u := range uint32(groups.Real) {
			w.SourceGroups[u] = uint32(len(groups.Up.Row(u)))
		}
		for _, v := range groups.Down.Targets {
			w.TargetGroups[v]++
		}
	}
	return w, nil
}

func newmanShares(groups *Condensed) []float64 {
	shares := make([]float64, groups.Virtual)
	for u := uint32(0); !groups.Mirrored && int(u) < groups.Real; u++ {
		for _, g := range groups.Up.Row(u) {
			if !groups.Down.Has(g, u) {
				shares[g]++
			}
		}
	}
	for g, onlyIn := range shares {
		shares[g] = 0
		if size := onlyIn + float64(len(groups.Down.Row(uint32(g)))); size > 1 {
			shares[g] = 1 / (size - 1)
		}
	}
	return shares
}

// Additive reports whether a weight is a sum of one share per group, so that sums need not visit the edges.
func (w *GroupWeights) Additive() bool { return w.Measure == Count || w.Measure == Newman }

// Share returns what group g adds to the weight of each pair in it, if the weights are additive.
func (w *GroupWeights) Share(g uint32) float64 { return shareOf(w.Shares, g) }

// Weight returns the weight of one pair, or 0 if it shares no group.
func (w *GroupWeights) Weight(u, v uint32) float64 {
	var shared float64
	for _, g := range w.Groups.Up.Row(u) {
		if w.Groups.Down.Has(g, v) {
			shared += w.Share(g)
		}
	}
	return w.normalize(u, v, shared)
}

func (w *GroupWeights) normalize(u, v uint32, shared float64) float64 {
	if w.Additive() || shared == 0 {
		return shared
	}
	a, b := float64(w.SourceGroups[u]), float64(w.TargetGroups[v])
	if w.Measure == Jaccard {
		return shared / (a + b - shared)
	}
	return shared / math.Sqrt(a*b)
}

// tally computes the weights of one source at a time, in a dense row that it reuses.
type tally struct {
	w       *GroupWeights
	shared  []float64 // all zero between calls
	weights []float64
}

// weigh returns the weights from u to each of targets.
func (t *tally) weigh(u uint32, targets []uint32) []float64 {
	groups := t.w.Groups
	t.weights = slices.Grow(t.weights[:0], len(targets))[:len(targets)]
	if paths := t.w.pathsFrom(u); 16*len(targets)*len(groups.Up.Row(u)) <= paths || len(targets) == 1 {
		for i, v := range targets {
			t.weights[i] = t.w.Weight(u, v)
		}
		return t.weights
	}
	shared := t.count(u)
	for i, v := range targets {
		t.weights[i] = t.w.normalize(u, v, shared[v])
	}
	for _, g := range groups.Up.Row(u) {
		for _, v := range groups.Down.Row(g) {
			shared[v] = 0
		}
	}
	return t.weights
}

// count adds up the shares from u to every node. The caller sets them back to zero.
func (t *tally) count(u uint32) []float64 {
	if t.shared == nil {
		t.shared = make([]float64, t.w.Groups.Real)
	}
	shared := t.shared
	for _, g := range t.w.Groups.Up.Row(u) {
		share := t.w.Share(g)
		for _, v := range t.w.Groups.Down.Row(g) {
			shared[v] += share
		}
	}
	return shared
}

func (w *GroupWeights) pathsFrom(u uint32) (paths int) {
	for _, g := range w.Groups.Up.Row(u) {
		paths += len(w.Groups.Down.Row(g))
	}
	return paths
}

// Select returns the pairs, a node with itself included, that share a group and whose weight keep accepts. It works a
// row at a time, so its memory is in proportion to what it keeps. Several goroutines call keep.
func (w *GroupWeights) Select(ctx context.Context, keep func(weight float64) bool) (CSR, error) {
	n := w.Groups.Real
	stage := work.Begin(ctx, "filtering edges by weight", int64(n))
	defer stage.End()
	if err := work.Reserve(ctx, 8*int64(n*work.Threads(ctx)), "weighing edges"); err != nil {
		return CSR{}, err
	}
	return BuildCSR(ctx, n, func() RowFunc {
		t := &tally{w: w}
		return func(u uint32, kept []uint32) []uint32 {
			if u%ScanGrain == 0 {
				stage.Add(min(ScanGrain, n-int(u)))
			}
			groups := w.Groups.Up.Row(u)
			if w.Measure == Count && !acceptsAny(keep, len(groups)) {
				return nil
			}
			shared := t.count(u)
			for _, g := range groups {
				for _, v := range w.Groups.Down.Row(g) {
					if (shared[v] != 0 || v == u && w.Weight(u, u) == 0) && keep(w.normalize(u, v, shared[v])) {
						kept = append(kept, v)
					}
					shared[v] = 0
				}
			}
			return SortedSet(kept)
		}
	})
}

func acceptsAny(keep func(float64) bool, most int) bool {
	for count := most; count > 0; count-- {
		if keep(float64(count)) {
			return true
		}
	}
	return false
}

// Values returns the weights of the given arcs, in their order.
func (w *GroupWeights) Values(ctx context.Context, arcs CSR) (*Column, error) {
	words, err := work.Make[int64](ctx, arcs.Len(), "storing edge weights")
	if err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, "weighing edges", int64(arcs.Rows()))
	defer stage.End()
	newTally := func() *tally { return &tally{w: w} }
	err = work.ForWith(ctx, arcs.Rows(), ScanGrain, newTally, func(t *tally, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			for i, weight := range t.weigh(u, arcs.Row(u)) {
				words[arcs.Offsets[u]+int64(i)] = w.value(weight).Word
			}
		}
		stage.Add(hi - lo)
		return nil
	})
	return WordColumn(w.value(0).Kind, words), err
}

func (w *GroupWeights) value(weight float64) Value {
	if w.Measure == Count {
		return IntValue(int64(weight))
	}
	return FloatValue(weight)
}

func (w *GroupWeights) reverse(ctx context.Context) (*GroupWeights, error) {
	groups, err := w.Groups.Transpose(ctx)
	return &GroupWeights{
		Measure: w.Measure, Groups: groups, Shares: w.Shares,
		SourceGroups: w.TargetGroups, TargetGroups: w.SourceGroups,
	}, err
}

// Keep returns the weights among the given nodes, which must be ascending, and numbers those from 0.
// No weight changes.
func (w *GroupWeights) Keep(ctx context.Context, nodes []uint32) (*GroupWeights, error) {
	wanted := NewNodeSet(w.Groups.Real)
	wanted.Add(nodes...)
	return w.renumber(ctx, keeping(w.Groups.Real, wanted.Has))
}

func (w *GroupWeights) renumber(ctx context.Context, r renumbering) (*GroupWeights, error) {
	groups, virtual, err := w.Groups.restrict(ctx, r)
	return &GroupWeights{
		Measure: w.Measure, Groups: groups, Shares: pick(w.Shares, virtual.toOld, 0),
		SourceGroups: pick(w.SourceGroups, r.toOld, 0), TargetGroups: pick(w.TargetGroups, r.toOld, 0),
	}, err
}
