package graph

import (
	"context"
	"errors"
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/value"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// Weighted is a graph with a number on each arc. As in NetworkX, an arc that lacks the property weighs 1.
type Weighted struct {
	Graph    *Graph
	Property *EdgeProperty // nil if every arc weighs 1

	least, most float64
	integers    bool
	exponent    int // see [Weighted.Rescaled]
}

// Weighted returns the graph weighted by the named edge property, or by none if there is no such property.
// It reads the stored values once, to check that they are numbers.
func (g *Graph) Weighted(name string) (*Weighted, error) {
	w := &Weighted{Graph: g, Property: g.EdgeProperty(name), integers: true}
	p := w.Property
	if p == nil {
		return w, nil
	}
	w.integers = p.Computed == nil || p.Computed.Kind() == value.Int
	for i := range p.Arcs.Len() {
		held := p.Values.At(i)
		if held.Kind == value.Null {
			continue
		}
		if !held.Kind.IsNumber() {
			return nil, fault.New(fault.Argument, "the edge property %q holds %s (%q), so it cannot be the weight; "+
				"name a numeric property, or %s", name, held.Kind, held, fault.NoWeights)
		}
		w.least, w.most = min(w.least, held.Float()), max(w.most, held.Float())
		w.integers = w.integers && (held.Kind == value.Int || held.Kind == value.Bool)
	}
	return w, nil
}

// NonNegative is the opposite of [Weighted.HasNegative], for a caller that does not need to interrupt it.
func (w *Weighted) NonNegative() bool {
	found, err := w.HasNegative(context.Background())
	return !found && err == nil
}

var errFound = errors.New("found")

// HasNegative reports whether some weight is below zero or NaN. Weights that are computed from values of both signs may still
// all be positive, so it reads those until it finds one that is not.
func (w *Weighted) HasNegative(ctx context.Context) (bool, error) {
	if !(w.least >= 0) {
		return true, nil
	}
	if w.Property == nil || w.Property.Computed == nil || w.Property.Computed.Valued == nil {
		return false, nil
	}
	sources := w.Property.Computed.NegativeSources()
	stage := work.Begin(ctx, "looking for negative weights", int64(len(sources)))
	defer stage.End()
	err := work.ForWith(ctx, len(sources), csr.ScanGrain, w.NewScanner, func(s *WeightScanner, lo, hi int) error {
		for _, u := range sources[lo:hi] {
			if _, weights := s.Neighbors(u); len(weights) > 0 && slices.Min(weights) < 0 {
				return errFound
			}
		}
		stage.Add(hi - lo)
		return nil
	})
	if errors.Is(err, errFound) {
		return true, nil
	}
	return false, err
}

// Finite reports whether no weight is infinite or NaN.
func (w *Weighted) Finite() bool { return w.least > math.Inf(-1) && w.most < math.Inf(1) }

// Integers reports whether every weight is of an integer kind.
func (w *Weighted) Integers() bool { return w.integers }

// isComputed reports whether the arcs without a stored value weigh just what the property computes for them.
func (w *Weighted) isComputed() bool {
	return w.Property != nil && w.Property.Computed != nil && w.exponent == 0
}

// Groups returns the groups if the weight of every pair of distinct nodes is the sum of the shares of those that it
// has in common, and otherwise nil.
func (w *Weighted) Groups() *weight.Computed {
	if p := w.Property; w.isComputed() && p.Computed.Additive() && !p.Computed.Partial && p.Arcs.Len() == 0 {
		return p.Computed
	}
	return nil
}

// Factors returns the factors of the weights, if they give the weight of every pair of distinct nodes, and otherwise nil.
// They do not for a measure that does not factor, for stored weights, or once edges have been edited.
func (w *Weighted) Factors(ctx context.Context) (*weight.Factors, error) {
	if p := w.Property; w.isComputed() && p.Arcs.Len() == 0 {
		return p.Computed.Factors(ctx)
	}
	return nil, nil
}

// Weight returns the weight of one arc of the graph.
func (w *Weighted) Weight(u, v uint32) float64 {
	if w.Property == nil {
		return 1
	}
	return math.Ldexp(weightOf(w.Property.At(u, v)), w.exponent)
}

func weightOf(held value.Value) float64 {
	if held.Kind == value.Null {
		return 1
	}
	return held.Float()
}

// Reverse returns the same weights on [Graph.Reverse].
func (w *Weighted) Reverse(ctx context.Context) (*Weighted, error) {
	g, err := w.Graph.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	reversed := *w
	reversed.Graph = g
	if w.Property != nil {
		reversed.Property = g.EdgeProperty(w.Property.Name)
	}
	return &reversed, nil
}

// WeightScanner reads one node's weighted arcs at a time, for one goroutine.
type WeightScanner struct {
	arcs    adjacency.Scanner
	reader  *EdgeReader
	weights []float64

	exponent int
	rescaled []float64
}

// NewScanner returns a scanner. It may cost O(n), so keep it.
func (w *Weighted) NewScanner() *WeightScanner {
	s := &WeightScanner{arcs: w.Graph.NewScanner(), exponent: w.exponent}
	if w.Property != nil {
		s.reader = w.Property.NewReader()
	}
	return s
}

// Neighbors returns the targets of u and their weights. The caller must not change either slice; both are valid until
// the next call.
func (s *WeightScanner) Neighbors(u uint32) (targets []uint32, weights []float64) {
	targets, weights = s.unscaled(u)
	if s.exponent == 0 {
		return targets, weights
	}
	s.rescaled = s.rescaled[:0]
	for _, weight := range weights {
		s.rescaled = append(s.rescaled, math.Ldexp(weight, s.exponent))
	}
	return targets, s.rescaled
}

func (s *WeightScanner) unscaled(u uint32) (targets []uint32, weights []float64) {
	targets = s.arcs.Neighbors(u)
	if s.reader == nil {
		for len(s.weights) < len(targets) {
			s.weights = append(s.weights, 1)
		}
		return targets, s.weights[:len(targets)]
	}
	p := s.reader.p
	stored := p.Arcs.Row(u)
	if p.Computed != nil && len(stored) == 0 && !p.Computed.HasNulls() {
		return targets, s.reader.computed.Weights(u, targets)
	}
	s.weights = slices.Grow(s.weights[:0], len(targets))[:len(targets)]
	if len(stored) > 0 && slices.Equal(stored, targets) {
		toWeights(s.weights, p.Values, int(p.Arcs.Offsets[u]))
	} else {
		toWeights(s.weights, s.reader.Read(u, targets), 0)
	}
	return targets, s.weights
}

// toWeights fills weights from the rows of values that begin at first.
func toWeights(weights []float64, values *value.Column, first int) {
	words := values.Words()[first:][:len(weights)]
	switch {
	case values.Uniform() && values.Kind() == value.Int:
		for i, word := range words {
			weights[i] = float64(word)
		}
	case values.Uniform() && values.Kind() == value.Float:
		for i, word := range words {
			weights[i] = math.Float64frombits(uint64(word))
		}
	default:
		for i := range weights {
			weights[i] = weightOf(values.At(first + i))
		}
	}
}

// Sum sets out[u] to the sum of weight(u, v) × x[v] over the targets of u. Without weights that is [Graph.Sum]. With
// weights that factor it is linear in the condensed size, plus the degrees of the nodes whose edges were edited.
// Otherwise it visits every arc.
func (w *Weighted) Sum(ctx context.Context, x, out []float64) error {
	p := w.Property
	if p == nil {
		return w.Graph.Sum(ctx, x, out)
	}
	factored := w.isComputed() && p.Computed.HasFactors()
	if factored {
		if err := p.Computed.Sum(ctx, x, out, w.Graph.Loops); err != nil || p.Arcs.Len() == 0 {
			return err
		}
	}
	return work.ForWith(ctx, len(out), csr.ScanGrain, w.NewScanner, func(s *WeightScanner, lo, hi int) error {
		for u := uint32(lo); u < uint32(hi); u++ {
			if factored && len(p.Arcs.Row(u)) == 0 {
				continue
			}
			targets, weights := s.Neighbors(u)
			var sum float64
			for i, v := range targets {
				sum += weights[i] * x[v]
			}
			out[u] = sum
		}
		return nil
	})
}

// Inside returns the total weight of the arcs between two different nodes that have the same label, which must be below the
// number of nodes. It costs about as much as [Weighted.Sum]. If the weights have no factors, it reports false at once.
func (w *Weighted) Inside(ctx context.Context, labels []uint32) (total float64, ok bool, err error) {
	p := w.Property
	if !w.isComputed() {
		return 0, false, nil
	}
	factors, err := p.Computed.Factors(ctx)
	if factors == nil {
		return 0, false, err
	}
	isEdited := func(u uint32) bool { return len(p.Arcs.Row(u)) > 0 }
	if total, err = factors.Inside(ctx, labels, isEdited); err != nil || p.Arcs.Len() == 0 {
		return total, true, err
	}
	scanner := w.NewScanner()
	for u := uint32(0); int(u) < len(labels) && ctx.Err() == nil; u++ {
		if !isEdited(u) {
			continue
		}
		targets, weights := scanner.Neighbors(u)
		for i, v := range targets {
			if v != u && labels[v] == labels[u] {
				total += weights[i]
			}
		}
	}
	return total, true, ctx.Err()
}
