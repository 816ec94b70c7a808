package vertexcentric

import (
	"context"
	"math"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// A batch ends when it has reached either of these sizes.
const (
	batchNodes = 1 << 12
	batchArcs  = 1 << 19 // for a program that walks
)

// engine is the state of one run.
type engine struct {
	Program
	Result
	g           *graph.Graph
	batchStarts []int        // the first node of each batch, and then the number of nodes
	walkers     chan *Walker // those that no worker is using
	halted      []bool
	previous    []float64 // the first column as the superstep began
	gathered    []float64
}

// Run runs a program until every node has halted. If maxSupersteps is positive, it stops after that many at the latest;
// 0 means that there is no limit. The result does not depend on the number of threads.
func Run(ctx context.Context, g *graph.Graph, p Program, maxSupersteps int) (*Result, error) {
	if len(p.Columns) == 0 {
		return nil, fault.New(fault.Plugin, "a vertex program must declare at least one column")
	}
	n := g.Len()
	if err := work.Reserve(ctx, int64(n)*int64(8*len(p.Columns)+33), "running the vertex program"); err != nil {
		return nil, err
	}
	e := &engine{
		Program: p, g: g, walkers: make(chan *Walker, work.Threads(ctx)),
		halted: make([]bool, n), previous: make([]float64, n), gathered: make([]float64, n),
	}
	e.Aggregated = e.identities()
	for range p.Columns {
		e.Values = append(e.Values, make([]float64, n))
	}
	for range cap(e.walkers) {
		e.walkers <- &Walker{Graph: g}
	}
	if err := e.makeBatches(ctx); err != nil {
		return nil, err
	}
	stage := work.Begin(ctx, "supersteps", int64(max(maxSupersteps, 0)))
	defer stage.End()
	for slices.Contains(e.halted, false) {
		if err := e.superstep(ctx); err != nil {
			return nil, err
		}
		stage.Add(1)
		if e.Supersteps == maxSupersteps {
			break
		}
		if err := e.wake(ctx); err != nil {
			return nil, err
		}
	}
	return &e.Result, nil
}

// identities returns the value of each aggregator before any node has contributed to it.
func (e *engine) identities() []float64 {
	values := make([]float64, len(e.Aggregators))
	for k, a := range e.Aggregators {
		values[k] = a.Op.Identity()
	}
	return values
}

// makeBatches divides the nodes into batches of about equal work. For a program that walks, the work is the number of arcs.
func (e *engine) makeBatches(ctx context.Context) (err error) {
	n := e.g.Len()
	if e.OneBatch {
		e.batchStarts = []int{0, n}
		return nil
	}
	var degrees []uint32
	if e.Gather.Op == None {
		if degrees, err = e.g.OutDegrees(ctx); err != nil {
			return err
		}
	}
	e.batchStarts = []int{0}
	nodes, arcs := 0, 0
	for u := range n - 1 {
		nodes++
		if degrees != nil {
			arcs += int(degrees[u])
		}
		if nodes == batchNodes || arcs >= batchArcs {
			e.batchStarts = append(e.batchStarts, u+1)
			nodes, arcs = 0, 0
		}
	}
	e.batchStarts = append(e.batchStarts, n)
	return nil
}

func (e *engine) superstep(ctx context.Context) error {
	copy(e.previous, e.Values[0])
	if e.Supersteps > 0 && e.Gather.Op != None {
		if err := e.Gather.apply(ctx, e.g, e.previous, e.gathered); err != nil {
			return err
		}
	}
	partials := make([][]float64, len(e.batchStarts)-1)
	if err := work.For(ctx, len(partials), 1, func(i, _ int) error {
		lo, hi := e.batchStarts[i], e.batchStarts[i+1]
		partials[i] = e.identities()
		if !slices.Contains(e.halted[lo:hi], false) {
			return nil
		}
		b := &Batch{
			Walker: <-e.walkers, Superstep: e.Supersteps, First: uint32(lo), Halted: e.halted[lo:hi], Gathered: e.gathered[lo:hi],
			Previous: e.previous, Aggregated: e.Aggregated, Partials: partials[i],
		}
		defer func() { e.walkers <- b.Walker }()
		for _, column := range e.Values {
			b.Values = append(b.Values, column[lo:hi])
		}
		return e.Compute(ctx, b)
	}); err != nil {
		return err
	}
	e.Supersteps++
	e.Aggregated = e.identities()
	for _, partial := range partials {
		for k, a := range e.Aggregators {
			e.Aggregated[k] = a.Op.Combine(e.Aggregated[k], partial[k])
		}
	}
	return nil
}

// wake reactivates the halted nodes that see a changed value. It takes one pass over the condensed graph.
func (e *engine) wake(ctx context.Context) error {
	if !slices.Contains(e.halted, true) {
		return nil
	}
	// changed is 1 for a node whose value changed, and otherwise 0. It uses the memory of previous, which the next superstep
	// fills again.
	changed := e.previous
	for u, x := range e.Values[0] {
		if math.Float64bits(x) == math.Float64bits(e.previous[u]) {
			changed[u] = 0
		} else {
			changed[u] = 1
		}
	}
	if !slices.Contains(changed, 1) {
		return nil
	}
	// A program that walks may look either way along an edge.
	anyChanged := Gather{Op: Max, BothWays: e.Gather.BothWays || e.Gather.Op == None}
	if err := anyChanged.apply(ctx, e.g, changed, e.gathered); err != nil {
		return err
	}
	for u, seesChange := range e.gathered {
		e.halted[u] = e.halted[u] && seesChange < 1
	}
	return nil
}
