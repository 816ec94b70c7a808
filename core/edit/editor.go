// Package edit changes graphs: it is the paper's Graph API, by node id, on any representation.
//
// An [Editor] starts from a graph and takes edits one at a time. They wait in a list until the next graph is asked for,
// and are then folded in: laid over the old graph's representation, which the new graph shares. A new representation is
// built only when a quarter of the old one has changed. The graph that an editor starts from never changes.
package edit

import (
	"context"
	"maps"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
)

// Properties are the named values of one node or edge. Setting one to NULL removes it.
type Properties map[string]value.Value

// Editor is a graph that can change. It is safe for concurrent use.
//
// Edits wait in a list, and the questions that the editor answers itself look there first. [Editor.Graph] folds them
// into a new immutable graph, in one batch.
type Editor struct {
	lock  work.Lock
	graph *graph.Graph
	edits
}

// edits are the changes since a graph was made. New nodes have the indexes after its own.
type edits struct {
	newIDs   []graph.ID
	newIndex map[graph.ID]uint32 // by the canonical form of the id
	removed  map[uint32]bool
	nodes    map[uint32]Properties
	arcs     map[uint32]map[uint32]*arcEdit
}

// arcEdit is the whole new state of one pair. Both arcs of an undirected edge share it.
type arcEdit struct {
	present    bool
	properties Properties
}

// New returns an editor that starts from g, and never changes g itself.
func New(g *graph.Graph) *Editor {
	e := &Editor{}
	e.reset(g)
	return e
}

func (e *Editor) reset(g *graph.Graph) {
	e.graph = g
	e.edits = edits{
		newIndex: map[graph.ID]uint32{}, removed: map[uint32]bool{},
		nodes: map[uint32]Properties{}, arcs: map[uint32]map[uint32]*arcEdit{},
	}
}

func locked[T any](ctx context.Context, e *Editor, f func() (T, error)) (result T, err error) {
	err = e.lock.Do(ctx, func() error {
		result, err = f()
		return err
	})
	return result, err
}

// Graph returns the graph with all the edits so far. If it fails, the edits are kept.
func (e *Editor) Graph(ctx context.Context) (*graph.Graph, error) {
	return locked(ctx, e, func() (*graph.Graph, error) {
		if err := e.foldPending(ctx); err != nil {
			return nil, err
		}
		return e.graph, nil
	})
}

func (e *Editor) foldPending(ctx context.Context) error {
	if len(e.newIDs)+len(e.removed)+len(e.nodes)+len(e.arcs) == 0 {
		return nil
	}
	g, err := e.fold(ctx, e.graph)
	if err == nil {
		e.reset(g)
	}
	return err
}

// canonical returns the form under which a new id is looked up, so that equal numbers are one node.
func canonical(id graph.ID) graph.ID { return graph.ID{Type: id.Type, Key: id.Key.Canonical()} }

func (e *Editor) index(id graph.ID) (uint32, bool) {
	if v, ok := e.newIndex[canonical(id)]; ok {
		return v, true
	}
	v, ok := e.graph.Nodes.Index(id)
	return v, ok && !e.removed[v]
}

func (e *Editor) find(id graph.ID) (uint32, error) {
	if v, ok := e.index(id); ok {
		return v, nil
	}
	return csr.None, e.graph.Nodes.NotFound(id)
}

func (e *Editor) isOld(v uint32) bool { return int(v) < e.graph.Len() }

func (e *edits) id(g *graph.Graph, v uint32) graph.ID {
	if int(v) < g.Len() {
		return g.Nodes.ID(v)
	}
	return e.newIDs[int(v)-g.Len()]
}

// Len returns the number of nodes.
func (e *Editor) Len(ctx context.Context) (int, error) {
	return locked(ctx, e, func() (int, error) { return e.graph.Len() + len(e.newIDs) - len(e.removed), nil })
}

// HasNode reports whether the graph has a node with this id.
func (e *Editor) HasNode(ctx context.Context, id graph.ID) (bool, error) {
	return locked(ctx, e, func() (bool, error) {
		_, ok := e.index(id)
		return ok, nil
	})
}

// Node returns a copy of a node's properties.
func (e *Editor) Node(ctx context.Context, id graph.ID) (Properties, error) {
	return locked(ctx, e, func() (Properties, error) {
		v, err := e.find(id)
		if err != nil {
			return nil, err
		}
		properties := Properties{}
		if e.isOld(v) {
			for _, p := range e.graph.Nodes.Properties {
				properties[p.Name] = p.Values.At(int(v))
			}
		}
		return properties.merge(e.nodes[v]), nil
	})
}

// merge copies other into p, drops the NULLs and returns p.
func (p Properties) merge(other Properties) Properties {
	maps.Copy(p, other)
	maps.DeleteFunc(p, func(_ string, v value.Value) bool { return v.Kind == value.Null })
	return p
}

