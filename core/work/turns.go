package work

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"graphgen/core/fault"
)

// Operations that run at the same moment share the machine's free memory, and those with the same limit, which are called
// peers, share that limit. A request that would fit alone, but not beside the others, waits for them.
//
// Say that two operations have a limit of 100 MB, and that each takes 40 MB and then 40 MB more. Both get their first 40,
// and both then wait. Since neither can go on, the younger gives way: its request is refused, it drops what it has, and
// [Budget.Retry] tells its caller to start it again once the older has ended.

// ledger lists the budgets whose operations are running, the oldest first.
var ledger struct {
	sync.Mutex
	entered []*Budget
	asked   int64 // the sum of all requests to all budgets

	unreturned int64 // the sum of those for the heap, since its free pages last went back to the system
}

// turn is a budget's place among those that have been entered.
type turn struct {
	entries int // how often it has been entered and not yet left

	waiters int   // the goroutines that are waiting for room
	wanted  int64 // what the last of them asked for

	stalls []time.Time // for each call of [Stall] that has not ended, when it begins to count

	disturbed  bool // whether others have taken memory since the baseline was set
	crowdedOut bool // whether the last refusal may have been their doing
	retries    int
}

const (
	mostRetries  = 3
	firstPause   = 10 * time.Millisecond
	longestPause = 200 * time.Millisecond
	unmeasured   = math.MaxInt64 / 2 // stands for the size of the heap when there has been no collection
)

// Enter says that the budget's operation is running, until the matching [Budget.Leave]. The parts of one operation may each
// enter it. If the heap grows past the limit without the budget having been asked, it calls stop with the error.
func (b *Budget) Enter(stop func(error)) {
	ledger.Lock()
	defer ledger.Unlock()
	b.entries++
	if b.entries == 1 {
		ledger.entered = append(ledger.entered, b)
		b.startWatching(stop)
	}
}

// Leave says that the operation has ended, or has paused for as long as its caller likes. Nobody waits for it any more.
func (b *Budget) Leave() {
	ledger.Lock()
	defer ledger.Unlock()
	b.entries--
	if b.entries == 0 {
		ledger.entered = slices.DeleteFunc(ledger.entered, func(other *Budget) bool { return other == b })
	}
}

// Stall says that the operation is waiting for something that another operation may be holding up, until resume is called.
// Once that has lasted for the time given, others no longer wait for its memory, so that none waits for ever.
func Stall(ctx context.Context, patience time.Duration) (resume func()) {
	b := budgetOf(ctx)
	ledger.Lock()
	defer ledger.Unlock()
	from := time.Now().Add(patience)
	b.stalls = append(b.stalls, from)
	return sync.OnceFunc(func() {
		ledger.Lock()
		defer ledger.Unlock()
		place := slices.IndexFunc(b.stalls, from.Equal)
		b.stalls = slices.Delete(b.stalls, place, place+1)
	})
}

// Retry reports whether an operation that has failed with err may succeed if it starts again, because it was refused on
// account of others. If so, it first waits for the older of those to end.
func (b *Budget) Retry(ctx context.Context, err error) bool {
	if !fault.Is(err, fault.MemoryLimit) {
		return false
	}
	defer Stall(b.Context(ctx), 0)()
	ledger.Lock()
	defer ledger.Unlock()
	if !b.crowdedOut || b.retries == mostRetries {
		return false
	}
	b.retries++
	b.crowdedOut = false
	b.heap, b.latest, b.burst = 0, 0, 0
	for pause := firstPause; b.followsRunningOperation(); pause = min(2*pause, longestPause) {
		if sleepUnlocked(ctx, pause) != nil {
			return false
		}
	}
	b.collect()
	b.setBaseline()
	return true
}

func (b *Budget) followsRunningOperation() bool {
	older := ledger.entered[:max(slices.Index(ledger.entered, b), 0)]
	return slices.ContainsFunc(older, func(other *Budget) bool {
		return other.limit == b.limit && other.used() > uncheckedBytes && !other.isStalled()
	})
}

