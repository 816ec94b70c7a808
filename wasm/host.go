package wasm

import (
	"context"
	"runtime"
	"strings"
	"sync"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
	"golang.org/x/sys/cpu"

	"graphgen/core/work"
	"graphgen/wasm/internal/guard"
)

// The limits on the arguments for which wazero's WASI allocates in proportion.
const (
	maxPathBytes     = 1 << 16
	maxSubscriptions = 1 << 12
)

// isInterpreted reports whether plugins must be interpreted, because wazero has no compiler for the processor or the system
// forbids new machine code. wazero would choose by itself, but not tell, and the two take memory in different ways.
var isInterpreted = sync.OnceValue(func() bool {
	if runtime.GOARCH == "amd64" && !cpu.X86.HasSSE41 {
		return true
	}
	ctx := context.Background()
	return work.Guard(func() error { return wazero.NewRuntimeWithConfig(ctx, wazero.NewRuntimeConfigCompiler()).Close(ctx) }) != nil
})

// newRuntime returns a runtime with the functions that a module imports, which find the calling instance in their context.
// Each plugin has its own, because a runtime never forgets the types of a module.
func newRuntime(ctx context.Context, imports []guard.Import) (wazero.Runtime, error) {
	config := wazero.NewRuntimeConfigCompiler()
	if isInterpreted() {
		config = wazero.NewRuntimeConfigInterpreter()
	}
	r := wazero.NewRuntimeWithConfig(ctx, config)
	if err := addImports(ctx, r, imports); err != nil {
		_ = r.Close(ctx)
		return nil, err
	}
	return r, nil
}

func addImports(ctx context.Context, r wazero.Runtime, imports []guard.Import) error {
	wasi, err := wasiFunctions()
	if err != nil {
		return err
	}
	builders := map[string]wazero.HostModuleBuilder{}
	for _, name := range []string{hostModule, guard.WASI, guard.HostModule} {
		builders[name] = r.NewHostModuleBuilder(name)
	}
	check.export(builders[guard.HostModule], guard.HostFunction)
	for _, i := range imports {
		if f, exists := abi[i.Name]; exists && i.Module == hostModule {
			f.export(builders[hostModule], i.Name)
		} else if f, exists := wasi[i.Name]; exists && i.Module == guard.WASI {
			exportLimited(builders[guard.WASI], f)
		} else {
			return unusable("it has the unknown import %s.%s", i.Module, i.Name)
		}
	}
	for _, builder := range builders {
		if _, err := builder.Instantiate(ctx); err != nil {
			return err
		}
	}
	return nil
}

// wasiFunctions returns wazero's WASI, by name. The runtime that describes them never runs them.
var wasiFunctions = sync.OnceValues(func() (map[string]api.FunctionDefinition, error) {
	ctx := context.Background()
	r := wazero.NewRuntimeWithConfig(ctx, wazero.NewRuntimeConfigInterpreter())
	compiled, err := wasi_snapshot_preview1.NewBuilder(r).Compile(ctx)
	if err != nil {
		return nil, err
	}
	return compiled.ExportedFunctions(), nil
})

// exportLimited exports a function of WASI behind a check of its arguments. wazero copies a path, and makes a record of
// each event that is waited for, before it finds that there are no files.
func exportLimited(builder wazero.HostModuleBuilder, f api.FunctionDefinition) {
	limits := map[int]uint32{}
	for i, name := range f.ParamNames() {
		if strings.HasSuffix(name, "path_len") {
			limits[i] = maxPathBytes
		} else if name == "nsubscriptions" {
			limits[i] = maxSubscriptions
		}
	}
	limited := func(ctx context.Context, caller api.Module, stack []uint64) {
		for i, limit := range limits {
			if given := uint32(stack[i]); given > limit {
				stop("the plugin passed %s %d as %s, where the limit is %d", f.Name(), given, f.ParamNames()[i], limit)
			}
		}
		f.GoFunction().(api.GoModuleFunction).Call(ctx, caller, stack)
	}
	builder.NewFunctionBuilder().WithGoModuleFunction(api.GoModuleFunc(limited), f.ParamTypes(), f.ResultTypes()).Export(f.Name())
}
