package twins

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/csr"
	"graphgen/core/work"
)

// SortedBy returns the same classes, numbered in ascending order of a key for each class. Classes with equal keys keep
// their order. The keys must be below limit. An algorithm uses this to bring together the classes that it reads together.
func (c *Classes) SortedBy(ctx context.Context, keys []uint32, limit int) (*Classes, error) {
	if err := work.Reserve(ctx, 16*int64(c.Len())+4*int64(len(c.Of)), "ordering nodes"); err != nil {
		return nil, err
	}
	byKey, err := csr.New(ctx, limit, csr.Pairs{From: keys, To: vector.Sequence(c.Len())})
	if err != nil {
		return nil, err
	}
	toOld, toNew := byKey.Targets, make([]uint32, c.Len())
	for u, old := range toOld {
		toNew[old] = uint32(u)
	}
	sorted := &Classes{Of: vector.Take(toNew, c.Of), First: vector.Take(c.First, toOld), Size: vector.Take(c.Size, toOld)}
	if sorted.Out, err = renumberSources(ctx, c.Out, toOld, toNew); err != nil {
		return nil, err
	}
	sorted.In = sorted.Out
	if c.In != c.Out {
		if sorted.In, err = renumberSources(ctx, c.In, toOld, toNew); err != nil {
			return nil, err
		}
		if sorted.In.Down, err = sorted.Out.Up.Transpose(ctx, c.Out.Virtual); err != nil {
			return nil, err
		}
	}
	sorted.Out.Down, err = sorted.In.Up.Transpose(ctx, c.Out.Virtual)
	return sorted, err
}

// renumberSources returns paths with its Up and Direct renumbered. The caller must replace Down.
func renumberSources(ctx context.Context, paths *adjacency.Condensed, toOld, toNew []uint32) (_ *adjacency.Condensed, err error) {
	renumbered := *paths
	renumbered.Up, err = csr.Map(ctx, paths.Real, func(u uint32, _ []uint32) []uint32 { return paths.Up.Row(toOld[u]) })
	if err != nil {
		return nil, err
	}
	renumbered.Direct, err = csr.Map(ctx, paths.Real, func(u uint32, buffer []uint32) []uint32 {
		for _, v := range paths.Direct.Row(toOld[u]) {
			buffer = append(buffer, toNew[v])
		}
		slices.Sort(buffer)
		return buffer
	})
	return &renumbered, err
}
