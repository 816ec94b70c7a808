package extract

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/internal/ranges"
	"graphgen/core/plan"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// builder makes one graph from its rows, which it uses up.
type builder struct {
	*extraction
	rows *rows

	ids    *graph.Nodes // every id in the rows
	nodes  *graph.Nodes
	kept   []uint32 // the ids that are nodes; with nodeOf, nil if all are
	nodeOf []uint32 // by id: its node, or None

	paths      []*adjacency.Condensed
	runs       []*ranges.Runs
	matched    map[*plan.EdgeRule]*rangeArcs // the ranges that were needed in order to choose the nodes
	loops      []uint32
	listed     []listedProperty
	summands   map[string][]*weight.Computed // by property, where the plan sums the groups of its rules
	properties []*graph.EdgeProperty
	dropped    int64

	memberships *adjacency.Memberships
}

// build is steps 4 to 6 of the paper's extraction. isWhole is as for [rows.number].
func (x *extraction) build(ctx context.Context, r *rows, isWhole bool) (_ *graph.Graph, err error) {
	b := &builder{extraction: x, rows: r, summands: map[string][]*weight.Computed{}}
	if b.ids, err = r.number(ctx, x.plan, isWhole); err != nil {
		return nil, err
	}
	defer work.Begin(ctx, "building the condensed graph", 0).End()
	if err := b.chooseNodes(ctx); err != nil {
		return nil, err
	}
	r.nodes = nil
	for i, rule := range x.plan.Edges {
		segments := r.edges[i]
		r.edges[i] = nil
		if err := b.addRule(ctx, rule, segments); err != nil {
			return nil, err
		}
	}
	paths, err := b.finish(ctx)
	if err != nil {
		return nil, err
	}
	arcs, err := b.withRuns(ctx, paths)
	if err != nil {
		return nil, err
	}
	return graph.New(graph.Parts{
		Nodes: b.nodes, Adjacency: arcs, Directed: x.plan.Directed, Loops: csr.SortedSet(b.loops),
		EdgeProperties: b.properties, Query: x.plan.Query, DroppedRows: b.dropped, Memberships: b.finishMemberships(paths),
	}), nil
}

func (b *builder) addRule(ctx context.Context, rule *plan.EdgeRule, segments []*table) error {
	if rule.Range != nil {
		return b.addRange(ctx, rule, segments)
	}
	if len(rule.Weights)+len(rule.Thresholds) > 0 {
		return b.addWeighted(ctx, rule, segments)
	}
	b.dropOutsiders(rule, segments)
	switch {
	case len(rule.Properties) > 0:
		return b.addListed(ctx, rule, segments[0])
	case len(rule.Segments) == 1:
		arcs, err := csr.New(ctx, b.nodes.Len(), segments[0].pairs())
		if err == nil {
			_, err = b.addArcs(ctx, rule, arcs)
		}
		return err
	case rule.Mirrored && len(rule.Segments) == 2 && !b.keepsLoops(rule) && !b.options.SkipPreprocessing:
		return b.addPreprocessedCliques(ctx, segments[0])
	}
	paths, err := condense(ctx, b.nodes.Len(), rule, segments)
	if err == nil && rule.Mirrored && len(rule.Segments) == 2 {
		err = b.noteCliques(ctx, paths.Down)
	}
	if err != nil {
		return err
	}
	return b.addPaths(ctx, rule, paths)
}

// addPreprocessedCliques is a shortcut for the commonest rule, in which the members of each group are all linked.
func (b *builder) addPreprocessedCliques(ctx context.Context, memberships *table) error {
	groups, err := memberships.takeGroups(ctx)
	if err == nil {
		err = b.noteCliques(ctx, groups)
	}
	if err != nil {
		return err
	}
	paths, err := adjacency.FromCliquesPreprocessed(ctx, b.nodes.Len(), groups)
	b.paths = append(b.paths, paths)
	return err
}

// dropOutsiders turns ids into nodes, and blanks out the rows that have an id which is no node.
func (b *builder) dropOutsiders(rule *plan.EdgeRule, segments []*table) {
	b.eachEnd(rule, segments, func(t *table, side int) {
		ids, others := t.sides[side], t.sides[1-side]
		for row, id := range ids {
			if id == graph.None {
				continue
			}
			ids[row] = b.nodeOf[id]
			if ids[row] == graph.None {
				others[row] = graph.None
				b.countDropped(1)
			}
		}
	})
}

