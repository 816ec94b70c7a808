// Package describe says what each community of a graph is: how large, who is central in it, and which groups mark it.
//
// A graph, a label for each node and the [graph.Groups] behind the edges come in. The edges themselves are not read, so the
// time is linear in the memberships.
//
// A group marks a community as far as being in the one goes with being in the other. That is the phi coefficient, which is
// Pearson's correlation for two yes-or-no questions. Among n nodes, for a community of m and a group of s, of which c are in
// both, it is
//
//	(c·n - s·m) / sqrt(s·(n-s) · m·(n-m))
//
// # An example
//
// Six actors are in two communities, {a, b, c} and {d, e, f}, and in four films:
//
//	Dawn: a b c     Dusk: a b     Noon: c d     Gala: a b c d e f
//
// For the first community, Dawn has phi (18 - 9) / 9 = 1, and Dusk has (12 - 6) / 8.49 = 0.71. Gala has everyone, and so
// says nothing. Noon has only one of the community's members, and links none of them. The groups are Dawn and Dusk.
//
// A member's centrality is how often it meets another member in a group: a meets two in Dawn, one in Dusk and two in Gala,
// which is 5, as for b, while c has 4.
package describe

import (
	"cmp"
	"context"
	"math"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/intern"
	"graphgen/core/value"
	"graphgen/core/work"
)

const describing = "describing the communities"

// Options control a description. The zero value is the default.
type Options struct {
	Top int // how many members and groups to list for each community; 5 if it is 0

	// Groups are those behind the graph's edges, if they are known.
	Groups *graph.Groups

	// Centrality ranks the members, with a number or NULL for each node. Without it, they are ranked by how often they meet
	// in groups, or by their degrees if groups do not make the edges.
	Centrality *value.Column
}

// Community is the nodes that have one label.
type Community struct {
	Label   value.Value
	Size    int
	Members []uint32      // the most central, with ties by id
	Groups  []value.Value // the labels of those that mark it most; none that is no commoner inside it than outside
}

// Communities describes the nodes of each label, the largest community first and then by label. There is a label for each
// node, and a node whose label is NULL or NaN is in no community.
func Communities(ctx context.Context, g *graph.Graph, labels *value.Column, options Options) ([]Community, error) {
	if options.Top < 0 {
		return nil, fault.New(fault.Argument, "%s cannot be negative", fault.Term("Top"))
	}
	if labels.Len() != g.Len() || options.Centrality != nil && options.Centrality.Len() != g.Len() {
		return nil, fault.New(fault.Argument, "the labels and the centrality need a value for each of the %d nodes", g.Len())
	}
	stage := work.Begin(ctx, describing, int64(g.Len()))
	defer stage.End()
	members, err := membersByLabel(ctx, labels)
	if err != nil {
		return nil, err
	}
	d, err := newDescriber(ctx, g, options)
	if err != nil {
		return nil, err
	}
	listed := min(int64(members.Rows())*int64(d.top), int64(g.Len()+d.groups.Of.Len()))
	if err := work.Reserve(ctx, 48*listed+int64(work.Threads(ctx))*8*int64(len(d.sizes)), describing); err != nil {
		return nil, err
	}
	communities, err := work.Make[Community](ctx, members.Rows(), describing)
	if err != nil {
		return nil, err
	}
	newCounts := func() []uint32 { return make([]uint32, len(d.sizes)) }
	err = work.ForWith(ctx, len(communities), 16, newCounts, func(counts []uint32, lo, hi int) error {
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			if nodes := members.Row(uint32(i)); len(nodes) > 0 {
				communities[i] = d.describe(nodes, counts)
				communities[i].Label = labels.At(int(nodes[0]))
				stage.Add(len(nodes))
			}
		}
		return ctx.Err()
	})
	communities = slices.DeleteFunc(communities, func(c Community) bool { return c.Size == 0 })
	slices.SortFunc(communities, func(a, b Community) int { return cmp.Or(b.Size-a.Size, value.Compare(a.Label, b.Label)) })
	return communities, err
}

// membersByLabel returns a row of nodes for each distinct label. That of NaN is empty.
func membersByLabel(ctx context.Context, labels *value.Column) (csr.Relation, error) {
	both, err := work.Make[uint32](ctx, 2*labels.Len(), describing)
	if err != nil {
		return csr.Relation{}, err
	}
	pairs := csr.Pairs{From: both[:labels.Len()], To: both[labels.Len():]}
	var distinct intern.Dictionary
	if err := distinct.Encode(ctx, labels, pairs.From); err != nil {
		return csr.Relation{}, err
	}
	for v := range pairs.To {
		pairs.To[v] = uint32(v)
		if labels.KindAt(v) == value.Float && math.IsNaN(labels.At(v).Float()) {
			pairs.From[v] = csr.None
		}
	}
	return csr.New(ctx, distinct.Len(), pairs)
}

