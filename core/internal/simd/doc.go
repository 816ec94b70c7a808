// Package simd holds the few inner loops that are worth writing with vector instructions.
//
// A kernel is one such loop. Each has a portable twin in plain Go, which defines its result and which the tests compare
// it with. On amd64 the processor is asked at run time whether it has AVX2 or AVX-512, and on arm64 NEON is always there.
// Every other machine runs the twins, and so does any build with the tag purego.
//
// Slices may have any length and any alignment. A kernel checks its bounds, and panics as its twin would.
//
// Go cannot preempt a goroutine inside assembly, so one call should take well under a millisecond.
package simd
