package graph

import (
	"fmt"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/overlay"
	"graphgen/core/internal/stored"
	"graphgen/core/weight"
)

// Arrays is a graph's bulk data by name, for storing. Each value is a slice of numbers, shared with the graph.
type Arrays = stored.Arrays

// Header is what a stored graph needs beside its [Arrays].
type Header struct {
	Layout         string // what [adjacency.Representation.Store] returned
	Directed       bool
	NodeTypes      []NodeType
	NodeProperties []string
	EdgeProperties []string
	Query          string
	DroppedRows    int64
}

// Flatten takes a graph apart for storing, with its representation and its edits.
func (g *Graph) Flatten() (Header, Arrays) {
	h, a := g.FlattenInPieces()
	for name, array := range a {
		if pieces, ok := array.(stored.Pieces); ok {
			a[name] = slices.Concat(pieces...)
		}
	}
	return h, a
}

// FlattenInPieces is [Graph.Flatten] that copies next to nothing. An array that the graph holds in several pieces stays a
// slice of those slices.
func (g *Graph) FlattenInPieces() (Header, Arrays) {
	a := Arrays{"loops": g.Loops}
	h := Header{
		Layout: g.Adjacency.Store(a), Directed: g.Directed, NodeTypes: g.Nodes.Types,
		Query: g.Query, DroppedRows: g.DroppedRows,
	}
	g.Memberships.Store(a)
	g.Groups.store(a, g.Nodes)
	a.PutColumn("ids", g.Nodes.Keys)
	for i, p := range g.Nodes.Properties {
		h.NodeProperties = append(h.NodeProperties, p.Name)
		a.PutColumn(nodeArrays(i), p.Values)
	}
	for i, p := range g.EdgeProperties {
		h.EdgeProperties = append(h.EdgeProperties, p.Name)
		p.store(a, edgeArrays(i))
	}
	return h, a
}

func nodeArrays(property int) string { return fmt.Sprintf("node%d", property) }
func edgeArrays(property int) string { return fmt.Sprintf("edge%d", property) }

// Assemble is the inverse of [Graph.Flatten]. It returns a [fault.Format] error unless every index is in range and
// every list in order. It calls restore for any layout but C-DUP and EXP.
func Assemble(h Header, a Arrays, restore adjacency.Restorer) (_ *Graph, err error) {
	parts := Parts{Directed: h.Directed, Loops: stored.Array[uint32](a, "loops"), Query: h.Query, DroppedRows: h.DroppedRows}
	if parts.Nodes, err = restoreNodes(a, h); err != nil {
		return nil, err
	}
	n := parts.Nodes.Len()
	if !indexes.Ascending(parts.Loops, n) {
		return nil, stored.Damaged("loops")
	}
	base := func(n int) (adjacency.Representation, error) { return adjacency.Restore(h.Layout, n, a, restore) }
	if parts.Adjacency, err = overlay.Restore(a, n, base); err != nil {
		return nil, err
	}
	if parts.Memberships, err = adjacency.RestoreMemberships(a, n); err != nil {
		return nil, err
	}
	if parts.Groups, err = restoreGroups(a, parts.Nodes); err != nil {
		return nil, err
	}
	for i, name := range h.EdgeProperties {
		p, err := restoreEdgeProperty(a, edgeArrays(i), n)
		if err != nil {
			return nil, err
		}
		p.Name = name
		parts.EdgeProperties = append(parts.EdgeProperties, p)
	}
	return New(parts), nil
}

func restoreNodes(a Arrays, h Header) (_ *Nodes, err error) {
	n := len(stored.Array[int64](a, "ids.words"))
	nodes := &Nodes{Types: h.NodeTypes}
	if nodes.Keys, err = a.Column("ids", n); err != nil {
		return nil, err
	}
	if len(h.NodeTypes) > 0 && h.NodeTypes[len(h.NodeTypes)-1].End != n ||
		!slices.IsSortedFunc(h.NodeTypes, func(s, t NodeType) int { return s.End - t.End }) {
		return nil, stored.Damaged("node types")
	}
	if !nodes.ascending() {
		return nil, stored.Damaged("ids")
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

func (p *EdgeProperty) store(a Arrays, name string) {
	if p.Arcs.Len() > 0 {
		a.PutCSR(name+".arcs", p.Arcs)
		a.PutColumn(name, p.Values)
	}
	if p.Computed != nil {
		p.Computed.Store(a, name)
	}
}

func restoreEdgeProperty(a Arrays, name string, n int) (_ *EdgeProperty, err error) {
	p := &EdgeProperty{}
	if p.Arcs, err = a.CSR(name+".arcs", n, n); err != nil {
		return nil, err
	}
	if p.Values, err = a.Column(name, p.Arcs.Len()); err != nil {
		return nil, err
	}
	p.Computed, err = weight.Restore(a, name, n)
	return p, err
}
