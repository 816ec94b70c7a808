package eigen

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// matrix is a small dense matrix, as a list of rows.
type matrix [][]float64

func newMatrix(rows, columns int) matrix {
	m := make(matrix, rows)
	for i := range m {
		m[i] = make([]float64, columns)
	}
	return m
}

// diagonalize returns the eigenvalues of a symmetric matrix from the largest down, and its eigenvectors as rows in the same
// order. It overwrites the matrix.
//
// The method is Jacobi's. Each rotation clears one pair of entries off the diagonal, and sweeps over all the pairs converge
// quadratically.
func (m matrix) diagonalize(ctx context.Context) (values []float64, vectors matrix, err error) {
	const mostSweeps = 50
	n := len(m)
	basis := newMatrix(n, n)
	var largest float64
	for i := range n {
		basis[i][i] = 1
		for j := range i + 1 {
			m[i][j] = m[j][i] // rounding may have left the halves a little apart
			largest = max(largest, math.Abs(m[i][j]))
		}
	}
	for sweep, rotated := 0, true; rotated && sweep < mostSweeps; sweep++ {
		rotated = false
		for p := range n {
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
			for q := p + 1; q < n; q++ {
				if math.Abs(m[p][q]) > 0x1p-56*largest {
					m.rotate(p, q, basis)
					rotated = true
				}
			}
		}
	}
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(m[j][j], m[i][i]) })
	for _, i := range order {
		values = append(values, m[i][i])
		vectors = append(vectors, basis[i])
	}
	return values, vectors, nil
}

// rotate clears the entry in row p and column q, and turns the same two rows of the basis.
func (m matrix) rotate(p, q int, basis matrix) {
	sin, cos := math.Sincos(math.Atan(2*m[p][q]/(m[p][p]-m[q][q])) / 2)
	turn := func(x, y *float64) { *x, *y = cos**x+sin**y, cos**y-sin**x }
	for k := range m {
		turn(&m[p][k], &m[q][k])
		turn(&basis[p][k], &basis[q][k])
	}
	for k := range m {
		turn(&m[k][p], &m[k][q])
	}
	m[p][q], m[q][p] = 0, 0
}
