package extract

import (
	"context"
	"errors"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/core/work"
)

const holdingRows = "holding the query's rows"

// errWrongStatistics says that a join which the statistics showed to be small is not.
var errWrongStatistics = errors.New("a join is larger than the statistics allow")

// rowBytes is about the memory that a row with so many properties takes while its graph is built.
func rowBytes(properties int) int64 { return 24 + 32*int64(properties) }

// fetch is a statement and the table that it fills.
type fetch struct {
	table     *table
	statement plan.Statement
	widths    [2]int // how many columns each side has
	stage     string

	firstGraph int64 // of the batch
	keepsBare  bool  // nothing looks at the rows before they are numbered, so integers need no codes
}

// properties returns how many columns there are between the two sides and the graph's number.
func (f fetch) properties() int {
	n := f.statement.Columns - f.widths[left] - f.widths[right]
	if f.statement.Looped {
		n--
	}
	return n
}

// run streams the rows, and interns each batch while the source reads the next.
func (f fetch) run(ctx context.Context, snapshot source.Snapshot) error {
	s := f.statement.Limited()
	stage := work.Begin(ctx, f.stage, s.Rows)
	defer stage.End()
	*f.table = table{keySets: f.table.keySets}
	if f.keepsBare {
		f.table.bare = [2]bareSide{emptyBareSide, emptyBareSide}
	}
	for range f.properties() {
		f.table.values = append(f.table.values, &value.Column{})
	}
	var fetched int64
	err := s.Run(ctx, snapshot, func(batch source.Batch) error {
		fetched += int64(batch.Rows())
		stage.Add(batch.Rows())
		return f.add(ctx, batch)
	})
	if err == nil && s.Limit > 0 && fetched == s.Limit {
		return errWrongStatistics
	}
	return err
}

func (f fetch) add(ctx context.Context, batch source.Batch) error {
	t, rows, start := f.table, batch.Rows(), f.table.len()
	if int64(start+rows) >= graph.None {
		return fault.New(fault.MemoryLimit, "one statement returns over 4 billion rows; narrow the query with a filter")
	}
	hasNulls, err := f.addSides(ctx, batch)
	if err != nil {
		return err
	}
	var kept []uint32
	if hasNulls { // the SQL leaves out NULLs, but converting an id to its node's type can make one
		kept = t.dropNulls(start)
	}
	for k, column := range batch[f.widths[left]+f.widths[right]:] {
		if hasNulls {
			column = column.Take(kept)
		}
		if err := f.addColumn(ctx, k, column); err != nil {
			return err
		}
	}
	return nil
}

// addSides adds both sides of a batch, at the same time if they have different key sets, and reports whether any is NULL.
func (f fetch) addSides(ctx context.Context, batch source.Batch) (bool, error) {
	const leastForThreads = 1 << 12
	t, sidesAtATime := f.table, 2
	if t.keySets[left] != t.keySets[right] && batch.Rows() >= leastForThreads {
		sidesAtATime = 1
	}
	keys := [2][]*value.Column{batch[:f.widths[left]], batch[f.widths[left]:][:f.widths[right]]}
	var hasNulls [2]bool
	err := work.For(ctx, 2, sidesAtATime, func(lo, hi int) (err error) {
		for side := lo; side < hi && err == nil; side++ {
			if t.keySets[side] != nil {
				hasNulls[side], err = f.addSide(ctx, side, keys[side], batch.Rows())
			}
		}
		return err
	})
	return hasNulls[left] || hasNulls[right], err
}

func (f fetch) addSide(ctx context.Context, side int, key []*value.Column, rows int) (hasNulls bool, err error) {
	t, start := f.table, len(f.table.sides[side])
	if t.sides[side], err = work.Grow(ctx, t.sides[side], f.room(start, cap(t.sides[side]), rows), holdingRows); err != nil {
		return false, err
	}
	t.sides[side] = t.sides[side][:start+rows]
	added := t.sides[side][start:]
	if t.bare[side].isBare && t.bare[side].narrow(key, added) {
		return false, nil
	}
	if err := t.giveCodes(ctx, side, start); err != nil {
		return false, err
	}
	err = t.keySets[side].encode(ctx, key, added)
	return slices.Contains(added, graph.None), err
}

// room returns for how many more rows to make room in a column, when some are about to be added. Growing by steps would
// copy the column many times, so once the rows have borne out a good part of the catalog's estimate, that is all the rest.
func (f fetch) room(length, capacity, added int) int {
	needed := length + added
	if expected := int(f.statement.Rows); needed > capacity && expected >= needed && expected < 16*needed {
		return expected + expected/32 - length
	}
	return added
}

func (f fetch) addColumn(ctx context.Context, k int, column *value.Column) (err error) {
	t := f.table
	if k < len(t.values) {
		if err := work.Reserve(ctx, 2*column.Bytes(), holdingRows); err != nil {
			return err
		}
		words := t.values[k].Words()
		room := f.room(len(words), cap(words), column.Len())
		if err := work.Reserve(ctx, 8*int64(room-column.Len()), holdingRows); err != nil {
			return err
		}
		t.values[k].Grow(room)
		t.values[k].AppendColumn(column)
		return nil
	}
	if t.graphs, err = work.Grow(ctx, t.graphs, column.Len(), holdingRows); err != nil {
		return err
	}
	for _, number := range column.Words() {
		t.graphs = append(t.graphs, uint32(number-f.firstGraph))
	}
	return nil
}
