// Package export lists a graph's edges for a library that needs them all, such as SciPy or NetworkX.
//
// It hands them over a batch at a time, so the expanded graph is never held here. The ends of an edge are indexes of
// nodes. A batch's memory is used again for the next, so the receiver copies what it keeps.
package export

import (
	"cmp"
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/graph"
	"graphgen/core/value"
	"graphgen/core/work"
)

// EdgeBatch holds consecutive edges.
type EdgeBatch struct {
	Sources, Targets []uint32
	Values           []*value.Column // a column for each of the properties asked for

	readers []*graph.EdgeReader
}

// NewEdgeBatch returns an empty batch for edges with the given properties.
func NewEdgeBatch(properties []*graph.EdgeProperty) *EdgeBatch {
	b := &EdgeBatch{}
	for _, p := range properties {
		b.readers = append(b.readers, p.NewReader())
		b.Values = append(b.Values, &value.Column{})
	}
	return b
}

// Add appends the arcs from u to each of targets, which the graph must have.
func (b *EdgeBatch) Add(u uint32, targets []uint32) {
	b.Targets = append(b.Targets, targets...)
	for range targets {
		b.Sources = append(b.Sources, u)
	}
	for k, reader := range b.readers {
		values := reader.Read(u, targets)
		for i := range targets {
			b.Values[k].AppendFrom(values, i)
		}
	}
}

// Reset empties the batch and keeps its memory.
func (b *EdgeBatch) Reset() {
	b.Sources, b.Targets = b.Sources[:0], b.Targets[:0]
	for _, column := range b.Values {
		column.Reset()
	}
}

// Edges calls each with every edge of g once, in order, and with the given properties of g. Batches start small, so
// that a glance at the first few edges is quick.
func Edges(ctx context.Context, g *graph.Graph, properties []*graph.EdgeProperty, each func(*EdgeBatch) error) error {
	const firstBatch, largestBatch = 1 << 10, 1 << 16
	stage := work.Begin(ctx, "listing edges", int64(g.Len()))
	defer stage.End()
	batch, size := NewEdgeBatch(properties), firstBatch
	scanner := adjacency.NewSortedScanner(g.NewScanner(), g.Len())
	for u := range uint32(g.Len()) {
		batch.Add(u, scanner.Edges(u, g.Directed))
		stage.Add(1)
		if len(batch.Targets) < size && int(u) < g.Len()-1 {
			continue
		}
		if err := cmp.Or(each(batch), ctx.Err()); err != nil {
			return err
		}
		batch.Reset()
		size = min(2*size, largestBatch)
	}
	return nil
}
