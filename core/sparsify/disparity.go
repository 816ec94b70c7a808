package sparsify

import (
	"context"
	"math"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/sparsify/internal/correction"
	"graphgen/core/value"
	"graphgen/core/work"
)

// disparityBackbone reads the edges once for the nodes' strengths, two or three times if the correction needs a
// histogram, and once to choose them.
func disparityBackbone(ctx context.Context, w *graph.Weighted, options BackboneOptions) (*graph.Graph, error) {
	d, tests, err := newDisparity(ctx, w)
	if err != nil {
		return nil, err
	}
	d.screen(options.Alpha)
	cutoff, err := options.cutoff(ctx, tests, func(newHistogram func() *correction.Histogram) error {
		return eachNode(ctx, "correcting for multiple tests", w, func(rows *rowReader) func(u uint32) error {
			histogram := newHistogram()
			return func(u uint32) error {
				d.eachLikelyEdge(rows, u, func(_ uint32, _, p float64) { histogram.Add(p, 1) })
				return nil
			}
		})
	})
	if err != nil {
		return nil, err
	}
	d.screen(cutoff)
	kept, err := choose(ctx, testingEdges, w.Graph.Len(), func() chooser {
		rows := newRowReader(w)
		return func(u uint32, kept *keptRow) error {
			d.eachLikelyEdge(rows, u, func(v uint32, weight, p float64) {
				if p < cutoff {
					kept.add(v, weight)
				}
			})
			return nil
		}
	})
	if err != nil {
		return nil, err
	}
	listed, err := list(ctx, w.Graph, kept, w.Property)
	if err != nil {
		return nil, err
	}
	pValues, err := kept.column(ctx, func(u, v uint32, weight float64) value.Value { return value.FloatValue(d.p(u, v, weight)) })
	if err != nil {
		return nil, err
	}
	listed.set(PValue, pValues)
	return listed.finishEdges(ctx)
}

const testingEdges = "testing edges"

// eachNode visits the nodes in parallel, as a stage with the given name. Each worker calls newVisit once.
func eachNode(ctx context.Context, name string, w *graph.Weighted, newVisit func(*rowReader) func(u uint32) error) error {
	stage := work.Begin(ctx, name, int64(w.Graph.Len()))
	defer stage.End()
	newWorker := func() func(uint32) error { return newVisit(newRowReader(w)) }
	return work.ForWith(ctx, w.Graph.Len(), csr.ScanGrain, newWorker, func(visit func(uint32) error, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			if err := visit(u); err != nil {
				return err
			}
		}
		stage.Add(hi - lo)
		return nil
	})
}

// disparity tests an arc among those that leave its source, and among those that reach its target.
type disparity struct {
	sources, targets *ends // the same in an undirected graph
}

// ends describes the arcs that leave each node, or those that reach it.
type ends struct {
	strengths []strength
	needed    []float32 // by node: no lighter arc is significant at this end
}

// strength is the sum of a node's weights. The heaviest is kept apart, since subtracting it from the sum would lose the
// digits that its p-value is made of.
type strength struct {
	heaviest, others float64
	degree, positive uint32 // how many arcs there are, and how many of them weigh more than 0
}

// newDisparity also returns the number of edges that weigh more than 0.
func newDisparity(ctx context.Context, w *graph.Weighted) (d disparity, tests int64, err error) {
	if d.sources, err = newEnds(ctx, w); err != nil {
		return d, 0, err
	}
	for _, s := range d.sources.strengths {
		tests += int64(s.positive)
	}
	if !w.Graph.Directed {
		d.targets = d.sources
		return d, tests / 2, nil
	}
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return d, 0, err
	}
	d.targets, err = newEnds(ctx, reversed)
	return d, tests, err
}

func newEnds(ctx context.Context, w *graph.Weighted) (_ *ends, err error) {
	const name = "adding up each node's weights"
	e := &ends{}
	if e.strengths, err = work.Make[strength](ctx, w.Graph.Len(), name); err != nil {
		return nil, err
	}
	if e.needed, err = work.Make[float32](ctx, w.Graph.Len(), name); err != nil {
		return nil, err
	}
	if err := reserveReaders(ctx, w); err != nil {
		return nil, err
	}
	return e, eachNode(ctx, name, w, func(rows *rowReader) func(u uint32) error {
		return func(u uint32) (err error) {
			e.strengths[u], err = addUp(rows, u)
			return err
		}
	})
}

func addUp(rows *rowReader, u uint32) (s strength, err error) {
	nodes := rows.w.Graph.Nodes
	targets, weights := rows.all(u)
	for i, weight := range weights {
		if targets[i] == u {
			continue
		}
		s.degree++
		if weight > 0 {
			s.positive++
		} else if weight != 0 {
			return s, fault.New(fault.Argument, "the model %q shares out each node's weights, so they must be at least 0, "+
				"but the edge from %s to %s weighs %v. Drop such edges first, with %s",
				Disparity, nodes.ID(u), nodes.ID(targets[i]), weight, fault.Filter)
		}
		if weight > s.heaviest {
			weight, s.heaviest = s.heaviest, weight
		}
		s.others += weight
	}
	if math.IsInf(s.heaviest+s.others, 0) {
		return s, fault.New(fault.Argument, "the model %q shares out each node's weights, but those of %s add up to "+
			"infinity. Give its edges finite weights", Disparity, nodes.ID(u))
	}
	return s, nil
}

// p returns (1 - weight / strength) ^ (degree - 1).
func (s strength) p(weight float64) float64 {
	if s.degree < 2 || weight == 0 {
		return 1
	}
	whole, exponent := s.heaviest+s.others, float64(s.degree-1)
	if weight > s.others {
		return math.Pow(s.others/whole, exponent)
	}
	return math.Exp(exponent * math.Log1p(-weight/whole))
}

func (d disparity) p(u, v uint32, weight float64) float64 {
	return min(d.sources.strengths[u].p(weight), d.targets.strengths[v].p(weight))
}

// screen prepares [disparity.eachLikelyEdge] to skip the edges whose p-value is plainly above a limit.
func (d disparity) screen(limit float64) {
	for _, e := range []*ends{d.sources, d.targets} {
		for u, s := range e.strengths {
			e.needed[u] = float32(math.Inf(1))
			if s.degree > 1 {
				share := -math.Expm1(math.Log(max(limit, 1e-300)) / float64(s.degree-1))
				e.needed[u] = math.Nextafter32(float32(share*(s.heaviest+s.others)), 0)
			}
		}
	}
}

// eachLikelyEdge visits the edges of u that pass the screen, as [rowReader.once] gives them.
func (d disparity) eachLikelyEdge(rows *rowReader, u uint32, visit func(v uint32, weight, p float64)) {
	targets, weights := rows.once(u)
	own, needed := float64(d.sources.needed[u]), d.targets.needed
	for i, v := range targets {
		if weight := weights[i]; (weight >= own || weight >= float64(needed[v])) && v != u {
			visit(v, weight, d.p(u, v, weight))
		}
	}
}
