package ops

import (
	"context"

	"graphgen/core/graph"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
)

type edgesArgs struct {
	Properties bool `msgpack:"properties"` // whether to send the edges' properties
}

// edgeBatch holds consecutive edges, whose ends are rows of the node table.
type edgeBatch struct {
	Sources    bridge.Array[uint32] `msgpack:"sources"`
	Targets    bridge.Array[uint32] `msgpack:"targets"`
	Properties []namedColumn        `msgpack:"properties"`
}

func init() { onGraph("edges", streamEdges) }

// streamEdges yields the node table, and then each edge once, in order. Batches start small, so that a glance at the
// first few edges is quick.
func streamEdges(ctx context.Context, g *graph.Graph, a edgesArgs) (bridge.Nothing, error) {
	if err := bridge.Yield(ctx, bridge.NewRef(g.Nodes)); err != nil {
		return bridge.Nothing{}, err
	}
	stage := work.Begin(ctx, "listing edges", int64(g.Len()))
	defer stage.End()
	batch := edgeBatch{Properties: []namedColumn{}}
	var readers []*graph.EdgeReader
	for _, p := range g.EdgeProperties {
		if a.Properties {
			readers = append(readers, p.NewReader())
			batch.Properties = append(batch.Properties, namedColumn{Name: p.Name, Values: bridge.Column{Values: &graph.Column{}}})
		}
	}
	scanner, size := graph.NewSortedScanner(g.NewScanner(), g.Len()), 1<<10
	for u := range uint32(g.Len()) {
		batch.add(u, scanner.Edges(u, g.Directed), readers)
		stage.Add(1)
		if len(batch.Targets) >= size || int(u) == g.Len()-1 {
			if err := bridge.Yield(ctx, batch); err != nil {
				return bridge.Nothing{}, err
			}
			batch.reset()
			size = min(2*size, 1<<18)
		}
	}
	return bridge.Nothing{}, nil
}

func (b *edgeBatch) add(u uint32, targets []uint32, readers []*graph.EdgeReader) {
	b.Targets = append(b.Targets, targets...)
	for range targets {
		b.Sources = append(b.Sources, u)
	}
	for k, reader := range readers {
		values := reader.Read(u, targets)
		for i := range targets {
			b.Properties[k].Values.Values.AppendFrom(values, i)
		}
	}
}

func (b *edgeBatch) reset() {
	b.Sources, b.Targets = b.Sources[:0], b.Targets[:0]
	for _, column := range b.Properties {
		column.Values.Values.Reset()
	}
}
