package algo

import (
	"context"
	"math"
	"slices"

	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/work"
)

// EigenvectorOptions are the options of [Eigenvector].
type EigenvectorOptions struct {
	MaxIter int
	Tol     float64   // bounds the L1 change that one more round of power iteration would make
	Start   []float64 // per node; nil for all ones
	Power   bool      // use power iteration even where a faster method applies
}

// Eigenvector returns the leading left eigenvector of the adjacency matrix, with Euclidean length 1. A round is one
// [graph.Weighted.Sum].
//
// A directed graph gets NetworkX's power iteration on A + I. An undirected one gets LOBPCG (Knyazev, 2001), which has
// the same limit and needs about the square root of the rounds: several large groups make the spectral gap tiny.
func Eigenvector(ctx context.Context, w *graph.Weighted, o EigenvectorOptions) ([]float64, error) {
	const what = "measuring eigenvector centrality"
	n := w.Graph.Len()
	if n == 0 {
		return nil, fault.New(fault.Argument, "eigenvector centrality is not defined for a graph without nodes")
	}
	if o.MaxIter < 0 || !(o.Tol >= 0) {
		return nil, fault.New(fault.Argument, "max_iter and tol must not be negative; they are %d and %g", o.MaxIter, o.Tol)
	}
	if err := work.Reserve(ctx, 48*int64(n), what); err != nil {
		return nil, err
	}
	x := slices.Clone(o.Start)
	if x == nil {
		x = slices.Repeat([]float64{1}, n)
	}
	if length := normalize(x); length == 0 || math.IsNaN(length-length) {
		return nil, fault.New(fault.Argument, "the starting vector must be finite, and not all zero")
	}
	back, err := w.Reverse(ctx)
	if err != nil {
		return nil, err
	}
	var solver eigenSolver = &powerIteration{w: back, x: x, next: make([]float64, n)}
	if !o.Power && !w.Graph.Directed && w.NonNegative() && slices.Min(x) >= 0 {
		solver = newLOBPCG(w, x)
	}
	stage := work.Begin(ctx, what, 0)
	defer stage.End()
	for range o.MaxIter {
		change, err := solver.round(ctx)
		switch {
		case err != nil:
			return nil, err
		case math.IsNaN(change):
			return nil, fault.New(fault.Argument, "eigenvector centrality needs finite weights; filter the others out, or pass weight=None")
		case change <= o.Tol:
			return solver.vector(), nil
		}
		stage.Add(1)
	}
	return nil, fault.New(fault.Convergence, "eigenvector centrality did not converge in %d rounds; raise max_iter or tol, "+
		"or use pagerank, which also suits a directed graph with few cycles", o.MaxIter)
}

type eigenSolver interface {
	round(ctx context.Context) (change float64, err error)
	vector() []float64
}

type powerIteration struct {
	w       *graph.Weighted
	x, next []float64
}

func (p *powerIteration) round(ctx context.Context) (change float64, err error) {
	err = p.w.Sum(ctx, p.x, p.next)
	addScaled(p.next, 1, p.x)
	normalize(p.next)
	for u, x := range p.x {
		change += math.Abs(p.next[u] - x)
	}
	p.x, p.next = p.next, p.x
	return change, err
}

func (p *powerIteration) vector() []float64 { return p.x }

// lobpcg moves x to the best vector in the span of itself, its residual and its last step.
type lobpcg struct {
	w                 *graph.Weighted
	x, residual, step imaged
	started           bool
}

// imaged is a vector and its product with the matrix, which linear operations keep in step without another product.
type imaged struct{ v, image []float64 }

func (a imaged) add(factor float64, b imaged) {
	addScaled(a.v, factor, b.v)
	addScaled(a.image, factor, b.image)
}

func (a imaged) scale(factor float64) {
	scaleBy(a.v, factor)
	scaleBy(a.image, factor)
}

