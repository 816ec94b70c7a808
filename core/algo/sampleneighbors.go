package algo

import (
	"context"

	"graphgen/core/algo/internal/sampling"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// NeighborSample is a small part of a graph around some seeds, as a graph neural network takes it.
type NeighborSample struct {
	// Nodes has each node once: the seeds, and then the others in the order in which they were reached.
	Nodes []uint32

	// Arc i leads from Nodes[Sources[i]] to Nodes[Targets[i]]. Its target is the node that it was drawn for.
	Sources, Targets []uint32
}

// SampleNeighbors samples the neighbourhood of some different seeds, as GraphSAGE does (Hamilton, Ying and Leskovec, 2017).
// Each seed draws fanouts[0] of the arcs that lead to it, without replacement and by their weights. Each node that this reaches
// for the first time draws fanouts[1], and so on. A node that has fewer takes them all, as it does for a fanout of -1. An arc
// that weighs 0 is never taken.
//
// The method is that of [RandomWalks], in which a neighbour that comes up again is rejected.
//
// The first call on a graph costs one pass. After that the cost follows the size of the sample.
func SampleNeighbors(ctx context.Context, w *graph.Weighted, seeds []uint32, fanouts []int, seed uint64) (NeighborSample, error) {
	for _, fanout := range fanouts {
		if fanout < -1 {
			return NeighborSample{}, fault.New(fault.Argument, "a fanout must be a number of neighbours, or -1 for all; it cannot be %d", fanout)
		}
	}
	b, err := newSampleBuilder(ctx, w.Graph, seeds)
	if err != nil {
		return NeighborSample{}, err
	}
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return NeighborSample{}, err
	}
	sampler, err := sampling.Of(ctx, reversed)
	if err != nil {
		return NeighborSample{}, err
	}
	first := 0 // of the nodes that have not yet drawn
	for _, fanout := range fanouts {
		frontier := b.Nodes[first:]
		drawn, err := sampler.Distinct(ctx, frontier, fanout, seed)
		if err != nil {
			return NeighborSample{}, err
		}
		if err := b.makeRoom(ctx, drawn.Len()); err != nil {
			return NeighborSample{}, err
		}
		for i := range frontier {
			for _, v := range drawn.Row(uint32(i)) {
				b.Sources = append(b.Sources, b.place(v))
				b.Targets = append(b.Targets, uint32(first+i))
			}
		}
		first += len(frontier)
	}
	return b.NeighborSample, nil
}

const collectingSample = "sampling neighbours"

type sampleBuilder struct {
	NeighborSample
	places []uint32 // for each node of the graph, 1 plus its place in Nodes, or 0
}

func newSampleBuilder(ctx context.Context, g *graph.Graph, seeds []uint32) (b *sampleBuilder, err error) {
	b = &sampleBuilder{}
	if b.places, err = work.Make[uint32](ctx, g.Len(), collectingSample); err != nil {
		return nil, err
	}
	for i, u := range seeds {
		if int(b.place(u)) != i {
			return nil, fault.New(fault.Argument, "the node %s is given twice, but a sample has each node once; drop the repeats", g.Nodes.ID(u))
		}
	}
	return b, nil
}

// place returns the place of a node in the sample, and adds it if it is new.
func (b *sampleBuilder) place(v uint32) uint32 {
	if b.places[v] == 0 {
		b.Nodes = append(b.Nodes, v)
		b.places[v] = uint32(len(b.Nodes))
	}
	return b.places[v] - 1
}

// makeRoom asks the memory budget for so many more arcs, and for the nodes that they may bring.
func (b *sampleBuilder) makeRoom(ctx context.Context, arcs int) (err error) {
	if b.Nodes, err = work.Grow(ctx, b.Nodes, min(arcs, len(b.places)-len(b.Nodes)), collectingSample); err != nil {
		return err
	}
	if b.Sources, err = work.Grow(ctx, b.Sources, arcs, collectingSample); err != nil {
		return err
	}
	b.Targets, err = work.Grow(ctx, b.Targets, arcs, collectingSample)
	return err
}
