package ops

import (
	"context"

	"graphgen/core/graph"
	"graphgen/pycore/internal/bridge"
)

// weightArgs names the edge property that an operation reads as the weight. It is empty for none.
type weightArgs struct {
	Weight string `msgpack:"weight"`
}

func (a weightArgs) weightName() string { return a.Weight }

// onWeighted is onGraph for an operation whose arguments embed weightArgs.
func onWeighted[Args interface{ weightName() string }, Result any](
	name string, run func(context.Context, *graph.Weighted, Args) (Result, error),
) {
	onGraph(name, func(ctx context.Context, g *graph.Graph, a Args) (result Result, err error) {
		w, err := weighted(ctx, g, a.weightName())
		if err != nil {
			return result, err
		}
		return run(ctx, w, a)
	})
}

// weighted returns the graph with the named weights, and warns if it has none of that name.
func weighted(ctx context.Context, g *graph.Graph, name string) (*graph.Weighted, error) {
	if advice := weightAdvice(g, name); advice != "" {
		if err := bridge.Warn(ctx, advice); err != nil {
			return nil, err
		}
	}
	return g.Weighted(name)
}

type surveyResult struct {
	HasNaN      bool    `msgpack:"nan"`
	HasNegative bool    `msgpack:"negative"`
	HasZero     bool    `msgpack:"zero"`
	HasPositive bool    `msgpack:"positive"`
	Smallest    float64 `msgpack:"smallest"`
	Largest     float64 `msgpack:"largest"`
}

func init() {
	onWeighted("survey_weights", func(ctx context.Context, w *graph.Weighted, _ weightArgs) (surveyResult, error) {
		survey, err := w.Survey(ctx)
		return surveyResult(survey), err
	})
}
