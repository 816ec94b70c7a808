package community

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/partition"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/csr"
	"graphgen/core/graph"
	"graphgen/core/graphtest"
	"graphgen/core/value"
	"graphgen/core/weight"
)

const testNodes = 3000

// largeGroups returns groups that are large enough for labels to be counted. The first ten nodes are in so many that they get
// rows of bits, and nodes 10 to 29 are twins.
func largeGroups(ctx context.Context, random *rand.Rand, directed bool) *adjacency.Condensed {
	const groups = 150
	members := func() csr.Relation {
		var pairs csr.Pairs
		for g := range uint32(groups) {
			for range 50 {
				pairs.Add(g, 30+random.Uint32N(testNodes-30))
			}
			pairs.Add(g, random.Uint32N(10))
			pairs.Add(g, random.Uint32N(10))
		}
		for twin := uint32(10); twin < 30; twin++ {
			pairs.Add(0, twin)
			pairs.Add(1, twin)
		}
		return graphtest.Must(csr.New(ctx, groups, pairs))
	}
	if !directed {
		return graphtest.Must(adjacency.FromCliques(ctx, testNodes, members()))
	}
	return graphtest.Must(adjacency.FromChain(ctx, testNodes, graphtest.Must(members().Transpose(ctx, testNodes)), members()))
}

// weightedInEveryWay returns a graph of large groups without weights, and with each kind of weight that factors.
func weightedInEveryWay(ctx context.Context, random *rand.Rand, directed bool) map[string]*graph.Weighted {
	groups := largeGroups(ctx, random, directed)
	numbers := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = []float64{0, 0.3, 1, 2.5, 7, 1e13}[random.IntN(5+random.IntN(2))]
		}
		return values
	}
	valued := func(measure weight.Measure, shares []float64) *weight.Computed {
		values := weight.MembershipValues{Up: numbers(groups.Up.Len()), Down: numbers(groups.Down.Len()), Kind: value.Float}
		for u := uint32(0); !directed && u < testNodes; u++ { // a membership has the same value in both lists
			for i, g := range groups.Up.Row(u) {
				at, _ := groups.Down.Find(g, u)
				values.Up[groups.Up.Offsets[u]+int64(i)] = values.Down[at]
			}
		}
		return graphtest.Must(weight.NewValued(ctx, measure, groups, values, shares))
	}
	unevenTwins := graphtest.Must(weight.New(ctx, weight.Association, groups))
	unevenTwins.SourceGroups[10]++ // as after a subgraph has dropped a group
	unevenTwins.TargetGroups[10]++
	graphs := map[string]*graph.Weighted{}
	for name, computed := range map[string]*weight.Computed{
		"newman":        graphtest.Must(weight.New(ctx, weight.Newman, groups)),
		"cosine":        graphtest.Must(weight.New(ctx, weight.Cosine, groups)),
		"association":   unevenTwins,
		"dot":           valued(weight.Dot, numbers(groups.Virtual)),
		"valued cosine": valued(weight.ValuedCosine, nil),
	} {
		parts := graph.Parts{Nodes: graph.NumberedNodes(testNodes), Adjacency: groups, Directed: directed}
		parts.EdgeProperties = []*graph.EdgeProperty{{Name: "weight", Computed: computed}}
		graphs[name] = graphtest.Must(graph.New(parts).Weighted("weight"))
	}
	var edges csr.Pairs
	for u := uint32(30); u < testNodes-1; u += 3 {
		edges.Add(u, u+1)
		if !directed {
			edges.Add(u+1, u)
		}
	}
	direct := graphtest.Must(adjacency.FromArcs(ctx, testNodes, graphtest.Must(csr.New(ctx, testNodes, edges))))
	parts := graph.Parts{Nodes: graph.NumberedNodes(testNodes), Adjacency: graphtest.Must(adjacency.Union(ctx, groups, direct)), Directed: directed}
	graphs["none"] = graphtest.Must(graph.New(parts).Weighted(""))
	return graphs
}

// plainLinks returns the link from each unit to each label, by visiting every arc.
func plainLinks(n *Network, labels []uint32, count int) [][]float64 {
	links := make([][]float64, n.Len())
	for u := range links {
		links[u] = make([]float64, count)
	}
	arcs := n.w.NewScanner()
	for node, u := range n.UnitOf {
		targets, weights := arcs.Neighbors(uint32(node))
		for i, v := range vector.Take(n.UnitOf, targets) {
			if u == v {
				continue
			}
			links[u][labels[v]] += weights[i]
			if n.w.Graph.Directed {
				links[v][labels[u]] += weights[i]
			}
		}
	}
	return links
}

