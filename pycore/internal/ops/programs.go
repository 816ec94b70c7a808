package ops

import (
	"context"
	"time"

	"graphgen/core/graph"
	"graphgen/core/value"
	vc "graphgen/core/vertexcentric"
	"graphgen/plugins"
	"graphgen/pycore/internal/bridge"
	"graphgen/wasm"
)

type pluginArgs struct {
	Module        []byte               `msgpack:"module"`
	Params        map[string]bridge.ID `msgpack:"params"`
	MaxSupersteps int                  `msgpack:"max_supersteps"`
	Timeout       float64              `msgpack:"timeout"`
	Memory        int64                `msgpack:"memory"`
}

type programColumn struct {
	Name     string                `msgpack:"name"`
	Values   bridge.Array[float64] `msgpack:"values"`
	Integers bool                  `msgpack:"integers"`
}

type programResult struct {
	Nodes      nodesRef           `msgpack:"nodes"`
	Columns    []programColumn    `msgpack:"columns"`
	Scalars    map[string]float64 `msgpack:"scalars"`
	Supersteps int                `msgpack:"supersteps"`
	Output     string             `msgpack:"output"`
}

type vertexArgs struct {
	Columns       []string        `msgpack:"columns"`
	Aggregators   []vc.Aggregator `msgpack:"aggregators"`
	Gather        vc.Gather       `msgpack:"gather"`
	MaxSupersteps int             `msgpack:"max_supersteps"`
}

// superstep goes to Python, and comes back with its values, votes and aggregates changed.
type superstep struct {
	Number     int                     `msgpack:"number"`
	Values     []bridge.Array[float64] `msgpack:"values"`
	Halted     bridge.Array[uint8]     `msgpack:"halted"`
	Gathered   bridge.Array[float64]   `msgpack:"gathered"`
	Aggregates bridge.Array[float64]   `msgpack:"aggregates"`
}

type rowArgs struct {
	Row      uint32 `msgpack:"row"`
	Incoming bool   `msgpack:"incoming"`
}

type starterRequest struct {
	Language string `msgpack:"language"`
}

func init() {
	onGraph("run_plugin", runPlugin)
	onGraph("run_vertex_program", runVertexProgram)
	onGraph("neighbor_rows", func(ctx context.Context, g *graph.Graph, a rowArgs) (_ bridge.Array[uint32], err error) {
		if a.Incoming {
			if g, err = g.Reverse(ctx); err != nil {
				return nil, err
			}
		}
		return g.Neighbors(a.Row), nil
	})
	bridge.Register("plugin_starter", func(_ context.Context, r starterRequest) ([]any, error) {
		files, command, err := plugins.Starter(r.Language)
		return []any{files, command}, err
	})
}

func runPlugin(ctx context.Context, g *graph.Graph, a pluginArgs) (result programResult, err error) {
	options := wasm.Options{
		Params: map[string]graph.ID{}, MaxSupersteps: a.MaxSupersteps, Timeout: time.Duration(a.Timeout * float64(time.Second)), Memory: a.Memory,
	}
	for name, id := range a.Params {
		options.Params[name] = graph.ID(id)
	}
	plugin, err := wasm.CompileFor(ctx, a.Module, options)
	if err != nil {
		return result, err
	}
	r, err := plugin.Run(ctx, g, options)
	if err != nil {
		return result, err
	}
	result = programResult{Nodes: bridge.NewRef(g.Nodes), Scalars: r.Scalars, Supersteps: r.Supersteps, Output: r.Output}
	for _, c := range r.Columns {
		result.Columns = append(result.Columns, programColumn{Name: c.Name, Values: c.Values, Integers: c.Integers})
	}
	return result, nil
}

// runVertexProgram returns nothing, since Python has seen the last state of everything.
func runVertexProgram(ctx context.Context, g *graph.Graph, a vertexArgs) (bridge.Nothing, error) {
	p := vc.Program{Columns: a.Columns, Aggregators: a.Aggregators, Gather: a.Gather, OneBatch: true}
	p.Compute = func(ctx context.Context, b *vc.Batch) error {
		step := superstep{Number: b.Superstep, Halted: make([]uint8, b.Len()), Gathered: b.Gathered, Aggregates: b.Aggregated}
		for _, values := range b.Values {
			step.Values = append(step.Values, values)
		}
		for i, halted := range b.Halted {
			step.Halted[i] = uint8(value.BoolValue(halted).Word)
		}
		step, err := bridge.Ask[superstep](ctx, "superstep", step)
		for k, values := range step.Values {
			copy(b.Values[k], values)
		}
		for i, vote := range step.Halted {
			b.Halted[i] = vote != 0
		}
		copy(b.Partials, step.Aggregates)
		return err
	}
	_, err := vc.Run(ctx, g, p, a.MaxSupersteps)
	return bridge.Nothing{}, err
}
