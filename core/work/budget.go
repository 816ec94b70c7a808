package work

import (
	"context"
	"fmt"
	"runtime"
	"runtime/metrics"
	"sort"
	"sync"
	"unsafe"

	"graphgen/core/fault"
)

// freeShare is the part of the free memory that an operation may use by default. The rest is headroom for the
// collector, for small allocations and for the host process.
const freeShare = 0.7

// uncheckedBytes is how much an operation may take before the budget looks at what the machine has free.
const uncheckedBytes = 4 << 20

// budget bounds how much one operation adds to the heap. Nothing is handed back to it: when the sum of the requests
// passes the limit, it measures how much of that is still alive.
type budget struct {
	mu       sync.Mutex
	limit    int64 // the caller's; 0 for none
	allowed  int64 // the lower of limit and the share of free memory, once measured
	measured bool
	baseline int64 // the heap at the first request
	used     int64 // an upper bound on what the operation holds
}

type budgetKey struct{}

// WithBudget returns a context under which an operation may add limit bytes to the heap. It is never allowed more than
// a share of what the machine, its container or its address-space limit has free. A limit of 0 means just that share.
func WithBudget(ctx context.Context, limit int64) context.Context {
	return context.WithValue(ctx, budgetKey{}, &budget{limit: limit})
}

// Reserve asks for bytes that the caller is about to allocate, and returns a [fault.MemoryLimit] error if they do not
// fit. The phrase what is the subject of the message: "expanding 5,000 edges".
func Reserve(ctx context.Context, bytes int64, what string) error {
	b, ok := ctx.Value(budgetKey{}).(*budget)
	if !ok {
		b = &budget{}
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.measured {
		if b.limit == 0 && bytes < uncheckedBytes-b.used {
			b.used += bytes
			return nil
		}
		b.measured = true
		b.baseline = liveHeap()
		b.measure()
	}
	if bytes > b.allowed-b.used {
		runtime.GC() // earlier requests, and earlier operations, may be garbage by now
		b.used = min(b.used, max(liveHeap()-b.baseline, 0))
		b.measure()
	}
	if bytes > b.allowed-b.used {
		return b.refuse(bytes, what)
	}
	b.used += bytes
	return nil
}

// measure works out how much is allowed, from what the machine has free now.
func (b *budget) measure() {
	b.allowed = int64(freeShare * float64(freeMemory()+b.used))
	if b.limit > 0 {
		b.allowed = min(b.allowed, b.limit)
	}
}

func (b *budget) refuse(bytes int64, what string) error {
	needed, remedy := bytes, "free some memory"
	if bytes <= b.allowed {
		needed += b.used
	}
	if b.allowed == b.limit {
		remedy = fault.RaiseBudget.String()
	}
	err := fault.New(fault.MemoryLimit, "%s needs %s of memory, but %s is allowed. Keep the graph condensed "+
		"(algorithms and writers work on it as it is), narrow it with a filter, a weight threshold or %s, or %s",
		what, FormatBytes(needed), FormatBytes(b.allowed), fault.Subgraph, remedy)
	err.Needed, err.Allowed = needed, b.allowed
	return err
}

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

// FormatBytes writes a size for people: "1.5 GB".
func FormatBytes(bytes int64) string {
	size, unit := float64(bytes), "B"
	for _, next := range []string{"kB", "MB", "GB", "TB", "PB"} {
		if size < 1000 {
			break
		}
		size, unit = size/1000, next
	}
	if unit == "B" {
		return fmt.Sprintf("%d B", bytes)
	}
	return fmt.Sprintf("%.1f %s", size, unit)
}

// FormatCount writes a count for people: "4,999,950,000".
func FormatCount(n int64) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", FormatCount(n/1000), n%1000)
}

func metric(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
