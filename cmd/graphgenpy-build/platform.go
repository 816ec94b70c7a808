package main

import (
	"fmt"
	"runtime"
	"strings"
)

// platform is a kind of machine for which the library can be built.
type platform struct {
	tag       string // of its wheel; empty for this machine
	os, arch  string // as Go names them
	zigTarget string
}

// platforms are those whose wheels any machine can build. Zig's C compiler brings each one's headers, and links against
// the version of glibc that the target names, however new this machine's is.
var platforms = []platform{
	{tag: "manylinux_2_17_x86_64", os: "linux", arch: "amd64", zigTarget: "x86_64-linux-gnu.2.17"},
	{tag: "manylinux_2_17_aarch64", os: "linux", arch: "arm64", zigTarget: "aarch64-linux-gnu.2.17"},
	{tag: "win_amd64", os: "windows", arch: "amd64", zigTarget: "x86_64-windows-gnu"},
}

func platformTagged(tag string) (platform, error) {
	if tag == "" {
		return platform{os: runtime.GOOS, arch: runtime.GOARCH}, nil
	}
	var tags []string
	for _, p := range platforms {
		if p.tag == tag {
			return p, nil
		}
		tags = append(tags, p.tag)
	}
	return platform{}, fmt.Errorf("there is no platform %q; use one of %s", tag, strings.Join(tags, ", "))
}

// environment returns the variables under which Go builds the library. python-zig comes with the Python package ziglang.
func (p platform) environment() []string {
	if p.zigTarget == "" {
		return []string{"CGO_ENABLED=1"}
	}
	return []string{"CGO_ENABLED=1", "GOOS=" + p.os, "GOARCH=" + p.arch, "CC=python-zig cc -target " + p.zigTarget}
}

func (p platform) libraryName() string {
	switch p.os {
	case "darwin":
		return "libgraphgen.dylib"
	case "windows":
		return "libgraphgen.dll"
	default:
		return "libgraphgen.so"
	}
}
