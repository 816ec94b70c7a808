package ranges_test

import (
	"context"
	"math"
	"math/rand/v2"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/internal/ranges"
	"graphgen/core/weight"
)

// pair is two nodes, in order.
type pair [2]uint32

// pairwise is the oracle: it tries every source row with every target row, and counts for each pair of nodes.
func pairwise(join ranges.Join) map[ranges.Measure]map[pair]int64 {
	holds := func(b ranges.Bound, s, t int) bool {
		return b.Holds == nil || b.Holds(join.Sources.Values[b.Source][s], join.Targets.Values[b.Target][t])
	}
	groups, rowPairs, seen := map[pair]int64{}, map[pair]int64{}, map[[3]uint32]bool{}
	for s, u := range join.Sources.Nodes {
		for t, v := range join.Targets.Nodes {
			g := join.Sources.Groups[s]
			if u == csr.None || v == csr.None || g == csr.None || g != join.Targets.Groups[t] ||
				!holds(join.Lower, s, t) || !holds(join.Upper, s, t) {
				continue
			}
			rowPairs[pair{u, v}]++
			if !seen[[3]uint32{u, v, g}] {
				seen[[3]uint32{u, v, g}] = true
				groups[pair{u, v}]++
			}
		}
	}
	return map[ranges.Measure]map[pair]int64{ranges.SharedGroups: groups, ranges.RowPairs: rowPairs}
}

// arcsOf returns the arcs that some joins on the same nodes have between them, with the self-loops.
func arcsOf(joins ...ranges.Join) graphtest.Arcs {
	arcs := graphtest.Expand(&adjacency.Condensed{Real: joins[0].Nodes})
	for _, join := range joins {
		for p := range pairwise(join)[ranges.RowPairs] {
			arcs[p[0]][p[1]] = true
		}
	}
	return arcs
}

// randomRows draws intervals with many ties, of which some end before they start. In a third of the draws, nearly every
// node has one row.
func randomRows(rng *rand.Rand, nodes, groups int) *ranges.Rows {
	rows := &ranges.Rows{Groups: []uint32{}, Values: [2][]int64{{}, {}}}
	count, spread, longest, oneEach := rng.IntN(1+rng.IntN(400)), 1+rng.Int64N(300), 1+rng.Int64N(80), rng.IntN(3) == 0
	if oneEach {
		count = nodes + rng.IntN(3)
	}
	for row := range count {
		node, group := rng.Uint32N(uint32(nodes)), rng.Uint32N(uint32(groups))
		if oneEach {
			node = uint32(row % nodes)
		}
		switch rng.IntN(40) {
		case 0:
			node = csr.None
		case 1:
			group = csr.None
		}
		start := rng.Int64N(spread) - 50
		rows.Nodes, rows.Groups = append(rows.Nodes, node), append(rows.Groups, group)
		rows.Values[0], rows.Values[1] = append(rows.Values[0], start), append(rows.Values[1], start+rng.Int64N(longest)-longest/4)
	}
	return rows
}

func near(distance int64) (lower, upper ranges.Bound) {
	return ranges.Bound{Holds: func(s, t int64) bool { return s-t <= distance }},
		ranges.Bound{Holds: func(s, t int64) bool { return t-s <= distance }}
}

func overlapping(gap int64) (lower, upper ranges.Bound) {
	return ranges.Bound{Source: 0, Target: 1, Holds: func(from1, to2 int64) bool { return from1+gap <= to2 }},
		ranges.Bound{Source: 1, Target: 0, Holds: func(to1, from2 int64) bool { return from2+gap <= to1 }}
}

// randomJoin draws a join of any kind among so many nodes.
func randomJoin(rng *rand.Rand, nodes int) ranges.Join {
	join := ranges.Join{Nodes: nodes, Groups: 1 + rng.IntN(1+rng.IntN(8))}
	join.Sources = randomRows(rng, nodes, join.Groups)
	join.Targets, join.Symmetric = join.Sources, true
	if rng.IntN(3) == 0 {
		join.Targets, join.Symmetric = randomRows(rng, nodes, join.Groups), false
	}
	later := func(s, t int64) bool { return s < t }
	earlier := func(s, t int64) bool { return s > t }
	switch kind := rng.IntN(9); kind {
	case 0, 1:
		join.Lower, join.Upper = near(rng.Int64N(60))
		return join
	case 2, 3:
		join.Lower, join.Upper = overlapping(int64(kind - 2))
		return join
	case 4:
		join.Lower = ranges.Bound{Holds: later}
	case 5:
		join.Upper = ranges.Bound{Source: 1, Target: 1, Holds: earlier}
	case 6: // soon after
		_, join.Upper = near(rng.Int64N(60))
		join.Lower = ranges.Bound{Holds: later}
	case 7: // a point within an interval
		join.Lower, join.Upper = ranges.Bound{Holds: later}, ranges.Bound{Source: 1, Holds: earlier}
	default: // an interval within another
		join.Lower, join.Upper = ranges.Bound{Holds: later}, ranges.Bound{Source: 1, Target: 1, Holds: earlier}
	}
	join.Symmetric = false
	return join
}

// graphOf returns the graph of some joins and other paths, with self-loops.
func graphOf(others *adjacency.Condensed, directed bool, joins ...ranges.Join) *graph.Graph {
	ctx := context.Background()
	var parts []*ranges.Runs
	var loops []uint32
	for _, join := range joins {
		runs := graphtest.Must(graphtest.Must(ranges.Match(ctx, join)).Runs(ctx))
		parts, loops = append(parts, runs), append(loops, graphtest.Must(runs.Loops(ctx))...)
	}
	return graph.New(graph.Parts{
		Nodes: graph.NumberedNodes(others.Real), Adjacency: graphtest.Must(ranges.NewGraph(ctx, others, parts...)),
		Directed: directed, Loops: csr.SortedSet(loops),
	})
}

func plainGraphOf(join ranges.Join) *graph.Graph {
	return graphOf(&adjacency.Condensed{Real: join.Nodes}, !join.Symmetric, join)
}

// weightedGraphOf returns the graph of a join, whose "weight" is a measure.
func weightedGraphOf(join ranges.Join, measure ranges.Measure) *graph.Graph {
	ctx := context.Background()
	counts := graphtest.Must(graphtest.Must(ranges.Match(ctx, join)).Count(ctx, measure))
	parts := plainGraphOf(join).Parts
	parts.EdgeProperties = []*graph.EdgeProperty{{Name: "weight", Computed: weight.OfRanges(counts)}}
	return graph.New(parts)
}

// oneGroup returns a join of one group without bounds, in which row i has the node i modulo nodes and the interval from i
// to a little after.
func oneGroup(nodes, count int) ranges.Join {
	rows := &ranges.Rows{}
	for row := range count {
		rows.Nodes, rows.Groups = append(rows.Nodes, uint32(row%nodes)), append(rows.Groups, 0)
		rows.Values[0], rows.Values[1] = append(rows.Values[0], int64(row)), append(rows.Values[1], int64(row+row%7))
	}
	return ranges.Join{Nodes: nodes, Groups: 1, Sources: rows, Targets: rows, Symmetric: true}
}

// ofAnyMagnitude returns n values of which a few are vastly larger than the rest.
func ofAnyMagnitude(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for u := range x {
		x[u] = rng.NormFloat64() * math.Pow(10, 60*math.Pow(rng.Float64(), 8))
	}
	return x
}
