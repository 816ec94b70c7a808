// Package rounds holds the defaults that the iterative algorithms share. A round is one improvement of the whole result,
// and the tolerance is the change in a round that is small enough to stop at.
package rounds

// DefaultMaxIter is the usual default for the most rounds.
const DefaultMaxIter = 1000

// WithDefaults fills in the most rounds and the tolerance where they are zero. A caller who sets the rounds alone asks for
// no tolerance, so the tolerance gets its default only if the rounds do too.
func WithDefaults(maxIter int, tol float64) (int, float64) {
	const defaultTol = 1e-6
	if maxIter != 0 {
		return maxIter, tol
	}
	if tol == 0 {
		tol = defaultTol
	}
	return DefaultMaxIter, tol
}

// ForLOBPCG returns the default for the most rounds of LOBPCG on n nodes. A round carries what is known at a node across one
// edge, so a long chain needs several rounds for each node. Most graphs need a few dozen.
func ForLOBPCG(n int) int { return min(max(10*n, 1000), 50_000) }
