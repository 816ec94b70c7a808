package sampling

import (
	"context"
	"math"

	"graphgen/core/adjacency"
	"graphgen/core/csr"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const preparing = "preparing to draw neighbours"

// choices is a relation from whose rows entries are drawn by their weights.
type choices struct {
	csr.Relation
	ends []float64 // for each entry, the total weight of its row up to and including it; nil if each weighs 1
}

// newChoices calls newWeigher once for each worker. A weigher writes the weights of a row's entries.
func newChoices(ctx context.Context, m csr.Relation, newWeigher func() func(row uint32, weights []float64)) (choices, error) {
	ends, err := work.Make[float64](ctx, m.Len(), preparing)
	if err != nil {
		return choices{}, err
	}
	return choices{m, ends}, work.ForWith(ctx, m.Rows(), csr.ScanGrain, newWeigher, func(weigh func(uint32, []float64), lo, hi int) error {
		for row := lo; row < hi; row++ {
			weights := ends[m.Offsets[row]:m.Offsets[row+1]]
			weigh(uint32(row), weights)
			for i := 1; i < len(weights); i++ {
				weights[i] += weights[i-1]
			}
		}
		return nil
	})
}

// total returns the weight of a row.
func (c *choices) total(row uint32) float64 {
	if len(c.Targets) == 0 {
		return 0
	}
	first, end := c.Offsets[row], c.Offsets[row+1]
	if c.ends == nil || first == end {
		return float64(end - first)
	}
	return c.ends[end-1]
}

// draw returns the place in Targets of a random entry of a row, whose weight must be above 0.
func (c *choices) draw(row uint32, r *random) int64 {
	first, end := c.Offsets[row], c.Offsets[row+1]
	if c.ends == nil {
		return first + int64(r.below(int(end-first)))
	}
	return first + int64(drawFrom(c.ends[first:end], r))
}

// drawFrom returns a random index, given the running totals of the weights. It never returns one that weighs 0.
//
// Which way its search goes cannot be predicted, so it does not branch. It compares the floats' bits, which are in the same
// order as floats that are not negative.
func drawFrom(ends []float64, r *random) int {
	bitsOf := func(number float64) int64 { return int64(math.Float64bits(number)) }
	total := ends[len(ends)-1]
	point := min(bitsOf(r.fraction()*total), bitsOf(total)-1)
	first := 0
	for left := len(ends); left > 1; left -= left / 2 {
		first += left / 2 * oneIf(bitsOf(ends[first+left/2-1]) <= point)
	}
	return first
}

// table draws the paths of a condensed graph of one layer by their weights.
type table struct {
	up     choices // an entry weighs as much as all the paths through it
	down   choices
	direct choices
}

// newTable returns the table in which a path through a group weighs the product of its two entries' weights, and a direct
// edge weighs 1. Nil stands for ones.
func newTable(ctx context.Context, paths *adjacency.Condensed, upWeights, downWeights []float64) (t *table, err error) {
	t = &table{down: choices{Relation: paths.Down}}
	if paths.Direct.Len() > 0 { // or each trial would wait for the offsets of an empty row
		t.direct.Relation = paths.Direct
	}
	if downWeights != nil {
		weigh := func(g uint32, weights []float64) { copy(weights, downWeights[paths.Down.Offsets[g]:]) }
		if t.down, err = newChoices(ctx, paths.Down, func() func(uint32, []float64) { return weigh }); err != nil {
			return nil, err
		}
	}
	weigh := func(u uint32, weights []float64) {
		for i, g := range paths.Up.Row(u) {
			weights[i] = t.down.total(g)
			if upWeights != nil {
				weights[i] *= upWeights[paths.Up.Offsets[u]+int64(i)]
			}
		}
	}
	t.up, err = newChoices(ctx, paths.Up, func() func(uint32, []float64) { return weigh })
	return t, err
}

// prefetch asks for what a trial from each of the nodes will read first. The scratch space has three places for each.
func (t *table) prefetch(nodes, scratch []uint32) {
	for _, c := range []*choices{&t.up, &t.direct} {
		if c.Len() == 0 {
			continue
		}
		simd.PrefetchAt(c.Offsets, nodes)
		simd.PrefetchRows(c.Targets, c.Offsets, nodes)
		if c.ends != nil {
			for i, u := range nodes {
				first, last := c.Offsets[u], c.Offsets[u+1]-1
				scratch[3*i], scratch[3*i+1], scratch[3*i+2] = uint32(first), uint32((first+last)/2), uint32(last)
			}
			simd.PrefetchAt(c.ends, scratch[:3*len(nodes)])
		}
	}
}
