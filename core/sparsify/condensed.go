package sparsify

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/overlay"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// sureClasses returns, for each class of nodes, how many of the lowest classes it keeps all its edges to. Such an edge is
// called sure. The numbers do not rise, and an edge is sure from both of its ends or from neither.
func (t *tested) sureClasses() []uint32 {
	sure := make([]uint32, len(t.ranking.Size))
	limit := uint32(len(sure))
	for a := range uint32(len(sure)) {
		for b := range limit {
			if _, pValues, _ := t.kinds(a, b); len(pValues) > 0 && !t.keeps(slices.Max(pValues)) {
				limit = b
				break
			}
		}
		sure[a] = limit
	}
	return sure
}

// isWorthCondensing reports whether most of the edges that are kept are sure, and they far outnumber the memberships.
func (t *tested) isWorthCondensing(sure []uint32) bool {
	var sureEdges, otherEdges int64
	for a := range uint32(len(sure)) {
		for b := range a + 1 {
			_, pValues, pairs := t.kinds(a, b)
			for i, p := range pValues {
				if b < sure[a] {
					sureEdges += pairs[i]
				} else if t.keeps(p) {
					otherEdges += pairs[i]
				}
			}
		}
	}
	return sureEdges > otherEdges && sureEdges > 2*int64(t.groups.Down.Len())
}

// condensed returns the backbone without listing its sure edges, and with its values still computed from the groups.
//
// Among very many groups, it is unlikely that two small nodes share even one, so a backbone without a correction can
// keep nearly every edge. Listing those could take a hundred times the memory of the graph.
func (t *tested) condensed(ctx context.Context, sure []uint32) (*graph.Graph, error) {
	others, err := t.chooseEdges(ctx, sure)
	if err != nil {
		return nil, err
	}
	paths, err := t.surePaths(ctx, sure)
	if err != nil {
		return nil, err
	}
	if others.arcs.Len() > 0 {
		paths.Direct = others.arcs
	}
	if paths, err = paths.Preprocess(ctx); err != nil {
		return nil, err
	}
	parts := withoutEdges(t.graph)
	if parts.Adjacency, err = t.withoutRemoved(ctx, paths, sure); err != nil {
		return nil, err
	}
	parts.EdgeProperties = t.computedProperties()
	return graph.New(parts), nil
}

// surePaths returns the sure edges. Within a group, those of each member lead to the first members by rank. So the group is
// cut where each such run ends, and each piece is a virtual node that leads on to the piece before it. If the members
// a, b, c and d are linked to the first 4, 3, 3 and 1:
//
//	a → X    b, c → Y    d → Z          X → d, Y    Y → b, c, Z    Z → a
func (t *tested) surePaths(ctx context.Context, sure []uint32) (_ *adjacency.Condensed, err error) {
	const name = "condensing the backbone"
	defer work.Begin(ctx, name, 0).End()
	r := t.ranking
	if err := work.Reserve(ctx, 16*int64(r.Members.Len()), name); err != nil {
		return nil, err
	}
	newPairs := func() csr.Pairs {
		return csr.Pairs{From: make([]uint32, 0, r.Members.Len()), To: make([]uint32, 0, r.Members.Len())}
	}
	up, down := newPairs(), newPairs()
	var across csr.Pairs
	var piece uint32
	for g := range uint32(t.groups.Virtual) {
		members := r.Members.Row(g)
		run := members // those that the current member is linked to
		for i, rank := range members {
			length, _ := slices.BinarySearch(run, r.First[sure[r.Class[rank]]])
			if length == 0 {
				break
			}
			if i > 0 && length < len(run) {
				addMembers(&down, piece, run[length:], r.Node)
				across.Add(piece, piece+1)
				piece++
			}
			run = run[:length]
			up.Add(r.Node[rank], piece)
		}
		if len(up.To) > 0 && up.To[len(up.To)-1] == piece {
			addMembers(&down, piece, run, r.Node)
			piece++
		}
	}
	paths := &adjacency.Condensed{Real: t.graph.Len(), Virtual: int(piece)}
	if paths.Up, err = csr.New(ctx, paths.Real, up); err != nil {
		return nil, err
	}
	if paths.Down, err = csr.New(ctx, paths.Virtual, down); err != nil {
		return nil, err
	}
	if len(across.From) == 0 {
		return paths.Collapse(ctx) // which notes that the groups are mirrored
	}
	paths.Across, err = csr.New(ctx, paths.Virtual, across)
	return paths, err
}

func addMembers(down *csr.Pairs, piece uint32, ranks, nodeOf []uint32) {
	for _, rank := range ranks {
		down.Add(piece, nodeOf[rank])
	}
}

// withoutRemoved hides the sure arcs that edits had removed from the graph.
func (t *tested) withoutRemoved(ctx context.Context, paths *adjacency.Condensed, sure []uint32) (adjacency.Representation, error) {
	if t.removed.Len() == 0 {
		return paths, nil
	}
	hidden, err := csr.Map(ctx, paths.Real, func(u uint32, buffer []uint32) []uint32 {
		return slices.DeleteFunc(append(buffer, t.removed.Row(u)...), func(v uint32) bool {
			return t.ranking.ClassOf(v) >= sure[t.ranking.ClassOf(u)]
		})
	})
	if err != nil {
		return nil, err
	}
	return overlay.On(paths).Toggle(ctx, csr.Relation{}, hidden)
}

// computedProperties returns the graph's own properties and those that a backbone adds, without storing a value.
func (t *tested) computedProperties() (properties []*graph.EdgeProperty) {
	for _, p := range t.graph.EdgeProperties {
		kept := *p
		if p.Computed != nil {
			kept.Computed = p.Computed.OnSomePairs()
		}
		properties = append(properties, &kept)
	}
	if t.graph.EdgeProperty(countName) == nil {
		counts := &weight.Computed{Measure: weight.Count, Groups: t.groups, Partial: true}
		properties = append(properties, &graph.EdgeProperty{Name: countName, Computed: counts})
	}
	classes := indexes.Pick(t.ranking.Class, t.ranking.Rank, 0)
	return withProperty(properties, &graph.EdgeProperty{Name: PValue, Computed: weight.NewTabulated(t.groups, classes, t.pValues)})
}
