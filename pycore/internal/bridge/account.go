package bridge

import (
	"context"
	"sync"
	"sync/atomic"

	"graphgen/core/work"
)

// account is the memory budget of one call from Python. Most calls are one job. Others start several within one, which
// then share its account.
type account struct {
	budget *work.Budget
	ctx    context.Context // ends, with the reason, if the heap outgrows the limit unasked
	stop   context.CancelCauseFunc

	hasUploads atomic.Bool // an operation may change an uploaded array, and then cannot run on it a second time
}

// accountFor returns the account of the enclosing job, which may be nil, unless a different limit is asked for.
func accountFor(enclosing *job, limit int64) *account {
	if enclosing != nil && (limit == 0 || limit == enclosing.account.budget.Limit()) {
		return enclosing.account
	}
	a := &account{budget: work.NewBudget(limit)}
	a.ctx, a.stop = context.WithCancelCause(a.budget.Context(context.Background()))
	return a
}

// claim is one job's part in an account.
type claim struct {
	account *account

	mu       sync.Mutex
	entered  bool
	ended    bool
	releases []func() // of what lasts until the job is closed, such as Python's memory
}

// setRunning enters or leaves the budget.
func (c *claim) setRunning(running bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ended || running == c.entered {
		return
	}
	c.entered = running
	if running {
		c.account.budget.Enter(c.account.stop)
	} else {
		c.account.budget.Leave()
	}
}

// releaseAtEnd arranges for the result of [work.Hold] or [work.Stall] to be called when the job is closed.
func (c *claim) releaseAtEnd(release func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ended {
		release()
		return
	}
	c.releases = append(c.releases, release)
}

func (c *claim) end() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, release := range c.releases {
		release()
	}
	if c.entered {
		c.account.budget.Leave()
	}
	c.ended, c.entered, c.releases = true, false, nil
}

// block names the operation that does nothing. Python keeps such a job open for a block of its own code, and starts the
// block's other jobs within it.
const block = "budget"

func init() {
	Register(block, func(context.Context, Nothing) (Nothing, error) { return Nothing{}, nil })
}

// HoldForPython asks the budget for memory that Python is about to allocate. It counts until the block of Python code that
// started the job has ended, or without one, until the job is closed.
func HoldForPython(ctx context.Context, bytes int64, what string) error {
	release, err := work.Hold(ctx, bytes, what)
	if err != nil {
		return err
	}
	j := ctx.Value(jobKey{}).(*job)
	if outer := j.enclosing; outer != nil && outer.operation == block && outer.account == j.account {
		j = outer
	}
	j.releaseAtEnd(release)
	return nil
}
