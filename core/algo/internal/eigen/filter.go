package eigen

import (
	"context"
	"math"
	"slices"

	"graphgen/core/internal/lanes"
)

// filter is a Chebyshev polynomial that stays within ±1 from lowest to cutoff.
type filter struct {
	lowest, cutoff float64
	degree         int

	// locked is how many of the first estimates are exact. They are left as they are, and are kept out of the others.
	locked int
}

// mostGrowth is the logarithm of how far a filter may raise one eigenvector above another, at about a million times. The
// digits of the smaller one then survive.
const mostGrowth = 14

// rate returns the logarithm of what each degree of the polynomial multiplies an eigenvector by.
func (f filter) rate(eigenvalue float64) float64 {
	return math.Acosh(1 + 2*max(eigenvalue-f.cutoff, 0)/(f.cutoff-f.lowest))
}

// chooseFilter returns the polynomial for the next round. Its degree doubles for as long as rounds gain little.
//
// The cutoff is the least of the estimated eigenvalues. But if that cannot yet be told from the last one wanted, the two may be
// one eigenvalue that repeats, and a filter that ends there would not raise it. The cutoff then lies far enough below.
func (s *subspace) chooseFilter() filter {
	const (
		firstDegree, mostDegree = 8, 4096
		enoughGain              = 30    // how much smaller a round should leave the residuals
		leastGrowth             = 5.0   // the logarithm of that, with some to spare
		exact                   = 1e-12 // the residual of a vector that is locked
	)
	residual := slices.Max(s.residuals[:s.wanted])
	if s.degree == 0 || residual*enoughGain > s.lastResidual {
		s.degree = min(max(2*s.degree, firstDegree), mostDegree)
	}
	s.lastResidual = residual

	lastWanted, lastKept := s.values[s.wanted-1], s.values[s.kept-1]
	if lastKept <= s.lowest { // the bound was wrong
		s.lowest = -1 - 1.0/64
	}
	f := filter{lowest: s.lowest, cutoff: lastKept, degree: s.degree}
	for f.locked < s.wanted-1 && s.residuals[f.locked] <= exact {
		f.locked++
	}
	highest := s.values[f.locked] + s.residuals[f.locked]
	if f.locked == 0 {
		highest = max(highest, s.highest)
	}
	for ; ; f.degree = f.degree * 7 / 8 {
		if lastWanted-lastKept < s.residuals[s.wanted-1] {
			share := min(math.Pow(leastGrowth/2/float64(f.degree), 2), 0.5)
			f.cutoff = min(lastKept, lastWanted-share*(lastWanted-f.lowest))
		}
		if f.degree == 1 || float64(f.degree)*f.rate(min(highest, 1)) <= mostGrowth {
			break
		}
	}
	s.degree = f.degree
	if needed := math.Acosh(2*s.excess()) / f.rate(lastWanted); needed < float64(f.degree) {
		f.degree = int(needed) + 1
	}
	return f
}

// apply multiplies the estimates by a filter, a panel at a time, by the recurrence T(d+1) = 2 x T(d) - T(d-1). Rounding leaves
// traces of the known and the locked vectors, which grow fastest of all, so they are taken out at intervals.
func (s *subspace) apply(ctx context.Context, f filter) error {
	center, radius := (f.cutoff+f.lowest)/2, (f.cutoff-f.lowest)/2
	interval := int(max(min(mostGrowth/f.rate(1), float64(f.degree)), 1))
	for i := f.locked / lanes.Width; i < len(s.x); i++ {
		previous, current, next := s.scratch[0], s.product[i], s.scratch[1]
		copy(current, s.x[i])
		for degree := 1; degree <= f.degree; degree++ {
			if err := s.Multiply(ctx, current, next); err != nil {
				return err
			}
			scale, back := 2/radius, -1.0
			if degree == 1 {
				scale, back = 1/radius, 0
			}
			if err := recur(ctx, next, scale, current, -scale*center, previous, back); err != nil {
				return err
			}
			previous, current, next = current, next, previous
			s.stage.Add(1)
			if degree%interval != 0 || degree == f.degree {
				continue
			}
			if err := removeAlong(ctx, Block{previous, current}, s.Known, s.KnownCount); err != nil {
				return err
			}
			if err := removeAlong(ctx, Block{previous, current}, s.x, f.locked); err != nil {
				return err
			}
		}
		if err := removeAlong(ctx, Block{current}, s.x, f.locked); err != nil {
			return err
		}
		firstLane := max(f.locked-i*lanes.Width, 0)
		for u := range current {
			copy(s.x[i][u][firstLane:], current[u][firstLane:])
		}
	}
	return nil
}

// estimateSpectrum sets s.lowest and s.highest from a few steps of Lanczos's method on the first vector. The least eigenvalue
// of the steps' tridiagonal matrix, less the length of what the last step left over, is in practice below all the eigenvalues
// (Zhou and Li, 2011). A dense graph's are all near 0, and a filter that had to reach down to -1 would be far less steep.
func (s *subspace) estimateSpectrum(ctx context.Context) error {
	const mostSteps, nothingLeft = 16, 1e-10
	previous, current, next := s.scratch[0], s.scratch[1], s.product[0]
	for u := range next {
		next[u] = lanes.Row{s.x[0][u][0]}
	}
	tridiagonal := newMatrix(mostSteps, mostSteps)
	var length float64
	steps := 0
	for ; ; steps++ {
		if err := removeAlong(ctx, Block{next}, s.Known, s.KnownCount); err != nil {
			return err
		}
		square, err := dots(ctx, Block{next}, Block{next})
		if err != nil {
			return err
		}
		length = math.Sqrt(square[0][0])
		if steps == mostSteps || steps > 0 && length < nothingLeft {
			break
		}
		previous, current, next = current, next, previous
		if err := recur(ctx, current, 1/length, current, 0, previous, 0); err != nil {
			return err
		}
		if err := s.Multiply(ctx, current, next); err != nil {
			return err
		}
		diagonal, err := dots(ctx, Block{current}, Block{next})
		if err != nil {
			return err
		}
		tridiagonal[steps][steps] = diagonal[0][0]
		if steps > 0 {
			tridiagonal[steps-1][steps] = length
		}
		if err := recur(ctx, next, 1, current, -diagonal[0][0], previous, -length); err != nil {
			return err
		}
	}
	values, _, err := tridiagonal[:steps].diagonalize(ctx)
	if err != nil {
		return err
	}
	s.highest = values[0]
	least := values[steps-1]
	s.lowest = max(least-length, -1) - (s.highest-least)/64 - nothingLeft
	return nil
}