func newLOBPCG(w *graph.Weighted, x []float64) *lobpcg {
	zeros := func() []float64 { return make([]float64, len(x)) }
	return &lobpcg{w: w, x: imaged{x, zeros()}, residual: imaged{zeros(), zeros()}, step: imaged{zeros(), zeros()}}
}

func (l *lobpcg) round(ctx context.Context) (change float64, err error) {
	if !l.started {
		l.started = true
		if err := l.w.Sum(ctx, l.x.v, l.x.image); err != nil {
			return 0, err
		}
	}
	value := dot(l.x.v, l.x.image)
	for u, x := range l.x.v {
		l.residual.v[u] = l.x.image[u] - value*x
		change += math.Abs(l.residual.v[u])
	}
	// A residual of rounding errors points anywhere, and could lead to another eigenvector of the same value.
	if length := normalize(l.residual.v); length <= 1e-13*value || math.IsNaN(length) {
		return 0 * length, nil
	}
	addScaled(l.residual.v, -dot(l.residual.v, l.x.v), l.x.v)
	if err := l.w.Sum(ctx, l.residual.v, l.residual.image); err != nil {
		return 0, err
	}
	l.improve()
	return change / value, nil
}

func (l *lobpcg) improve() {
	before := math.Sqrt(dot(l.step.v, l.step.v))
	l.step.add(-dot(l.step.v, l.x.v), l.x)
	l.step.add(-dot(l.step.v, l.residual.v), l.residual)
	if length := math.Sqrt(dot(l.step.v, l.step.v)); length > 1e-4*before {
		l.step.scale(1 / length)
	} else {
		l.step.scale(0)
	}
	basis := [3]imaged{l.x, l.residual, l.step}
	var projected [3][3]float64
	for i, a := range basis {
		for j, b := range basis[:i+1] {
			projected[i][j] = dot(a.v, b.image)
			projected[j][i] = projected[i][j]
		}
	}
	best := leadingEigenvector(projected)
	l.step.scale(best[2])
	l.step.add(best[1], l.residual)
	l.x.scale(best[0])
	l.x.add(1, l.step)
	scaleBy(l.x.image, 1/normalize(l.x.v))
}

// vector settles the sign, which the method leaves open, and clears the errors that fall below zero.
func (l *lobpcg) vector() []float64 {
	x := l.x.v
	if -slices.Min(x) > slices.Max(x) {
		scaleBy(x, -1)
	}
	for u := range x {
		x[u] = max(x[u], 0)
	}
	return x
}

// leadingEigenvector diagonalises a symmetric matrix by Jacobi rotations, which converge quadratically.
func leadingEigenvector(a [3][3]float64) [3]float64 {
	vectors := [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	for turn := range 24 {
		p, q := turn%3, (turn+1)%3
		if a[p][q] == 0 {
			continue
		}
		sin, cos := math.Sincos(math.Atan(2*a[p][q]/(a[p][p]-a[q][q])) / 2)
		rotate := func(x, y *float64) { *x, *y = cos**x+sin**y, cos**y-sin**x }
		for k := range 3 {
			rotate(&a[p][k], &a[q][k])
			rotate(&vectors[p][k], &vectors[q][k])
		}
		for k := range 3 {
			rotate(&a[k][p], &a[k][q])
		}
	}
	diagonal := []float64{a[0][0], a[1][1], a[2][2]}
	return vectors[max(slices.Index(diagonal, slices.Max(diagonal)), 0)]
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

func addScaled(a []float64, factor float64, b []float64) {
	for i, x := range b {
		a[i] += factor * x
	}
}

func scaleBy(a []float64, factor float64) {
	for i := range a {
		a[i] *= factor
	}
}

// normalize scales a to length 1, unless it is zero, and returns the length that it had.
func normalize(a []float64) float64 {
	length := math.Sqrt(dot(a, a))
	if length != 0 {
		scaleBy(a, 1/length)
	}
	return length
}
