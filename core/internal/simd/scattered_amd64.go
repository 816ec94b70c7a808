//go:build !purego

package simd

import "unsafe"

//go:noescape
func prefetchAt(base unsafe.Pointer, size uintptr, indexes []uint32)

//go:noescape
func prefetchRows(entries unsafe.Pointer, offsets []int64, rows []uint32)

// addQuarters returns false if a pair is out of range.
//
//go:noescape
func addQuarters(out, x []float64, pairs []uint32, stride, count int) bool
