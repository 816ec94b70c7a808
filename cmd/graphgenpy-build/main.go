// Command graphgenpy-build builds the native parts of the Python package, and its wheels. Run it in a checkout:
//
//	go run ./cmd/graphgenpy-build library   # the shared library, into python/graphgenpy/_lib
//	go run ./cmd/graphgenpy-build plugins   # the bundled WASM plugins, beside it
//	go run ./cmd/graphgenpy-build wheel     # a wheel with both for this machine, into dist
//	go run ./cmd/graphgenpy-build wheels    # the wheels for Linux and Windows, into dist
//
// pip reaches the first two through hatch_build.py.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
)

const targetNames = "library, plugins, wheel, wheels"

// platformVariable tells hatch_build.py for which platform to build a wheel.
const platformVariable = "GRAPHGEN_PLATFORM"

// build is where the native parts go, and what they are for.
type build struct {
	into     string
	platform platform
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("graphgenpy-build: ")
	into := flag.String("into", "python/graphgenpy/_lib", "the `folder` for the library and the plugins")
	tag := flag.String("platform", "", "the `tag` of the platform to build for, such as win_amd64, in place of this machine")
	flag.Parse()
	if _, err := os.Stat("pycore/cshim"); err != nil || flag.NArg() == 0 {
		log.Fatal("run it at the top of a checkout, with one or more of: ", targetNames)
	}
	chosen, err := platformTagged(*tag)
	if err != nil {
		log.Fatal(err)
	}
	b := build{into: *into, platform: chosen}
	targets := map[string]func() error{"library": b.library, "plugins": b.plugins, "wheel": chosen.wheel, "wheels": wheels}
	for _, name := range flag.Args() {
		if targets[name] == nil {
			log.Fatalf("there is no target %q; use one of %s", name, targetNames)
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

func (b build) compile(dir string, env []string, output, pkg string) error {
	output, err := filepath.Abs(filepath.Join(b.into, output))
	if err != nil {
		return err
	}
	return run(dir, env, "go", "build", "-buildmode=c-shared", "-buildvcs=false", "-trimpath", "-ldflags=-s -w", "-o", output, pkg)
}

func (b build) library() error {
	if err := b.compile(".", b.platform.environment(), b.platform.libraryName(), "./pycore/cshim"); err != nil {
		return fmt.Errorf("%w\nThe library needs Go 1.26 or later, and a C compiler", err)
	}
	if err := os.Remove(filepath.Join(b.into, "libgraphgen.h")); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// plugins builds each Go example as NAME.wasm.
func (b build) plugins() error {
	mains, err := filepath.Glob("plugins/go/examples/*/main.go")
	for _, file := range mains {
		dir := filepath.Dir(file)
		err = errors.Join(err, b.compile(dir, []string{"GOOS=wasip1", "GOARCH=wasm"}, "plugins/"+filepath.Base(dir)+".wasm", "."))
	}
	return err
}

// wheel leaves the packing to pip, which calls this command again for the native parts. It builds without installing, so
// pip does not mind that a wheel is for another machine.
func (p platform) wheel() error {
	python := "python3"
	if _, err := exec.LookPath(python); err != nil {
		python = "python"
	}
	return run(".", []string{platformVariable + "=" + p.tag}, python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", "dist", ".")
}

func wheels() error {
	if _, err := exec.LookPath("python-zig"); err != nil {
		return errors.New("these wheels need the command python-zig; run `pip install ziglang`, or `make wheels`")
	}
	for _, p := range platforms {
		if err := p.wheel(); err != nil {
			return err
		}
	}
	return nil
}
