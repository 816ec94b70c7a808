// Package plugins holds the guest SDKs and an example in each language, and hands them out as a folder that builds by
// itself.
package plugins

import (
	"embed"
	"io/fs"
	"path"
	"strings"

	"graphgen/core/fault"
)

//go:embed go/graphgen go/examples/pagerank/main.go
//go:embed c/graphgen.h c/plugin.c c/Makefile
//go:embed rust/Cargo.toml rust/.cargo/config.toml rust/src rust/graphgen/Cargo.toml rust/graphgen/src
var sources embed.FS

var commands = map[string]string{
	"go":   "GOOS=wasip1 GOARCH=wasm go build -buildmode=c-shared -o plugin.wasm .",
	"rust": "cargo build --release  # makes target/wasm32-unknown-unknown/release/plugin.wasm",
	"c":    "make  # makes plugin.wasm, with clang and lld",
}

// Starter returns the files of a new plugin by relative path, and the command that builds it.
func Starter(language string) (files map[string]string, command string, err error) {
	if command = commands[language]; command == "" {
		return nil, "", fault.New(fault.Argument, "there is no SDK for %q; use go, rust or c", language)
	}
	files = map[string]string{"README.md": "A GraphGen plugin. Build it with\n\n    " + command +
		"\n\nand run it with `g.run(gg.Plugin(path))`, or `graphgenpy run PATH SNAPSHOT`.\n"}
	if language == "go" {
		files["go.mod"] = "module plugin.local\n\ngo 1.24\n"
	}
	err = fs.WalkDir(sources, language, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := sources.ReadFile(name)
		if name = strings.TrimPrefix(name, language+"/"); path.Base(name) == "main.go" {
			name = "main.go"
		}
		files[name] = strings.ReplaceAll(string(text), "graphgen/plugins/go/", "plugin.local/")
		return err
	})
	return files, command, err
}
