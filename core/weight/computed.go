package weight

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/fault"
	"graphgen/core/internal/ranges"
	"graphgen/core/value"
	"graphgen/core/work"
)

const weighing = "weighing edges"

// Computed computes edge weights from a condensed graph, and stores none. It gives a weight that is NULL as NaN.
type Computed struct {
	Measure Measure
	Groups  *adjacency.Condensed // one layer and no direct edges; a virtual node per group

	// These are fixed when the graph is extracted, so that weights stay as they are when nodes are left out.
	Shares                     []float64         // per group; nil if each is 1
	SourceGroups, TargetGroups []uint32          // per node, how many groups it has at that end; nil unless the measure reads them
	Valued                     *MembershipValues // nil unless the measure reads values

	// Ranges is nil unless the weights are the counts of a range join. Then Measure is Count, and all else is nil.
	Ranges *ranges.Counts

	// Partial is set if the graph has only some of the pairs that share a group, so that sums must visit its edges.
	Partial bool
	Table   *Table // nil unless the measure is Tabulated. SourceGroups and TargetGroups then hold the nodes' classes.

	factors work.Lazy[*Factors]
}

// New returns the weights whose group sizes and counts are those of groups itself. A group's size is the
// number of distinct nodes on its two sides. A group of one has no share.
func New(ctx context.Context, measure Measure, groups *adjacency.Condensed) (*Computed, error) {
	if err := work.Reserve(ctx, 8*int64(groups.Virtual+groups.Real), weighing); err != nil {
		return nil, err
	}
	w := &Computed{Measure: measure, Groups: groups}
	switch {
	case measure.Valued():
		return nil, fault.New(fault.Argument, "these weights need the values of the memberships; make them with weight.NewValued")
	case measure == Newman:
		w.Shares = newmanShares(groups)
	case measure.readsSizes():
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

func newmanShares(groups *adjacency.Condensed) []float64 {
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

// Additive reports whether a weight is a sum of one share per group, and depends on nothing else.
func (w *Computed) Additive() bool { return w.Measure.Additive() && w.Ranges == nil }

// Share returns the share of group g.
func (w *Computed) Share(g uint32) float64 { return oneOr(w.Shares, int64(g)) }

// oneOr returns an element of a slice in which nil stands for ones.
func oneOr(numbers []float64, i int64) float64 {
	if numbers == nil {
		return 1
	}
	return numbers[i]
}

// Weight returns the weight of one pair. That is 0 if it shares no group, or NULL if some values are.
func (w *Computed) Weight(u, v uint32) float64 {
	if w.Ranges != nil {
		return float64(w.Ranges.Between(u, v))
	}
	shared := w.nothingShared()
	for i, g := range w.Groups.Up.Row(u) {
		at, ok := w.Groups.Down.Find(g, v)
		switch {
		case !ok:
		case w.Valued == nil:
			shared += w.Share(g)
		default:
			source := w.Valued.Up[w.Groups.Up.Offsets[u]+int64(i)]
			shared = addUnlessNull(shared, term(w.Share(g), source, w.Valued.Down[at]))
		}
	}
	return w.Normalize(u, v, shared)
}

// Normalize returns the weight of a pair that has the given shared amount. If the terms were added in the order of their
// groups, that is the pair's weight to the last bit.
func (w *Computed) Normalize(u, v uint32, shared float64) float64 {
	switch {
	case w.Additive() || shared == 0:
		return shared
	case w.Valued != nil:
		return w.Valued.normalize(u, v, shared)
	case w.Table != nil:
		return w.Table.At(PairOfClasses(w.SourceGroups[u], w.TargetGroups[v]), uint32(shared))
	}
	return w.Measure.OfCounts(shared, w.SourceGroups[u], w.TargetGroups[v])
}

// OfCounts returns the weight of a pair from its number of shared groups, and its two ends' own numbers of groups. The
// measure must depend on nothing else.
func (m Measure) OfCounts(shared float64, sourceGroups, targetGroups uint32) float64 {
	a, b := float64(sourceGroups), float64(targetGroups)
	switch m {
	case Count:
		return shared
	case Jaccard:
		return shared / (a + b - shared)
	case Association:
		return shared / (a * b)
	case Overlap:
		return shared / min(a, b)
	default:
		return shared / math.Sqrt(a*b)
	}
}

// Kind returns the kind of the weights that are not NULL.
func (w *Computed) Kind() value.Kind {
	switch w.Measure {
	case Count:
		return value.Int
	case Dot:
		return w.Valued.Kind
	default:
		return value.Float
	}
}

// Value returns a weight as the value of an edge property.
func (w *Computed) Value(weight float64) value.Value {
	switch kind := w.Kind(); {
	case math.IsNaN(weight):
		return value.Value{}
	case kind == value.Int:
		return value.IntValue(int64(weight))
	case kind == value.Decimal:
		return w.Valued.decimal(weight)
	default:
		return value.FloatValue(weight)
	}
}