// setBaseline notes the size of the heap without what b's peers hold, so that b cannot spend what they free a second time.
func (b *Budget) setBaseline() {
	live := liveHeap()
	lowest, held := live, int64(0)
	for _, other := range ledger.entered {
		if b.isPeer(other) {
			lowest = min(lowest, other.baseline)
			held += other.heap
		}
	}
	b.baseline = max(lowest, live-held)
	b.disturbed = held > uncheckedBytes
}

func (b *Budget) isPeer(other *Budget) bool {
	return other != b && other.measured && b.limit > 0 && other.limit == b.limit
}

func (b *Budget) isStalled() bool {
	now := time.Now()
	return slices.ContainsFunc(b.stalls, func(from time.Time) bool { return !now.Before(from) })
}

// unallocated returns how much the operation may have been granted, but not have allocated yet.
func (b *Budget) unallocated() int64 {
	if b.waiters > 0 {
		return 0
	}
	return b.latest
}

// awaitTurn returns nil once a request that fits alone also fits beside the other operations.
func (b *Budget) awaitTurn(ctx context.Context, bytes int64, what string) error {
	if b.entries == 0 || b.used()+bytes <= uncheckedBytes || len(b.rivals(bytes, unmeasured)) == 0 {
		return nil
	}
	b.waiters++
	defer func() { b.waiters-- }()
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		b.wanted = bytes
		live := b.collect()
		b.measureShare()
		if b.heap <= uncheckedBytes {
			b.setBaseline() // what the operations before it have left behind is not its own
		}
		b.disturbed = true
		rivals := b.rivals(bytes, live)
		if len(rivals) == 0 && bytes <= b.allowed()-b.used() {
			return nil
		}
		if len(rivals) == 0 || b.mustGiveWay(rivals, live) {
			b.crowdedOut = true
			return b.refuseBeside(rivals, bytes, what)
		}
		if err := sleepUnlocked(ctx, pause); err != nil {
			return err
		}
	}
}

// rivals returns the operations that leave no room for a request of b's, or none if there is room. live is the size of the heap.
func (b *Budget) rivals(bytes, live int64) []*Budget {
	var all, peers []*Budget
	var unwritten, unallocated int64
	heap, outside, baseline := b.heap, b.outside, b.baseline
	for _, other := range ledger.entered {
		if other == b || other.used() <= uncheckedBytes {
			continue
		}
		all = append(all, other)
		unwritten += other.outside + min(other.heap, other.burst)
		if b.isPeer(other) {
			peers = append(peers, other)
			heap += other.heap
			outside += other.outside
			unallocated += other.unallocated()
			baseline = min(baseline, other.baseline)
		}
	}
	if len(peers) > 0 && bytes > b.limit-outside-min(heap, max(live-baseline, 0)+unallocated) {
		return peers
	}
	if bytes > b.share-b.used()-unwritten {
		return all
	}
	return nil
}

// mustGiveWay reports whether none of b's rivals can go on, and b is the one to make room. That is the youngest that is
// waiting and has something to give up.
func (b *Budget) mustGiveWay(rivals []*Budget, live int64) bool {
	place := slices.Index(ledger.entered, b)
	for _, rival := range rivals {
		if rival.waiters == 0 {
			if !rival.isStalled() {
				return false
			}
			continue
		}
		isYounger := slices.Index(ledger.entered, rival) > place
		if isYounger || b.used() <= uncheckedBytes || len(rival.rivals(rival.wanted, live)) == 0 {
			return false
		}
	}
	return true
}

func (b *Budget) refuseBeside(rivals []*Budget, bytes int64, what string) error {
	if len(rivals) == 0 {
		return b.refuse(bytes, what)
	}
	needed := b.used() + bytes
	for _, rival := range rivals {
		needed += rival.used()
	}
	err := fault.New(fault.MemoryLimit, "%s needs %s of memory together with the work that runs at the same moment, but %s "+
		"is allowed. Run one at a time, or %s", what, FormatBytes(needed), FormatBytes(b.allowed()), fault.RaiseBudget)
	err.Needed, err.Allowed = needed, b.allowed()
	return err
}

// sleepUnlocked lets go of the ledger for a while.
func sleepUnlocked(ctx context.Context, pause time.Duration) error {
	ledger.Unlock()
	defer ledger.Lock()
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
