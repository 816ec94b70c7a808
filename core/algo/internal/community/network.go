package community

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/loop"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/twins"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/weight"
	"graphgen/core/work"
)

// Network is a weighted graph divided into the units of the first level. If the graph has no weights, or weights that
// factor, the units are classes of twins. Other weights may tell twins apart, so the units are nodes.
type Network struct {
	UnitOf    []uint32 // per node, its unit
	FirstNode []uint32 // per unit, its lowest node

	w       *graph.Weighted
	out, in Links     // the arcs that leave a unit, and those that arrive
	size    []uint32  // per unit, its number of nodes; nil if the units are nodes
	inner   []float64 // per unit, the weight of the arcs between its nodes

	byPaths *Network // the same units, with each arc weighted by its number of paths; nil if [Network.WarmStart] has none
}

// NewNetwork divides a graph into units. If colours is not nil it holds a number for each node, and nodes of different
// colours stay in different units.
func NewNetwork(ctx context.Context, w *graph.Weighted, colours []uint32) (*Network, error) {
	if err := loop.ReservePerWorker(ctx, 32*w.Graph.Len(), countingLabels); err != nil {
		return nil, err
	}
	factors, err := w.Factors(ctx)
	switch {
	case err != nil:
		return nil, err
	case factors != nil:
		return networkOfFactors(ctx, w, factors, colours)
	case w.Property != nil:
		return networkOfNodes(ctx, w)
	}
	return unweightedNetwork(ctx, w, colours)
}

// networkOfClasses returns the network of the given classes, given the weight of an arc between two nodes of a class.
func networkOfClasses(w *graph.Weighted, c *twins.Classes, out, in Links, twinWeight func(u uint32) float64) *Network {
	inner := make([]float64, c.Len())
	for u, size := range c.Size {
		if size > 1 {
			inner[u] = float64(size) * float64(size-1) * twinWeight(uint32(u))
		}
	}
	return &Network{UnitOf: c.Of, FirstNode: c.First, w: w, out: out, in: in, size: c.Size, inner: inner}
}

// pathLinks returns the links in which every path weighs 1.
func pathLinks(c *twins.Classes) *factoredLinks {
	return &factoredLinks{source: pathEnd{paths: c.Out, size: c.Size}, target: pathEnd{paths: c.In, size: c.Size}}
}

func unweightedNetwork(ctx context.Context, w *graph.Weighted, colours []uint32) (*Network, error) {
	paths, err := twins.OneLayer(ctx, w.Graph)
	if err != nil {
		return nil, err
	}
	c, err := twins.Merge(ctx, paths, w.Graph.Directed, colours)
	if err != nil {
		return nil, err
	}
	links, one := pathLinks(c), func(uint32) float64 { return 1 }
	if paths.Distinct { // if an arc has only one path, adding up its paths gives 1
		return networkOfClasses(w, c, links, links.reversed(), one), nil
	}
	out, err := newUnweightedLinks(ctx, c, links)
	if err != nil {
		return nil, err
	}
	in := out
	if w.Graph.Directed {
		if in, err = newUnweightedLinks(ctx, c, links.reversed()); err != nil {
			return nil, err
		}
	}
	n := networkOfClasses(w, c, out, in, one)
	if out.countsLabels() && vector.Sum(out.repeats) < vector.Sum(out.totals) {
		n.byPaths = networkOfClasses(w, c, links, links.reversed(), links.twinWeight)
	}
	return n, nil
}

func networkOfFactors(ctx context.Context, w *graph.Weighted, f *weight.Factors, colours []uint32) (*Network, error) {
	c, err := twins.Merge(ctx, f.Groups, w.Graph.Directed, splitByFactors(f, colours))
	if err != nil {
		return nil, err
	}
	links := pathLinks(c)
	links.shares = f.Shares
	if f.Source != nil {
		links.source.factors = vector.Take(f.Source, c.First)
	}
	if f.Target != nil {
		links.target.factors = vector.Take(f.Target, c.First)
	}
	if f.Up != nil { // every class is one node, so the values still line up with the paths
		links.source.up, links.source.down = f.Up, f.Down
		reversed, err := reversedFactors(ctx, w)
		if err != nil {
			return nil, err
		}
		links.target.up, links.target.down = reversed.Up, reversed.Down
	}
	return networkOfClasses(w, c, links, links.reversed(), links.twinWeight), nil
}

