package eigen

import (
	"context"
	"errors"
	"math"

	"graphgen/core/algo/internal/seeded"
	"graphgen/core/internal/lanes"
	"graphgen/core/work"
)

// ErrUnconverged says that [Several] has run out of products.
var ErrUnconverged = errors.New("the eigenvectors did not converge")

// Problem is a symmetric matrix whose eigenvalues lie between -1 and 1, with the eigenvectors that are not wanted.
type Problem struct {
	Multiply lanes.Sum

	// Support has a number for each row, which is 0 where the matrix's row is empty and every vector is to be 0.
	Support []float64

	Known      Block // orthonormal eigenvectors, to which those that are found will be at right angles
	KnownCount int

	// Tol is about the greatest angle that is allowed between a result and the true eigenvectors.
	Tol float64

	// MaxProducts is how often any one vector may be multiplied.
	MaxProducts int
}

// Several returns the eigenvectors of the k largest eigenvalues, apart from those that are known, with the largest first.
// They have length 1. There must be k such vectors, and the block may hold further ones after them.
//
// The method is subspace iteration with Chebyshev filters (Zhou, Saad, Tiago and Chelikowsky, 2006). It keeps a few more vectors
// than are wanted. A round multiplies them all by a polynomial of the matrix, which stays within ±1 on the eigenvalues
// below theirs and rises steeply above. It then finds the best estimates within their span. That suits a graph: nearly all the
// time goes to sums of sixteen vectors at once, and an eigenvalue that repeats is found as often as it does.
//
// The number of products grows with the inverse square root of the gap between the k-th eigenvalue and the last one kept.
func Several(ctx context.Context, p Problem, k int) (Block, error) {
	s, err := newSubspace(ctx, p, k)
	if err != nil {
		return nil, err
	}
	s.stage = work.Begin(ctx, findingVectors, 0)
	defer s.stage.End()
	if err := s.estimateSpectrum(ctx); err != nil {
		return nil, err
	}
	for {
		if err := s.orthonormalize(ctx); err != nil {
			return nil, err
		}
		if err := s.findEstimates(ctx); err != nil {
			return nil, err
		}
		if s.excess() <= 1 {
			return s.x, nil
		}
		f := s.chooseFilter()
		s.products += f.degree + 1
		if s.products > p.MaxProducts {
			return nil, ErrUnconverged
		}
		if err := s.apply(ctx, f); err != nil {
			return nil, err
		}
	}
}

// subspace is the state of [Several].
type subspace struct {
	Problem
	wanted, kept int // numbers of vectors

	x, product Block // the estimates, and the matrix times them
	scratch    Block // two panels

	values, residuals []float64 // of the estimates; a residual is given by its length

	lowest, highest float64 // a bound below the eigenvalues, and an estimate of the largest

	degree       int     // that of the last filter, before any limit
	lastResidual float64 // the largest among the wanted vectors, before that filter
	products     int
	stage        *work.Stage
}

func newSubspace(ctx context.Context, p Problem, k int) (s *subspace, err error) {
	n, free := len(p.Support), -p.KnownCount
	for _, support := range p.Support {
		if support != 0 {
			free++
		}
	}
	spare := max(4, k/4)
	s = &subspace{Problem: p, wanted: k, kept: min(free, work.Ranges(k+spare, lanes.Width)*lanes.Width)}
	if s.x, err = NewBlock(ctx, n, s.kept); err != nil {
		return nil, err
	}
	if s.product, err = NewBlock(ctx, n, s.kept); err != nil {
		return nil, err
	}
	if s.scratch, err = NewBlock(ctx, n, 2*lanes.Width); err != nil {
		return nil, err
	}
	return s, work.For(ctx, n, lanes.RowGrain, func(lo, hi int) error {
		for u := lo; u < hi; u++ {
			for j := 0; j < s.kept && p.Support[u] != 0; j++ {
				*s.x.At(u, j) = float64(int64(seeded.Hash(uint64(u)<<32|uint64(j)))) * 0x1p-63
			}
		}
		return nil
	})
}

