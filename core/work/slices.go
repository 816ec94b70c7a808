package work

import (
	"context"
	"sort"
	"unsafe"
)

// Make returns a zeroed slice of n elements, if the budget allows it.
func Make[T any](ctx context.Context, n int, what string) ([]T, error) {
	if err := Reserve(ctx, sizeOf[T](n), what); err != nil {
		return nil, err
	}
	s := allocate[T](n)
	AdviseHugePages(unsafe.Pointer(unsafe.SliceData(s)), Bytes(s))
	return s, nil
}

// Repeat returns a slice of n copies of a value, if the budget allows it.
func Repeat[T any](ctx context.Context, value T, n int, what string) ([]T, error) {
	s, err := Make[T](ctx, n, what)
	for i := range s {
		s[i] = value
	}
	return s, err
}

// Grow returns s with room for n more elements, if the budget allows it.
func Grow[T any](ctx context.Context, s []T, n int, what string) ([]T, error) {
	if cap(s)-len(s) >= n {
		return s, nil
	}
	grown, err := Make[T](ctx, max(len(s)+n, cap(s)+cap(s)/2), what)
	if err != nil {
		return s, err
	}
	return grown[:copy(grown, s)], nil
}

// Concat copies pieces into one new slice, if the budget allows it. Most of the time goes to touching new pages, which
// it does in parallel.
func Concat[T any](ctx context.Context, pieces [][]T, what string) ([]T, error) {
	starts := make([]int, len(pieces)+1)
	for i, piece := range pieces {
		starts[i+1] = starts[i] + len(piece)
	}
	whole, err := Make[T](ctx, starts[len(pieces)], what)
	if err != nil {
		return nil, err
	}
	return whole, For(ctx, len(whole), 1<<19, func(lo, hi int) error {
		for i := sort.SearchInts(starts, lo+1) - 1; lo < hi; i++ {
			lo += copy(whole[lo:hi], pieces[i][lo-starts[i]:])
		}
		return nil
	})
}

// Bytes returns the size of a slice's elements.
func Bytes[T any](s []T) int64 { return sizeOf[T](len(s)) }

func sizeOf[T any](n int) int64 {
	var element T
	return int64(n) * int64(unsafe.Sizeof(element))
}
