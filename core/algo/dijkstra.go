package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// dijkstraBytes is the scratch space per node of one search, with its scanner.
const dijkstraBytes = 40

// dijkstra finds lightest paths from one source after another. A weight belongs to a pair of nodes and not to a virtual
// node, so it scans the arcs of every node that it settles.
type dijkstra struct {
	arcs     *graph.WeightScanner
	heap     *nodeHeap
	distance []float64 // +Inf where not reached
	parent   []uint32
	settled  []uint32 // nearest first
}

func newDijkstra(w *graph.Weighted) *dijkstra {
	n := w.Graph.Len()
	d := &dijkstra{arcs: w.NewScanner(), heap: newNodeHeap(n), parent: make([]uint32, n)}
	d.distance = d.heap.keys
	for v := range d.distance {
		d.distance[v] = math.Inf(1)
	}
	return d
}

// search settles the nodes that source reaches, and calls visit with each one's arcs before it follows them. It stops
// early if visit returns false, after which d must not search again.
func (d *dijkstra) search(ctx context.Context, source uint32, visit func(u uint32, targets []uint32, weights []float64) bool) error {
	for _, v := range d.settled {
		d.distance[v] = math.Inf(1)
	}
	d.settled, d.parent[source] = d.settled[:0], source
	d.heap.lower(source, 0)
	for len(d.heap.nodes) > 0 && ctx.Err() == nil {
		u := d.heap.pop()
		d.settled = append(d.settled, u)
		targets, weights := d.arcs.Neighbors(u)
		if !visit(u, targets, weights) {
			break
		}
		distance, here := d.distance, d.distance[u]
		for i, v := range targets {
			if through := here + weights[i]; through < distance[v] {
				d.parent[v] = u
				d.heap.lower(v, through)
			}
		}
	}
	return ctx.Err()
}

func requireNonNegative(w *graph.Weighted, algorithm string) error {
	if w.NonNegative() {
		return nil
	}
	return fault.New(fault.Argument, "%s cannot use the weight %q, because some of its values are negative or NaN; "+
		"filter those edges out, or pass weight=None", algorithm, w.Property.Name)
}

// searchOnce runs one search as far as target, which may be [graph.None].
func searchOnce(ctx context.Context, w *graph.Weighted, source, target uint32) (*dijkstra, error) {
	const what = "finding shortest paths"
	if err := requireNonNegative(w, "a search for shortest paths"); err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, dijkstraBytes*int64(w.Graph.Len()), what); err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, what, int64(w.Graph.Len()))
	defer stage.End()
	d := newDijkstra(w)
	return d, d.search(ctx, source, func(u uint32, _ []uint32, _ []float64) bool {
		stage.Add(1)
		return u != target
	})
}

// Dijkstra returns the least total weight from source to each node, and +Inf where there is no path. It visits every
// path out of the nodes that it reaches.
func Dijkstra(ctx context.Context, w *graph.Weighted, source uint32) ([]float64, error) {
	d, err := searchOnce(ctx, w, source, graph.None)
	if err != nil {
		return nil, err
	}
	return d.distance, nil
}

// pathTo follows parents from target to the node that is its own parent, and returns that path forwards.
func pathTo(parent []uint32, target uint32) []uint32 {
	path := []uint32{target}
	for v := target; parent[v] != v; v = parent[v] {
		path = append(path, parent[v])
	}
	slices.Reverse(path)
	return path
}
