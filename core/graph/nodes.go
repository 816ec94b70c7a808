package graph

import (
	"cmp"
	"context"
	"fmt"
	"sort"
	"strings"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/internal/indexes"
	"graphgen/core/value"
	"graphgen/core/work"
)

// None stands for no node, wherever an index is expected.
const None = csr.None

// ID names a node as the user does. Type is empty for an untyped node.
type ID struct {
	Type string
	Key  value.Value
}

// IntID returns the id of an untyped node whose key is an integer.
func IntID(key int64) ID { return ID{Key: value.IntValue(key)} }

// TextID returns the id of an untyped node whose key is text.
func TextID(key string) ID { return ID{Key: value.TextValue(key)} }

// CompareIDs orders ids by type, then by key. This is the order of a graph's nodes.
func CompareIDs(a, b ID) int {
	return cmp.Or(strings.Compare(a.Type, b.Type), value.Compare(a.Key, b.Key))
}

// String returns the id as a message shows it: 7, "ann" or ("Student", 7).
func (id ID) String() string {
	key := id.Key.Quoted()
	if id.Type == "" {
		return key
	}
	return fmt.Sprintf("(%q, %s)", id.Type, key)
}

// NodeType says that the nodes from the previous type's End up to this End have the named type.
type NodeType struct {
	Name string
	End  int
}

// Property is a named value per node. NULL means that the node does not have it.
type Property struct {
	Name   string
	Values *value.Column
}

// Nodes is the table of real nodes. A node's index is its row, and rows are in the order of [CompareIDs] with no
// repeats: the same data always gives the same indexes, and finding an id needs no hash table.
type Nodes struct {
	Keys       *value.Column
	Types      []NodeType // empty if no node has a type; otherwise they span all the rows
	Properties []Property

	namedBy *Nodes // the table that has the names of these nodes, if it is another
}

// NumberedNodes returns n nodes whose ids are their indexes.
func NumberedNodes(n int) *Nodes {
	keys := make([]int64, n)
	for i := range keys {
		keys[i] = int64(i)
	}
	return &Nodes{Keys: value.WordColumn(value.Int, keys)}
}

// Len returns the number of nodes.
func (t *Nodes) Len() int { return t.Keys.Len() }

// TypeOf returns the type of node v.
func (t *Nodes) TypeOf(v uint32) string {
	for _, typ := range t.Types {
		if int(v) < typ.End {
			return typ.Name
		}
	}
	return ""
}

// ID returns the id of node v.
func (t *Nodes) ID(v uint32) ID { return ID{Type: t.TypeOf(v), Key: t.Keys.At(int(v))} }

// Index returns the node with the given id, in O(log n). A number finds an id that is [value.Equal] to it, so true and 1.0
// find the node 1. If there is no such node, it returns the row before which the id would come.
func (t *Nodes) Index(id ID) (uint32, bool) {
	i, found := sort.Find(t.Len(), func(i int) int { return CompareIDs(id, t.ID(uint32(i))) })
	if found || !id.Key.Kind.IsNumber() {
		return uint32(i), found
	}
	for v := max(i-1, 0); v < min(i+1, t.Len()); v++ {
		if other := t.ID(uint32(v)); other.Type == id.Type && value.Equal(other.Key, id.Key) {
			return uint32(v), true
		}
	}
	return uint32(i), false
}

// IndexAll returns the node of each of count ids, or [None]. It is quickest if they come in the table's own order.
func (t *Nodes) IndexAll(ctx context.Context, count int, id func(row uint32) ID) ([]uint32, error) {
	found, err := work.Make[uint32](ctx, count, "finding nodes")
	if err != nil {
		return nil, err
	}
	return found, work.For(ctx, count, 1<<14, func(lo, hi int) error {
		var next uint32
		for row := lo; row < hi; row++ {
			wanted := id(uint32(row))
			v, ok := next, true
			if int(next) >= t.Len() || t.ID(next) != wanted {
				v, ok = t.Index(wanted)
			}
			found[row], next = None, v
			if ok {
				found[row], next = v, v+1
			}
		}
		return nil
	})
}

// Find is Index with a [fault.NodeNotFound] error.
func (t *Nodes) Find(id ID) (uint32, error) {
	if v, ok := t.Index(id); ok {
		return v, nil
	}
	return None, t.NotFound(id)
}

// FindAll is Find for several ids.
func (t *Nodes) FindAll(ids []ID) ([]uint32, error) {
	found := make([]uint32, len(ids))
	for i, id := range ids {
		var err error
		if found[i], err = t.Find(id); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// NotFound returns the [fault.NodeNotFound] error for an id, which shows what the ids of this table look like.
func (t *Nodes) NotFound(id ID) error {
	if t.Len() == 0 {
		return fault.New(fault.NodeNotFound, "node %s is not in the graph", id)
	}
	return fault.New(fault.NodeNotFound, "node %s is not in the graph, whose ids look like %s", id, t.ID(0))
}

// Property returns the named property's values, or nil.
func (t *Nodes) Property(name string) *value.Column {
	for _, p := range t.Properties {
		if p.Name == name {
			return p.Values
		}
	}
	return nil
}

// Take returns a table of the given nodes, which must be ascending.
func (t *Nodes) Take(nodes []uint32) *Nodes {
	taken := &Nodes{Keys: t.Keys.Take(nodes)}
	if len(t.Types) > 0 {
		for i, v := range nodes {
			taken.noteType(t.TypeOf(v), i)
		}
	}
	for _, p := range t.Properties {
		taken.Properties = append(taken.Properties, Property{Name: p.Name, Values: p.Values.Take(nodes)})
	}
	return taken
}

// BytesOf estimates the memory of a table of so many of the nodes, with their properties.
func (t *Nodes) BytesOf(nodes int) int64 {
	bytes := t.Keys.BytesOf(nodes)
	for _, p := range t.Properties {
		bytes += p.Values.BytesOf(nodes)
	}
	return bytes
}

// IDs returns a table of the ids of the given nodes, in the given order and without their properties.
func (t *Nodes) IDs(nodes []uint32) *Nodes { return (&Nodes{Keys: t.Keys, Types: t.Types}).Take(nodes) }

// Append adds a node whose id follows all the others, to a table that is being built and has no properties yet.
func (t *Nodes) Append(id ID) {
	if id.Type != "" || len(t.Types) > 0 {
		t.noteType(id.Type, t.Len())
	}
	t.Keys.Append(id.Key)
}

// noteType extends the types to row i. Rows before the first typed one are untyped.
func (t *Nodes) noteType(name string, i int) {
	if len(t.Types) == 0 && i > 0 {
		t.Types = []NodeType{{End: i}}
	}
	if len(t.Types) == 0 || t.Types[len(t.Types)-1].Name != name {
		t.Types = append(t.Types, NodeType{Name: name})
	}
	t.Types[len(t.Types)-1].End = i + 1
}

// ascending reports whether the ids rise strictly, and none is NULL.
func (t *Nodes) ascending() bool {
	if words := t.Keys.Words(); len(t.Types) == 0 && t.Keys.Uniform() && t.Keys.Kind() == value.Int {
		return indexes.Rising(words)
	}
	var previous ID
	for v := range uint32(t.Len()) {
		id := t.ID(v)
		if id.Key.Kind == value.Null || v > 0 && CompareIDs(previous, id) >= 0 {
			return false
		}
		previous = id
	}
	return true
}
