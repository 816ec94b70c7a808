package wasm

import (
	"context"
	"runtime/debug"

	"github.com/tetratelabs/wazero/experimental"

	"graphgen/core/fault"
	"graphgen/core/work"
	"graphgen/wasm/internal/guard"
	"graphgen/wasm/internal/linear"
)

// A run counts two kinds of memory. Linear memory is what the guest can address, and all of Options.Memory may go to that.
// Overhead is what the host holds on the guest's behalf: compiled code, stacks, tables, instances and results. It has
// an allowance of its own, and beyond that it comes out of the same limit.

const (
	pageBytes      = 1 << 16
	maxLinearBytes = 1 << 32

	overheadAllowance = 48 << 20
	compilerAllowance = 64 << 20 // what compiling may take beyond the limit; enough for a plugin written in Go
	freeColumns       = 4        // how many columns count only against the graph's budget, as any algorithm's arrays do

	// tableEntryBytes covers an entry, and the copies that wazero leaves behind as it grows a table by a quarter at a time.
	tableEntryBytes = 48
)

const (
	leastStackGrant = 64 << 10
	maxStack        = 1 << 30 // by the guard's count, which is several times the real size

	// wazero doubles a full stack, and the smaller ones before it add up to as much again.
	stackCopies = 4
	// wazero's compiled code traps instead of doubling a stack that is larger than this.
	compiledStackCeiling = 50_000_000
	// The interpreter grows its stack by a quarter at a time. Each call also takes some of Go's stack, up to a number of calls.
	interpretedStackCopies = 6
	interpretedCallBytes   = 24 << 10
	interpretedCalls       = 2000

	// largeGarbage is how much is worth a collection, so that the next step does not add to it.
	largeGarbage = 16 << 20
)

// take counts more memory of each kind. The phrase what says what the plugin did, for the error.
func (r *run) take(linear, overhead int64, what string) error {
	if r.linear.Add(linear)+max(r.overhead.Add(overhead)-overheadAllowance, 0) > r.Memory {
		return overLimit(what, r.Memory)
	}
	return nil
}

// takeHeap is take for overhead that wazero is about to allocate, so it also asks the graph's budget.
func (r *run) takeHeap(ctx context.Context, bytes int64, what string) error {
	if err := r.take(0, bytes, what); err != nil {
		return err
	}
	return work.Reserve(ctx, bytes, "running the plugin")
}

func overLimit(what string, limit int64) error {
	return fault.New(fault.Plugin, "%s more than its memory limit of %s; if it needs more, raise %s",
		what, work.FormatBytes(limit), fault.Term("Options.Memory"))
}

func (in *instance) growMemory(ctx context.Context, pages int64) error {
	if pages == 0 {
		return nil
	}
	if err := in.take(pages*pageBytes, 0, "the plugin asked for"); err != nil {
		return err
	}
	release, err := work.Hold(ctx, pages*pageBytes, "the plugin's memory")
	if err == nil {
		in.releases = append(in.releases, release)
	}
	return err
}

func (in *instance) growTables(ctx context.Context, entries int64) error {
	in.tableEntries += entries
	if in.tableEntries > guard.MaxTableEntries {
		return fault.New(fault.Plugin, "the plugin asked for a table of over %d entries, which is the limit", guard.MaxTableEntries)
	}
	return in.takeHeap(ctx, entries*tableEntryBytes, "the plugin's tables take")
}

// takeColumns counts so many more columns, if that is any.
func (r *run) takeColumns(count int) error {
	return r.take(0, 8*int64(r.g.Len())*int64(max(count, 0)), "the plugin's columns take")
}

var errTooDeep = fault.New(fault.Plugin, "the plugin's recursion is too deep: its call stack is as large as the runtime allows")

// growStack grants a stack that has outgrown its grant by so many bytes a larger one, and returns what is left of that.
func (in *instance) growStack(ctx context.Context, excess int64) (int64, error) {
	left := max(leastStackGrant, in.stackGrant/4)
	before := in.stackBytes(in.stackGrant)
	in.stackGrant += excess + left
	if in.stackGrant > maxStack {
		return 0, errTooDeep
	}
	return left, in.takeHeap(ctx, in.stackBytes(in.stackGrant)-before, "the plugin's recursion is too deep: its call stack takes")
}

// stackBytes returns the most memory that a stack can take within a grant. A function has its frame before it can ask.
func (p *Plugin) stackBytes(grant int64) int64 {
	frame := p.cost.LargestFrame
	if p.isInterpreted {
		calls := min(grant/guard.LeastFrame+2, interpretedCalls)
		return interpretedStackCopies*min(grant+2*frame, calls*frame) + interpretedCallBytes*calls
	}
	return stackCopies * (min(grant+frame, compiledStackCeiling) + frame)
}

// dropStack is for after a call whose stack will not be used again. wazero gives each exported function its own.
func (in *instance) dropStack() { dropGarbage(in.stackBytes(in.stackGrant)) }

// dropGarbage gives unused memory back to the system, if there may be as much as bytes and that is worth it.
func dropGarbage(bytes int64) {
	if bytes >= largeGarbage {
		debug.FreeOSMemory()
	}
}

// guestMemory is what wazero uses as an instance's linear memory.
type guestMemory struct{ *linear.Memory }

func (m guestMemory) Allocate(_, _ uint64) experimental.LinearMemory { return m }

// Reallocate can fail only when the guest grows its memory, since the first pages are there before wazero asks.
func (m guestMemory) Reallocate(size uint64) []byte { return must(m.grow(int64(size))) }

// Free does nothing, because wazero calls it when the guest exits, and would still run the guest's code afterwards. It also
// does not call it if instantiating fails. The instance frees the memory itself.
func (guestMemory) Free() {}

func (m guestMemory) grow(size int64) ([]byte, error) {
	whole, err := m.Grow(int(size))
	if err != nil {
		return nil, fault.New(fault.Plugin, "the system would not give the plugin %s of memory: %w", work.FormatBytes(size), err)
	}
	return whole, nil
}
