package weight

import (
	"context"

	"graphgen/core/internal/ranges"
)

// OfRanges returns the weights that count what a range join matched. They have no Groups.
func OfRanges(counts *ranges.Counts) *Computed { return &Computed{Measure: Count, Ranges: counts} }

// ofRangesOrError is [OfRanges] for a call that may have failed.
func ofRangesOrError(counts *ranges.Counts, err error) (*Computed, error) {
	if err != nil {
		return nil, err
	}
	return OfRanges(counts), nil
}

// sumRanges is [Computed.Sum] for the weights of a range join.
func (w *Computed) sumRanges(ctx context.Context, x, out []float64, loops []uint32) error {
	err := w.Ranges.Sum(ctx, x, out)
	for _, u := range loops {
		out[u] += float64(w.Ranges.Between(u, u)) * x[u]
	}
	return err
}

// listRanges is [Computed.List] for the weights of a range join.
func (w *Computed) listRanges(ctx context.Context, f Filter) (*Listed, error) {
	selection, err := w.Ranges.Select(ctx, f.accepts, f.Loops)
	if err != nil {
		return nil, err
	}
	kept, err := collect(ctx, w.Ranges.Nodes(), false, func() rowLister[float64] { return selection.NewLister() })
	return &Listed{Arcs: kept.Relation, by: w, weights: kept.Values}, err
}