// countOutsiders counts the rows that have an id which is no node, and leaves them as they are.
func (b *builder) countOutsiders(rule *plan.EdgeRule, segments []*table) {
	b.eachEnd(rule, segments, func(t *table, side int) {
		for _, id := range t.sides[side] {
			if b.nodeOf[id] == graph.None {
				b.countDropped(1)
			}
		}
	})
}

// eachEnd visits the sides of the fetched segments that hold ids, unless all ids are nodes.
func (b *builder) eachEnd(rule *plan.EdgeRule, segments []*table, visit func(t *table, side int)) {
	if b.nodeOf == nil {
		return
	}
	visit(segments[0], left)
	if !rule.Mirrored {
		visit(segments[len(segments)-1], right)
	}
}

// countDropped counts rows only against Nodes rules: without any, an id that is no node is in no match either.
func (b *builder) countDropped(rows int64) {
	if b.plan.DeclaresNodes {
		b.dropped += rows
	}
}

// condense returns the C-DUP graph of a chain of segments among n real nodes.
func condense(ctx context.Context, n int, rule *plan.EdgeRule, segments []*table) (_ *adjacency.Condensed, err error) {
	if rule.Mirrored && len(rule.Segments) == 2 {
		groups, err := segments[0].takeGroups(ctx)
		if err != nil {
			return nil, err
		}
		cliques, err := adjacency.FromCliques(ctx, n, groups)
		if err != nil {
			return nil, err
		}
		return cliques.Prune(ctx)
	}
	chain := make([]csr.Relation, len(rule.Segments))
	for i, segment := range wholeChain(rule, segments) {
		rows := segment.keySets[left].size
		if i == 0 {
			rows = n
		}
		if i < len(segments) {
			chain[i], err = csr.New(ctx, rows, segment.pairs())
		} else {
			chain[i], err = chain[len(chain)-1-i].Transpose(ctx, rows)
		}
		if err != nil || chain[i].Len() == 0 {
			return &adjacency.Condensed{Real: n, Mirrored: true}, err
		}
	}
	layered, err := adjacency.FromChain(ctx, n, chain...)
	if err != nil {
		return nil, err
	}
	return layered.Prune(ctx)
}

func (b *builder) keepsLoops(rule *plan.EdgeRule) bool {
	return b.options.SelfLoops && !rule.DistinctEnds
}

func (b *builder) addPaths(ctx context.Context, rule *plan.EdgeRule, paths *adjacency.Condensed) error {
	b.paths = append(b.paths, paths)
	if !b.keepsLoops(rule) {
		return nil
	}
	loops, err := paths.Loops(ctx)
	b.loops = append(b.loops, loops...)
	return err
}

// addArcs adds direct edges, and returns those that are in the graph: without self-loops, unless they are wanted.
func (b *builder) addArcs(ctx context.Context, rule *plan.EdgeRule, arcs csr.Relation) (csr.Relation, error) {
	paths, err := adjacency.FromArcs(ctx, b.nodes.Len(), arcs)
	if err != nil {
		return arcs, err
	}
	b.paths = append(b.paths, paths)
	if !b.keepsLoops(rule) {
		return paths.Direct, nil
	}
	for u := range uint32(arcs.Rows()) {
		if arcs.Has(u, u) {
			b.loops = append(b.loops, u)
		}
	}
	return arcs, nil
}

// finish unites the rules, and preprocesses.
func (b *builder) finish(ctx context.Context) (*adjacency.Condensed, error) {
	if err := cmp.Or(b.storeProperties(ctx), b.sumGroups(ctx)); err != nil {
		return nil, err
	}
	if len(b.paths) == 0 {
		return adjacency.FromArcs(ctx, b.nodes.Len(), csr.Relation{})
	}
	if b.plan.AddReverse {
		if err := b.addReversePaths(ctx); err != nil {
			return nil, err
		}
	}
	paths, err := adjacency.Union(ctx, b.paths...)
	b.paths = nil
	if err != nil || b.options.SkipPreprocessing {
		return paths, err
	}
	return paths.Preprocess(ctx)
}

func (b *builder) addReversePaths(ctx context.Context) error {
	for _, part := range slices.Clone(b.paths) {
		reversed, err := part.Transpose(ctx)
		if err != nil {
			return err
		}
		if reversed != part {
			b.paths = append(b.paths, reversed)
		}
	}
	return nil
}

// warnf passes on a warning, unless one on the same topic has been.
func (x *extraction) warnf(topic, format string, args ...any) {
	if x.options.Warn != nil && !slices.Contains(x.warned, topic) {
		x.warned = append(x.warned, topic)
		x.options.Warn(fmt.Sprintf(format, args...))
	}
}
