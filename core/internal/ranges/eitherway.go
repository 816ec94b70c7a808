package ranges

import (
	"context"
	"slices"
	"sort"
	"sync/atomic"

	"graphgen/core/csr"
	"graphgen/core/work"
)

// EitherWay returns the join that pairs two rows if a given one pairs them one way round or the other. The given join has
// both bounds, and its two sides are the same rows, each with values of its own.
//
// It is meant for T >= S - W, T <= S + W in floats. The values S - W, S and S + W rise together, and a row meets itself. So
// the rows that it meets as a source are a run around it, those that it meets as a target are another, and their union is
// one run again. The result is nil if the rows do not bear that out, as when a database subtracts from text.
func EitherWay(ctx context.Context, join Join) (*Join, error) {
	if !slices.Equal(join.Sources.Nodes, join.Targets.Nodes) {
		return nil, nil
	}
	for _, side := range []*Rows{join.Targets, join.Sources} {
		for value, values := range side.Values {
			if values == nil && value > 0 {
				continue
			}
			sorted, err := sortRows(ctx, side, max(join.Groups, 1), value)
			if err != nil {
				return nil, err
			}
			w, err := newOrderedRows(ctx, join, sorted)
			if err != nil {
				return nil, err
			}
			if w.riseTogether() {
				return w.widened(ctx)
			}
		}
	}
	return nil, nil
}

// orderedRows is the rows of a join in one order, with the values that its bounds read at each position.
type orderedRows struct {
	join   Join
	sorted sortedRows
	values []windowValues
}

// windowValues is what the lower bound reads of a row as a source and as a target, and then what the upper one does.
type windowValues [4]int64

func newOrderedRows(ctx context.Context, join Join, sorted sortedRows) (*orderedRows, error) {
	values, err := work.Make[windowValues](ctx, len(sorted.entries), matchingRows)
	if err != nil {
		return nil, err
	}
	source, target := join.Sources.Values, join.Targets.Values
	columns := [][]int64{source[join.Lower.Source], target[join.Lower.Target], source[join.Upper.Source], target[join.Upper.Target]}
	return &orderedRows{join, sorted, values}, work.For(ctx, len(values), pieceRows, func(lo, hi int) error {
		for p := lo; p < hi; p++ {
			for i, column := range columns {
				values[p][i] = column[sorted.entries[p].row]
			}
		}
		return nil
	})
}

func (w *orderedRows) riseTogether() bool {
	rises := true
	w.sorted.eachGroup(0, len(w.values), func(_, lo, hi int) {
		for p := lo + 1; p < hi && rises; p++ {
			for i, v := range w.values[p] {
				rises = rises && w.values[p-1][i] <= v
			}
		}
	})
	return rises
}

// meet reports whether the join pairs the row at one position, as its source, with the row at another.
func (w *orderedRows) meet(source, target int64) bool {
	s, t := &w.values[source], &w.values[target]
	return w.join.Lower.Holds(s[0], t[1]) && w.join.Upper.Holds(s[2], t[3])
}

// widened returns the join whose values are the positions. A row that does not meet itself is left out, since it meets nothing.
func (w *orderedRows) widened(ctx context.Context) (*Join, error) {
	n := len(w.values)
	if err := work.Reserve(ctx, 16*int64(n), matchingRows); err != nil {
		return nil, err
	}
	rows := &Rows{Nodes: make([]uint32, n), Groups: make([]uint32, n), Values: [2][]int64{make([]int64, n)}}
	var irregular atomic.Bool
	err := work.For(ctx, n, pieceRows, func(lo, hi int) error {
		w.sorted.eachGroup(lo, hi, func(g, first, end int) {
			for p := first; p < end; p++ {
				rows.Nodes[p], rows.Groups[p], rows.Values[0][p] = w.sorted.entries[p].node, uint32(g), int64(p)
				if w.meet(int64(p), int64(p)) {
					continue
				}
				rows.Nodes[p] = csr.None
				if w.meetsSome(g, p) {
					irregular.Store(true)
				}
			}
		})
		return nil
	})
	if err != nil || irregular.Load() {
		return nil, err
	}
	meet := func(s, t int64) bool { return w.meet(s, t) || w.meet(t, s) }
	return &Join{
		Nodes: w.join.Nodes, Groups: w.join.Groups, Sources: rows, Targets: rows, Symmetric: true,
		Lower: Bound{Holds: func(s, t int64) bool { return t >= s || meet(s, t) }},
		Upper: Bound{Holds: func(s, t int64) bool { return t <= s || meet(s, t) }},
	}, nil
}

// meetsSome reports whether the row at a position of a group has a partner, as a source or as a target. The first target
// that passes its lower bound is the likeliest, and so is the first source whose upper bound it passes.
func (w *orderedRows) meetsSome(g, p int) bool {
	start, own := w.sorted.starts[g], w.values[p]
	group := w.values[start:w.sorted.starts[g+1]]
	first := func(holds func(other windowValues) bool) (int64, bool) {
		at := sort.Search(len(group), func(i int) bool { return holds(group[i]) })
		return start + int64(at), at < len(group)
	}
	target, hasTarget := first(func(t windowValues) bool { return w.join.Lower.Holds(own[0], t[1]) })
	source, hasSource := first(func(s windowValues) bool { return w.join.Upper.Holds(s[2], own[3]) })
	return hasTarget && w.meet(int64(p), target) || hasSource && w.meet(source, int64(p))
}
