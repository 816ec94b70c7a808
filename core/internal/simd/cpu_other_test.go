//go:build purego || !amd64

package simd

import "runtime"

// instructionSets yields once, because this build has one version of each kernel.
func instructionSets(yield func(name string) bool) { yield(runtime.GOARCH) }
