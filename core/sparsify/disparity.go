package sparsify

import (
	"context"
	"math"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/sparsify/internal/correction"
	"graphgen/core/value"
	"graphgen/core/work"
)

// disparityBackbone reads the edges once for the nodes' strengths, two or three times if the correction needs a
// histogram, and once to choose them.
func disparityBackbone(ctx context.Context, w *graph.Weighted, options BackboneOptions) (*graph.Graph, error) {
	rows, err := newRows(ctx, w)
	if err != nil {
		return nil, err
	}
	d, tests, err := newDisparity(ctx, rows)
	if err != nil {
		return nil, err
	}
	d.screen(options.Alpha)
	cutoff, err := options.cutoff(ctx, tests, func(newHistogram func() *correction.Histogram) error {
		return rows.nodes.each(ctx, "correcting for multiple tests", func() func(u uint32) error {
			reader, histogram := rows.newReader(), newHistogram()
			return func(u uint32) error {
				d.eachLikelyEdge(reader, u, func(_ uint32, _, p float64) { histogram.Add(p, 1) })
				return nil
			}
		})
	})
	if err != nil {
		return nil, err
	}
	d.screen(cutoff)
	kept, err := rows.nodes.choose(ctx, testingEdges, func() chooser {
		reader := rows.newReader()
		return func(u uint32, kept *keptRow) error {
			d.eachLikelyEdge(reader, u, func(v uint32, weight, p float64) {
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
	listed, err := newListedGraph(ctx, w.Graph, kept, w.Property)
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

// disparity tests an arc among those that leave its source, and among those that reach its target.
type disparity struct {
	sources, targets *ends   // the same in an undirected graph
	leastNeeded      float64 // at any target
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
func newDisparity(ctx context.Context, rows *rows) (d *disparity, tests int64, err error) {
	d = &disparity{}
	if d.sources, err = newEnds(ctx, rows); err != nil {
		return nil, 0, err
	}
	for _, s := range d.sources.strengths {
		tests += int64(s.positive)
	}
	if !rows.w.Graph.Directed {
		d.targets = d.sources
		return d, tests / 2, nil
	}
	reversed, err := rows.w.Reverse(ctx)
	if err != nil {
		return nil, 0, err
	}
	arriving, err := newRows(ctx, reversed)
	if err != nil {
		return nil, 0, err
	}
	d.targets, err = newEnds(ctx, arriving)
	return d, tests, err
}

func newEnds(ctx context.Context, rows *rows) (_ *ends, err error) {
	const name = "adding up each node's weights"
	e := &ends{}
	if e.strengths, err = work.Make[strength](ctx, rows.nodes.n, name); err != nil {
		return nil, err
	}
	if e.needed, err = work.Make[float32](ctx, rows.nodes.n, name); err != nil {
		return nil, err
	}
	return e, rows.nodes.each(ctx, name, func() func(u uint32) error {
		reader := rows.newReader()
		return func(u uint32) (err error) {
			e.strengths[u], err = addUp(reader, u)
			return err
		}
	})
}

func addUp(reader *rowReader, u uint32) (s strength, err error) {
	nodes := reader.w.Graph.Nodes
	targets, weights := reader.all(u)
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

func (d *disparity) p(u, v uint32, weight float64) float64 {
	return min(d.sources.strengths[u].p(weight), d.targets.strengths[v].p(weight))
}

// screen prepares [disparity.eachLikelyEdge] to skip the edges whose p-value is plainly above a limit.
func (d *disparity) screen(limit float64) {
	for _, e := range []*ends{d.sources, d.targets} {
		for u, s := range e.strengths {
			e.needed[u] = float32(math.Inf(1))
			if s.degree > 1 {
				share := -math.Expm1(math.Log(max(limit, 1e-300)) / float64(s.degree-1))
				e.needed[u] = math.Nextafter32(float32(share*(s.heaviest+s.others)), 0)
			}
		}
	}
	d.leastNeeded = math.Inf(1)
	for _, needed := range d.targets.needed {
		d.leastNeeded = min(d.leastNeeded, float64(needed))
	}
}

// eachLikelyEdge visits the edges of u that pass the screen, as [rowReader.once] gives them.
func (d *disparity) eachLikelyEdge(reader *rowReader, u uint32, visit func(v uint32, weight, p float64)) {
	own, needed := float64(d.sources.needed[u]), d.targets.needed
	targets, weights := reader.once(u, min(own, d.leastNeeded))
	for i, v := range targets {
		if weight := weights[i]; (weight >= own || weight >= float64(needed[v])) && v != u {
			visit(v, weight, d.p(u, v, weight))
		}
	}
}
