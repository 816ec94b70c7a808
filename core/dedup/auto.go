package dedup

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/dedup/internal/cover"
	"graphgen/core/fault"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/stored"
	"graphgen/core/work"
)

// Auto is the [adjacency.Builder] for [Automatic]. It returns EXP if that takes under 20% more memory than the paths do.
// Otherwise it returns C-DUP, which builds a cover when it is first asked for a sum, and keeps it.
func Auto(ctx context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	a := &auto{Condensed: paths}
	expanded, err := a.expandIfSmall(ctx, paths.Stats().Bytes*6/5)
	switch {
	case err != nil && !fault.Is(err, fault.MemoryLimit):
		return nil, err
	case err == nil && expanded != nil:
		return expanded, nil
	}
	return a, nil
}

// auto is C-DUP that builds a cover when it is first asked for a sum.
type auto struct {
	*adjacency.Condensed
	cover work.Lazy[*cover.Cover]
}

const autoLayout = "auto"

func (a *auto) builtCover(ctx context.Context) (*cover.Cover, error) {
	return a.cover.Get(ctx, func() (*cover.Cover, error) { return cover.Build(ctx, a.Condensed) })
}

func (a *auto) Sum(ctx context.Context, x, out []float64) error {
	c, err := a.builtCover(ctx)
	if err != nil {
		return err
	}
	return c.Sum(ctx, x, out)
}

func (a *auto) NewLaneSum(ctx context.Context) (lanes.Sum, error) {
	c, err := a.builtCover(ctx)
	if err != nil {
		return nil, err
	}
	return c.NewLaneSum(ctx)
}

func (a *auto) Rebuild(_ context.Context, paths *adjacency.Condensed) (adjacency.Representation, error) {
	return &auto{Condensed: paths}, nil
}

// Store stores the cover too, if it has been built. The cover has its own copy of the paths, collapsed to one layer. The
// original paths are stored beside it only if they differ from that copy.
func (a *auto) Store(arrays stored.Arrays) string {
	c, built := a.cover.Peek()
	if !built {
		a.Condensed.Store(arrays)
		return autoLayout
	}
	c.Store(arrays)
	if collapsed, _ := c.Paths(context.Background()); !sameEdges(collapsed, a.Condensed) {
		a.Condensed.StoreAs(arrays, "layers")
	}
	return autoLayout
}

// sameEdges reports whether collapsing the original paths left them as they were.
func sameEdges(collapsed, original *adjacency.Condensed) bool {
	return collapsed.Virtual == original.Virtual && original.Across.Len() == 0 &&
		slices.Equal(collapsed.Up.Targets, original.Up.Targets)
}

// restoreAuto is the inverse of Store, for a graph of n nodes.
func restoreAuto(n int, arrays stored.Arrays) (adjacency.Representation, error) {
	if stored.Array[uint32](arrays, "cover.own") == nil {
		paths, err := adjacency.RestoreCondensed(arrays, "paths", n)
		return &auto{Condensed: paths}, err
	}
	c, err := cover.Restore(n, arrays)
	if err != nil {
		return nil, err
	}
	a := &auto{}
	a.cover.Set(c)
	if stored.Array[int64](arrays, "layers.shape") != nil {
		a.Condensed, err = adjacency.RestoreCondensed(arrays, "layers", n)
	} else {
		a.Condensed, err = c.Paths(context.Background())
	}
	return a, err
}
