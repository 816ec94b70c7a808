package overlay

import (
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/indexes"
)

// Deriver is a representation that knows more than its paths say, and so would lose by being rebuilt from them.
type Deriver interface {
	// Derive returns the representation with its nodes renumbered, and with added arcs, which it must lack. It calls build
	// for those arcs that are ordinary paths. If build is nil, they stay in the kind of representation that they are in.
	Derive(ctx context.Context, nodes indexes.Renumbering, added csr.Relation, build adjacency.Builder) (adjacency.Representation, error)

	// Reverse returns the representation with every arc turned round.
	Reverse(ctx context.Context) (adjacency.Representation, error)
}

// Base returns the representation under r if r is an overlay, and otherwise r.
func Base(r adjacency.Representation) adjacency.Representation {
	if o, ok := r.(*Overlay); ok {
		return o.base
	}
	return r
}

// Derive is [Overlay.Fold], except that a base which is a [Deriver] keeps its form. If build is nil, any base does.
func (o *Overlay) Derive(ctx context.Context, build adjacency.Builder) (adjacency.Representation, error) {
	deriver, ok := o.base.(Deriver)
	switch {
	case !ok && build == nil:
		return o.Fold(ctx, o.base.Rebuild)
	case !ok:
		return o.Fold(ctx, build)
	}
	base, err := deriver.Derive(ctx, o.nodes, o.added, build)
	if err != nil || o.removed.Len() == 0 {
		return base, err
	}
	return On(base).with(csr.Relation{}, o.removed), nil
}
