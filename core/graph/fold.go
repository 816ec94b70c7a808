package graph

import (
	"context"
	"maps"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/work"
)

// fold returns old with the edits applied. The representation gets an overlay, and is only rebuilt once that has grown
// heavy and a new one fits.
func (e *edits) fold(ctx context.Context, old *Graph) (g *Graph, err error) {
	defer work.Begin(ctx, "applying edits", 0).End()
	if err := work.Reserve(ctx, 32*int64(old.Len()), "applying edits"); err != nil {
		return nil, err
	}
	g, place := old, identity(old.Len())
	if len(e.newIDs)+len(e.removed) > 0 {
		var nodes *Nodes
		nodes, place = e.mergeNodes(old)
		inherited := renumbering{toNew: place.toNew[:old.Len()], toOld: slices.Clone(place.toOld)}
		for v, was := range inherited.toOld {
			if int(was) >= old.Len() {
				inherited.toOld[v] = None
			}
		}
		for _, p := range old.Nodes.Properties {
			nodes.Properties = append(nodes.Properties, Property{Name: p.Name, Values: p.Values.Take(inherited.toOld)})
		}
		if g, err = old.renumber(ctx, nodes, inherited); err != nil {
			return nil, err
		}
	}
	parts := g.Parts
	parts.Nodes = e.setNodeProperties(g.Nodes, place)
	if err := e.setArcs(ctx, g, place, &parts); err != nil {
		return nil, err
	}
	g = New(parts)
	if o, ok := g.Adjacency.(*overlay); ok && o.heavy() {
		if rebuilt, err := g.Convert(ctx, o.Rebuild); !fault.Is(err, fault.MemoryLimit) {
			return rebuilt, err
		}
	}
	return g, nil
}

// mergeNodes returns the ids that remain and the new ones in order, and where each of the editor's indexes went.
func (e *edits) mergeNodes(old *Graph) (*Nodes, renumbering) {
	nodes := &Nodes{Keys: &Column{}}
	place := renumbering{toNew: slices.Repeat([]uint32{None}, old.Len()+len(e.newIDs)), toOld: []uint32{}}
	add := func(v uint32) {
		if !e.removed[v] {
			place.toNew[v], place.toOld = uint32(nodes.Len()), append(place.toOld, v)
			nodes.Append(e.id(old, v))
		}
	}
	var next uint32
	addOld := func(end uint32) {
		for ; next < end; next++ {
			add(next)
		}
	}
	for _, id := range slices.SortedFunc(maps.Keys(e.newIndex), CompareIDs) {
		before, _ := old.Nodes.Index(id)
		addOld(before)
		add(e.newIndex[id])
	}
	addOld(uint32(old.Len()))
	return nodes, place
}

func (e *edits) setNodeProperties(old *Nodes, place renumbering) *Nodes {
	if len(e.nodes) == 0 {
		return old
	}
	changed := map[string]bool{}
	for _, properties := range e.nodes {
		for name := range properties {
			changed[name] = true
		}
	}
	nodes := &Nodes{Keys: old.Keys, Types: old.Types, Properties: slices.Clone(old.Properties)}
	for _, name := range slices.Sorted(maps.Keys(changed)) {
		was, p := old.Property(name), Property{Name: name, Values: &Column{}}
		for v, edited := range place.toOld {
			if value, ok := e.nodes[edited][name]; ok || was == nil {
				p.Values.Append(value)
			} else {
				p.Values.AppendFrom(was, v)
			}
		}
		if i := slices.IndexFunc(nodes.Properties, func(q Property) bool { return q.Name == name }); i >= 0 {
			nodes.Properties[i] = p
		} else {
			nodes.Properties = append(nodes.Properties, p)
		}
	}
	return nodes
}

// setArcs puts the arc edits into parts. The graph g has the new nodes and the old arcs.
func (e *edits) setArcs(ctx context.Context, g *Graph, place renumbering, parts *Parts) error {
	if len(e.arcs) == 0 {
		return nil
	}
	var touched, on, off Pairs
	var loopsOn, loopsOff []uint32
	names := map[string]bool{}
	scanner := g.NewScanner()
	for from, row := range e.arcs {
		for to, edit := range row {
			u, v := place.toNew[from], place.toNew[to]
			if u == None || v == None {
				continue
			}
			touched.Add(u, v)
			for name := range edit.properties {
				names[name] = true
			}
			switch {
			case edit.present == scanner.HasArc(u, v):
			case edit.present && u == v:
				loopsOn = append(loopsOn, u)
			case edit.present:
				on.Add(u, v)
			case u == v:
				loopsOff = append(loopsOff, u)
			default:
				off.Add(u, v)
			}
		}
	}
	parts.Loops = SortedSet(appendExcept(loopsOn, g.Loops, SortedSet(loopsOff)))
	var sorted [3]CSR
	var err error
	for i, pairs := range []Pairs{on, off, touched} {
		if sorted[i], err = NewCSR(ctx, g.Len(), pairs); err != nil {
			return err
		}
	}
	if parts.Adjacency, err = overlayOn(g.Adjacency).toggle(ctx, sorted[0], sorted[1]); err != nil {
		return err
	}
	parts.EdgeProperties = slices.Clone(g.EdgeProperties)
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if g.EdgeProperty(name) == nil {
			parts.EdgeProperties = append(parts.EdgeProperties, &EdgeProperty{Name: name})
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
func (e *edits) setEdgeProperty(ctx context.Context, p *EdgeProperty, touched CSR, place renumbering) (*EdgeProperty, error) {
	arcs, err := overlap(ctx, touched.Rows(), []block{{CSR: p.Arcs}, {CSR: touched}})
	if err != nil {
		return nil, err
	}
	return p.rearrange(ctx, arcs, func(u, v uint32) Value {
		if touched.Has(u, v) {
			return e.arcs[place.toOld[u]][place.toOld[v]].properties[p.Name]
		}
		return p.At(u, v)
	})
}
