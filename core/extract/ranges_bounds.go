package extract

import (
	"context"
	"math"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/graph"
	"graphgen/core/internal/ranges"
	"graphgen/core/plan"
	"graphgen/core/value"
	"graphgen/core/work"
)

// inequality tests the key of a source's value and that of a target's.
type inequality = func(source, target int64) bool

// keyedColumn is a column of values as it is put on a scale.
type keyedColumn struct {
	values     *value.Column
	scale      scale
	nanIsLeast bool // the key of NaN is below all others, and not above them
}

// rangeJoin returns the join of two sides' rows under the bounds of a range. It leaves the number of nodes to the caller.
func (x *extraction) rangeJoin(ctx context.Context, r *plan.Range, sources, targets *table) (ranges.Join, error) {
	scales, err := x.scalesOf(ctx, r.Bounds, sources, targets)
	if err != nil {
		return ranges.Join{}, err
	}
	keys := keyCache{}
	sides := [2]*comparedRows{{table: sources}, {table: targets}}
	join := ranges.Join{Groups: sources.keySets[right].size, Symmetric: r.Symmetric}
	var columns [2][2]keyedColumn // for the lower and the upper bounds, the source's and the target's
	for i, b := range r.Bounds {
		source, target := keyedColumn{values: sources.values[b.Source], scale: scales[i]}, keyedColumn{values: targets.values[b.Target], scale: scales[i]}
		holds := holdsOn(scales[i], b)
		if b.AdmitsNaNBelow() && scales[i].hasNaN() && !slices.ContainsFunc(r.Bounds, excludesNaNIn(b)) {
			target.nanIsLeast, holds = true, withLeastAsNaN(holds)
		}
		sides[left].compare(source, b.ExcludesNaN())
		sides[right].compare(target, b.ExcludesNaN())
		if b.IsUpper() {
			columns[1], join.Upper.Holds = [2]keyedColumn{source, target}, both(join.Upper.Holds, holds)
		} else {
			columns[0], join.Lower.Holds = [2]keyedColumn{source, target}, both(join.Lower.Holds, holds)
		}
	}
	if sides[left].isSameAs(sides[right]) {
		sides[right] = sides[left]
	}
	for i, bound := range []*ranges.Bound{&join.Lower, &join.Upper} {
		if bound.Holds != nil {
			bound.Source, bound.Target = slices.Index(sides[left].columns, columns[i][left]), slices.Index(sides[right].columns, columns[i][right])
		}
	}
	if join.Sources, err = sides[left].rows(ctx, keys); err != nil || sides[right] == sides[left] {
		join.Targets = join.Sources
		return join, err
	}
	join.Targets, err = sides[right].rows(ctx, keys)
	return join, err
}

// excludesNaNIn returns the test for a bound that leaves out the rows in which the target's value for b is NaN.
func excludesNaNIn(b plan.Bound) func(plan.Bound) bool {
	return func(other plan.Bound) bool { return other.ExcludesNaN() && other.Target == b.Target }
}

func withLeastAsNaN(holds inequality) inequality {
	return func(source, target int64) bool {
		if target == math.MinInt64 {
			target = nanKey
		}
		return holds(source, target)
	}
}

// both returns the inequality that holds where two do. The first may be nil.
func both(first, second inequality) inequality {
	if first == nil {
		return second
	}
	return func(source, target int64) bool { return first(source, target) && second(source, target) }
}

// holdsOn returns a bound as a test of keys.
func holdsOn(s scale, b plan.Bound) inequality {
	switch {
	case b.Backward:
		within := s.within(b)
		return func(source, target int64) bool { return within(target, source) }
	case b.Limit.Kind != value.Null:
		return s.within(b)
	case b.Op == dsl.Less:
		return func(source, target int64) bool { return target < source }
	case b.Op == dsl.LessEqual:
		return func(source, target int64) bool { return target <= source }
	case b.Op == dsl.Greater:
		return func(source, target int64) bool { return target > source }
	default:
		return func(source, target int64) bool { return target >= source }
	}
}

// comparedRows is one side of a range, and what its bounds read.
type comparedRows struct {
	table      *table
	columns    []keyedColumn // one or two
	withoutNaN []keyedColumn // those in which NaN meets nothing, like NULL
}

func (c *comparedRows) compare(column keyedColumn, excludesNaN bool) {
	if !slices.Contains(c.columns, column) {
		c.columns = append(c.columns, column)
	}
	if excludesNaN && column.scale.hasNaN() && !slices.Contains(c.withoutNaN, column) {
		c.withoutNaN = append(c.withoutNaN, column)
	}
}

// isSameAs reports whether two sides have the same rows and columns, so that they need only be sorted once.
func (c *comparedRows) isSameAs(other *comparedRows) bool {
	sameSet := func(a, b []keyedColumn) bool {
		return len(a) == len(b) && !slices.ContainsFunc(a, func(column keyedColumn) bool { return !slices.Contains(b, column) })
	}
	return c.table == other.table && sameSet(c.columns, other.columns) && sameSet(c.withoutNaN, other.withoutNaN)
}

// rows returns the side with keys for its values, and without the rows that can meet nothing.
func (c *comparedRows) rows(ctx context.Context, cache keyCache) (_ *ranges.Rows, err error) {
	rows := &ranges.Rows{Nodes: c.table.sides[left], Groups: c.table.sides[right]}
	isCopy := false
	for i, column := range c.columns {
		if rows.Values[i], err = cache.keysOf(ctx, column); err != nil {
			return nil, err
		}
		dropsNaN := slices.Contains(c.withoutNaN, column)
		if !dropsNaN && column.values.Uniform() && column.values.Kind() != value.Null {
			continue
		}
		if !isCopy {
			if err := work.Reserve(ctx, work.Bytes(rows.Nodes), holdingRows); err != nil {
				return nil, err
			}
			rows.Nodes, isCopy = slices.Clone(rows.Nodes), true
		}
		for row, key := range rows.Values[i] {
			if column.values.KindAt(row) == value.Null || dropsNaN && key == nanKey {
				rows.Nodes[row] = graph.None
			}
		}
	}
	return rows, nil
}

// keyCache holds the keys of the columns that both sides may read.
type keyCache map[keyedColumn][]int64

func (c keyCache) keysOf(ctx context.Context, column keyedColumn) ([]int64, error) {
	if keys, ok := c[column]; ok {
		return keys, nil
	}
	keys, err := column.scale.keys(ctx, column.values)
	for i := 0; column.nanIsLeast && i < len(keys); i++ {
		if keys[i] == nanKey {
			keys[i] = math.MinInt64
		}
	}
	c[column] = keys
	return keys, err
}
