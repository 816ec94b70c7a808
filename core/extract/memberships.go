package extract

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
)

// noteCliques is told the members of each group of a rule that links them all, before any group is preprocessed away. If
// that is the query's only rule, the graph will remember its groups.
func (b *builder) noteCliques(ctx context.Context, members csr.Relation) (err error) {
	if len(b.plan.Edges) > 1 {
		return nil
	}
	b.memberships = &adjacency.Memberships{}
	if !b.options.SkipPreprocessing {
		b.memberships.Small, err = adjacency.SmallGroups(ctx, members)
	}
	return err
}

// finishMemberships returns the memberships of the graph with the given finished paths, or nil if it keeps none.
func (b *builder) finishMemberships(paths *adjacency.Condensed) *adjacency.Memberships {
	if b.memberships != nil {
		b.memberships.Large, b.memberships.LargeGroups = paths.Up, paths.Virtual
	}
	return b.memberships
}
