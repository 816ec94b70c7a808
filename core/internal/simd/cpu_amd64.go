//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// These are variables so that the tests can turn them off, and so reach every version of a kernel on one machine.
var (
	hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT

	// AVX-512 is used only where it can count bits, which leaves out the older processors that slow down for it.
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F && cpu.X86.HasAVX512VPOPCNTDQ
)
