// Command graphgenpy-build builds the native parts of the Python package, and its wheel. Run it in a checkout:
//
//	go run ./cmd/graphgenpy-build library   # the shared library, into python/graphgenpy/_lib
//	go run ./cmd/graphgenpy-build plugins   # the bundled WASM plugins, beside it
//	go run ./cmd/graphgenpy-build wheel     # a wheel with both, into dist
//
// pip reaches the first two through hatch_build.py.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

const libDir = "python/graphgenpy/_lib"

var targets = map[string]func() error{"library": library, "plugins": plugins, "wheel": wheel}

func main() {
	log.SetFlags(0)
	log.SetPrefix("graphgenpy-build: ")
	if _, err := os.Stat("pycore/cshim"); err != nil || len(os.Args) < 2 {
		log.Fatal("run it at the top of a checkout, with one or more of: library, plugins, wheel")
	}
	for _, name := range os.Args[1:] {
		if targets[name] == nil {
			log.Fatalf("there is no target %q; use library, plugins or wheel", name)
		}
		if err := targets[name](); err != nil {
			log.Fatal(err)
		}
	}
}

func run(dir string, env []string, name string, args ...string) error {
	command := exec.CommandContext(context.Background(), name, args...)
	command.Dir, command.Env, command.Stdout, command.Stderr = dir, append(os.Environ(), env...), os.Stdout, os.Stderr
	if err := command.Run(); err != nil {
		return fmt.Errorf("%s: %w", command, err)
	}
	return nil
}

func goBuild(dir string, env []string, output, pkg string) error {
	output, err := filepath.Abs(filepath.Join(libDir, output))
	if err != nil {
		return err
	}
	return run(dir, env, "go", "build", "-buildmode=c-shared", "-buildvcs=false", "-ldflags=-s -w", "-o", output, pkg)
}

func library() error {
	suffix, ok := map[string]string{"darwin": ".dylib", "windows": ".dll"}[runtime.GOOS]
	if !ok {
		suffix = ".so"
	}
	if err := goBuild(".", []string{"CGO_ENABLED=1"}, "libgraphgen"+suffix, "./pycore/cshim"); err != nil {
		return fmt.Errorf("%w\nThe library needs Go 1.26 or later, and a C compiler", err)
	}
	if err := os.Remove(filepath.Join(libDir, "libgraphgen.h")); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// plugins builds each Go example as NAME.wasm.
func plugins() error {
	mains, err := filepath.Glob("plugins/go/examples/*/main.go")
	for _, file := range mains {
		dir := filepath.Dir(file)
		err = errors.Join(err, goBuild(dir, []string{"GOOS=wasip1", "GOARCH=wasm"}, "plugins/"+filepath.Base(dir)+".wasm", "."))
	}
	return err
}

// wheel leaves the packing to pip, which calls this command again for the native parts.
func wheel() error {
	python := "python3"
	if _, err := exec.LookPath(python); err != nil {
		python = "python"
	}
	return run(".", nil, python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", ".")
}
