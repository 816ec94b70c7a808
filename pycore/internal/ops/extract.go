package ops

import (
	"context"
	"time"

	"graphgen/core/dedup"
	"graphgen/core/extract"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/pycore/internal/bridge"
)

// queryArgs is a query with the options that planning needs.
type queryArgs struct {
	Query     string                    `msgpack:"query"`
	Values    map[string]bridge.Value   `msgpack:"values"` // the parameters that are one value
	Lists     map[string][]bridge.Value `msgpack:"lists"`
	Durations map[string]int64          `msgpack:"durations"` // in microseconds
	Combine   plan.Combine              `msgpack:"combine"`
	Directed  *bool                     `msgpack:"directed"`
	Postpone  plan.Postpone             `msgpack:"postpone"`
}

func (a queryArgs) options() plan.Options {
	params := map[string]plan.Param{}
	for name, given := range a.Values {
		params[name] = plan.Param{Values: []value.Value{value.Value(given)}}
	}
	for name, list := range a.Lists {
		params[name] = plan.Param{Values: convertValues[value.Value](list), IsList: true}
	}
	durations := map[string]time.Duration{}
	for name, microseconds := range a.Durations {
		durations[name] = time.Duration(microseconds) * time.Microsecond
	}
	return plan.Options{Params: params, Durations: durations, Combine: a.Combine, Directed: a.Directed, Postpone: a.Postpone}
}

func convertValues[To, From value.Value | bridge.Value](values []From) []To {
	converted := make([]To, len(values))
	for i, v := range values {
		converted[i] = To(v)
	}
	return converted
}

type extractArgs struct {
	queryArgs      `msgpack:",inline"`
	SelfLoops      bool   `msgpack:"self_loops"`
	Representation string `msgpack:"representation"`
	Preprocess     bool   `msgpack:"preprocess"`
}

func (a extractArgs) extraction(ctx context.Context) extract.Options {
	return extract.Options{
		Options: a.options(), SelfLoops: a.SelfLoops, SkipPreprocessing: !a.Preprocess,
		Warn: func(text string) { _ = bridge.Warn(ctx, text) }, // if Python makes it an error, the job is cancelled
	}
}

type keyedGraph struct {
	Key   []bridge.Value `msgpack:"key"`
	Graph graphResult    `msgpack:"graph"`
}

type whyArgs struct {
	queryArgs `msgpack:",inline"`
	Key       []bridge.Value `msgpack:"key"`
	Source    bridge.ID      `msgpack:"source"`
	Target    bridge.ID      `msgpack:"target"`
}

func init() {
	onSource("extract", extractOne)
	onSource("extract_each", extractEach)
	onSource("why", func(ctx context.Context, src source.Source, a whyArgs) ([][]bridge.Value, error) {
		options, key := extract.Options{Options: a.options()}, convertValues[value.Value](a.Key)
		rows, err := extract.Why(ctx, src, a.Query, options, key, graph.ID(a.Source), graph.ID(a.Target))
		converted := make([][]bridge.Value, len(rows))
		for i, row := range rows {
			converted[i] = convertValues[bridge.Value](row)
		}
		return converted, err
	})
}

func extractOne(ctx context.Context, src source.Source, a extractArgs) (graphResult, error) {
	conversion := dedup.Options{Representation: a.Representation}
	if err := conversion.Check(); err != nil {
		return graphResult{}, err
	}
	g, err := extract.Graph(ctx, src, a.Query, a.extraction(ctx))
	if err != nil {
		return graphResult{}, err
	}
	return extractionResult(ctx, g, conversion)
}

// extractionResult converts a graph that has just been extracted. Its checksum is that from before the conversion.
func extractionResult(ctx context.Context, g *graph.Graph, conversion dedup.Options) (graphResult, error) {
	checksum := g.Checksum()
	result, err := graphOrError(dedup.Convert(ctx, g, conversion))
	result.Checksum = checksum
	return result, err
}

func extractEach(ctx context.Context, src source.Source, a extractArgs) (bridge.Nothing, error) {
	conversion := dedup.Options{Representation: a.Representation}
	if err := conversion.Check(); err != nil {
		return bridge.Nothing{}, err
	}
	return bridge.Nothing{}, extract.Each(ctx, src, a.Query, a.extraction(ctx), func(key []value.Value, g *graph.Graph) error {
		result, err := extractionResult(ctx, g, conversion)
		if err != nil {
			return err
		}
		return bridge.Yield(ctx, keyedGraph{Key: convertValues[bridge.Value](key), Graph: result})
	})
}
