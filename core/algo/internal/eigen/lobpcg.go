package eigen

import (
	"context"
	"math"
	"slices"

	"graphgen/core/algo/internal/vector"
)

// NewLOBPCG returns a solver that uses the locally optimal conjugate gradient method of Knyazev (2001). Each round picks
// the best combination of three vectors: the estimate, its residual, and the last update made to it.
//
// The matrix must be symmetric, and neither it nor start may have a negative entry. The solver takes over start, which
// must have length 1.
func NewLOBPCG(a Operator, start []float64) Solver {
	zeros := func() []float64 { return make([]float64, len(start)) }
	return &lobpcg{
		a:        a,
		x:        withProduct{v: start, product: zeros()},
		residual: withProduct{v: zeros(), product: zeros()},
		update:   withProduct{v: zeros(), product: zeros()},
	}
}

type lobpcg struct {
	a                   Operator
	x, residual, update withProduct
	started             bool // whether x.product has been computed
}

// withProduct is a vector v together with A·v. Adding and scaling apply to both, so that a combination of such vectors
// needs no new product.
type withProduct struct{ v, product []float64 }

func (a withProduct) addScaled(factor float64, b withProduct) {
	vector.AddScaled(a.v, factor, b.v)
	vector.AddScaled(a.product, factor, b.product)
}

func (a withProduct) scale(factor float64) {
	vector.Scale(a.v, factor)
	vector.Scale(a.product, factor)
}

// makeOrthogonalTo removes from a its component along b, which must have length 1.
func (a withProduct) makeOrthogonalTo(b withProduct) { a.addScaled(-vector.Dot(a.v, b.v), b) }

func (l *lobpcg) Round(ctx context.Context) (progress Progress, err error) {
	if !l.started {
		l.started = true
		if err := l.a(ctx, l.x.v, l.x.product); err != nil {
			return Progress{}, err
		}
	}
	eigenvalue := vector.Dot(l.x.v, l.x.product)
	for u, x := range l.x.v {
		l.residual.v[u] = l.x.product[u] - eigenvalue*x
		progress.Change += math.Abs(l.residual.v[u]) / eigenvalue
	}
	length := vector.Normalize(l.residual.v)
	if length <= roundingResidual*eigenvalue {
		// What is left is rounding error. It points anywhere, and could lead to another eigenvector of the same value.
		return Progress{}, nil
	}
	vector.AddScaled(l.residual.v, -vector.Dot(l.residual.v, l.x.v), l.x.v)
	if err := l.a(ctx, l.residual.v, l.residual.product); err != nil {
		return Progress{}, err
	}
	l.orthonormalizeUpdate()
	l.combine()
	progress.Residual, progress.Step = length/eigenvalue, vector.Length(l.update.v)
	return progress, nil
}

// orthonormalizeUpdate gives the last update length 1, at right angles to the estimate and the residual. If it lay almost
// in their plane then what remains is mostly rounding error, and it is set to zero.
func (l *lobpcg) orthonormalizeUpdate() {
	before := vector.Length(l.update.v)
	l.update.makeOrthogonalTo(l.x)
	l.update.makeOrthogonalTo(l.residual)
	if length := vector.Length(l.update.v); length > 1e-4*before {
		l.update.scale(1 / length)
	} else {
		l.update.scale(0)
	}
}

// combine replaces the estimate by the best combination of the three vectors. The coefficients are the leading
// eigenvector of A restricted to those vectors, which is a 3 × 3 matrix (the Rayleigh-Ritz method).
func (l *lobpcg) combine() {
	basis := [3]withProduct{l.x, l.residual, l.update}
	var restricted [3][3]float64
	for i, a := range basis {
		for j, b := range basis[:i+1] {
			restricted[i][j] = vector.Dot(a.v, b.product)
			restricted[j][i] = restricted[i][j]
		}
	}
	coefficients := leadingEigenvector(restricted)
	l.update.scale(coefficients[2])
	l.update.addScaled(coefficients[1], l.residual)
	l.x.scale(coefficients[0])
	l.x.addScaled(1, l.update)
	length := vector.Normalize(l.x.v)
	vector.Scale(l.x.product, 1/length)
}

// Vector chooses the positive sign, which the method leaves open, and clears the errors that fall below zero.
func (l *lobpcg) Vector() []float64 {
	x := l.x.v
	if -slices.Min(x) > slices.Max(x) {
		vector.Scale(x, -1)
	}
	for u := range x {
		x[u] = max(x[u], 0)
	}
	return x
}

// leadingEigenvector diagonalises a symmetric matrix by Jacobi rotations. Each rotation clears one pair of entries off
// the diagonal. They converge quadratically, so eight rotations for each of the three pairs are enough.
func leadingEigenvector(a [3][3]float64) [3]float64 {
	vectors := [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	for rotation := range 8 * 3 {
		p, q := rotation%3, (rotation+1)%3
		if a[p][q] == 0 {
			continue
		}
		sin, cos := math.Sincos(math.Atan(2*a[p][q]/(a[p][p]-a[q][q])) / 2)
		rotate := func(x, y float64) (float64, float64) { return cos*x + sin*y, cos*y - sin*x }
		for k := range 3 {
			a[p][k], a[q][k] = rotate(a[p][k], a[q][k])
			vectors[p][k], vectors[q][k] = rotate(vectors[p][k], vectors[q][k])
		}
		for k := range 3 {
			a[k][p], a[k][q] = rotate(a[k][p], a[k][q])
		}
	}
	eigenvalues := []float64{a[0][0], a[1][1], a[2][2]}
	largest := slices.Index(eigenvalues, slices.Max(eigenvalues))
	return vectors[max(largest, 0)] // Index does not find a NaN
}