// Neighbors returns the targets of a node, in the order of their ids.
func (e *Editor) Neighbors(ctx context.Context, id graph.ID) (*graph.Nodes, error) {
	return locked(ctx, e, func() (*graph.Nodes, error) {
		u, err := e.find(id)
		if err != nil {
			return nil, err
		}
		var targets []uint32
		if e.isOld(u) {
			targets = slices.DeleteFunc(e.graph.Neighbors(u), func(v uint32) bool { return e.arcs[u][v] != nil })
		}
		for v, change := range e.arcs[u] {
			if change.present {
				targets = append(targets, v)
			}
		}
		targets = slices.DeleteFunc(targets, func(v uint32) bool { return e.removed[v] })
		if len(e.arcs[u]) > 0 {
			slices.SortFunc(targets, func(v, w uint32) int { return graph.CompareIDs(e.id(e.graph, v), e.id(e.graph, w)) })
		}
		found := &graph.Nodes{Keys: &value.Column{}}
		for _, v := range targets {
			found.Append(e.id(e.graph, v))
		}
		return found, nil
	})
}

// Edge returns a copy of an edge's properties, or nil if there is no such edge.
func (e *Editor) Edge(ctx context.Context, from, to graph.ID) (Properties, error) {
	return locked(ctx, e, func() (Properties, error) {
		u, hasFrom := e.index(from)
		v, hasTo := e.index(to)
		if !hasFrom || !hasTo {
			return nil, nil
		}
		return e.arc(u, v), nil
	})
}

func (e *Editor) arc(u, v uint32) Properties {
	if change := e.arcs[u][v]; change != nil {
		return maps.Clone(change.properties)
	}
	if !e.isOld(u) || !e.isOld(v) || !e.graph.HasArc(u, v) {
		return nil
	}
	properties := Properties{}
	for _, p := range e.graph.EdgeProperties {
		properties[p.Name] = p.At(u, v)
	}
	return properties.merge(nil)
}

// AddNode adds a node unless the graph has it, and sets the given properties.
func (e *Editor) AddNode(ctx context.Context, id graph.ID, properties Properties) error {
	return e.lock.Do(ctx, func() error {
		if err := checkIDs(id); err != nil {
			return err
		}
		e.setProperties(e.ensure(id), properties)
		return nil
	})
}

// SetNode sets properties of a node that the graph has.
func (e *Editor) SetNode(ctx context.Context, id graph.ID, properties Properties) error {
	return e.lock.Do(ctx, func() error {
		v, err := e.find(id)
		if err == nil {
			e.setProperties(v, properties)
		}
		return err
	})
}

func (e *Editor) setProperties(v uint32, properties Properties) {
	if len(properties) == 0 {
		return
	}
	if e.nodes[v] == nil {
		e.nodes[v] = Properties{}
	}
	maps.Copy(e.nodes[v], properties)
}

func checkIDs(ids ...graph.ID) error {
	if slices.ContainsFunc(ids, func(id graph.ID) bool { return id.Key.Kind == value.Null }) {
		return fault.New(fault.Argument, "%s cannot be a node's id", fault.NullID)
	}
	return nil
}

func (e *Editor) ensure(id graph.ID) uint32 {
	v, ok := e.index(id)
	if !ok {
		v = uint32(e.graph.Len() + len(e.newIDs))
		e.newIDs = append(e.newIDs, id)
		e.newIndex[canonical(id)] = v
	}
	return v
}

// RemoveNode removes a node and its edges.
func (e *Editor) RemoveNode(ctx context.Context, id graph.ID) error {
	return e.lock.Do(ctx, func() error {
		v, err := e.find(id)
		if err == nil {
			e.removed[v] = true
			delete(e.newIndex, canonical(id))
			delete(e.nodes, v)
		}
		return err
	})
}

// AddEdge adds an edge and its ends unless the graph has them, and sets the given properties.
func (e *Editor) AddEdge(ctx context.Context, from, to graph.ID, properties Properties) error {
	return e.lock.Do(ctx, func() error {
		if err := checkIDs(from, to); err != nil {
			return err
		}
		u, v := e.ensure(from), e.ensure(to)
		e.setArc(u, v, &arcEdit{present: true, properties: Properties{}.merge(e.arc(u, v)).merge(properties)})
		return nil
	})
}

// RemoveEdge removes an edge that the graph has.
func (e *Editor) RemoveEdge(ctx context.Context, from, to graph.ID) error {
	return e.lock.Do(ctx, func() error {
		u, err := e.find(from)
		if err != nil {
			return err
		}
		v, err := e.find(to)
		if err != nil {
			return err
		}
		if e.arc(u, v) == nil {
			return fault.New(fault.Argument, "the graph has no edge from %s to %s; check with %s first", from, to, fault.HasEdge)
		}
		e.setArc(u, v, &arcEdit{})
		return nil
	})
}

func (e *Editor) setArc(u, v uint32, change *arcEdit) {
	set := func(u, v uint32) {
		if e.arcs[u] == nil {
			e.arcs[u] = map[uint32]*arcEdit{}
		}
		e.arcs[u][v] = change
	}
	set(u, v)
	if !e.graph.Directed {
		set(v, u)
	}
}
