package ops

import (
	"context"
	"fmt"

	"graphgen/core/adjacency"
	"graphgen/core/dedup"
	"graphgen/core/graph"
	"graphgen/core/sparsify"
	"graphgen/core/value"
	"graphgen/pycore/internal/bridge"
)

type filterArgs struct {
	weightArgs `msgpack:",inline"`
	MinWeight  bridge.Value `msgpack:"min_weight"`
	MaxWeight  bridge.Value `msgpack:"max_weight"`
}

type topKArgs struct {
	weightArgs `msgpack:",inline"`
	K          int  `msgpack:"k"`
	Mutual     bool `msgpack:"mutual"`
}

type backboneArgs struct {
	weightArgs `msgpack:",inline"`
	Model      sparsify.Model      `msgpack:"model"`
	Alpha      float64             `msgpack:"alpha"`
	Correction sparsify.Correction `msgpack:"correction"`
	Tail       sparsify.Tail       `msgpack:"tail"`
}

func init() {
	onThinning("filter_edges", "all of them are kept or none", func(ctx context.Context, w *graph.Weighted, a filterArgs) (*graph.Graph, error) {
		return sparsify.Filter(ctx, w, sparsify.FilterOptions{MinWeight: value.Value(a.MinWeight), MaxWeight: value.Value(a.MaxWeight)})
	})
	onThinning("top_k", "each node keeps its neighbours with the lowest ids", func(ctx context.Context, w *graph.Weighted, a topKArgs) (*graph.Graph, error) {
		return sparsify.TopK(ctx, w, a.K, a.Mutual)
	})
	onThinning("backbone", "none stands out", backbone)
}

// backbone warns if it keeps none of a graph's edges, because whatever is computed from it next would still look like an answer.
func backbone(ctx context.Context, w *graph.Weighted, a backboneArgs) (*graph.Graph, error) {
	thinned, err := sparsify.Backbone(ctx, w, sparsify.BackboneOptions{Model: a.Model, Alpha: a.Alpha, Correction: a.Correction, Tail: a.Tail})
	if err != nil || w.Property == nil && a.weightName() != "" { // a missing weight has its own warning
		return thinned, err
	}
	if kept, err := thinned.NumArcs(ctx); err != nil || kept > 0 {
		return thinned, err
	}
	if had, err := w.Graph.NumArcs(ctx); err != nil || had == 0 {
		return thinned, err
	}
	remedy := "Raise alpha"
	if a.Correction != "" {
		remedy = "Leave out the correction, raise alpha"
	}
	return thinned, bridge.Warn(ctx, "the backbone keeps no edge, because none is stronger than chance at this level, so every node is alone. "+
		remedy+", or thin the graph by weight instead, keeping each node's heaviest edges.")
}

// onThinning registers an operation that keeps some edges by their weights. Other operations take a graph without weights
// as it is, but here that is nearly always a mistake, so it warns of the given outcome.
func onThinning[Args interface{ weightName() string }](
	name, outcome string, thin func(context.Context, *graph.Weighted, Args) (*graph.Graph, error),
) {
	onWeighted(name, func(ctx context.Context, w *graph.Weighted, a Args) (graphResult, error) {
		if w.Property == nil && a.weightName() != "" && weightAdvice(w.Graph, a.weightName()) == "" {
			const advice = `the graph has no edge property "weight", so every edge weighs 1 and %s. Extract it with a weight, ` +
				`such as weight="cosine" in project or weight = count(G) in a rule. If you mean this, pass weight=None.`
			if err := bridge.Warn(ctx, fmt.Sprintf(advice, outcome)); err != nil {
				return graphResult{}, err
			}
		}
		thinned, err := thin(ctx, w, a)
		if err != nil {
			return graphResult{}, err
		}
		if _, listed := thinned.Adjacency.(*adjacency.Expanded); listed || thinned == w.Graph {
			return newGraphResult(thinned), nil
		}
		return graphOrError(withDefaultRepresentation(ctx, thinned))
	})
}

// withDefaultRepresentation converts a condensed backbone, which already knows its degrees and need not count them again.
func withDefaultRepresentation(ctx context.Context, g *graph.Graph) (*graph.Graph, error) {
	converted, err := g.Convert(ctx, dedup.Auto)
	if err != nil {
		return nil, err
	}
	degrees, err := g.OutDegrees(ctx)
	return graph.NewWithDegrees(converted.Parts, degrees), err
}
