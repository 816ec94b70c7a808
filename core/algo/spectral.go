package algo

import (
	"context"
	"errors"
	"math"

	"graphgen/core/algo/internal/eigen"
	"graphgen/core/algo/internal/propagation"
	"graphgen/core/algo/internal/require"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const embeddingSpectrally = "the spectral embedding"

// SpectralEmbedding sets the columns of out to the Laplacian eigenmap (Belkin and Niyogi, 2003) of an undirected graph. With
// the weights A and the diagonal matrix D of their rows' sums, those are the solutions of A y = λ D y for the largest λ,
// leaving out the constant one. Each has y·D·y = 1, and its entry of the greatest magnitude is positive.
//
// Nodes without edges get zeros, and so do any columns beyond the solutions that there are. Each component after the first
// gives a solution with λ = 1, which only sets one component apart from the smaller ones. These come first, and the result
// is the number of components that have edges. In all of this, an edge that weighs 0 counts as no edge.
//
// The method is that of [eigen.Several], on D^-1/2 A D^-1/2. If it runs out of sums, the error is of the kind
// [fault.Convergence].
//
// It costs what [Propagate] does for some more columns and, as a rule, a few hundred hops.
func SpectralEmbedding(ctx context.Context, w *graph.Weighted, out Array[float64], o SpectralOptions) (components int, err error) {
	if o, err = o.checked(); err != nil {
		return 0, err
	}
	if err := require.Undirected(w.Graph, embeddingSpectrally); err != nil {
		return 0, err
	}
	if err := out.checkRows("the array for the embedding", w.Graph.Len()); err != nil {
		return 0, err
	}
	s, err := newSpectrum(ctx, w, o.Regularization)
	if err != nil {
		return 0, err
	}
	components = len(s.volumes)
	contrasts := min(max(components-1, 0), out.Columns)
	wanted := min(out.Columns-contrasts, s.linked-components)
	var vectors eigen.Block
	if wanted > 0 {
		if vectors, err = s.solve(ctx, wanted, o); err != nil {
			return 0, err
		}
	}
	signs, levels := s.signs(vectors, wanted), s.contrastLevels(contrasts)
	return components, out.forRows(ctx, func(values []float64, lo, hi int) {
		for u := lo; u < hi; u++ {
			row := values[u*out.Columns:][:out.Columns]
			clear(row)
			if s.scales[u] == 0 {
				continue
			}
			own := int(s.component[u])
			for j := range min(own, contrasts) {
				row[j] = levels[j].later
			}
			if own < contrasts {
				row[own] = levels[own].inside
			}
			for j, sign := range signs {
				row[contrasts+j] = sign * s.scales[u] * *vectors.At(u, j)
			}
		}
	})
}

// SpectralOptions are the options of [SpectralEmbedding]. The zero value gives the defaults.
type SpectralOptions struct {
	// Regularization is a weight that is added to each node, spread evenly over edges to all the nodes (Amini and others,
	// 2013). That connects the graph, and keeps small groups at its fringe from taking up the columns.
	Regularization float64

	// Tol is about the greatest angle between a column and the true solutions. The default is 1e-6.
	Tol float64

	// MaxIter is the most sums for each column. The default is 100,000.
	MaxIter int
}

func (o SpectralOptions) checked() (SpectralOptions, error) {
	if !(o.Regularization >= 0 && o.Regularization < math.Inf(1)) {
		return o, fault.New(fault.Argument, "%s must be a finite weight of zero or more, not %g", fault.Term("Regularization"), o.Regularization)
	}
	if !(o.Tol >= 0) || o.MaxIter < 0 {
		return o, fault.New(fault.Argument, "%s and %s cannot be negative", fault.Term("Tol"), fault.Term("MaxIter"))
	}
	if o.Tol == 0 {
		o.Tol = 1e-6
	}
	if o.MaxIter == 0 {
		o.MaxIter = 100_000
	}
	return o, nil
}

// spectrum is a graph's normalized matrix, with its components. It leaves out the nodes whose degree is 0.
type spectrum struct {
	w        *graph.Weighted
	everyone float64   // the weight that regularization adds between any two nodes
	scales   []float64 // for each node, the inverse root of its degree, or 0
	linked   int       // how many of those are not 0

	component []uint32  // for each node; the largest is 0
	volumes   []float64 // for each component, the sum of its degrees
}

func newSpectrum(ctx context.Context, w *graph.Weighted, regularization float64) (*spectrum, error) {
	degrees, err := finiteDegrees(ctx, w, embeddingSpectrally)
	if err != nil {
		return nil, err
	}
	n := len(degrees)
	s := &spectrum{w: w, everyone: regularization / float64(max(n, 1))}
	if regularization > 0 { // it joins every node to every other
		s.component, err = work.Make[uint32](ctx, n, embeddingSpectrally)
	} else {
		s.component, err = weightedComponents(ctx, w)
	}
	if err != nil {
		return nil, err
	}
	volumes, err := work.Make[float64](ctx, n, embeddingSpectrally)
	if err != nil {
		return nil, err
	}
	for u := range degrees {
		degrees[u] += regularization
		volumes[s.component[u]] += degrees[u]
		if degrees[u] > 0 {
			s.linked++
		}
	}
	if math.IsInf(vector.Sum(volumes), 0) {
		return nil, fault.New(fault.Argument, "the weights are too large to add up; scale them, or %s", fault.NoWeights)
	}
	numbers, err := work.Make[uint32](ctx, n, embeddingSpectrally)
	if err != nil {
		return nil, err
	}
	s.volumes = volumes[:0]
	for component, volume := range volumes {
		if volume > 0 {
			numbers[component] = uint32(len(s.volumes))
			s.volumes = append(s.volumes, volume)
		}
	}
	for u, component := range s.component {
		s.component[u] = numbers[component]
	}
	s.scales = raiseEach(degrees, -0.5)
	return s, nil
}

// solve returns the first eigenvectors of the normalized matrix, other than the one that each component has with eigenvalue 1.
func (s *spectrum) solve(ctx context.Context, wanted int, o SpectralOptions) (_ eigen.Block, err error) {
	p := eigen.Problem{Support: s.scales, KnownCount: len(s.volumes), Tol: o.Tol, MaxProducts: o.MaxIter}
	if p.Known, err = eigen.NewBlock(ctx, len(s.scales), p.KnownCount); err != nil {
		return nil, err
	}
	for u, scale := range s.scales {
		if scale != 0 {
			*p.Known.At(u, int(s.component[u])) = 1 / scale / math.Sqrt(s.volumes[s.component[u]])
		}
	}
	if p.Multiply, err = s.newProduct(ctx); err != nil {
		return nil, err
	}
	vectors, err := eigen.Several(ctx, p, wanted)
	if errors.Is(err, eigen.ErrUnconverged) {
		return nil, fault.New(fault.Convergence, "the spectral embedding did not converge in %d sums, because its eigenvalues "+
			"lie very close together; raise %s, %s or %s", o.MaxIter, fault.Term("MaxIter"), fault.Term("Tol"), fault.Term("Regularization"))
	}
	return vectors, err
}

// newProduct returns the product with the normalized matrix.
func (s *spectrum) newProduct(ctx context.Context) (lanes.Sum, error) {
	sum, err := propagation.NewSum(ctx, s.w)
	if err != nil {
		return nil, err
	}
	scaled, err := lanes.Make(ctx, len(s.scales))
	if err != nil {
		return nil, err
	}
	sequence := vector.Sequence(lanes.RowGrain)
	totals := make([]lanes.Row, work.Ranges(len(scaled), lanes.RowGrain))
	everyTotal := vector.Sequence(len(totals))
	return func(ctx context.Context, x, out []lanes.Row) error {
		clear(totals)
		if err := work.For(ctx, len(x), lanes.RowGrain, func(lo, hi int) error {
			simd.ScaleRows(scaled[lo:hi], x[lo:], s.scales[lo:])
			if s.everyone > 0 {
				simd.AddList(&totals[lo/lanes.RowGrain], scaled[lo:hi], sequence[:hi-lo], nil)
			}
			return nil
		}); err != nil {
			return err
		}
		if err := sum(ctx, scaled, out); err != nil {
			return err
		}
		total := make([]lanes.Row, 1)
		simd.AddList(&total[0], totals, everyTotal, nil)
		return work.For(ctx, len(x), lanes.RowGrain, func(lo, hi int) error {
			for u := lo; u < hi && s.everyone > 0; u++ {
				simd.Combine(out[u:u+1], 1, total, s.everyone)
			}
			scaleRange(out, lo, hi, s.scales)
			return nil
		})
	}, nil
}

// signs returns, for each of the first vectors, the sign that makes its column's entry of the greatest magnitude positive. Of
// entries that are as large to within the solver's errors, the first counts.
func (s *spectrum) signs(vectors eigen.Block, count int) []float64 {
	const clearlyLarger = 1 + 1e-4
	largest := make([]float64, count)
	for u, scale := range s.scales {
		for j := range largest {
			if entry := scale * *vectors.At(u, j); math.Abs(entry) > clearlyLarger*math.Abs(largest[j]) {
				largest[j] = entry
			}
		}
	}
	for j, entry := range largest {
		largest[j] = math.Copysign(1, entry)
	}
	return largest
}

// contrast is a column that has one value inside a component, another in all the later ones, and 0 in the earlier ones.
type contrast struct{ inside, later float64 }

// contrastLevels returns the contrasts of the first components. Weighted by the degrees, each has mean 0 and length 1.
func (s *spectrum) contrastLevels(count int) []contrast {
	levels := make([]contrast, count)
	later := vector.Sum(s.volumes[count:])
	for j := count - 1; j >= 0; j-- {
		inside := s.volumes[j]
		both := inside + later
		levels[j] = contrast{math.Sqrt(later / both / inside), -math.Sqrt(inside / both / later)}
		if inside > later {
			levels[j] = contrast{-levels[j].inside, -levels[j].later}
		}
		later = both
	}
	return levels
}
