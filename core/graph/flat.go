package graph

import (
	"fmt"
	"slices"
)

// Header is what a stored graph needs beside its [Arrays].
type Header struct {
	Layout         string // what [Representation.Store] returned
	Directed       bool
	NodeTypes      []NodeType
	NodeProperties []string
	EdgeProperties []string
	Query          string
	DroppedRows    int64
}

// Flatten takes a graph apart for storing, with its representation and its edits. It copies next to nothing.
func (g *Graph) Flatten() (Header, Arrays) {
	a := Arrays{"loops": g.Loops}
	h := Header{
		Layout: g.Adjacency.Store(a), Directed: g.Directed, NodeTypes: g.Nodes.Types,
		Query: g.Query, DroppedRows: g.DroppedRows,
	}
	a.PutColumn("ids", g.Nodes.Keys)
	for i, p := range g.Nodes.Properties {
		h.NodeProperties = append(h.NodeProperties, p.Name)
		a.PutColumn(nodeArrays(i), p.Values)
	}
	for i, p := range g.EdgeProperties {
		h.EdgeProperties = append(h.EdgeProperties, p.Name)
		a.putEdgeProperty(edgeArrays(i), p)
	}
	return h, a
}

func nodeArrays(property int) string { return fmt.Sprintf("node%d", property) }
func edgeArrays(property int) string { return fmt.Sprintf("edge%d", property) }

// Restorer is the inverse of [Representation.Store], for a representation of n nodes.
type Restorer func(layout string, n int, a Arrays) (Representation, error)

// Assemble is the inverse of [Graph.Flatten]. It returns a [fault.Format] error unless every index is in range and
// every list in order. It calls restore for a layout that this package does not define.
func Assemble(h Header, a Arrays, restore Restorer) (_ *Graph, err error) {
	parts := Parts{Directed: h.Directed, Loops: Array[uint32](a, "loops"), Query: h.Query, DroppedRows: h.DroppedRows}
	if parts.Nodes, err = a.nodes(h); err != nil {
		return nil, err
	}
	n := parts.Nodes.Len()
	if !ascending(parts.Loops, n) {
		return nil, Damaged("loops")
	}
	if parts.Adjacency, err = a.adjacency(h.Layout, n, restore); err != nil {
		return nil, err
	}
	for i, name := range h.EdgeProperties {
		p, err := a.edgeProperty(edgeArrays(i), n)
		if err != nil {
			return nil, err
		}
		p.Name = name
		parts.EdgeProperties = append(parts.EdgeProperties, p)
	}
	return New(parts), nil
}

func (a Arrays) nodes(h Header) (_ *Nodes, err error) {
	n := len(Array[int64](a, "ids.words"))
	nodes := &Nodes{Types: h.NodeTypes}
	if nodes.Keys, err = a.Column("ids", n); err != nil {
		return nil, err
	}
	if len(h.NodeTypes) > 0 && h.NodeTypes[len(h.NodeTypes)-1].End != n ||
		!slices.IsSortedFunc(h.NodeTypes, func(s, t NodeType) int { return s.End - t.End }) {
		return nil, Damaged("node types")
	}
	if !nodes.ascending() {
		return nil, Damaged("ids")
	}
	for i, name := range h.NodeProperties {
		values, err := a.Column(nodeArrays(i), n)
		if err != nil {
			return nil, err
		}
		nodes.Properties = append(nodes.Properties, Property{Name: name, Values: values})
	}
	return nodes, nil
}

func (a Arrays) adjacency(layout string, n int, restore Restorer) (Representation, error) {
	if Array[uint8](a, "edits") == nil {
		return a.representation(layout, n, restore)
	}
	toNew := Array[uint32](a, "edits.nodes")
	if !ascending(slices.DeleteFunc(slices.Clone(toNew), func(v uint32) bool { return v == None }), n) {
		return nil, Damaged("edits.nodes")
	}
	base, err := a.representation(layout, len(toNew), restore)
	if err != nil {
		return nil, err
	}
	o := overlayOn(base)
	o.nodes = renumbering{toNew: append([]uint32{}, toNew...), toOld: slices.Repeat([]uint32{None}, n)}
	for old, v := range toNew {
		if v != None {
			o.nodes.toOld[v] = uint32(old)
		}
	}
	if o.added, err = a.Arcs("edits.added", n); err != nil {
		return nil, err
	}
	o.removed, err = a.Arcs("edits.removed", n)
	return o, err
}

func (a Arrays) representation(layout string, n int, restore Restorer) (Representation, error) {
	switch layout {
	case "cdup":
		return a.Condensed("paths", n)
	case "exp":
		arcs, err := a.Arcs("arcs", n)
		return &Expanded{Nodes: n, Arcs: arcs}, err
	default:
		return restore(layout, n, a)
	}
}

func (a Arrays) putEdgeProperty(name string, p *EdgeProperty) {
	if p.Arcs.Len() > 0 {
		a.PutCSR(name+".arcs", p.Arcs)
		a.PutColumn(name, p.Values)
	}
	if w := p.Computed; w != nil {
		a[name+".measure"], a[name+".shares"] = []uint8{uint8(w.Measure)}, w.Shares
		a[name+".sources"], a[name+".targets"] = w.SourceGroups, w.TargetGroups
		a.PutCondensed(name+".groups", w.Groups)
	}
}

func (a Arrays) edgeProperty(name string, n int) (_ *EdgeProperty, err error) {
	p := &EdgeProperty{}
	if p.Arcs, err = a.CSR(name+".arcs", n, n); err != nil {
		return nil, err
	}
	if p.Values, err = a.Column(name, p.Arcs.Len()); err != nil {
		return nil, err
	}
	measure := Array[uint8](a, name+".measure")
	if measure == nil {
		return p, nil
	}
	w := &GroupWeights{
		Measure: Measure(measure[0]), Shares: Array[float64](a, name+".shares"),
		SourceGroups: Array[uint32](a, name+".sources"), TargetGroups: Array[uint32](a, name+".targets"),
	}
	if w.Groups, err = a.Condensed(name+".groups", n); err != nil {
		return nil, err
	}
	if w.Measure > Cosine || w.Groups.Across.Len()+w.Groups.Direct.Len() > 0 ||
		w.Measure == Newman && len(w.Shares) < w.Groups.Virtual || w.Measure != Newman && w.Shares != nil ||
		!w.Additive() && (len(w.SourceGroups) != n || len(w.TargetGroups) != n) {
		return nil, Damaged(name)
	}
	p.Computed = w
	return p, nil
}
