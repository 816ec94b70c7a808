package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

const comparingNodes = "comparing nodes"

// Similarity is a way to compare the neighbours of two nodes. In a directed graph the neighbours of a node are those that its
// arcs lead to, and a self-loop does not make a node its own neighbour.
type Similarity string

// The similarities. In a directed graph, the degree of a common neighbour is the number of arcs that arrive there.
const (
	Jaccard                Similarity = "jaccard"                 // common neighbours over the neighbours of either
	Cosine                 Similarity = "cosine"                  // common neighbours over the geometric mean of the degrees
	CommonNeighbors        Similarity = "common_neighbors"        // their number
	AdamicAdar             Similarity = "adamic_adar"             // the sum of 1 / log(degree) over them
	ResourceAllocation     Similarity = "resource_allocation"     // the sum of 1 / degree over them
	PreferentialAttachment Similarity = "preferential_attachment" // the product of the two degrees
	EdgeWeight             Similarity = "weight"                  // the weight of the edge between the two
)

func (s Similarity) check() error {
	switch s {
	case Jaccard, Cosine, CommonNeighbors, AdamicAdar, ResourceAllocation, PreferentialAttachment, EdgeWeight:
		return nil
	}
	return fault.New(fault.Argument, "there is no measure %q; use %q, %q, %q, %q, %q, %q or %q",
		s, Jaccard, Cosine, CommonNeighbors, AdamicAdar, ResourceAllocation, PreferentialAttachment, EdgeWeight)
}

// comparison scores pairs of nodes by their neighbours. A pair's score is the same to the last bit whichever way it is found,
// and in any representation, because the terms of its common neighbours are added without rounding.
type comparison struct {
	g       *graph.Graph
	measure Similarity
	terms   []float64 // for each node, what it counts as a common neighbour; nil if each counts 1

	countsLoops bool // see [LinkOptions]
}

type termsKey struct {
	measure     Similarity
	countsLoops bool
}

func newComparison(ctx context.Context, g *graph.Graph, measure Similarity, countsLoops bool) (c *comparison, err error) {
	c = &comparison{g: g, measure: measure, countsLoops: countsLoops}
	if measure == AdamicAdar || measure == ResourceAllocation {
		c.terms, err = graph.Kept(ctx, g, termsKey{measure, countsLoops}, func() ([]float64, error) { return c.findTerms(ctx) })
	}
	return c, err
}

func (c *comparison) findTerms(ctx context.Context) ([]float64, error) {
	reversed, err := c.g.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	arriving, err := reversed.OutDegrees(ctx)
	if err != nil {
		return nil, err
	}
	terms, err := work.Make[float64](ctx, len(arriving), comparingNodes)
	for v := range terms {
		switch degree := c.degree(uint32(v), c.others(uint32(v), arriving)); {
		case c.measure == ResourceAllocation && degree > 0:
			terms[v] = 1 / degree
		case degree > 1:
			terms[v] = 1 / math.Log(degree)
		}
	}
	return terms, err
}

// others returns the number of neighbours of u, given the degrees that count a self-loop once.
func (c *comparison) others(u uint32, degrees []uint32) float64 {
	if c.g.HasLoop(u) {
		return float64(degrees[u] - 1)
	}
	return float64(degrees[u])
}

// degree returns the degree of u, given its number of neighbours.
func (c *comparison) degree(u uint32, neighbors float64) float64 {
	if c.countsLoops && c.g.HasLoop(u) {
		return neighbors + 2
	}
	return neighbors
}

// score returns the similarity of u and v, from the sum of the terms of their common neighbours and their numbers of neighbours.
func (c *comparison) score(u, v uint32, common, ofU, ofV float64) float64 {
	switch {
	case c.measure == PreferentialAttachment:
		return c.degree(u, ofU) * c.degree(v, ofV)
	case common == 0:
		return 0
	case c.measure == Jaccard:
		return common / (ofU + ofV - common + c.loopsInUnion(u, v))
	case c.measure == Cosine:
		return common / math.Sqrt(ofU*ofV)
	}
	return common
}

