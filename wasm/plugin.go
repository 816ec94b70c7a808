// Package wasm runs users' algorithms as WebAssembly plugins, in a sandbox. A plugin can read the graph and its
// parameters, and nothing else: it has no files, network, environment or real clock. Its time, memory, stack and output
// are limited, and whatever it does wrong is a [fault.Plugin] error. docs/plugins.md defines the ABI.
package wasm

import (
	"context"
	"crypto/sha256"
	"runtime"
	"sync"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"

	"graphgen/core/fault"
	"graphgen/core/work"
	"graphgen/wasm/internal/guard"
)

const (
	abiVersion = 1
	hostModule = "graphgen"

	cachedPlugins = 16
	compilerBytes = 20 // that compiling takes, per byte of a guarded module
)

// Plugin is a compiled module. It is safe for concurrent use.
type Plugin struct {
	compiled            wazero.CompiledModule
	pages, tableEntries int64
	isVertexProgram     bool
}

// host is the one runtime. Its functions find the calling instance in their context.
var host = sync.OnceValues(func() (wazero.Runtime, error) {
	ctx := context.Background()
	r := wazero.NewRuntime(ctx)
	if _, err := wasi_snapshot_preview1.Instantiate(ctx, r); err != nil {
		return nil, err
	}
	for name, functions := range map[string]map[string]hostFunction{hostModule: abi, guard.HostModule: {guard.HostFunction: check}} {
		builder := r.NewHostModuleBuilder(name)
		for name, f := range functions {
			f.export(builder, name)
		}
		if _, err := builder.Instantiate(ctx); err != nil {
			return nil, err
		}
	}
	return r, nil
})

var cache = struct {
	sync.Mutex
	plugins map[[sha256.Size]byte]*work.Lazy[*Plugin]
}{plugins: map[[sha256.Size]byte]*work.Lazy[*Plugin]{}}

// Compile checks a module, guards it and compiles it. It keeps a few results, since a Go module takes a second or more.
func Compile(ctx context.Context, binary []byte) (*Plugin, error) {
	defer work.Begin(ctx, "compiling the plugin", 0).End()
	return cached(sha256.Sum256(binary)).Get(ctx, func() (*Plugin, error) { return compile(ctx, binary) })
}

func cached(key [sha256.Size]byte) *work.Lazy[*Plugin] {
	cache.Lock()
	defer cache.Unlock()
	if cache.plugins[key] == nil {
		for other := range cache.plugins {
			if len(cache.plugins) >= cachedPlugins {
				delete(cache.plugins, other)
			}
		}
		cache.plugins[key] = &work.Lazy[*Plugin]{}
	}
	return cache.plugins[key]
}

func unusable(format string, args ...any) error {
	return fault.New(fault.Plugin, "cannot use the plugin: "+format+". `graphgenpy plugin new` makes one that builds as it should", args...)
}

func compile(ctx context.Context, binary []byte) (*Plugin, error) {
	if len(binary) > guard.MaxBytes {
		return nil, unusable("it is over %d MiB", guard.MaxBytes>>20)
	}
	r, err := host()
	if err != nil {
		return nil, err
	}
	guarded, err := guard.Instrument(binary)
	if err != nil {
		return nil, unusable("%w", err)
	}
	for _, i := range guarded.Imports {
		if i[0] != hostModule && i[0] != guard.WASI || r.Module(i[0]).ExportedFunctionDefinitions()[i[1]] == nil {
			return nil, unusable("it has the unknown import %s.%s", i[0], i[1])
		}
	}
	if err := work.Reserve(ctx, compilerBytes*int64(len(guarded.Binary))+guarded.CompilerBytes, "compiling the plugin"); err != nil {
		return nil, err
	}
	p := &Plugin{pages: guarded.Pages, tableEntries: guarded.TableEntries}
	if err := work.Guard(func() (err error) {
		p.compiled, err = r.CompileModule(ctx, guarded.Binary)
		return err
	}); err != nil {
		return nil, unusable("it is not valid WebAssembly: %w", err)
	}
	// A plugin may still be running when it leaves the cache.
	runtime.AddCleanup(p, func(c wazero.CompiledModule) { _ = c.Close(context.Background()) }, p.compiled)
	return p, p.checkExports()
}

func (p *Plugin) checkExports() error {
	exports := p.compiled.ExportedFunctions()
	has := func(name string, parameters, results int) bool {
		f := exports[name]
		return f != nil && len(f.ParamTypes()) == parameters && len(f.ResultTypes()) == results
	}
	p.isVertexProgram = has("graphgen_setup", 0, 0) && has("graphgen_compute", 3, 0)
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
