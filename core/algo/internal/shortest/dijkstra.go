package shortest

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/minheap"
	"graphgen/core/fault"
	"graphgen/core/graph"
)

// DijkstraBytes is the memory that a [Dijkstra] takes for each node.
const DijkstraBytes = 40

// Dijkstra is the search with weights, which must not be negative. Its fields describe the last search.
type Dijkstra struct {
	Distance []float64 // per node; +Inf if it was not reached
	Parent   []uint32  // per node that was reached, the one before it on a shortest path; the source is its own parent
	Settled  []uint32  // nearest first

	arcs weightedArcs
	heap *minheap.Heap // its keys are Distance
}

// weightedArcs reads one node's arcs at a time, as a [graph.WeightScanner] does.
type weightedArcs interface {
	Neighbors(u uint32) (targets []uint32, weights []float64)
}

// NewDijkstra returns a search for one goroutine. For many searches, [PrepareDijkstras] may be quicker.
func NewDijkstra(w *graph.Weighted) *Dijkstra { return newDijkstra(w.NewScanner(), w.Graph.Len()) }

func newDijkstra(arcs weightedArcs, n int) *Dijkstra {
	d := &Dijkstra{arcs: arcs, heap: minheap.New(n), Parent: make([]uint32, n)}
	d.Distance = d.heap.Keys
	for v := range d.Distance {
		d.Distance[v] = math.Inf(1)
	}
	return d
}

// Visitor sees each node as it is settled, before its arcs are followed. It returns whether the search should go on.
type Visitor func(u uint32, targets []uint32, weights []float64) bool

// Search settles the nodes that source reaches. Visit may be nil. A search that stops early leaves nodes in the heap, so
// d must not search again after it.
func (d *Dijkstra) Search(ctx context.Context, source uint32, visit Visitor) error {
	for _, v := range d.Settled {
		d.Distance[v] = math.Inf(1)
	}
	d.Settled = d.Settled[:0]
	d.Parent[source] = source
	d.heap.Lower(source, 0)
	for d.heap.Len() > 0 && ctx.Err() == nil {
		u := d.heap.Pop()
		d.Settled = append(d.Settled, u)
		targets, weights := d.arcs.Neighbors(u)
		if visit != nil && !visit(u, targets, weights) {
			return nil
		}
		distance, here := d.Distance, d.Distance[u]
		for i, v := range targets {
			if through := here + weights[i]; through < distance[v] {
				d.Parent[v] = u
				d.heap.Lower(v, through)
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return d.checkRange()
}

// A sum can round up to infinity only if both of its terms are at least this large.
const nearOverflow = 1e291

// checkRange refuses a finished search that missed a node only because its distance is too large for a float.
func (d *Dijkstra) checkRange() error {
	for _, u := range slices.Backward(d.Settled) {
		if d.Distance[u] < nearOverflow {
			break
		}
		targets, weights := d.arcs.Neighbors(u)
		for i, v := range targets {
			if math.IsInf(d.Distance[v], 1) && !math.IsInf(weights[i], 1) {
				return fault.New(fault.Argument, "the weights along some shortest path add up to more than a float can hold; "+
					"scale them down, or %s", fault.NoWeights)
			}
		}
	}
	return nil
}

// PathTo returns the nodes from the source to target, given each node's parent. The source is its own parent.
func PathTo(parent []uint32, target uint32) []uint32 {
	path := []uint32{target}
	for v := target; parent[v] != v; v = parent[v] {
		path = append(path, parent[v])
	}
	slices.Reverse(path)
	return path
}
