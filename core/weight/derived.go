package weight

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/internal/indexes"
)

// Reverse returns the weights of the graph with every arc turned round.
func (w *Computed) Reverse(ctx context.Context) (*Computed, error) {
	if w.Ranges != nil {
		return ofRangesOrError(w.Ranges.Reverse(ctx))
	}
	groups, err := w.Groups.Transpose(ctx)
	if err != nil {
		return nil, err
	}
	reversed := &Computed{
		Measure: w.Measure, Groups: groups, Shares: w.Shares, Partial: w.Partial, Table: w.Table,
		SourceGroups: w.TargetGroups, TargetGroups: w.SourceGroups,
	}
	if w.Valued != nil {
		reversed.Valued, err = w.Valued.reverse(ctx, w.Groups)
	}
	return reversed, err
}

// Keep returns the weights among the given nodes, which must be ascending, and numbers those from 0.
// No weight changes.
func (w *Computed) Keep(ctx context.Context, nodes []uint32) (*Computed, error) {
	wanted := indexes.NewSet(w.nodes())
	wanted.Add(nodes...)
	return w.Renumber(ctx, indexes.Keeping(w.nodes(), wanted.Has))
}

func (w *Computed) nodes() int {
	if w.Ranges != nil {
		return w.Ranges.Nodes()
	}
	return w.Groups.Real
}

// Renumber returns the weights after nodes have been added or removed. No weight changes.
func (w *Computed) Renumber(ctx context.Context, r indexes.Renumbering) (*Computed, error) {
	if w.Ranges != nil {
		return ofRangesOrError(w.Ranges.Renumber(ctx, r))
	}
	groups, virtual, err := w.Groups.Restrict(ctx, r)
	if err != nil {
		return nil, err
	}
	renumbered := &Computed{
		Measure: w.Measure, Groups: groups, Shares: indexes.Pick(w.Shares, virtual.ToOld, 0), Partial: w.Partial, Table: w.Table,
		SourceGroups: indexes.Pick(w.SourceGroups, r.ToOld, 0), TargetGroups: indexes.Pick(w.TargetGroups, r.ToOld, 0),
	}
	if w.Valued == nil {
		return renumbered, nil
	}
	if renumbered.Valued, err = w.Valued.renumber(ctx, w.Groups, r, virtual); err != nil {
		return nil, err
	}
	renumbered.findNulls()
	return renumbered, nil
}

// Add returns the weights that are the sum of some additive ones, all with one measure and on the same nodes.
func Add(ctx context.Context, parts ...*Computed) (*Computed, error) {
	var groups []*adjacency.Condensed
	var shares []float64
	for _, part := range parts {
		groups = append(groups, part.Groups)
		shares = append(shares, part.Shares[:min(len(part.Shares), part.Groups.Virtual)]...)
	}
	united, err := adjacency.Union(ctx, groups...)
	return &Computed{Measure: parts[0].Measure, Groups: united, Shares: shares}, err
}
