package work

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync"
	"time"

	"graphgen/core/fault"
)

// freeShare is the part of the free memory that an operation may use by default. The rest is headroom for the
// collector, for small allocations and for the host process.
const freeShare = 0.7

// uncheckedBytes is how much an operation may take before the budget looks at what the machine has free, and at what
// other operations hold.
const uncheckedBytes = 4 << 20

// Budget bounds how much memory one operation adds to the process. Nothing on the heap is handed back to it: when the sum
// of the requests passes the limit, it measures how much of that is still alive.
//
// Between [Budget.Enter] and [Budget.Leave] it also takes account of the other budgets that have been entered.
type Budget struct {
	limit int64 // the caller's; 0 for none

	// The ledger's lock guards all that follows.
	heap    int64 // an upper bound on what the operation holds on the heap
	outside int64 // what it holds elsewhere
	asked   int64 // the sum of its requests

	measured    bool
	baseline    int64 // the heap without the operation
	share       int64 // how much of the machine's memory it may have
	othersAsked int64 // the sum of all other budgets' requests when share was measured

	// Memory that has been granted shows in no measurement until it is allocated, or for the machine, written to.
	latest   int64     // the last request for the heap
	burst    int64     // the sum of the last run of requests that came in quick succession
	latestAt time.Time // when the last one came

	turn
	watch
}

type budgetKey struct{}

// NewBudget returns the budget that [WithBudget] would put in a context, for a caller that will enter it.
func NewBudget(limit int64) *Budget { return &Budget{limit: limit} }

// Limit returns what [NewBudget] was given.
func (b *Budget) Limit() int64 { return b.limit }

// Context returns a context whose operations ask b.
func (b *Budget) Context(ctx context.Context) context.Context {
	return context.WithValue(ctx, budgetKey{}, b)
}

// WithBudget returns a context under which an operation may add limit bytes to the heap. It is never allowed more than
// a share of what the machine, its container or its address-space limit has free. A limit of 0 means just that share.
func WithBudget(ctx context.Context, limit int64) context.Context {
	return NewBudget(limit).Context(ctx)
}

func budgetOf(ctx context.Context) *Budget {
	if b, ok := ctx.Value(budgetKey{}).(*Budget); ok {
		return b
	}
	return &Budget{}
}

// Reserve asks for bytes that the caller is about to allocate, and returns a [fault.MemoryLimit] error if they do not
// fit. The phrase what is the subject of the message: "expanding 5,000 edges".
func Reserve(ctx context.Context, bytes int64, what string) error {
	b := budgetOf(ctx)
	ledger.Lock()
	defer ledger.Unlock()
	if err := b.admit(ctx, bytes, what); err != nil {
		return err
	}
	now := time.Now()
	if now.Sub(b.latestAt) > time.Second {
		b.burst = 0
	}
	b.heap += bytes
	b.burst += bytes
	ledger.unreturned += bytes
	b.latest, b.latestAt = bytes, now
	return nil
}

// Hold is [Reserve] for memory outside Go's heap, such as a mapping or the objects of a host language. The budget cannot
// measure that, so it counts until release is called. Calling release again does nothing.
func Hold(ctx context.Context, bytes int64, what string) (release func(), err error) {
	b := budgetOf(ctx)
	ledger.Lock()
	defer ledger.Unlock()
	if err := b.admit(ctx, bytes, what); err != nil {
		return nil, err
	}
	b.outside += bytes
	if bytes >= largeBytes && ledger.unreturned+b.outside > b.allowed() {
		debug.FreeOSMemory() // the room may be garbage of this operation or an earlier one, which only the heap could use
		ledger.unreturned = b.heap
	}
	return sync.OnceFunc(func() {
		ledger.Lock()
		defer ledger.Unlock()
		b.outside -= bytes
	}), nil
}

// admit returns nil once there is room for a request, which the caller then adds to what b holds.
func (b *Budget) admit(ctx context.Context, bytes int64, what string) error {
	if b.measured || b.limit > 0 || bytes >= uncheckedBytes-b.used() {
		if !b.fitsAlone(bytes) {
			b.crowdedOut = b.disturbed && bytes <= b.allowed()-b.outside // the others' memory may have been taken for its own
			return b.refuse(bytes, what)
		}
		if err := b.awaitTurn(ctx, bytes, what); err != nil {
			return err
		}
	}
	b.asked += bytes
	ledger.asked += bytes
	return nil
}

func (b *Budget) used() int64 { return b.heap + b.outside }

func (b *Budget) allowed() int64 {
	if b.limit > 0 {
		return min(b.limit, b.share)
	}
	return b.share
}

// fitsAlone reports whether the operation can have bytes more, whatever others hold.
func (b *Budget) fitsAlone(bytes int64) bool {
	if !b.measured {
		b.measured = true
		b.setBaseline()
		b.measureShare()
	} else if ledger.asked-b.asked-b.othersAsked > uncheckedBytes {
		b.disturbed = true
		b.measureShare()
	}
	if bytes > b.allowed()-b.used() {
		b.collect() // earlier requests, and earlier operations, may be garbage by now
		b.measureShare()
	}
	return bytes <= b.allowed()-b.used()
}

// measureShare works out the budget's share, from what the machine has free now.
func (b *Budget) measureShare() {
	b.share = int64(freeShare * float64(freeMemory()+b.used()))
	b.othersAsked = ledger.asked - b.asked
}

// collect runs the collector, corrects what each budget is taken to hold, and returns the size of the heap.
func (b *Budget) collect() int64 {
	runtime.GC()
	live := liveHeap()
	b.heap = max(min(b.heap, live-b.baseline), b.grownUnasked(live), 0)
	for _, other := range ledger.entered {
		if other != b && other.measured {
			other.heap = min(other.heap, max(live-other.baseline, 0)+other.unallocated())
		}
	}
	return live
}

func (b *Budget) refuse(bytes int64, what string) error {
	needed, remedy := bytes, "free some memory"
	if bytes <= b.allowed() {
		needed += b.used()
	}
	if b.allowed() == b.limit {
		remedy = fault.RaiseBudget.String()
	}
	err := fault.New(fault.MemoryLimit, "%s needs %s of memory, but %s is allowed. Keep the graph condensed "+
		"(algorithms and writers work on it as it is), narrow it with a filter, a weight threshold or %s, or %s",
		what, FormatBytes(needed), FormatBytes(b.allowed()), fault.Subgraph, remedy)
	err.Needed, err.Allowed = needed, b.allowed()
	return err
}
