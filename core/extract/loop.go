package extract

import (
	"context"
	"maps"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/core/work"
)

const (
	// The rows of a window of graphs are counted at once, and then fetched in batches. Windows start small, so that the
	// first graph of millions comes soon.
	firstWindow = 1 << 10
	lastWindow  = 1 << 16

	maxBatchBytes = 128 << 20 // a larger batch would save no time

	// A batch leaves this many times its size free, for building its graphs and for what the caller does with them.
	headroom = 3
)

// Each calls yield with the key and the graph for each binding of a query's For statement, in sorted order, until it
// returns an error. The number of statements that it runs grows with the number of batches, not of graphs.
func Each(ctx context.Context, src source.Source, query string, options Options, yield func(key []value.Value, g *graph.Graph) error) error {
	return withPlan(ctx, src, query, options, func(x *extraction) error {
		if x.plan.Loop == nil {
			return x.plan.Errorf(dsl.Pos{Line: 1, Column: 1},
				"%s needs a For statement, such as For Conference(_, _, Year). For one graph, use %s.", fault.ExtractEach, fault.Extract)
		}
		if err := x.warnOfMistakes(); err != nil {
			return err
		}
		l := &loop{extraction: x, yield: yield}
		return x.withReplanning(ctx, func() error {
			return l.run(ctx)
		})
	})
}

// graphOfKey returns one graph of a collection, or nil if none has that key.
func (x *extraction) graphOfKey(ctx context.Context, key []value.Value) (found *graph.Graph, err error) {
	l := &loop{extraction: x, yield: func(_ []value.Value, g *graph.Graph) error {
		found = g
		return nil
	}}
	if err := l.fetchKeys(ctx); err != nil {
		return nil, err
	}
	number := slices.IndexFunc(l.keyRows, func(row uint32) bool {
		return slices.EqualFunc(l.keys, key, func(c *value.Column, v value.Value) bool { return value.Compare(c.At(int(row)), v) == 0 })
	})
	if number < 0 {
		return nil, nil
	}
	l.stage = work.Begin(ctx, "extracting graphs", 1)
	defer l.stage.End()
	if err := l.fetchShared(ctx); err != nil {
		return nil, err
	}
	err = l.runBatch(ctx, number, number+1)
	return found, err
}

// loop extracts the graphs of a For statement, a batch at a time.
type loop struct {
	*extraction
	batchRows batchRows
	yield     func([]value.Value, *graph.Graph) error

	keys    []*value.Column
	keyRows []uint32 // by the graph's number
	looped  []fetch
	stage   *work.Stage
	yielded int // how many graphs; after planning again, the loop goes on from there
}

func (l *loop) run(ctx context.Context) error {
	if err := l.fetchKeys(ctx); err != nil || len(l.keyRows) == 0 {
		return err
	}
	l.stage = work.Begin(ctx, "extracting graphs", int64(len(l.keyRows)))
	defer l.stage.End()
	l.stage.Add(l.yielded)
	if err := l.fetchShared(ctx); err != nil {
		return err
	}
	for first, window := l.yielded, firstWindow; first < len(l.keyRows); window = min(4*window, lastWindow) {
		sizes, err := l.measure(ctx, first, min(first+window, len(l.keyRows)))
		for len(sizes) > 0 && err == nil {
			n := batchLength(ctx, sizes)
			err = l.runBatch(ctx, first, first+n)
			first, sizes = first+n, sizes[n:]
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// fetchShared starts with empty tables, and fills those that are the same for all the graphs.
func (l *loop) fetchShared(ctx context.Context) error {
	l.batchRows, l.looped = batchRows{plan: l.plan, all: newRows(l.plan), indexes: map[tableSide]csr.Relation{}}, nil
	for _, f := range l.batchRows.all.fetches(l.plan) {
		if f.statement.Looped {
			l.looped = append(l.looped, f)
		} else if err := f.run(ctx, l.snapshot); err != nil {
			return err
		}
	}
	return nil
}

func (l *loop) fetchKeys(ctx context.Context) error {
	s := l.plan.Loop.Statement
	columns, err := source.CollectColumns(ctx, l.snapshot, s.SQL, s.Args...)
	if err != nil || len(columns) == 0 {
		return err
	}
	l.keys = columns[:s.Columns-1]
	l.keyRows, err = sortedRows(ctx, columns[s.Columns-1])
	return err
}

// measure returns the bytes that the rows of each graph from first to end take.
func (l *loop) measure(ctx context.Context, first, end int) ([]int64, error) {
	sizes := make([]int64, end-first)
	for _, f := range l.looped {
		s := f.statement.ForGraphs(first, end).CountedByGraph()
		counts, err := source.Collect(ctx, l.snapshot, s.SQL, s.Args...)
		if err != nil {
			return nil, err
		}
		for _, row := range counts {
			sizes[int(row[0].Word)-first] += row[1].Word * rowBytes(f.properties())
		}
	}
	return sizes, nil
}

// batchLength returns how many of the graphs with the given sizes to fetch together: at least one.
func batchLength(ctx context.Context, sizes []int64) int {
	for allowed := int64(maxBatchBytes); ; {
		n, bytes := 1, sizes[0]
		for ; n < len(sizes) && bytes+sizes[n] <= allowed; n++ {
			bytes += sizes[n]
		}
		if n == 1 || bytes == 0 || !fault.Is(work.Reserve(ctx, (1+headroom)*bytes, holdingRows), fault.MemoryLimit) {
			return n
		}
		allowed = bytes / 2
	}
}

func (l *loop) runBatch(ctx context.Context, first, end int) error {
	maps.DeleteFunc(l.batchRows.indexes, func(c tableSide, _ csr.Relation) bool { return c.side == graphNumbers })
	l.forgetLastBatch()
	for _, f := range l.looped {
		f.statement, f.firstGraph = f.statement.ForGraphs(first, end), int64(first)
		if err := f.run(ctx, l.snapshot); err != nil {
			return err
		}
	}
	for number := first; number < end; number++ {
		if err := l.yieldGraph(ctx, number, uint32(number-first)); err != nil {
			return err
		}
		l.yielded++
		l.stage.Add(1)
	}
	return nil
}

// forgetLastBatch empties the tables that are fetched per batch, and the dictionaries that only they use.
func (l *loop) forgetLastBatch() {
	shared := l.batchRows.all.tables()
	for _, f := range l.looped {
		*f.table = table{keySets: f.table.keySets}
		shared = slices.DeleteFunc(shared, func(t *table) bool { return t == f.table })
	}
	for _, s := range slices.Concat(l.batchRows.all.ids, l.batchRows.all.layers) {
		if !slices.ContainsFunc(shared, func(t *table) bool { return slices.Contains(t.keySets[:], s) }) {
			*s = keySet{nodeType: s.nodeType}
		}
	}
}

func (l *loop) yieldGraph(ctx context.Context, number int, inBatch uint32) error {
	ctx = work.WithMonitor(ctx, nil) // the stages of each small graph would hide that of the loop
	r, err := l.batchRows.ofGraph(ctx, inBatch)
	if err != nil {
		return err
	}
	g, err := l.build(ctx, r, false)
	if err != nil {
		return err
	}
	key := make([]value.Value, len(l.keys))
	for k, column := range l.keys {
		key[k] = column.At(int(l.keyRows[number]))
	}
	return l.yield(key, g)
}
