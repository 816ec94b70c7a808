package algo

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/rounds"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// PageRank returns the share of its time that a random walk spends at each node. At every node the walk either follows an
// arc, chosen in proportion to the weights, or jumps. From a node without arcs it always jumps. The scores add up to 1.
//
// The method is power iteration from uniform scores. If that runs out of rounds before it meets the tolerance, the error
// is of the kind [fault.Convergence].
//
// Each round costs one sum.
func PageRank(ctx context.Context, w *graph.Weighted, options PageRankOptions) ([]float64, error) {
	options = options.withDefaults()
	n := w.Graph.Len()
	if err := options.check(ctx, w); err != nil || n == 0 {
		return nil, err
	}
	jump, err := options.jumpChances(n)
	if err != nil {
		return nil, err
	}
	degrees, err := OutDegree(ctx, w)
	if err != nil {
		return nil, err
	}
	reversed, err := w.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	scores, err := work.Repeat(ctx, 1/float64(n), n, "PageRank")
	if err != nil {
		return nil, err
	}
	vectors, err := work.Make[float64](ctx, 2*n, "PageRank")
	if err != nil {
		return nil, err
	}
	sent := vectors[:n] // what a node sends along an arc of weight 1
	received := vectors[n:]
	perWeight := degrees  // each degree is replaced by its reciprocal
	var dangling []uint32 // the nodes that have no arc to follow
	for u, degree := range degrees {
		if degree != 0 && !(degree >= 1/maxPageRankDegree && degree <= maxPageRankDegree) {
			return nil, fault.New(fault.Argument, "the weights at node %s add up to %g, which is too extreme for PageRank; "+
				"scale them towards 1, or %s", w.Graph.Nodes.ID(uint32(u)), degree, fault.NoWeights)
		}
		if degree > 0 {
			perWeight[u] = 1 / degree
		} else {
			if dangling, err = work.Grow(ctx, dangling, 1, "PageRank"); err != nil {
				return nil, err
			}
			dangling = append(dangling, uint32(u))
		}
		sent[u] = scores[u] * perWeight[u]
	}
	stage := work.Begin(ctx, "PageRank rounds", options.knownRounds())
	defer stage.End()
	for range options.MaxIter {
		if err := reversed.Sum(ctx, sent, received); err != nil {
			return nil, err
		}
		jumping := 1 - options.Alpha + options.Alpha*adjacency.Gather(scores, dangling)
		change, err := work.Total(ctx, n, 1<<14, func(lo, hi int) (change float64) {
			for u := lo; u < hi; u++ {
				score := options.Alpha*received[u] + jumping*jump[min(u, len(jump)-1)]
				change += math.Abs(score - scores[u])
				scores[u] = score
				sent[u] = score * perWeight[u]
			}
			return change
		})
		if err != nil || change < options.Tol {
			return scores, err
		}
		stage.Add(1)
	}
	if options.Tol > 0 {
		return nil, fault.New(fault.Convergence, "PageRank did not converge to %s in %d rounds; "+
			"raise %s or %s, or pass %s to take the scores after %[3]s rounds",
			fault.Term(fmt.Sprintf("Tol: %g", options.Tol)), options.MaxIter,
			fault.Term("MaxIter"), fault.Term("Tol"), fault.Term("Tol: 0"))
	}
	return scores, nil
}

// A score is divided by its node's degree. Beyond this, or its reciprocal, the quotient would vanish or overflow.
const maxPageRankDegree = 1e290

// PageRankOptions are the options of [PageRank]. The zero value gives the defaults.
type PageRankOptions struct {
	// Alpha is the chance of following an arc rather than jumping. The default is 0.85.
	Alpha float64

	// Personalization says how likely a jump is to land on each node, in any scale. By default all are equally likely.
	Personalization []float64

	// MaxIter is the most rounds to run. The default is 1000.
	MaxIter int

	// Tol ends the rounds when one changes the scores by less than this, in L1. The default is 1e-6, unless MaxIter is
	// set: MaxIter without Tol runs exactly that many rounds.
	Tol float64

	// KeepZeros turns the defaults off, so that a zero in Alpha, MaxIter or Tol means zero.
	KeepZeros bool
}

func (o PageRankOptions) withDefaults() PageRankOptions {
	if !o.KeepZeros {
		o.Alpha = cmp.Or(o.Alpha, 0.85)
		o.MaxIter, o.Tol = rounds.WithDefaults(o.MaxIter, o.Tol)
	}
	return o
}

func (o PageRankOptions) check(ctx context.Context, w *graph.Weighted) error {
	switch hasNegative, err := w.HasNegative(ctx); {
	case err != nil:
		return err
	case math.IsNaN(o.Alpha) || o.Alpha < 0 || o.Alpha > 1:
		return fault.New(fault.Argument, "%s must be between 0 and 1, not %g", fault.Term("Alpha"), o.Alpha)
	case math.IsNaN(o.Tol) || o.Tol < 0 || o.MaxIter < 0:
		return fault.New(fault.Argument, "%s and %s cannot be negative", fault.Term("Tol"), fault.Term("MaxIter"))
	case hasNegative || !w.Finite():
		return fault.New(fault.Argument, "PageRank needs finite weights of zero or more; filter the others out, or %s",
			fault.NoWeights)
	}
	return nil
}

// knownRounds returns how many rounds will run, or 0 if that depends on the scores.
func (o PageRankOptions) knownRounds() int64 {
	if o.Tol > 0 {
		return 0
	}
	return int64(o.MaxIter)
}

// jumpChances returns the chance that a jump lands on each node. If all the chances are the same, it returns only one.
func (o PageRankOptions) jumpChances(n int) ([]float64, error) {
	if o.Personalization == nil {
		return []float64{1 / float64(n)}, nil
	}
	total := vector.Sum(o.Personalization)
	if len(o.Personalization) != n || slices.Min(o.Personalization) < 0 || total <= 0 || math.IsNaN(total) || math.IsInf(total, 0) {
		return nil, fault.New(fault.Argument, "%s needs finite values of zero or more, "+
			"and a positive one for some node of the graph", fault.Term("Personalization"))
	}
	chances := make([]float64, n)
	for u, p := range o.Personalization {
		chances[u] = p / total
	}
	return chances, nil
}
