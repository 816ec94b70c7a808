package extract

import (
	"cmp"
	"context"

	"graphgen/core/adjacency"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/indexes"
	"graphgen/core/internal/ranges"
	"graphgen/core/plan"
	"graphgen/core/weight"
)

// rangeArcs is the graph of a rule that has a range, among all the ids that were fetched. It is either runs or paths.
type rangeArcs struct {
	runs   *ranges.Runs
	counts *ranges.Counts       // nil unless the rule has weights or thresholds
	paths  *adjacency.Condensed // if large joins lie between the range and the ends
}

// matchRange returns the graph of a rule that has a range, and makes it the first time.
func (b *builder) matchRange(ctx context.Context, rule *plan.EdgeRule, segments []*table) (*rangeArcs, error) {
	if arcs := b.matched[rule]; arcs != nil {
		return arcs, nil
	}
	sources, targets, err := b.sidesOfRange(ctx, rule, segments)
	if err != nil {
		return nil, err
	}
	join, err := b.rangeJoin(ctx, rule.Range, sources.rows, targets.rows)
	if err == nil && rule.Range.EitherWay {
		join, err = eitherWay(ctx, join)
	}
	if err != nil {
		return nil, err
	}
	arcs := &rangeArcs{}
	if len(sources.hops)+len(targets.hops) > 0 {
		arcs.paths, err = spliceRange(ctx, b.ids.Len(), join, sources, targets)
	} else {
		join.Nodes = b.ids.Len()
		err = arcs.match(ctx, rule, join)
	}
	if b.matched == nil {
		b.matched = map[*plan.EdgeRule]*rangeArcs{}
	}
	b.matched[rule] = arcs
	return arcs, err
}

// errIrregularWindow says that the rows of a window cannot be put in one order. The query is then planned again with
// [plan.Options.ExpandWindows].
var errIrregularWindow = fault.New(fault.Query, "a window such as T >= S - W, T <= S + W meets a value that is no ordinary "+
	"number or time. Write it as abs(S - T) <= W, or pass %s.", fault.Term(`Postpone: "none"`))

func eitherWay(ctx context.Context, join ranges.Join) (ranges.Join, error) {
	widened, err := ranges.EitherWay(ctx, join)
	if widened == nil {
		return join, cmp.Or(err, error(errIrregularWindow))
	}
	return *widened, nil
}

func (a *rangeArcs) match(ctx context.Context, rule *plan.EdgeRule, join ranges.Join) error {
	matches, err := ranges.Match(ctx, join)
	if err != nil {
		return err
	}
	if a.runs, err = matches.Runs(ctx); err != nil || len(rule.Measures()) == 0 {
		return err
	}
	measure := ranges.SharedGroups
	if rule.Range.CountsRows {
		measure = ranges.RowPairs
	}
	a.counts, err = matches.Count(ctx, measure)
	return err
}

// markRangeEnds is [markEnds] for a rule that has a range.
func (b *builder) markRangeEnds(ctx context.Context, rule *plan.EdgeRule, segments []*table, marked []bool) error {
	arcs, err := b.matchRange(ctx, rule, segments)
	switch {
	case err != nil:
		return err
	case arcs.paths != nil:
		return markEndsOfPaths(ctx, arcs.paths, rule.DistinctEnds, marked)
	default:
		return arcs.runs.MarkEnds(ctx, rule.DistinctEnds, marked)
	}
}

// addRange adds a rule that has a range.
func (b *builder) addRange(ctx context.Context, rule *plan.EdgeRule, segments []*table) error {
	b.countOutsiders(rule, segments)
	arcs, err := b.matchRange(ctx, rule, segments)
	if err != nil {
		return err
	}
	delete(b.matched, rule)
	if b.nodeOf != nil {
		if err := arcs.renumber(ctx, indexes.Renumbering{ToNew: b.nodeOf, ToOld: b.kept}); err != nil {
			return err
		}
	}
	switch {
	case arcs.paths != nil:
		return b.addPaths(ctx, rule, arcs.paths)
	case arcs.counts == nil:
	case len(rule.Thresholds) > 0 || len(b.plan.Edges) > 1 || b.plan.AddReverse:
		return b.listWeighted(ctx, rule, map[weight.Measure]*weight.Computed{weight.Count: weight.OfRanges(arcs.counts)})
	default:
		counts := weight.OfRanges(arcs.counts)
		for _, w := range rule.Weights {
			b.properties = append(b.properties, &graph.EdgeProperty{Name: w.Name, Computed: counts})
		}
	}
	return b.addRuns(ctx, rule, arcs.runs)
}

func (a *rangeArcs) renumber(ctx context.Context, nodes indexes.Renumbering) (err error) {
	if a.paths != nil {
		a.paths, _, err = a.paths.Restrict(ctx, nodes)
		return err
	}
	if a.runs, err = a.runs.Renumber(ctx, nodes); err == nil && a.counts != nil {
		a.counts, err = a.counts.Renumber(ctx, nodes)
	}
	return err
}

func (b *builder) addRuns(ctx context.Context, rule *plan.EdgeRule, runs *ranges.Runs) error {
	b.runs = append(b.runs, runs)
	if b.plan.AddReverse {
		reversed, err := runs.Reverse(ctx)
		if err != nil {
			return err
		}
		if reversed != runs {
			b.runs = append(b.runs, reversed)
		}
	}
	if !b.keepsLoops(rule) {
		return nil
	}
	loops, err := runs.Loops(ctx)
	b.loops = append(b.loops, loops...)
	return err
}

// withRuns returns the arcs of all the rules, given those that are not runs.
func (b *builder) withRuns(ctx context.Context, others *adjacency.Condensed) (adjacency.Representation, error) {
	if len(b.runs) == 0 {
		return others, nil
	}
	return ranges.NewGraph(ctx, others, b.runs...)
}
