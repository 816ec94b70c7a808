package graph

import (
	"context"

	"graphgen/core/work"
)

// Kept returns what build makes of g, which g keeps for later calls with an equal key. It is for tables that take a pass
// to prepare and then serve many small calls. As with the keys of a context, a package should use a type of its own.
func Kept[T any](ctx context.Context, g *Graph, key any, build func() (T, error)) (T, error) {
	lazy, _ := g.kept.LoadOrStore(key, new(work.Lazy[T]))
	return lazy.(*work.Lazy[T]).Get(ctx, build)
}
