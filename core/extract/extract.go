// Package extract runs a query against a source and returns its graph in C-DUP: the paper's section 4.2.
//
// It streams the rows of each statement of the plan, and sorts them into layers of virtual nodes. The time is linear in
// the rows, since a postponed join is never run. Everything is read from one snapshot of the database, and the graph does
// not depend on the order in which the rows arrive.
//
// Each row of a segment (see package plan) has a left and a right side, and a side is an id or the key of a postponed
// join. A key set is all the distinct values of one such join, or all the ids of one node type. While rows arrive, a value
// is held as its code, which is its place in the order of first appearance. When all have arrived, each code is replaced
// by the value's rank, which is its place in sorted order. The ranks are the indexes of the real and the virtual nodes.
// Integers that lie close together go straight to their ranks, as integers.go describes.
package extract

import (
	"context"
	"errors"
	"slices"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/value"
)

// Options control an extraction. The zero value is the default.
type Options struct {
	plan.Options
	SelfLoops         bool         // keep the edges from a node to itself
	SkipPreprocessing bool         // leave out step 6, which expands the virtual nodes that save no space
	Warn              func(string) // hears of whatever works, but perhaps not as intended; may be nil
}

// extraction is a planned query and the snapshot that it reads.
type extraction struct {
	options  Options
	program  *dsl.Program
	dialect  source.Dialect
	snapshot source.Snapshot
	plan     *plan.Plan
	warned   []string
	orders   map[*plan.Statement]*rankScale // those of ranges, once they are fetched
}

// withPlan parses and plans a query, and calls run while its snapshot is open.
func withPlan(ctx context.Context, src source.Source, query string, options Options, run func(*extraction) error) (err error) {
	x := &extraction{options: options, dialect: src.Dialect()}
	if err := options.Check(); err != nil {
		return err
	}
	if x.program, err = dsl.Parse(query); err != nil {
		return err
	}
	if x.snapshot, err = src.Snapshot(ctx); err != nil {
		return err
	}
	defer func() { _ = x.snapshot.Close() }() // it has only been read, so nothing is lost if this fails
	if err := x.replan(ctx); err != nil {
		return err
	}
	return run(x)
}

func (x *extraction) replan(ctx context.Context) (err error) {
	x.plan, err = plan.New(ctx, x.program, x.snapshot, x.dialect, x.options.Options)
	return err
}

// Graph returns the graph of a query that has no For statement.
func Graph(ctx context.Context, src source.Source, query string, options Options) (g *graph.Graph, err error) {
	err = withPlan(ctx, src, query, options, func(x *extraction) error {
		if loop := x.plan.Loop; loop != nil {
			return x.plan.Errorf(loop.Pos, "a query with For makes several graphs. Use %s instead of %s.", fault.ExtractEach, fault.Extract)
		}
		if err := x.warnOfMistakes(); err != nil {
			return err
		}
		return x.withReplanning(ctx, func() (err error) {
			g, err = x.whole(ctx)
			return err
		})
	})
	return g, err
}

// withReplanning calls attempt, and calls it again under a more careful plan if the rows show that the plan assumed too much.
func (x *extraction) withReplanning(ctx context.Context, attempt func() error) error {
	for {
		switch err := attempt(); {
		case errors.Is(err, errWrongStatistics) && !x.options.KeysOnly:
			x.options.KeysOnly = true
		case errors.Is(err, errInexactValues) && !x.options.ExpandValues:
			x.options.ExpandValues = true
		case errors.Is(err, errIrregularWindow) && !x.options.ExpandWindows:
			x.options.ExpandWindows = true
		default:
			return err
		}
		if err := x.replan(ctx); err != nil {
			return err
		}
	}
}

// warnOfMistakes comes before any rows are fetched, so that a user who stops at a warning has not waited for them.
func (x *extraction) warnOfMistakes() error {
	if x.options.Warn == nil {
		return nil
	}
	warnings, err := x.plan.FindMistakes()
	for _, warning := range warnings {
		x.options.Warn(warning)
	}
	return err
}

// whole fetches all the rows of the plan, and builds its graph.
func (x *extraction) whole(ctx context.Context) (*graph.Graph, error) {
	r, err := x.fetchAll(ctx)
	if err != nil {
		return nil, err
	}
	return x.build(ctx, r, true)
}

func (x *extraction) fetchAll(ctx context.Context) (*rows, error) {
	r := newRows(x.plan)
	for _, f := range r.fetches(x.plan) {
		f.keepsBare = true
		if err := f.run(ctx, x.snapshot); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// Explain returns the plan for a query, and the size to expect of its graph.
func Explain(ctx context.Context, src source.Source, query string, options Options) (p *plan.Plan, size plan.Estimate, err error) {
	err = withPlan(ctx, src, query, options, func(x *extraction) error {
		p = x.plan
		if _, err := p.FindMistakes(); err != nil {
			return err
		}
		if err := x.measureRanges(ctx); err != nil {
			return err
		}
		size, err = p.Estimate(func(s plan.Statement) ([][]value.Value, error) {
			return source.Collect(ctx, x.snapshot, s.SQL, s.Args...)
		})
		return err
	})
	return p, size, err
}

// Why returns the join values that connect u to v under a query, sorted: the papers that two authors share. For a graph
// of a collection, key is its key. It reads the source as it is now.
func Why(ctx context.Context, src source.Source, query string, options Options, key []value.Value, u, v graph.ID) (values [][]value.Value, err error) {
	err = withPlan(ctx, src, query, options, func(x *extraction) error {
		statements, err := x.plan.Why(u, v, key)
		for i := 0; i < len(statements) && err == nil; i++ {
			var found [][]value.Value
			found, err = source.Collect(ctx, x.snapshot, statements[i].SQL, statements[i].Args...)
			values = append(values, found...)
		}
		return err
	})
	slices.SortFunc(values, func(a, b []value.Value) int { return slices.CompareFunc(a, b, value.Compare) })
	return slices.CompactFunc(values, slices.Equal), err
}