// reversedFactors returns the factors of the weights on the transpose of their groups.
func reversedFactors(ctx context.Context, w *graph.Weighted) (*weight.Factors, error) {
	reversed, err := w.Property.Computed.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	return reversed.Factors(ctx)
}

// splitByFactors returns colours that also tell apart the nodes with different factors. If memberships have values, every
// node gets a colour of its own.
func splitByFactors(f *weight.Factors, colours []uint32) []uint32 {
	if f.Up != nil {
		return vector.Sequence(f.Groups.Real)
	}
	if f.Source == nil && f.Target == nil {
		return colours
	}
	type kind struct {
		colour         uint32
		source, target float64
	}
	split, firstOfKind := make([]uint32, f.Groups.Real), map[kind]uint32{}
	for u := range split {
		k := kind{source: vector.OneOr(f.Source, int64(u)), target: vector.OneOr(f.Target, int64(u))}
		if colours != nil {
			k.colour = colours[u]
		}
		if _, seen := firstOfKind[k]; !seen {
			firstOfKind[k] = uint32(u)
		}
		split[u] = firstOfKind[k]
	}
	return split
}

func networkOfNodes(ctx context.Context, w *graph.Weighted) (*Network, error) {
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	arcsOf := func(w *graph.Weighted) listedLinks {
		return func() linkLister { return w.NewScanner().Neighbors }
	}
	nodes := vector.Sequence(w.Graph.Len())
	return &Network{
		UnitOf: nodes, FirstNode: nodes, w: w, out: arcsOf(w), in: arcsOf(reversed), inner: make([]float64, len(nodes)),
	}, nil
}

// Len returns the number of units.
func (n *Network) Len() int { return len(n.FirstNode) }

// Links returns the links between the units. In a directed graph, arcs count whichever way they point. An undirected
// edge counts once.
func (n *Network) Links() Links {
	if n.w.Graph.Directed {
		return bothWays{out: n.out, in: n.in}
	}
	return n.out
}

// ListingCost estimates the time to list the links of every unit, in units of the time to follow one path. It reports false
// unless the graph has no weights and some classes keep their neighbours as bits, which makes that less than their paths.
func (n *Network) ListingCost() (float64, bool) {
	if l, ok := n.out.(*unweightedLinks); ok && l.neighbors.HasRows() {
		return l.neighbors.Cost(), true
	}
	return 0, false
}

// NodeLabels turns a label for each unit into one for each node: 0 for the largest community, 1 for the next, and so on.
func (n *Network) NodeLabels(labels []uint32) []uint32 {
	return partition.LargestFirst(vector.Take(labels, n.UnitOf))
}

// PropagationLevel returns the level on which a unit takes the label that is commonest among its neighbours. Chance plays
// no part in the score. A node's twins are its neighbours too, so the arcs inside a unit count for the label that it has.
func (n *Network) PropagationLevel() Level {
	bonus := slices.Clone(n.inner)
	if n.w.Graph.Directed {
		vector.Scale(bonus, 2) // as in Links, an arc counts at both of its ends
	}
	zeros := make([]float64, n.Len())
	return Level{Links: n.Links(), out: zeros, in: zeros, stayBonus: bonus}
}

// ModularityLevel returns the level on which a move raises the modularity, and the total weight of the arcs. If that is
// zero, modularity is not defined and the level must not be used.
func (n *Network) ModularityLevel(ctx context.Context, resolution float64) (_ Level, total float64, err error) {
	s, err := n.strengths(ctx, nil)
	if err != nil {
		return Level{}, 0, err
	}
	total = vector.Sum(s.out)
	level := Level{Links: n.Links(), out: s.out, in: s.in, chance: resolution / total}
	if !n.w.Graph.Directed {
		level.chance /= 2 // the score adds up both directions, but an undirected edge counts once in a link
	}
	return level, total, nil
}