// describer holds what the descriptions of all the communities share.
type describer struct {
	top        int
	nodes      int
	groups     *graph.Groups // over the graph's own nodes
	sizes      []uint32      // by group
	centrality []float64     // by node; nil to count how often the members meet
}

func newDescriber(ctx context.Context, g *graph.Graph, options Options) (_ *describer, err error) {
	d := &describer{top: min(cmp.Or(options.Top, 5), math.MaxInt32/2), nodes: g.Len(), groups: &graph.Groups{Labels: &value.Column{}}}
	if options.Groups != nil {
		if d.groups, err = options.Groups.Among(ctx, g.Nodes); err != nil {
			return nil, err
		}
	}
	if d.sizes, err = work.Make[uint32](ctx, d.groups.Labels.Len(), describing); err != nil {
		return nil, err
	}
	for _, group := range d.groups.Of.Targets {
		d.sizes[group]++
	}
	switch {
	case options.Centrality != nil:
		d.centrality, err = asNumbers(ctx, options.Centrality)
	case !d.groups.LinkAll:
		d.centrality, err = degrees(ctx, g)
	}
	return d, err
}

// asNumbers gives NaN for NULL, which ranks last.
func asNumbers(ctx context.Context, column *value.Column) ([]float64, error) {
	numbers, err := work.Make[float64](ctx, column.Len(), describing)
	for v := range numbers {
		given := column.At(v)
		if given.Kind != value.Null && !given.Kind.IsNumber() {
			return nil, fault.New(fault.Argument, "%s must be numbers, but one is %s", fault.Term("Centrality"), given.Quoted())
		}
		numbers[v] = given.Float()
	}
	return numbers, err
}

// degrees counts the edges at each node, whichever way they point.
func degrees(ctx context.Context, g *graph.Graph) ([]float64, error) {
	total, err := work.Make[float64](ctx, g.Len(), describing)
	if err != nil {
		return nil, err
	}
	reversed, err := g.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	for _, direction := range []*graph.Graph{g, reversed} {
		counts, err := direction.OutDegrees(ctx)
		if err != nil {
			return nil, err
		}
		for v, count := range counts {
			total[v] += float64(count)
		}
	}
	return total, nil
}

// describe finds the members and groups of one community. It uses counts, a zero for each group, and leaves it so.
func (d *describer) describe(nodes, counts []uint32) Community {
	var touched []uint32
	for _, v := range nodes {
		for _, group := range d.groups.Of.Row(v) {
			if counts[group] == 0 {
				touched = append(touched, group)
			}
			counts[group]++
		}
	}
	central := topItems{top: d.top}
	for _, v := range nodes {
		central.offer(v, d.centralityOf(v, counts))
	}
	marking := topItems{top: d.top}
	for _, group := range touched {
		if score := d.mark(int(counts[group]), int(d.sizes[group]), len(nodes)); score > 0 {
			marking.offer(group, score)
		}
		counts[group] = 0
	}
	c := Community{Size: len(nodes), Members: central.best()}
	for _, group := range marking.best() {
		c.Groups = append(c.Groups, d.groups.Labels.At(int(group)))
	}
	return c
}

func (d *describer) centralityOf(v uint32, counts []uint32) (meetings float64) {
	if d.centrality != nil {
		return d.centrality[v]
	}
	for _, group := range d.groups.Of.Row(v) {
		meetings += float64(counts[group] - 1)
	}
	return meetings
}

// mark returns how strongly a group marks a community, or at most 0 if it does not.
func (d *describer) mark(inBoth, inGroup, inCommunity int) float64 {
	if inBoth < min(2, inCommunity) {
		return 0
	}
	if inCommunity == d.nodes { // there is nobody to compare with, so the largest groups say the most
		return float64(inBoth)
	}
	if inGroup == d.nodes {
		return 0
	}
	c, s, m, n := float64(inBoth), float64(inGroup), float64(inCommunity), float64(d.nodes)
	return (float64(c*n) - float64(s*m)) / math.Sqrt(s*(n-s)*m*(n-m))
}
