package ops

import (
	"context"

	"graphgen/core/graph"
	"graphgen/core/source"
	"graphgen/internal/spark"
	"graphgen/pycore/internal/bridge"
)

type sparkPlanArgs struct {
	queryArgs     `msgpack:",inline"`
	SelfLoops     bool `msgpack:"self_loops"`
	ExpandWindows bool `msgpack:"expand_windows"`
}

type sparkWeightArgs struct {
	weightArgs `msgpack:",inline"`
	Properties []string `msgpack:"properties"`
}

type shipArgs struct {
	PieceRows int `msgpack:"piece_rows"`
	SlabBits  int `msgpack:"slab_bits"`
}

type shipHeader struct {
	spark.Header `msgpack:",inline"`
	Nodes        nodesRef `msgpack:"nodes"`
}

// pairPiece is [spark.Pairs] on the wire.
type pairPiece struct {
	Table   string               `msgpack:"table"`
	Shares  string               `msgpack:"shares"`
	Sources bridge.Array[uint32] `msgpack:"sources"`
	Targets bridge.Array[uint32] `msgpack:"targets"`
	Covered bridge.Array[uint8]  `msgpack:"covered"`
	Values  []bridge.Column      `msgpack:"values"`
}

// slabPiece is [spark.Slabs] on the wire.
type slabPiece struct {
	Table   string               `msgpack:"table"`
	Sources bridge.Array[uint32] `msgpack:"sources"`
	Targets bridge.Array[uint32] `msgpack:"targets"`
	Bits    bridge.Array[uint8]  `msgpack:"bits"`
	Lengths bridge.Array[int64]  `msgpack:"lengths"`
}

func init() {
	bridge.Register("spark.plan", func(ctx context.Context, a sparkPlanArgs) (spark.Plan, error) {
		options := a.options()
		options.ExpandWindows = a.ExpandWindows
		return spark.NewPlan(ctx, hosted{source.Spark}, a.Query, options, a.SelfLoops)
	})
	bridge.Register("spark.weight_advice", func(_ context.Context, a sparkWeightArgs) (string, error) {
		return weightAdviceAmong(a.Weight, a.Properties), nil
	})
	onGraph("spark.ship", func(ctx context.Context, g *graph.Graph, a shipArgs) (bridge.Nothing, error) {
		return bridge.Nothing{}, spark.Ship(ctx, g, sparkReceiver{ctx, g.Nodes}, a.PieceRows, a.SlabBits)
	})
}

// sparkReceiver yields each piece of a graph to Python.
type sparkReceiver struct {
	ctx   context.Context
	nodes *graph.Nodes
}

func (r sparkReceiver) Header(h spark.Header) error {
	return bridge.Yield(r.ctx, shipHeader{Header: h, Nodes: bridge.NewRef(r.nodes)})
}

func (r sparkReceiver) Pairs(p *spark.Pairs) error {
	return bridge.Yield(r.ctx, pairPiece{
		Table: p.Table, Shares: p.Shares, Sources: p.Sources, Targets: p.Targets, Covered: p.Covered, Values: packColumns(p.Values),
	})
}

func (r sparkReceiver) Slabs(s spark.Slabs) error {
	return bridge.Yield(r.ctx, slabPiece{Table: "bitmaps", Sources: s.Sources, Targets: s.Targets, Bits: s.Bits, Lengths: s.Lengths})
}
