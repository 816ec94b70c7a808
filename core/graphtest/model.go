package graphtest

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"graphgen/core/edit"
	"graphgen/core/graph"
	"graphgen/core/value"
)

// Model is the oracle for edits: a graph with integer ids, as plain maps. Each arc has its "weight", or NULL.
type Model struct {
	directed bool
	out      map[int64]map[int64]value.Value
}

// NewModel returns the model of g, whose ids must be its indexes, given its arcs.
func NewModel(g *graph.Graph, arcs Arcs) *Model {
	m := &Model{directed: g.Directed, out: map[int64]map[int64]value.Value{}}
	weight := g.EdgeProperty("weight")
	for u, targets := range arcs {
		m.addNode(int64(u))
		for v := range targets {
			m.out[int64(u)][int64(v)] = value.Value{}
			if weight != nil {
				m.out[int64(u)][int64(v)] = weight.At(uint32(u), v)
			}
		}
	}
	return m
}

func (m *Model) ids() []int64 { return slices.Sorted(maps.Keys(m.out)) }

// Arcs returns the arcs by index.
func (m *Model) Arcs() Arcs {
	ids := m.ids()
	arcs := make(Arcs, len(ids))
	for u, from := range ids {
		arcs[u] = map[uint32]bool{}
		for to := range m.out[from] {
			v, _ := slices.BinarySearch(ids, to)
			arcs[u][uint32(v)] = true
		}
	}
	return arcs
}

// Weights returns the weight of each arc by index.
func (m *Model) Weights() func(u, v uint32) value.Value {
	ids := m.ids()
	return func(u, v uint32) value.Value { return m.out[ids[u]][ids[v]] }
}

// KeepSome removes about a third of the nodes, and returns the indexes that the others had.
func (m *Model) KeepSome(rng *rand.Rand) (kept []uint32) {
	for u, id := range m.ids() {
		if rng.IntN(3) == 0 {
			m.removeNode(id)
		} else {
			kept = append(kept, uint32(u))
		}
	}
	return kept
}

// Edit makes count random edits to both the model and g, and returns the edited graph. After each it checks the
// editor's answers about the nodes involved.
func (m *Model) Edit(ctx context.Context, rng *rand.Rand, g *graph.Graph, count int) (*graph.Graph, error) {
	e := edit.New(g)
	var u, v int64
	for range count {
		if rng.IntN(3) > 0 { // otherwise edit the same pair again
			u, v = rng.Int64N(int64(g.Len())+6)-3, rng.Int64N(int64(g.Len())+6)-3
			if targets := slices.Sorted(maps.Keys(m.out[u])); len(targets) > 0 && rng.IntN(2) == 0 {
				v = targets[rng.IntN(len(targets))]
			}
		}
		if err := m.editOnce(ctx, rng, e, u, v); err != nil {
			return nil, err
		}
		if err := m.compare(ctx, e, u, v); err != nil {
			return nil, err
		}
	}
	return e.Graph(ctx)
}

func (m *Model) editOnce(ctx context.Context, rng *rand.Rand, e *edit.Editor, u, v int64) error {
	weight, hasArc := m.out[u][v]
	switch choice := rng.IntN(8); {
	case choice == 0 && m.out[u] != nil:
		m.removeNode(u)
		return e.RemoveNode(ctx, graph.IntID(u))
	case choice == 1:
		m.addNode(u)
		return e.AddNode(ctx, graph.IntID(u), nil)
	case choice < 7 && hasArc:
		m.eachWay(u, v, func(u, v int64) { delete(m.out[u], v) })
		return e.RemoveEdge(ctx, graph.IntID(u), graph.IntID(v))
	default:
		properties := edit.Properties{}
		if rng.IntN(2) == 0 {
			weight = value.IntValue(rng.Int64N(9))
			properties["weight"] = weight
		}
		m.addNode(u)
		m.addNode(v)
		m.eachWay(u, v, func(u, v int64) { m.out[u][v] = weight })
		return e.AddEdge(ctx, graph.IntID(u), graph.IntID(v), properties)
	}
}

func (m *Model) compare(ctx context.Context, e *edit.Editor, u, v int64) error {
	weight, hasArc := m.out[u][v]
	if got := Must(e.Edge(ctx, graph.IntID(u), graph.IntID(v))); hasArc != (got != nil) || got["weight"] != weight {
		return fmt.Errorf("the editor has %v for edge (%d, %d), want %t and %v", got, u, v, hasArc, weight)
	}
	if Must(e.Len(ctx)) != len(m.out) || Must(e.HasNode(ctx, graph.IntID(u))) != (m.out[u] != nil) {
		return fmt.Errorf("the editor has the wrong nodes after an edit of %d", u)
	}
	if m.out[v] == nil {
		return nil
	}
	got, want := Must(e.Neighbors(ctx, graph.IntID(v))).Keys.Words(), slices.Sorted(maps.Keys(m.out[v]))
	if !slices.Equal(got, want) {
		return fmt.Errorf("the editor lists %v as the neighbours of %d, want %v", got, v, want)
	}
	return nil
}

func (m *Model) eachWay(u, v int64, change func(u, v int64)) {
	change(u, v)
	if !m.directed {
		change(v, u)
	}
}

func (m *Model) addNode(u int64) {
	if m.out[u] == nil {
		m.out[u] = map[int64]value.Value{}
	}
}

func (m *Model) removeNode(u int64) {
	delete(m.out, u)
	for _, targets := range m.out {
		delete(targets, u)
	}
}
