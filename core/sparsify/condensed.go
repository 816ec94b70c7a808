package sparsify

import (
	"context"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/overlay"
	"graphgen/core/sparsify/internal/sharing"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// sureClasses returns, for each class of nodes, how many of the lowest classes it keeps all its edges to. Such an edge is
// called sure. The numbers do not rise, and an edge is sure from both of its ends or from neither.
func (t *testedProjection) sureClasses() []uint32 {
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
func (t *testedProjection) isWorthCondensing(sure []uint32) bool {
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
func (t *testedProjection) condensed(ctx context.Context, sure []uint32) (*graph.Graph, error) {
	repeats, err := work.Make[uint32](ctx, t.graph.Len(), testingEdges)
	if err != nil {
		return nil, err
	}
	others, err := t.chooseEdges(ctx, sure, repeats)
	if err != nil {
		return nil, err
	}
	paths, degrees, err := t.surePaths(ctx, sure)
	if err != nil {
		return nil, err
	}
	hidden, err := t.removedSureArcs(ctx, sure)
	if err != nil {
		return nil, err
	}
	for u := range uint32(len(degrees)) { // each sure path has been counted as an arc
		degrees[u] += uint32(len(others.arcs.Row(u))-len(hidden.Row(u))) - repeats[u]
	}
	if others.arcs.Len() > 0 {
		paths.Direct = others.arcs
	}
	if paths, err = paths.Preprocess(ctx); err != nil {
		return nil, err
	}
	parts := withoutEdges(t.graph)
	parts.Adjacency, parts.EdgeProperties = paths, t.computedProperties()
	if hidden.Len() > 0 {
		if parts.Adjacency, err = overlay.On(paths).Toggle(ctx, csr.Relation{}, hidden); err != nil {
			return nil, err
		}
	}
	return graph.NewWithDegrees(parts, degrees), nil
}

// surePaths returns the sure edges, and how many paths lead from each node to others.
//
// Within a group, the sure edges of each member lead to the first members by rank. So the group is cut where each such run
// ends, and each part is a virtual node that leads on to the part before it. If the members a, b, c and d are linked to the
// first 4, 3, 3 and 1:
//
//	a → X    b, c → Y    d → Z          X → d, Y    Y → b, c, Z    Z → a
func (t *testedProjection) surePaths(ctx context.Context, sure []uint32) (_ *adjacency.Condensed, pathsFrom []uint32, err error) {
	const name = "condensing the backbone"
	defer work.Begin(ctx, name, 0).End()
	r := t.ranking
	if err := work.Reserve(ctx, 16*int64(r.Members.Len())+4*int64(r.Len()), name); err != nil {
		return nil, nil, err
	}
	newPairs := func() csr.Pairs {
		return csr.Pairs{From: make([]uint32, 0, r.Members.Len()), To: make([]uint32, 0, r.Members.Len())}
	}
	b := &chainBuilder{ranking: r, sure: sure, up: newPairs(), down: newPairs(), pathsFrom: make([]uint32, r.Len())}
	for g := range uint32(t.groups.Virtual) {
		b.addGroup(r.Members.Row(g))
	}
	paths, err := b.finish(ctx)
	return paths, b.pathsFrom, err
}

// chainBuilder turns each group into a chain of virtual nodes.
type chainBuilder struct {
	ranking          *sharing.Ranking
	sure             []uint32
	up, across, down csr.Pairs
	part             uint32 // the virtual node that is being made
	pathsFrom        []uint32
}

func (b *chainBuilder) addGroup(members []uint32) {
	r := b.ranking
	var run []uint32 // the members that the latest one is linked to
	for i, rank := range members {
		length, _ := slices.BinarySearch(members, r.First[b.sure[r.Class[rank]]])
		if length == 0 {
			break
		}
		if length < len(run) {
			b.across.Add(b.part, b.part+1)
			b.finishPart(run[length:])
		}
		run = members[:length]
		u := r.Node[rank]
		b.up.Add(u, b.part)
		b.pathsFrom[u] += uint32(length)
		if i < length {
			b.pathsFrom[u]--
		}
	}
	if len(run) > 0 {
		b.finishPart(run)
	}
}

func (b *chainBuilder) finishPart(members []uint32) {
	for _, rank := range members {
		b.down.Add(b.part, b.ranking.Node[rank])
	}
	b.part++
}

func (b *chainBuilder) finish(ctx context.Context) (_ *adjacency.Condensed, err error) {
	paths := &adjacency.Condensed{Real: len(b.pathsFrom), Virtual: int(b.part)}
	if paths.Up, err = csr.New(ctx, paths.Real, b.up); err != nil {
		return nil, err
	}
	if paths.Down, err = csr.New(ctx, paths.Virtual, b.down); err != nil {
		return nil, err
	}
	if len(b.across.From) == 0 {
		return paths.Collapse(ctx) // which notes that the groups are mirrored
	}
	paths.Across, err = csr.New(ctx, paths.Virtual, b.across)
	return paths, err
}

// removedSureArcs returns the sure arcs that edits had removed from the graph.
func (t *testedProjection) removedSureArcs(ctx context.Context, sure []uint32) (csr.Relation, error) {
	return csr.Map(ctx, t.removed.Rows(), func(u uint32, buffer []uint32) []uint32 {
		return slices.DeleteFunc(append(buffer, t.removed.Row(u)...), func(v uint32) bool {
			return t.ranking.ClassOf(v) >= sure[t.ranking.ClassOf(u)]
		})
	})
}

// computedProperties returns the graph's own properties and those that a backbone adds, without storing a value.
func (t *testedProjection) computedProperties() (properties []*graph.EdgeProperty) {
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
