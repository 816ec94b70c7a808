package wasm

import (
	"context"
	"errors"
	"strings"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"

	"graphgen/core/fault"
	vc "graphgen/core/vertexcentric"
	"graphgen/wasm/internal/guard"
	"graphgen/wasm/internal/linear"
)

// instance is one copy of a plugin. It serves one goroutine at a time.
type instance struct {
	*run
	module       api.Module
	memory       guestMemory
	releases     []func()     // these tell the budget that the memory is free again
	compute      api.Function // of a vertex program; it keeps its stack from one batch to the next
	tableEntries int64
	stackGrant   int64 // how large the stack may get, by the guard's count, before the guest asks again

	walker  *vc.Walker
	batch   *vc.Batch // outside graphgen_compute, nil
	program vc.Program
	result  Result
}

type instanceKey struct{}

// stop ends the plugin from within a host function. wazero turns the panic into the error of the call.
func stop(format string, args ...any) { panic(fault.New(fault.Plugin, format, args...)) }

// must ends the plugin from within a host function, if there is an error.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (r *run) instantiate(ctx context.Context) (*instance, error) {
	in := &instance{run: r, memory: guestMemory{linear.New(int(min(r.Memory, maxLinearBytes)))}, walker: &vc.Walker{Graph: r.g}}
	in.result.Scalars = map[string]float64{}
	for _, step := range []func(context.Context) error{in.allocate, in.start, in.setUp} {
		if err := step(ctx); err != nil {
			in.close()
			return nil, err
		}
	}
	return in, nil
}

// allocate counts what an instance starts with, and makes its first pages.
func (in *instance) allocate(ctx context.Context) error {
	if err := in.growMemory(ctx, in.pages); err != nil {
		return err
	}
	if err := in.growTables(ctx, in.run.tableEntries); err != nil {
		return err
	}
	if err := in.takeHeap(ctx, in.cost.Instance+in.stackBytes(0), "the plugin's instances take"); err != nil {
		return err
	}
	_, err := in.memory.grow(in.pages * pageBytes)
	return err
}

// start makes wazero's instance, which runs the module's start function.
func (in *instance) start(ctx context.Context) (err error) {
	// wazero's defaults give no files or environment, a false clock and a fixed random stream.
	config := wazero.NewModuleConfig().WithName("").WithStdout(in.run).WithStderr(in.run).WithStartFunctions()
	var now int64 // sleeping must move the false clock on, or a guest that waits for some time would loop until then
	const nanosPerReading = 1000
	config = config.WithNanosleep(func(nanos int64) { now += nanos })
	config = config.WithNanotime(func() int64 {
		now += nanosPerReading
		return now
	}, nanosPerReading)
	ctx = experimental.WithMemoryAllocator(context.WithValue(ctx, instanceKey{}, in), in.memory)
	defer in.dropStack()
	in.module, err = in.runtime.InstantiateModule(ctx, in.compiled, config)
	return in.explain(err)
}

// setUp checks the plugin's ABI version, and lets a vertex program declare its columns, aggregators and gather.
func (in *instance) setUp(ctx context.Context) error {
	if in.hasInitializer {
		if _, err := in.callOnce(ctx, "_initialize"); err != nil {
			return err
		}
	}
	results, err := in.callOnce(ctx, "graphgen_abi")
	if err != nil {
		return err
	}
	if version := uint32(results[0]); version != abiVersion {
		return unusable("it was built for ABI version %d, and this release has version %d", version, abiVersion)
	}
	if !in.isVertexProgram {
		return nil
	}
	in.compute = in.module.ExportedFunction("graphgen_compute")
	_, err = in.callOnce(ctx, "graphgen_setup")
	return err
}

func (in *instance) close() {
	if in.module != nil {
		_ = in.module.Close(context.Background())
	}
	in.module, in.compute = nil, nil
	in.memory.Memory.Free() // not guestMemory.Free, which does nothing
	for _, release := range in.releases {
		release()
	}
}

func (in *instance) call(ctx context.Context, f api.Function, args ...uint64) ([]uint64, error) {
	results, err := f.Call(context.WithValue(ctx, instanceKey{}, in), args...)
	return results, in.explain(err)
}

// callOnce calls an exported function that will not be called again.
func (in *instance) callOnce(ctx context.Context, name string) ([]uint64, error) {
	defer in.dropStack()
	return in.call(ctx, in.module.ExportedFunction(name))
}

// explain finds the cause of a failed call. A guest's panic shows only as a trap, with the reason in what it printed.
func (r *run) explain(err error) error {
	if cause, ok := errors.AsType[*fault.Error](err); ok {
		return cause
	}
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	cause, _, _ := strings.Cut(err.Error(), "\n")
	if strings.HasSuffix(cause, "stack overflow") {
		return errTooDeep
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	const shownBytes = 1000
	printed := string(r.output)
	if at := max(strings.LastIndex(printed, "panic: "), strings.LastIndex(printed, "fatal error: ")); at >= 0 {
		printed = printed[at:min(at+shownBytes, len(printed))]
	}
	printed = strings.ToValidUTF8(printed[max(len(printed)-shownBytes, 0):], "")
	if printed != "" {
		printed = ". It printed:\n" + printed
	}
	return fault.New(fault.Plugin, "the plugin stopped at a trap (%s)%s", cause, printed)
}

// check is the function that the code added by package guard calls. Every host function first checks
// whether the run was cancelled or has timed out, so running out of fuel needs no case here.
var check = hostFunction{"ii:i", func(c call) uint64 {
	switch amount := int64(c.u32(1)); c.u32(0) {
	case guard.GrowStack:
		return uint64(must(c.growStack(c.ctx, -int64(int32(amount)))))
	case guard.GrowMemory:
		must(0, c.growMemory(c.ctx, amount))
	case guard.GrowTable:
		must(0, c.growTables(c.ctx, amount))
	}
	return guard.Fuel
}}
