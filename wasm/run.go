package wasm

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"graphgen/core/algo"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/value"
	vc "graphgen/core/vertexcentric"
	"graphgen/core/work"
)

// The limits on a run whose [Options] do not set them.
const (
	DefaultTimeout = 10 * time.Minute
	DefaultMemory  = 1 << 30 // bytes
)

const (
	maxOutput     = 1 << 20  // how many bytes a plugin may print
	instanceBytes = 64 << 20 // fewer instances run if each would have less memory than this
)

// Options are the parameters and limits of a run. The zero value is ready to use.
type Options struct {
	// Params are the values that the plugin can ask for by name. A number or a text is given as an id without a type.
	Params map[string]graph.ID

	// MaxSupersteps ends a vertex program after that many supersteps. By default it runs until every node has halted.
	MaxSupersteps int

	// Timeout is how long the run may take. The default is [DefaultTimeout].
	Timeout time.Duration

	// Memory is how many bytes all the instances may have together, with their stacks and tables. The default is [DefaultMemory].
	Memory int64
}

func (o Options) withDefaults() Options {
	o.Timeout = cmp.Or(o.Timeout, DefaultTimeout)
	o.Memory = cmp.Or(o.Memory, DefaultMemory)
	return o
}

// Column is a named value per node.
type Column struct {
	Name     string
	Values   []float64
	Integers bool // whether the plugin declared the values to be whole numbers
}

// Result is what a plugin returns. Names that start with "_" are left out.
type Result struct {
	Columns    []Column
	Scalars    map[string]float64
	Supersteps int
	Output     string // what it printed
}

// run is what the instances of one run share.
type run struct {
	*Plugin
	Options
	g                *graph.Graph
	linear, overhead atomic.Int64            // how many bytes of each kind they have together
	degrees          [2]work.Lazy[[]float64] // without weights and with

	mu     sync.Mutex
	output []byte
}

// Run runs the plugin on g.
func (p *Plugin) Run(ctx context.Context, g *graph.Graph, options Options) (*Result, error) {
	defer runtime.KeepAlive(p)
	options = options.withDefaults()
	timedOut := fault.New(fault.Plugin, "the plugin ran past its time limit of %s; if it needs longer, raise %s",
		options.Timeout, fault.Term("Timeout"))
	ctx, cancel := context.WithTimeoutCause(ctx, options.Timeout, timedOut)
	defer cancel()
	r := &run{Plugin: p, Options: options, g: g}
	result, err := r.execute(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		err = context.Cause(ctx)
	}
	if err != nil {
		return nil, err
	}
	result.Output = strings.ToValidUTF8(string(r.output), "\uFFFD")
	result.Columns = slices.DeleteFunc(result.Columns, func(c Column) bool { return strings.HasPrefix(c.Name, "_") })
	maps.DeleteFunc(result.Scalars, func(name string, _ float64) bool { return strings.HasPrefix(name, "_") })
	return result, nil
}

func (r *run) execute(ctx context.Context) (*Result, error) {
	defer work.Begin(ctx, "running the plugin", 0).End()
	if err := r.take(0, r.cost.Code, "the plugin's code takes"); err != nil {
		return nil, err
	}
	first, err := r.instantiate(ctx)
	if err != nil {
		return nil, err
	}
	if !r.isVertexProgram {
		defer first.close()
		_, err := first.callOnce(ctx, "graphgen_run")
		return &first.result, err
	}
	return r.runVertexProgram(ctx, first)
}

// runVertexProgram runs the program that the first instance has declared. It starts another instance whenever a worker
// finds none idle, and closes them all at the end.
func (r *run) runVertexProgram(ctx context.Context, first *instance) (*Result, error) {
	workers := int(min(int64(work.Threads(ctx)), max(r.Memory/instanceBytes, 1)))
	idle := make(chan *instance, workers)
	defer func() {
		for len(idle) > 0 {
			(<-idle).close()
		}
	}()
	idle <- first
	program, result := first.program, first.result
	if err := r.takeColumns(len(program.Columns) - freeColumns); err != nil {
		return nil, err
	}
	program.Compute = func(ctx context.Context, b *vc.Batch) (err error) {
		var in *instance
		select {
		case in = <-idle:
		default:
			if in, err = r.instantiate(ctx); err != nil {
				return err
			}
		}
		defer func() { idle <- in }()
		in.batch, in.walker = b, b.Walker
		_, err = in.call(ctx, in.compute, uint64(b.Superstep), uint64(b.First), uint64(b.Len()))
		return err
	}
	final, err := vc.Run(work.WithThreads(ctx, workers), r.g, program, r.MaxSupersteps)
	if err != nil {
		return nil, err
	}
	for k := range result.Columns {
		result.Columns[k].Values = final.Values[k]
	}
	for k, a := range program.Aggregators {
		result.Scalars[a.Name] = final.Aggregated[k]
	}
	result.Supersteps = final.Supersteps
	return &result, nil
}

func (r *run) outDegrees(ctx context.Context, weighted bool) ([]float64, error) {
	return r.degrees[value.BoolValue(weighted).Word].Get(ctx, func() (_ []float64, err error) {
		w := &graph.Weighted{Graph: r.g}
		if weighted {
			if w, err = r.g.Weighted("weight"); err != nil {
				return nil, err
			}
		}
		return algo.OutDegree(ctx, w)
	})
}

// Write captures what the plugin prints. It is called from within the plugin, and stops it at the limit.
func (r *run) Write(text []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.output)+len(text) > maxOutput {
		stop("the plugin printed over %d MiB, which is the limit on its output", maxOutput>>20)
	}
	r.output = append(r.output, text...)
	return len(text), nil
}
