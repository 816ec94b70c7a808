// Package resolvent solves x = αA·x + b, for a matrix A without negative entries that it reads only through products. The
// solution is the series b + αA·b + (αA)²·b + ..., which converges if α is below 1 over the largest eigenvalue of A.
//
// The residual of an estimate x is b + αA·x − x. It bounds the error, however slowly the series converges. Let z be the
// solution for a b of ones. If no entry of the residual exceeds r in size, then no x[u] is further than r × z[u] from the
// truth. And a positive estimate of z with r below 1 proves that α is small enough.
//
// For one edge and α = 0.99, z is (100, 100). The estimate (99, 99) has the residual 1 + 0.99 × 99 − 99 = 0.01 at both
// nodes, and its error is indeed 0.01 × 100.
package resolvent

import (
	"context"
	"errors"
	"slices"

	"graphgen/core/algo/internal/eigen"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/work"
)

// The ways in which a solution is not found.
var (
	ErrDiverges  = errors.New("the series diverges")
	ErrUnsettled = errors.New("the rounds ran out")
)

// System is the equation, but for b.
type System struct {
	A         eigen.Operator
	Alpha     float64
	Symmetric bool // A is, so conjugate gradients apply, which need about the square root of the rounds of the series

	MaxRounds int    // each costs one product
	What      string // names the work, in progress and in errors
}

// Solve improves x in place until no entry of its residual exceeds limit in size. The entries of b should be about 1 at most.
func (s System) Solve(ctx context.Context, b, x []float64, limit float64) error {
	if err := work.Reserve(ctx, 24*int64(len(b)), s.What); err != nil {
		return err
	}
	residual, product := slices.Clone(b), make([]float64, len(b))
	if vector.Largest(x) > 0 {
		if err := s.A(ctx, x, product); err != nil {
			return err
		}
		vector.AddScaled(residual, s.Alpha, product)
		vector.AddScaled(residual, -1, x)
	}
	stage := work.Begin(ctx, s.What, 0)
	defer stage.End()
	if s.Symmetric {
		return s.conjugateGradients(ctx, stage, x, residual, product, limit)
	}
	return s.series(ctx, stage, x, residual, product, limit)
}

// series adds one term a round. The next term is the residual, so nothing is subtracted.
func (s System) series(ctx context.Context, stage *work.Stage, x, term, product []float64, limit float64) error {
	const hopeless = 1e140 // the squares of the scores are about to overflow
	var size, sizeHalfway float64
	for round := range s.MaxRounds {
		vector.AddScaled(x, 1, term)
		if err := s.A(ctx, term, product); err != nil {
			return err
		}
		term, product = product, term
		vector.Scale(term, s.Alpha)
		size = vector.Largest(term)
		if size <= limit {
			vector.AddScaled(x, 1, term)
			return nil
		}
		if !(size < hopeless) {
			return ErrDiverges
		}
		if round == s.MaxRounds/2 {
			sizeHalfway = size
		}
		stage.Add(1)
	}
	const enoughToTell = 100
	if s.MaxRounds >= enoughToTell && size >= sizeHalfway {
		return ErrDiverges
	}
	return ErrUnsettled
}

// conjugateGradients is the method of Hestenes and Stiefel (1952), for the matrix I − αA. That is positive definite exactly
// if the series converges, so a direction in which it does not curve upwards proves that the series diverges.
func (s System) conjugateGradients(ctx context.Context, stage *work.Stage, x, residual, product []float64, limit float64) error {
	const flat = 1e-12 // a curvature that rounding could have given
	direction, squares := slices.Clone(residual), vector.Dot(residual, residual)
	for round := 0; !(vector.Largest(residual) <= limit); round++ {
		if round == s.MaxRounds {
			return ErrUnsettled
		}
		if err := s.A(ctx, direction, product); err != nil {
			return err
		}
		vector.Scale(product, -s.Alpha)
		vector.AddScaled(product, 1, direction)
		curvature := vector.Dot(direction, product)
		if !(curvature > flat*vector.Dot(direction, direction)) {
			return ErrDiverges
		}
		vector.AddScaled(x, squares/curvature, direction)
		vector.AddScaled(residual, -squares/curvature, product)
		before := squares
		squares = vector.Dot(residual, residual)
		vector.Scale(direction, squares/before)
		vector.AddScaled(direction, 1, residual)
		stage.Add(1)
	}
	return nil
}