// SplitWeakTwins returns colours for [NewNetwork] that separate the twins whose edge weighs less than chance predicts.
// Such twins may do better in different communities, which they cannot join as one unit. It returns nil if there are
// none. The level and the total are those of [Network.ModularityLevel].
func (n *Network) SplitWeakTwins(level Level, total, resolution float64) (colours []uint32) {
	for v, u := range n.UnitOf {
		if n.inner[u] == 0 {
			continue
		}
		// Both weights are those of one arc between twins, times the square of the size.
		size := float64(n.size[u])
		actual := n.inner[u] * size / (size - 1)
		expected := resolution * level.out[u] * level.in[u] / total
		if actual < expected {
			if colours == nil {
				colours = make([]uint32, len(n.UnitOf))
			}
			colours[v] = uint32(v) + 1
		}
	}
	return colours
}

// CheckResolution refuses a resolution for which modularity is not defined.
func CheckResolution(resolution float64) error {
	if resolution >= 0 && !math.IsInf(resolution, 1) {
		return nil
	}
	return fault.New(fault.Argument, "resolution must be a finite number that is not negative, not %g", resolution)
}

// ErrNoWeight is the error for a graph that has no modularity.
var ErrNoWeight = fault.New(fault.Argument, "modularity is not defined for a graph without edges, or whose weights add up to zero")

// Modularity returns the modularity of a label for each unit. The labels must be below their number.
func (n *Network) Modularity(ctx context.Context, labels []uint32, resolution float64) (float64, error) {
	s, err := n.strengths(ctx, labels)
	if err != nil {
		return 0, err
	}
	total := vector.Sum(s.out)
	if total == 0 {
		return 0, ErrNoWeight
	}
	out := partition.SumByLabel(s.out, labels, n.Len())
	in := partition.SumByLabel(s.in, labels, n.Len())
	expected := vector.Dot(out, in) / total
	return (vector.Sum(s.inside) - resolution*expected) / total, nil
}

// InsideByNode returns the weight of the arcs from each node to the other nodes that have its label. There is a label for
// each node, below their number, and the nodes of a unit must share theirs.
func (n *Network) InsideByNode(ctx context.Context, labels []uint32) ([]float64, error) {
	if err := work.Reserve(ctx, 32*int64(len(labels)), countingLabels); err != nil {
		return nil, err
	}
	unitLabels := vector.Take(labels, n.FirstNode)
	partition.Compact(unitLabels, len(labels))
	_, inside, err := totalLinks(ctx, n.out, unitLabels, n.inner)
	if err != nil {
		return nil, err
	}
	for u, size := range n.size {
		inside[u] /= float64(size)
	}
	return vector.Take(inside, n.UnitOf), nil
}

// strengths are per unit. An undirected edge counts as two arcs, even if it is a self-loop.
type strengths struct {
	out, in []float64
	inside  []float64 // the part of out that stays in the unit's own community
}

// strengths takes nil labels for one community of all the units.
func (n *Network) strengths(ctx context.Context, labels []uint32) (s strengths, err error) {
	if err := work.Reserve(ctx, 40*int64(n.Len()), countingLabels); err != nil {
		return s, err
	}
	g := n.w.Graph
	inner := slices.Clone(n.inner)
	for _, v := range g.Loops {
		weight := n.w.Weight(v, v)
		if !g.Directed {
			weight *= 2
		}
		inner[n.UnitOf[v]] += weight
	}
	if s.out, s.inside, err = totalLinks(ctx, n.out, labels, inner); err != nil {
		return s, err
	}
	s.in = s.out
	if g.Directed {
		s.in, _, err = totalLinks(ctx, n.in, nil, inner)
	}
	return s, err
}

// totalLinks returns for each unit the weight of all its links, and of its links to its own label. Both start from inner.
func totalLinks(ctx context.Context, links Links, labels []uint32, inner []float64) (all, inside []float64, err error) {
	if l, ok := links.(*unweightedLinks); ok && labels == nil && l.countsLabels() {
		all = slices.Clone(inner)
		vector.AddScaled(all, 1, l.totals)
		return all, all, nil
	}
	if labels == nil {
		labels = make([]uint32, len(inner))
	}
	all, inside = make([]float64, len(labels)), make([]float64, len(labels))
	err = SumLinks(ctx, "weighing edges", links, labels, func(u uint32, sums *LabelSums) {
		inside[u] = inner[u] + sums.Of(labels[u])
		all[u] = inner[u]
		for _, weight := range sums.Drain {
			all[u] += weight
		}
	})
	return all, inside, err
}
