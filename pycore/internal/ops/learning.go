package ops

import (
	"context"
	"fmt"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"graphgen/core/algo"
	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
)

// shapeArgs is the shape of the arrays that Python lends to an operation. The one for the result is called "result".
type shapeArgs struct {
	Rows    int `msgpack:"rows"`
	Columns int `msgpack:"columns"`
}

// lentArray returns the array that Python lends when it is asked for by name. Such arrays may take gigabytes, so they never cross.
func lentArray[T int64 | float64](ctx context.Context, name string, shape shapeArgs) algo.Array[T] {
	lend := func(use func([]T) error) error {
		var outcome error
		if err := bridge.Borrow(ctx, "array", name, func(values bridge.Lent[T]) {
			if len(values) != shape.Rows*shape.Columns {
				outcome = fault.New(fault.Argument, "the array %q does not have the shape that was given for it", name)
				return
			}
			outcome = use(values)
		}); err != nil {
			return err
		}
		return outcome
	}
	return algo.Array[T]{Rows: shape.Rows, Columns: shape.Columns, Lend: lend}
}

// manyIDs is a list of ids, which crosses as an array if they are all integers.
type manyIDs struct {
	list     []bridge.ID
	integers bridge.Column
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (m *manyIDs) DecodeMsgpack(dec *msgpack.Decoder) error {
	if code, err := dec.PeekCode(); err == nil && msgpcode.IsExt(code) {
		return m.integers.DecodeMsgpack(dec)
	}
	return dec.Decode(&m.list)
}

// find returns the nodes that have the ids. If some are missing, the error is that of the first.
func (m *manyIDs) find(ctx context.Context, g *graph.Graph) ([]uint32, error) {
	count, id := len(m.list), func(i int) graph.ID { return graph.ID(m.list[i]) }
	if keys := m.integers.Values; keys != nil {
		count, id = keys.Len(), func(i int) graph.ID { return graph.ID{Key: keys.At(i)} }
	}
	nodes, err := work.Make[uint32](ctx, count, "finding nodes")
	if err != nil {
		return nil, err
	}
	failures := make([]error, work.Ranges(count, csr.RowGrain))
	err = work.For(ctx, count, csr.RowGrain, func(lo, hi int) error {
		failure := &failures[lo/csr.RowGrain]
		for i := lo; i < hi && *failure == nil; i++ {
			nodes[i], *failure = g.Nodes.Find(id(i))
		}
		return nil
	})
	for _, failure := range failures {
		if failure != nil {
			return nil, failure
		}
	}
	return nodes, err
}

type propagateArgs struct {
	weightArgs `msgpack:",inline"`
	shapeArgs  `msgpack:",inline"`
	Hops       int                `msgpack:"hops"`
	Normalize  algo.Normalization `msgpack:"normalize"`
}

type fastRPArgs struct {
	weightArgs            `msgpack:",inline"`
	shapeArgs             `msgpack:",inline"`
	IterationWeights      []float64 `msgpack:"iteration_weights"`
	NormalizationStrength float64   `msgpack:"normalization_strength"`
	Seed                  uint64    `msgpack:"seed"`
}

type spectralArgs struct {
	weightArgs     `msgpack:",inline"`
	shapeArgs      `msgpack:",inline"`
	Regularization float64 `msgpack:"regularization"`
	Tol            float64 `msgpack:"tol"`
	MaxIter        int     `msgpack:"max_iter"`
}

type walkArgs struct {
	weightArgs `msgpack:",inline"`
	shapeArgs  `msgpack:",inline"`
	Nodes      *manyIDs `msgpack:"nodes"`
	P          float64  `msgpack:"p"`
	Q          float64  `msgpack:"q"`
	Seed       uint64   `msgpack:"seed"`
}

type sampleNeighborsArgs struct {
	weightArgs `msgpack:",inline"`
	Nodes      manyIDs `msgpack:"nodes"`
	Fanouts    []int   `msgpack:"fanouts"`
	Seed       uint64  `msgpack:"seed"`
}

type neighborSample struct {
	Nodes   bridge.Array[uint32] `msgpack:"nodes"`
	Sources bridge.Array[uint32] `msgpack:"sources"`
	Targets bridge.Array[uint32] `msgpack:"targets"`
}

type linkArgs struct {
	weightArgs `msgpack:",inline"`
	Sources    manyIDs         `msgpack:"sources"`
	Targets    manyIDs         `msgpack:"targets"`
	Measure    algo.Similarity `msgpack:"measure"`
	CountLoops bool            `msgpack:"count_loops"`
}

func init() {
	onWeighted("propagate", func(ctx context.Context, w *graph.Weighted, a propagateArgs) (bridge.Nothing, error) {
		features, out := lentArray[float64](ctx, "features", a.shapeArgs), lentArray[float64](ctx, "result", a.shapeArgs)
		return bridge.Nothing{}, algo.Propagate(ctx, w, features, out, a.Hops, a.Normalize)
	})
	onWeighted("fastrp", func(ctx context.Context, w *graph.Weighted, a fastRPArgs) (bridge.Nothing, error) {
		options := algo.FastRPOptions{IterationWeights: a.IterationWeights, NormalizationStrength: a.NormalizationStrength, Seed: a.Seed}
		return bridge.Nothing{}, algo.FastRP(ctx, w, lentArray[float64](ctx, "result", a.shapeArgs), options)
	})
	onWeighted("spectral_embedding", embedSpectrally)
	onWeighted("random_walks", walkRandomly)
	onWeighted("sample_neighbors", sampleNeighbors)
	onWeighted("link_scores", scoreLinks)
}

// embedSpectrally warns if components have taken up columns, since those are seldom what the user was after.
func embedSpectrally(ctx context.Context, w *graph.Weighted, a spectralArgs) (bridge.Nothing, error) {
	options := algo.SpectralOptions{Regularization: a.Regularization, Tol: a.Tol, MaxIter: a.MaxIter}
	components, err := algo.SpectralEmbedding(ctx, w, lentArray[float64](ctx, "result", a.shapeArgs), options)
	if err != nil || components <= 1 {
		return bridge.Nothing{}, err
	}
	const advice = "the graph has %s components with edges, so %d of the embedding's %d columns will only tell those apart. " +
		"Embed largest_component() instead, or connect the graph with a small weight, such as regularization=1."
	text := fmt.Sprintf(advice, work.FormatCount(int64(components)), min(components-1, a.Columns), a.Columns)
	survey, err := w.Survey(ctx)
	if err != nil {
		return bridge.Nothing{}, err
	}
	if survey.HasZero {
		text += " An edge that weighs 0 joins nothing here, so drop those with filter_edges() before you call largest_component()."
	}
	return bridge.Nothing{}, bridge.Warn(ctx, text)
}

func walkRandomly(ctx context.Context, w *graph.Weighted, a walkArgs) (_ bridge.Nothing, err error) {
	options := algo.WalkOptions{P: a.P, Q: a.Q, Seed: a.Seed}
	if a.Nodes != nil {
		if options.Starts, err = a.Nodes.find(ctx, w.Graph); err != nil {
			return bridge.Nothing{}, err
		}
	}
	return bridge.Nothing{}, algo.RandomWalks(ctx, w, lentArray[int64](ctx, "result", a.shapeArgs), options)
}

func sampleNeighbors(ctx context.Context, w *graph.Weighted, a sampleNeighborsArgs) (neighborSample, error) {
	seeds, err := a.Nodes.find(ctx, w.Graph)
	if err != nil {
		return neighborSample{}, err
	}
	sample, err := algo.SampleNeighbors(ctx, w, seeds, a.Fanouts, a.Seed)
	return neighborSample{Nodes: sample.Nodes, Sources: sample.Sources, Targets: sample.Targets}, err
}

func scoreLinks(ctx context.Context, w *graph.Weighted, a linkArgs) (bridge.Array[float64], error) {
	sources, err := a.Sources.find(ctx, w.Graph)
	if err != nil {
		return nil, err
	}
	targets, err := a.Targets.find(ctx, w.Graph)
	if err != nil {
		return nil, err
	}
	return algo.LinkScores(ctx, w, sources, targets, algo.LinkOptions{Measure: a.Measure, CountLoops: a.CountLoops})
}
