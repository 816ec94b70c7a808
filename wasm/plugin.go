// Package wasm runs users' algorithms in a sandbox. A plugin is such an algorithm, as a WebAssembly module. Its bytes go
// into [Compile], and [Plugin.Run] then turns a graph into a [Result].
//
// A plugin can read the graph and its parameters, and nothing else: it has no files, network, environment or real clock.
// Its time, memory, stack and output are limited, and whatever it does wrong is a [fault.Plugin] error.
//
// The guest is the plugin's code, and the host is this package. The ABI is the functions that each may call in the other,
// which docs/plugins.md defines. An instance is a running copy of a plugin, with its own memory. A plugin either does all
// its work in one call of one instance, or is a vertex program, whose batches run on several instances at once.
package wasm

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"math"
	"runtime"
	"sync"

	"github.com/tetratelabs/wazero"

	"graphgen/core/fault"
	"graphgen/core/work"
	"graphgen/wasm/internal/guard"
)

const (
	abiVersion = 1
	hostModule = "graphgen"

	cachedPlugins = 16        // how many compiled plugins are kept
	cachedBytes   = 256 << 20 // and how much code they may have, besides the newest
)

// Plugin is a compiled module. It is safe for concurrent use.
type Plugin struct {
	runtime             wazero.Runtime
	compiled            wazero.CompiledModule
	cost                guard.Cost
	pages, tableEntries int64 // the size of the memory and of the tables that an instance starts with
	isVertexProgram     bool
	isInterpreted       bool
	hasInitializer      bool
}

var cache = struct {
	sync.Mutex
	plugins map[[sha256.Size]byte]*work.Lazy[*Plugin]
}{plugins: map[[sha256.Size]byte]*work.Lazy[*Plugin]{}}

// Compile checks a module, adds the code that enforces its limits, and compiles it. It keeps a few results, since a module
// written in Go takes a second or more to compile.
// Only the context's budget limits the memory that this takes.
func Compile(ctx context.Context, binary []byte) (*Plugin, error) {
	return CompileFor(ctx, binary, Options{Memory: math.MaxInt64})
}

// CompileFor is like [Compile], but it also keeps compiling within the memory limit of the run that will follow.
func CompileFor(ctx context.Context, binary []byte, options Options) (*Plugin, error) {
	defer work.Begin(ctx, "compiling the plugin", 0).End()
	limit := cmp.Or(options.Memory, DefaultMemory)
	return cached(sha256.Sum256(binary)).Get(ctx, func() (*Plugin, error) { return compile(ctx, binary, limit) })
}

// cached returns the cache's entry for a module. If it has to add one to a full cache, it drops others at random.
func cached(key [sha256.Size]byte) *work.Lazy[*Plugin] {
	cache.Lock()
	defer cache.Unlock()
	if cache.plugins[key] == nil {
		kept, bytes := 1, int64(0)
		for other, entry := range cache.plugins {
			kept++
			if p, isCompiled := entry.Peek(); isCompiled {
				bytes += p.cost.Code
			}
			if kept > cachedPlugins || bytes > cachedBytes {
				delete(cache.plugins, other)
			}
		}
		cache.plugins[key] = &work.Lazy[*Plugin]{}
	}
	return cache.plugins[key]
}

// unusable returns the error for a module that cannot be a plugin. The arguments give the reason.
func unusable(format string, args ...any) error {
	args = append(args, fault.NewPlugin)
	return fault.New(fault.Plugin, "cannot use the plugin: "+format+". %s makes one that builds as it should", args...)
}

func compile(ctx context.Context, binary []byte, limit int64) (*Plugin, error) {
	guarded, err := instrument(binary, limit)
	if err != nil {
		return nil, err
	}
	if err := work.Reserve(ctx, guarded.Compiling, "compiling the plugin"); err != nil {
		return nil, err
	}
	r, err := newRuntime(ctx, guarded.Imports)
	if err != nil {
		return nil, err
	}
	p := &Plugin{runtime: r, cost: guarded.Cost, pages: guarded.Pages, tableEntries: guarded.TableEntries, isInterpreted: isInterpreted()}
	// A plugin may still be running when it leaves the cache.
	runtime.AddCleanup(p, func(r wazero.Runtime) { _ = r.Close(context.Background()) }, r)
	defer dropGarbage(p.cost.Compiling)
	if err := work.Guard(func() (err error) {
		p.compiled, err = r.CompileModule(ctx, guarded.Binary)
		return err
	}); err != nil {
		return nil, unusable("it is not valid WebAssembly: %w", err)
	}
	return p, p.checkExports()
}

// instrument adds the guard's code to a module that can be compiled within a run's memory limit.
func instrument(binary []byte, limit int64) (*guard.Module, error) {
	if len(binary) > guard.MaxBytes {
		return nil, unusable("it is over %d MiB", guard.MaxBytes>>20)
	}
	most := min(limit, math.MaxInt64-compilerAllowance) + compilerAllowance
	guarded, err := guard.Instrument(binary, guard.Target{MostBytes: most, Interpreted: isInterpreted()})
	if errors.Is(err, guard.TooCostly{}) {
		return nil, overLimit("the plugin is too large or too complex: compiling it could take", limit)
	}
	if err != nil {
		return nil, unusable("%w", err)
	}
	return guarded, nil
}

// checkExports checks that the plugin exports what the ABI requires, and notes whether it is a vertex program.
func (p *Plugin) checkExports() error {
	exports := p.compiled.ExportedFunctions()
	has := func(name string, parameters, results int) bool {
		f := exports[name]
		return f != nil && len(f.ParamTypes()) == parameters && len(f.ResultTypes()) == results
	}
	p.isVertexProgram = has("graphgen_setup", 0, 0) && has("graphgen_compute", 3, 0)
	p.hasInitializer = exports["_initialize"] != nil
	switch {
	case !has("graphgen_abi", 0, 1) || p.compiled.ExportedMemories()["memory"] == nil:
		return unusable("it must export graphgen_abi and its memory")
	case !p.isVertexProgram && !has("graphgen_run", 0, 0):
		return unusable("it must export graphgen_run, or graphgen_setup and graphgen_compute")
	case exports["_start"] != nil && exports["_initialize"] == nil:
		return unusable("it is a command, not a library; build Go with -buildmode=c-shared")
	}
	return nil
}
