package community

import (
	"context"
	"slices"

	"graphgen/core/algo/internal/vector"
	"graphgen/core/csr"
)

// WarmStart returns a level with the same units as that of [Network.ModularityLevel], on which sweeps are much cheaper and
// make nearly the same moves, and labels to start from. Sweeps of the true level then only have to correct them.
//
// The level weighs an arc by its number of paths, so it needs nothing but the counts of labels in each group. The labels are
// nil unless the graph has no weights, its groups are large, and most arcs have one path.
func (n *Network) WarmStart(ctx context.Context, resolution float64) (_ Level, labels []uint32, err error) {
	if n.byPaths == nil {
		return Level{}, nil, nil
	}
	level, _, err := n.byPaths.ModularityLevel(ctx, resolution)
	if err != nil {
		return Level{}, nil, err
	}
	return level, labelsFromGroups(n.byPaths.out.(*factoredLinks), level), nil
}

// labelsFromGroups gives one label to the classes whose smallest group is the same. That spares the first sweep from reading
// every member of every group. A class stays alone if chance would link it to its like by more than one arc, so any two
// classes with one label gain by being together.
func labelsFromGroups(l *factoredLinks, level Level) []uint32 {
	paths := l.source.paths
	labels := vector.Sequence(paths.Real)
	labelOf := slices.Repeat([]uint32{csr.None}, paths.Virtual)
	for u := range uint32(paths.Real) {
		strength := max(level.out[u], level.in[u]) / float64(l.source.size[u]) // of one node
		if 2*level.chance*strength*strength >= 1 {
			continue
		}
		smallest, fewest := uint32(csr.None), paths.Real+1
		for _, g := range paths.Up.Row(u) {
			if _, isMember := l.asTarget(u, g); isMember && len(paths.Down.Row(g)) < fewest {
				smallest, fewest = g, len(paths.Down.Row(g))
			}
		}
		if smallest == csr.None {
			continue
		}
		labelOf[smallest] = min(labelOf[smallest], u)
		labels[u] = labelOf[smallest]
	}
	return labels
}
