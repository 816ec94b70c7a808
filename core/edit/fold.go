package edit

import (
	"context"
	"maps"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/overlay"
	"graphgen/core/value"
	"graphgen/core/work"
)

// fold returns old with the edits applied. The representation gets an overlay, and is only rebuilt once that has grown
// heavy and a new one fits.
func (e *edits) fold(ctx context.Context, old *graph.Graph) (g *graph.Graph, err error) {
	defer work.Begin(ctx, "applying edits", 0).End()
	if err := work.Reserve(ctx, 32*int64(old.Len())+e.copiedNodeBytes(old.Nodes), "applying edits"); err != nil {
		return nil, err
	}
	g, place := old, indexes.Identity(old.Len())
	if len(e.newIDs)+len(e.removed) > 0 {
		var nodes *graph.Nodes
		nodes, place = e.mergeNodes(old)
		inherited := indexes.Renumbering{ToNew: place.ToNew[:old.Len()], ToOld: slices.Clone(place.ToOld)}
		for v, was := range inherited.ToOld {
			if int(was) >= old.Len() {
				inherited.ToOld[v] = csr.None
			}
		}
		for _, p := range old.Nodes.Properties {
			nodes.Properties = append(nodes.Properties, graph.Property{Name: p.Name, Values: p.Values.Take(inherited.ToOld)})
		}
		if g, err = old.Renumber(ctx, nodes, inherited); err != nil {
			return nil, err
		}
	}
	parts := g.Parts
	parts.Nodes = e.setNodeProperties(g.Nodes, place)
	if err := e.setArcs(ctx, g, place, &parts); err != nil {
		return nil, err
	}
	if o, ok := parts.Adjacency.(*overlay.Overlay); ok && o.Heavy() {
		rebuilt, err := o.Derive(ctx, nil)
		if err == nil {
			parts.Adjacency = rebuilt
		} else if !fault.Is(err, fault.MemoryLimit) {
			return nil, err
		}
	}
	return graph.New(parts), nil
}

// copiedNodeBytes estimates how much of the table of nodes the edits make anew. A column that is built row by row is held
// twice while it grows.
func (e *edits) copiedNodeBytes(old *graph.Nodes) (bytes int64) {
	if len(e.newIDs)+len(e.removed) > 0 {
		bytes = old.BytesOf(old.Len()) + old.Keys.Bytes()
	}
	for _, p := range old.Properties {
		for _, properties := range e.nodes {
			if _, isSet := properties[p.Name]; isSet {
				bytes += 2 * p.Values.Bytes()
				break
			}
		}
	}
	return bytes
}

// mergeNodes returns the ids that remain and the new ones in order, and where each of the editor's indexes went.
func (e *edits) mergeNodes(old *graph.Graph) (*graph.Nodes, indexes.Renumbering) {
	nodes := &graph.Nodes{Keys: &value.Column{}}
	place := indexes.Renumbering{ToNew: slices.Repeat([]uint32{csr.None}, old.Len()+len(e.newIDs)), ToOld: []uint32{}}
	add := func(v uint32) {
		if !e.removed[v] {
			place.ToNew[v] = uint32(nodes.Len())
			place.ToOld = append(place.ToOld, v)
			nodes.Append(e.id(old, v))
		}
	}
	var next uint32
	addOld := func(end uint32) {
		for ; next < end; next++ {
			add(next)
		}
	}
	byID := func(u, v uint32) int { return graph.CompareIDs(e.id(old, u), e.id(old, v)) }
	for _, v := range slices.SortedFunc(maps.Values(e.newIndex), byID) {
		before, _ := old.Nodes.Index(e.id(old, v))
		addOld(before)
		add(v)
	}
	addOld(uint32(old.Len()))
	return nodes, place
}

func (e *edits) setNodeProperties(old *graph.Nodes, place indexes.Renumbering) *graph.Nodes {
	if len(e.nodes) == 0 {
		return old
	}
	names := map[string]bool{}
	for _, properties := range e.nodes {
		for name := range properties {
			names[name] = true
		}
	}
	nodes := &graph.Nodes{Keys: old.Keys, Types: old.Types, Properties: slices.Clone(old.Properties)}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		was, p := old.Property(name), graph.Property{Name: name, Values: &value.Column{}}
		for v, edited := range place.ToOld {
			if changed, ok := e.nodes[edited][name]; ok || was == nil {
				p.Values.Append(changed)
			} else {
				p.Values.AppendFrom(was, v)
			}
		}
		if i := slices.IndexFunc(nodes.Properties, func(q graph.Property) bool { return q.Name == name }); i >= 0 {
			nodes.Properties[i] = p
		} else {
			nodes.Properties = append(nodes.Properties, p)
		}
	}
	return nodes
}

// setArcs puts the arc edits into parts. The graph g has the new nodes and the old arcs.
func (e *edits) setArcs(ctx context.Context, g *graph.Graph, place indexes.Renumbering, parts *graph.Parts) error {
	if len(e.arcs) == 0 {
		return nil
	}
	var touched, on, off csr.Pairs
	var loopsOn, loopsOff []uint32
	names := map[string]bool{}
	scanner := g.NewScanner()
	for from, row := range e.arcs {
		for to, change := range row {
			u, v := place.ToNew[from], place.ToNew[to]
			if u == csr.None || v == csr.None {
				continue
			}
			touched.Add(u, v)
			for name := range change.properties {
				names[name] = true
			}
			switch {
			case change.present == scanner.HasArc(u, v):
			case change.present && u == v:
				loopsOn = append(loopsOn, u)
			case change.present:
				on.Add(u, v)
			case u == v:
				loopsOff = append(loopsOff, u)
			default:
				off.Add(u, v)
			}
		}
	}
	parts.Loops = csr.SortedSet(indexes.AppendExcept(loopsOn, g.Loops, csr.SortedSet(loopsOff)))
	var sorted [3]csr.Relation
	var err error
	for i, pairs := range []csr.Pairs{on, off, touched} {
		if sorted[i], err = csr.New(ctx, g.Len(), pairs); err != nil {
			return err
		}
	}
	if parts.Adjacency, err = overlay.On(g.Adjacency).Toggle(ctx, sorted[0], sorted[1]); err != nil {
		return err
	}
	if parts.Memberships, err = g.Memberships.AfterEditing(ctx, g.Len(), sorted[2]); err != nil {
		return err
	}
	parts.EdgeProperties = slices.Clone(g.EdgeProperties)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if g.EdgeProperty(name) == nil {
			parts.EdgeProperties = append(parts.EdgeProperties, &graph.EdgeProperty{Name: name})
		}
	}
	for i, p := range parts.EdgeProperties {
		if parts.EdgeProperties[i], err = e.setEdgeProperty(ctx, p, sorted[2], place); err != nil {
			return err
		}
	}
	return nil
}

// setEdgeProperty stores a value, if only NULL, for every pair that was touched.
func (e *edits) setEdgeProperty(ctx context.Context, p *graph.EdgeProperty, touched csr.Relation, place indexes.Renumbering) (*graph.EdgeProperty, error) {
	arcs, err := csr.Union(ctx, touched.Rows(), []csr.Block{{Relation: p.Arcs}, {Relation: touched}})
	if err != nil {
		return nil, err
	}
	return p.WithArcs(ctx, arcs, func(u, v uint32) value.Value {
		if touched.Has(u, v) {
			return e.arcs[place.ToOld[u]][place.ToOld[v]].properties[p.Name]
		}
		return p.At(u, v)
	})
}