func drained(sums *LabelSums, count int) []float64 {
	weights := make([]float64, count)
	for label, weight := range sums.Drain {
		weights[label] = weight
	}
	return weights
}

func assertLinks(t *testing.T, what string, u uint32, got, want []float64) {
	t.Helper()
	for label := range want {
		if math.Abs(got[label]-want[label]) > 1e-9*want[label] {
			t.Fatalf("%s: the link from %d to label %d is %g, want %g", what, u, label, got[label], want[label])
		}
	}
}

const testLabels = 40

// randomLabel favours a few labels, so that those get masks and the others do not.
func randomLabel(random *rand.Rand) uint32 { return random.Uint32N(1 + random.Uint32N(testLabels)) }

// forNetworks calls check with each kind of network, and a random label for each of its units.
func forNetworks(t *testing.T, check func(t *testing.T, n *Network, labels []uint32, random *rand.Rand)) {
	for _, directed := range []bool{false, true} {
		for name, w := range weightedInEveryWay(t.Context(), graphtest.Rand(1), directed) {
			t.Run(fmt.Sprintf("%s, directed %v", name, directed), func(t *testing.T) {
				n, random := graphtest.Must(NewNetwork(t.Context(), w, nil)), graphtest.Rand(2)
				distinct, ok := n.out.(*unweightedLinks)
				if _, factored := n.out.(*factoredLinks); !factored && !(ok && distinct.countsLabels() && distinct.neighbors.HasRows()) {
					t.Fatalf("the links, a %T, are not of the kind that this tests", n.out)
				}
				labels := make([]uint32, n.Len())
				for u := range labels {
					labels[u] = randomLabel(random)
				}
				check(t, n, labels, random)
			})
		}
	}
}

func TestLinksAreThoseOfTheArcs(t *testing.T) {
	forNetworks(t, func(t *testing.T, n *Network, labels []uint32, random *rand.Rand) {
		links := graphtest.Must(n.Links().WithLabels(t.Context(), labels))
		for range 500 {
			u, label := random.Uint32N(uint32(n.Len())), randomLabel(random)
			links.Move(u, label)
			labels[u] = label
		}
		w := newWorker(links, len(labels))
		for u, want := range plainLinks(n, labels, testLabels) {
			u := uint32(u)
			w.addLinks(u, w.sums)
			assertLinks(t, "added", u, drained(w.sums, testLabels), want)
			rough, ok := links.(overestimator)
			if !ok || math.IsInf(rough.Excess(u), 1) {
				continue
			}
			rough.Overestimate(u, w.sums)
			excess := drained(w.sums, testLabels)
			vector.AddScaled(excess, -1, want)
			if slices.Min(excess) < 0 || vector.Sum(excess) != rough.Excess(u) {
				t.Fatalf("unit %d is overestimated by %v, but its excess is %g", u, excess, rough.Excess(u))
			}
		}
	})
}

func TestMergedLinksAndStrengthsAreThoseOfTheArcs(t *testing.T) {
	forNetworks(t, func(t *testing.T, n *Network, labels []uint32, _ *rand.Rand) {
		ctx := t.Context()
		count := partition.Compact(labels, testLabels)
		first, _, err := n.ModularityLevel(ctx, 1)
		if err != nil {
			t.Fatal(err)
		}
		strengths, arcs := make([]float64, n.Len()), n.w.NewScanner()
		for node, u := range n.UnitOf {
			_, weights := arcs.Neighbors(uint32(node))
			strengths[u] += vector.Sum(weights)
		}
		assertLinks(t, "strengths", 0, first.out, strengths)

		above := graphtest.Must(Aggregate(ctx, first, labels, count, 1<<20))
		w := newWorker(graphtest.Must(above.Links.WithLabels(ctx, vector.Sequence(count))), count)
		below := plainLinks(n, labels, count)
		for community := range uint32(count) {
			want := make([]float64, count)
			for u, label := range labels {
				if label == community {
					vector.AddScaled(want, 1, below[u])
				}
			}
			want[community] = 0
			w.addLinks(community, w.sums)
			assertLinks(t, "merged", community, drained(w.sums, count), want)
		}
	})
}
