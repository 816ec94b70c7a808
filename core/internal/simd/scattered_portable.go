//go:build purego || !amd64

package simd

import "unsafe"

func prefetchAt(unsafe.Pointer, uintptr, []uint32) {}

func prefetchRows(unsafe.Pointer, []int64, []uint32) {}

func addQuarters(out, x []float64, pairs []uint32, stride, count int) bool {
	return addQuartersPortable(out, x, pairs, stride, count)
}
