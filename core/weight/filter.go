package weight

import (
	"cmp"
	"context"
	"math"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/value"
	"graphgen/core/work"
)

const (
	filtering      = "filtering edges by weight"
	storingWeights = "storing edge weights"
)

// Filter says which of the pairs that share a group to list.
type Filter struct {
	Keep  func(weight float64) bool // nil keeps all, even those that weigh NULL; several goroutines call it
	Loops bool                      // a node makes a pair with itself too
}

func (f Filter) accepts(weight float64) bool {
	return f.Keep == nil || !math.IsNaN(weight) && f.Keep(weight)
}

// Listed is the pairs that have passed a [Filter].
type Listed struct {
	Arcs csr.Relation

	by      *Computed
	counts  []uint32  // per arc, its shared groups, if the measure counts them
	weights []float64 // per arc, if it does not
}

// List returns the pairs that pass a filter. It works a node at a time, so its memory is in proportion to what it keeps. If the
// groups are mirrored, it weighs each pair in one direction only.
func (w *Computed) List(ctx context.Context, f Filter) (*Listed, error) {
	if w.Ranges != nil {
		return w.listRanges(ctx, f)
	}
	n := w.Groups.Real
	if w.Measure.CountsGroups() {
		ranked, err := w.rankNodes(ctx, f)
		if err != nil {
			return nil, err
		}
		kept, err := collect(ctx, n, w.Groups.Mirrored, ranked.newCounter)
		return &Listed{Arcs: kept.Relation, by: w, counts: kept.Values}, err
	}
	if err := work.Reserve(ctx, rowBytes*int64(n*work.Threads(ctx)), weighing); err != nil {
		return nil, err
	}
	kept, err := collect(ctx, n, w.Groups.Mirrored, func() rowLister[float64] {
		r := w.NewRow()
		return func(u uint32, arcs *csr.Triples[float64]) {
			end := uint32(n)
			if w.Groups.Mirrored {
				end = u + 1
			}
			targets, weights := r.Below(u, end)
			for i, v := range targets {
				if (v != u || f.Loops) && f.accepts(weights[i]) {
					arcs.Add(u, v, weights[i])
				}
			}
		}
	})
	return &Listed{Arcs: kept.Relation, by: w, weights: kept.Values}, err
}

// Values returns the weights of the arcs, in their order. The weights must be on the groups that the arcs were listed from.
// It follows the paths again only if the listing has not given it what the weights are computed from.
func (l *Listed) Values(ctx context.Context, w *Computed) (*value.Column, error) {
	switch {
	case l.by.Measure.CountsGroups() && w.Measure.CountsGroups() && w.Ranges == nil:
		return w.column(ctx, l.Arcs, func() rowWeigher {
			return func(u uint32, buffer []float64) []float64 {
				for i, v := range l.Arcs.Row(u) {
					buffer = append(buffer, w.Normalize(u, v, float64(l.counts[l.Arcs.Offsets[u]+int64(i)])))
				}
				return buffer
			}
		})
	case w == l.by:
		return w.column(ctx, l.Arcs, func() rowWeigher {
			return func(u uint32, buffer []float64) []float64 {
				return append(buffer, l.weights[l.Arcs.Offsets[u]:l.Arcs.Offsets[u+1]]...)
			}
		})
	default:
		return w.Values(ctx, l.Arcs)
	}
}

// Select returns the pairs, a node with itself included, that share a group and whose weight keep accepts. It works a
// row at a time, so its memory is in proportion to what it keeps. Several goroutines call keep.
func (w *Computed) Select(ctx context.Context, keep func(weight float64) bool) (csr.Relation, error) {
	listed, err := w.List(ctx, Filter{Keep: keep, Loops: true})
	if err != nil {
		return csr.Relation{}, err
	}
	return listed.Arcs, nil
}

// Values returns the weights of the given arcs, in their order.
func (w *Computed) Values(ctx context.Context, arcs csr.Relation) (*value.Column, error) {
	return w.column(ctx, arcs, func() rowWeigher {
		r := w.NewRow()
		return func(u uint32, buffer []float64) []float64 { return append(buffer, r.Weights(u, arcs.Row(u))...) }
	})
}

// rowWeigher appends the weights of a node's arcs to buffer, which is empty.
type rowWeigher func(u uint32, buffer []float64) []float64

// column returns the weights of some arcs as the values of an edge property. Each worker calls newWeigher once.
func (w *Computed) column(ctx context.Context, arcs csr.Relation, newWeigher func() rowWeigher) (*value.Column, error) {
	words, err := work.Make[int64](ctx, arcs.Len(), storingWeights)
	if err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, weighing, int64(arcs.Rows()))
	defer stage.End()
	fitsWords := w.Kind() != value.Decimal && !w.HasNulls()
	asIntegers := fitsWords && w.Kind() == value.Int
	err = work.ForWith(ctx, arcs.Rows(), csr.ScanGrain, newWeigher, func(weigh rowWeigher, lo, hi int) error {
		var weights []float64
		for u := lo; u < hi; u++ {
			weights = weigh(uint32(u), weights[:0])
			row := words[arcs.Offsets[u]:]
			for i, weight := range weights {
				row[i] = int64(math.Float64bits(weight))
				if asIntegers {
					row[i] = int64(weight)
				}
			}
		}
		stage.Add(hi - lo)
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case fitsWords:
		return value.WordColumn(w.Kind(), words), nil
	default:
		return w.generalColumn(ctx, words)
	}
}

// generalColumn is for weights that may be decimals or NULL. It takes them as the bits of floats.
func (w *Computed) generalColumn(ctx context.Context, bits []int64) (*value.Column, error) {
	const bytesPerValue, valuesAtOnce = 40, 1 << 16
	column := &value.Column{}
	for some := range slices.Chunk(bits, valuesAtOnce) {
		if err := cmp.Or(ctx.Err(), work.Reserve(ctx, bytesPerValue*int64(len(some)), storingWeights)); err != nil {
			return nil, err
		}
		for _, word := range some {
			column.Append(w.Value(math.Float64frombits(uint64(word))))
		}
	}
	return column, nil
}