// orthonormalize gives the estimates length 1, at right angles to each other and to the known vectors, within the same span.
// A pass goes through the eigenvectors of their dot products, and loses digits if they were nearly parallel. Then it repeats.
func (s *subspace) orthonormalize(ctx context.Context) error {
	const mostPasses, wellApart = 6, 1e-2
	for range mostPasses {
		if err := removeAlong(ctx, s.x, s.Known, s.KnownCount); err != nil {
			return err
		}
		products, err := s.dotsWith(ctx, s.x)
		if err != nil {
			return err
		}
		inverseLengths := make([]float64, s.kept)
		for i := range products {
			inverseLengths[i] = 1 / math.Sqrt(products[i][i])
		}
		for i, row := range products {
			for j := range row {
				row[j] *= inverseLengths[i] * inverseLengths[j]
			}
		}
		squares, axes, err := products.diagonalize(ctx)
		if err != nil {
			return err
		}
		coefficients := newMatrix(s.kept, s.kept)
		for j, axis := range axes {
			length := math.Sqrt(max(squares[j], 0x1p-52))
			for i, component := range axis {
				coefficients[i][j] = inverseLengths[i] * component / length
			}
		}
		if err := mix(ctx, s.x, 0, s.x, coefficients); err != nil || squares[s.kept-1] > wellApart {
			return err
		}
	}
	return ErrUnconverged
}

// dotsWith returns the dot products of the estimates with the vectors of a block of the same size.
func (s *subspace) dotsWith(ctx context.Context, other Block) (matrix, error) {
	products, err := dots(ctx, s.x, other)
	if err != nil {
		return nil, err
	}
	for i, row := range products {
		products[i] = row[:s.kept]
	}
	return products[:s.kept], nil
}

// findEstimates turns the vectors into the eigenvectors of the matrix restricted to their span (the Rayleigh-Ritz method),
// and measures their residuals. It leaves the residuals themselves in s.product.
func (s *subspace) findEstimates(ctx context.Context) error {
	for i, panel := range s.x {
		if err := s.Multiply(ctx, panel, s.product[i]); err != nil {
			return err
		}
	}
	restricted, err := s.dotsWith(ctx, s.product)
	if err != nil {
		return err
	}
	var vectors matrix
	if s.values, vectors, err = restricted.diagonalize(ctx); err != nil {
		return err
	}
	coefficients := newMatrix(s.kept, s.kept)
	for j, vector := range vectors {
		for i, component := range vector {
			coefficients[i][j] = component
		}
	}
	for _, b := range []Block{s.x, s.product} {
		if err := mix(ctx, b, 0, b, coefficients); err != nil {
			return err
		}
	}
	s.residuals = s.residuals[:0]
	for i, panel := range s.x {
		values := newMatrix(lanes.Width, lanes.Width)
		count := min(lanes.Width, s.kept-i*lanes.Width)
		for lane := range count {
			values[lane][lane] = -s.values[i*lanes.Width+lane]
		}
		residuals := s.product[i : i+1]
		if err := mix(ctx, residuals, 1, Block{panel}, values); err != nil {
			return err
		}
		squares, err := dots(ctx, residuals, residuals)
		if err != nil {
			return err
		}
		for lane := range count {
			s.residuals = append(s.residuals, math.Sqrt(squares[lane][lane]))
		}
	}
	return nil
}

// excess returns how many times too large the worst residual of a wanted vector is. The error of a vector is about its
// residual over the gap to the eigenvalues that are not kept, so a small gap asks for a smaller residual. Eigenvalues that are
// nearly equal cannot be told apart at any price, and nothing is gained below the rounding errors.
func (s *subspace) excess() (worst float64) {
	const leastGap, leastResidual = 1e-4, 1e-13
	for j, residual := range s.residuals[:s.wanted] {
		gap := max(s.values[j]-s.values[s.kept-1], leastGap)
		worst = max(worst, residual/max(s.Tol*gap, leastResidual))
	}
	return worst
}