// loopsInUnion returns how many of u and v are among the neighbours of either only through their own self-loops.
func (c *comparison) loopsInUnion(u, v uint32) (count float64) {
	if !c.countsLoops {
		return 0
	}
	if c.g.HasLoop(u) && (u == v || !c.g.HasArc(v, u)) {
		count++
	}
	if c.g.HasLoop(v) && u != v && !c.g.HasArc(u, v) {
		count++
	}
	return count
}

// withEveryNode returns the similarity of u to each node.
func (c *comparison) withEveryNode(ctx context.Context, u uint32) ([]float64, error) {
	degrees, err := c.g.OutDegrees(ctx)
	if err != nil {
		return nil, err
	}
	scores, err := work.Make[float64](ctx, c.g.Len(), comparingNodes)
	if err != nil {
		return nil, err
	}
	if c.measure != PreferentialAttachment {
		if err := c.sumCommon(ctx, slices.Clone(c.g.Adjacency.NewScanner().Neighbors(u)), degrees, scores); err != nil {
			return nil, err
		}
	}
	ofU := c.others(u, degrees)
	for v, common := range scores {
		if common != 0 || c.measure == PreferentialAttachment {
			scores[v] = c.score(u, uint32(v), common, ofU, c.others(uint32(v), degrees))
		}
	}
	return scores, nil
}

// sumCommon sets each of out, which starts as zeros, to the sum of the terms of that node's targets among the marked nodes.
//
// Whole numbers add up exactly, in any order. So other terms are cut into a high and a low part, each a multiple of a power of
// two that is so large beside the total that no sum of such multiples is rounded. Only adding the two sums at the end rounds.
func (c *comparison) sumCommon(ctx context.Context, marked, degrees []uint32, out []float64) error {
	const exactBits = 44 // of the 53 that a float has; a sum may count a node many times before it subtracts
	parts := slices.Repeat([]float64{1}, len(marked))
	if c.terms == nil {
		return c.sumMarks(ctx, marked, parts, degrees, out)
	}
	rest := make([]float64, len(marked))
	for i, v := range marked {
		rest[i] = c.terms[v]
	}
	low, err := work.Make[float64](ctx, len(out), comparingNodes)
	if err != nil {
		return err
	}
	for _, sums := range [][]float64{out, low} {
		var total float64
		for _, term := range rest {
			total += math.Abs(term)
		}
		_, exponent := math.Frexp(total)
		unit := math.Ldexp(1, exponent-exactBits)
		for i, term := range rest {
			parts[i] = math.Round(term/unit) * unit
			rest[i] -= parts[i]
		}
		if err := c.sumMarks(ctx, marked, parts, degrees, sums); err != nil {
			return err
		}
	}
	for v, sum := range low {
		out[v] += sum
	}
	return nil
}

// sumMarks adds up, over the targets of every node, the values that some marked nodes have. The sums start as zeros. In an
// undirected graph whose marked nodes have few neighbours, it lists those. Otherwise it takes one sum.
func (c *comparison) sumMarks(ctx context.Context, marked []uint32, values []float64, degrees []uint32, sums []float64) error {
	var listed int
	for _, v := range marked {
		listed += int(degrees[v])
	}
	if !c.g.Directed && listed <= len(sums) {
		scanner := c.g.Adjacency.NewScanner()
		for i := 0; i < len(marked) && ctx.Err() == nil; i++ {
			for _, v := range scanner.Neighbors(marked[i]) {
				sums[v] += values[i]
			}
		}
		return ctx.Err()
	}
	marks, err := work.Make[float64](ctx, len(sums), comparingNodes)
	if err != nil {
		return err
	}
	for i, v := range marked {
		marks[v] = values[i]
	}
	return c.g.Adjacency.Sum(ctx, marks, sums)
}
