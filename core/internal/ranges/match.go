package ranges

import (
	"context"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/work"
)

const matchingRows = "finding the rows that are in range"

// run is the positions from lo up to hi, without hi.
type run struct{ lo, hi uint32 }

// ownedRun is a run, and the node that it belongs to.
type ownedRun struct {
	run
	node uint32
}

// Matches is the pairs of rows that a join accepts. Each pair is one position in one run.
type Matches struct {
	nodes     int
	symmetric bool
	order     []uint32
	runs      []ownedRun // by group; some may be empty
	single    []uint8    // see [Runs]

	// Group g has the positions from starts[g] up to starts[g+1], and likewise the runs by runStarts.
	starts, runStarts []int64
}

// Match runs a join in time O(n log n) for n rows, however many pairs it accepts. It neither changes nor keeps the rows.
func Match(ctx context.Context, join Join) (*Matches, error) {
	defer work.Begin(ctx, matchingRows, 0).End()
	if err := checkPositions(int64(max(len(join.Sources.Nodes), len(join.Targets.Nodes)))); err != nil {
		return nil, err
	}
	join.Groups = max(join.Groups, 1)
	always := func(_, _ int64) bool { return true }
	if join.Lower.Holds == nil {
		join.Lower = Bound{Source: join.Upper.Source, Target: join.Upper.Target, Holds: always}
	}
	if join.Upper.Holds == nil {
		join.Upper = Bound{Source: join.Lower.Source, Target: join.Lower.Target, Holds: always}
	}
	targets, err := sortRows(ctx, join.Targets, join.Groups, join.Upper.Target)
	if err != nil {
		return nil, err
	}
	sources := targets
	if join.Sources != join.Targets {
		if sources, err = sortRows(ctx, join.Sources, join.Groups, join.Upper.Source); err != nil {
			return nil, err
		}
	}
	byLower := targets
	if join.Lower.Target != join.Upper.Target {
		if byLower, err = sortRows(ctx, join.Targets, join.Groups, join.Lower.Target); err != nil {
			return nil, err
		}
	}
	m := &Matches{nodes: join.Nodes, symmetric: join.Symmetric, starts: targets.starts, runStarts: sources.starts}
	if m.runs, err = findLimits(ctx, join, sources, byLower, targets); err != nil {
		return nil, err
	}
	if m.order, err = work.Make[uint32](ctx, len(targets.entries), matchingRows); err != nil {
		return nil, err
	}
	for p, e := range targets.entries {
		m.order[p] = e.node
	}
	if m.single, err = singleNodes(ctx, join.Nodes, sources, targets); err != nil {
		return nil, err
	}
	if join.Lower.Target == join.Upper.Target {
		return m, nil
	}
	second, err := positionsIn(ctx, targets, byLower, len(join.Targets.Nodes))
	if err != nil {
		return nil, err
	}
	return m, m.resolve(ctx, second)
}

func checkPositions(positions int64) error {
	if positions >= csr.None {
		return fault.New(fault.MemoryLimit, "a range condition has too many rows to number, over 4 billion; narrow the query")
	}
	return nil
}

// findLimits returns, for each source, where the lower bound starts to hold in byLower, and where the upper bound stops
// holding in byUpper. If those are the same order, that is its run.
func findLimits(ctx context.Context, join Join, sources, byLower, byUpper sortedRows) ([]ownedRun, error) {
	limits, err := work.Make[ownedRun](ctx, len(sources.entries), matchingRows)
	if err != nil {
		return nil, err
	}
	lowerValues, upperValues := join.Sources.Values[join.Lower.Source], join.Sources.Values[join.Upper.Source]
	return limits, work.For(ctx, len(limits), pieceRows, func(lo, hi int) error {
		// Reading these scattered values in a loop of their own lets the cache misses overlap.
		values := make([][2]int64, hi-lo)
		for i, e := range sources.entries[lo:hi] {
			values[i] = [2]int64{lowerValues[e.row], upperValues[e.row]}
		}
		sources.eachGroup(lo, hi, func(g, first, end int) {
			start, from, to := uint32(byUpper.starts[g]), 0, 0
			for i := first; i < end; i++ {
				from = gallop(byLower.group(g), from, join.Lower.Holds, values[i-lo][0], true)
				to = gallop(byUpper.group(g), to, join.Upper.Holds, values[i-lo][1], false)
				limits[i] = ownedRun{run{start + uint32(from), start + uint32(to)}, sources.entries[i].node}
			}
		})
		return nil
	})
}

// gallop returns the first of the targets from which on holds(source, target) equals wanted. It takes time logarithmic
// in the distance from guess, which is short when the sources come in order too.
func gallop(targets []entry, guess int, holds func(source, target int64) bool, source int64, wanted bool) int {
	lo, hi := 0, len(targets) // the answer is between these, both included
	for step, probe := 1, min(guess, hi-1); lo < hi; step *= 2 {
		if probe < lo || probe >= hi {
			probe = (lo + hi) / 2
			step = len(targets) // from now on this is a binary search
		}
		if holds(source, targets[probe].value) == wanted {
			hi = probe
			probe -= step
		} else {
			lo = probe + 1
			probe += step
		}
	}
	return lo
}

// positionsIn returns, for each entry of second, its position in first. Both are orders of the same so many rows.
func positionsIn(ctx context.Context, first, second sortedRows, rows int) ([]uint32, error) {
	ofRow, err := work.Make[uint32](ctx, rows, matchingRows)
	if err != nil {
		return nil, err
	}
	for p, e := range first.entries {
		ofRow[e.row] = uint32(p)
	}
	positions, err := work.Make[uint32](ctx, len(second.entries), matchingRows)
	for i := range positions {
		positions[i] = ofRow[second.entries[i].row]
	}
	return positions, err
}

// singleNodes marks, among n nodes, those that have at most one row on each side.
func singleNodes(ctx context.Context, n int, sides ...sortedRows) ([]uint8, error) {
	if err := work.Reserve(ctx, 2*int64(n), matchingRows); err != nil {
		return nil, err
	}
	single, seen := slices.Repeat([]uint8{1}, n), make([]bool, n)
	for _, side := range sides {
		clear(seen)
		for _, e := range side.entries {
			if seen[e.node] {
				single[e.node] = 0
			}
			seen[e.node] = true
		}
	}
	return single, nil
}
