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

func (f fetch) add(ctx context.Context, batch source.Batch) (err error) {
	t, rows, start := f.table, batch.Rows(), f.table.len()
	if int64(start+rows) >= graph.None {
		return fault.New(fault.MemoryLimit, "one statement returns over 4 billion rows; narrow the query with a filter")
	}
	columns, hasNulls := batch, false
	for side, s := range t.keySets {
		if s == nil {
			continue
		}
		if t.sides[side], err = f.extend(ctx, t.sides[side], rows); err != nil {
			return err
		}
		codes := t.sides[side][start:]
		if err := s.encode(ctx, columns[:f.widths[side]], codes); err != nil {
			return err
		}
		columns, hasNulls = columns[f.widths[side]:], hasNulls || slices.Contains(codes, graph.None)
	}
	var kept []uint32
	if hasNulls { // the SQL leaves out NULLs, but converting an id to its node's type can make one
		kept = t.dropNulls(start)
	}
	for k, column := range columns {
		if hasNulls {
			column = column.Take(kept)
		}
		if err := f.addColumn(ctx, k, column); err != nil {
			return err
		}
	}
	return nil
}

// extend lengthens a column of codes. Growing by steps would copy it many times, so once the rows have borne out a
// good part of the catalog's estimate, it makes room for the rest at once.
func (f fetch) extend(ctx context.Context, codes []uint32, rows int) (_ []uint32, err error) {
	length := len(codes) + rows
	if expected := int(f.statement.Rows); length > cap(codes) && expected > length && expected < 16*length {
		rows = expected + expected/32 - len(codes)
	}
	if codes, err = work.Grow(ctx, codes, rows, holdingRows); err != nil {
		return nil, err
	}
	return codes[:length], nil
}

func (f fetch) addColumn(ctx context.Context, k int, column *value.Column) (err error) {
	t := f.table
	if k < len(t.values) {
		if err := work.Reserve(ctx, 2*column.Bytes(), holdingRows); err != nil {
			return err
		}
		for i := range column.Len() {
			t.values[k].AppendFrom(column, i)
		}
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
