package eigen

import (
	"context"

	"graphgen/core/internal/lanes"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const findingVectors = "finding eigenvectors"

// Block is some vectors of one length, side by side. It is a list of panels, each of which has sixteen of the vectors in
// its lanes. The lanes that the last panel has to spare hold zeros.
type Block [][]lanes.Row

// NewBlock returns so many vectors of n zeros.
func NewBlock(ctx context.Context, n, vectors int) (Block, error) {
	b := make(Block, work.Ranges(vectors, lanes.Width))
	memory, err := work.Make[lanes.Row](ctx, len(b)*n, findingVectors)
	if err != nil {
		return nil, err
	}
	for i := range b {
		b[i] = memory[i*n:][:n]
	}
	return b, nil
}

// At returns the place of one element of one vector.
func (b Block) At(element, vector int) *float64 {
	return &b[vector/lanes.Width][element][vector%lanes.Width]
}

func (b Block) length() int { return len(b[0]) }
func (b Block) lanes() int  { return len(b) * lanes.Width }

// Products of blocks go through the kernel for weighted lists, a few rows at a time: a row of a product is a sum of the rows
// of one factor, weighted by a row of the other.
const denseRows = 128

// everyIndex returns so many lists that each hold every index below length, with room for their weights.
func everyIndex(lists, length int) simd.Lists {
	l := simd.Lists{Offsets: make([]int64, lists+1), Indexes: make([]uint32, lists*length), Weights: make([]float64, lists*length)}
	for i := range l.Offsets {
		l.Offsets[i] = int64(i * length)
	}
	for i := range l.Indexes {
		l.Indexes[i] = uint32(i % length)
	}
	return l
}

// dots returns the dot product of each vector of a with each vector of b. It adds in a fixed order.
func dots(ctx context.Context, a, b Block) (matrix, error) {
	const mostParts = 32
	grain := work.Ranges(a.length(), mostParts*denseRows) * denseRows
	parts, err := NewBlock(ctx, a.lanes(), work.Ranges(a.length(), grain)*b.lanes())
	if err != nil {
		return nil, err
	}
	newLists := func() simd.Lists { return everyIndex(lanes.Width, denseRows) }
	err = work.ForWith(ctx, a.length(), grain, newLists, func(lists simd.Lists, lo, hi int) error {
		part := parts[lo/grain*len(b):]
		for first := lo; first < hi && ctx.Err() == nil; first += denseRows {
			count := min(denseRows, hi-first)
			if count < denseRows {
				lists = everyIndex(lanes.Width, count)
			}
			for i, panel := range a {
				for row := range count {
					for lane, value := range &panel[first+row] {
						lists.Weights[lane*count+row] = value
					}
				}
				for j, other := range b {
					simd.AddLists(part[j][i*lanes.Width:][:lanes.Width], other[first:], lists)
				}
			}
		}
		return ctx.Err()
	})
	products := newMatrix(a.lanes(), b.lanes())
	for i, row := range products {
		for j := range parts.lanes() {
			row[j%len(row)] += *parts.At(i, j)
		}
	}
	return products, err
}

// mix sets vector j of out to keep times itself, plus the sum of coefficients[i][j] times vector i of x. Coefficients that
// are left out are 0. The two blocks may be the same.
func mix(ctx context.Context, out Block, keep float64, x Block, coefficients matrix) error {
	factors, err := NewBlock(ctx, x.lanes(), out.lanes())
	if err != nil {
		return err
	}
	for i, row := range coefficients {
		for j, coefficient := range row {
			*factors.At(i, j) = coefficient
		}
	}
	type worker struct {
		lists simd.Lists
		sums  [][denseRows]lanes.Row // for each panel of out
	}
	newWorker := func() worker {
		return worker{everyIndex(denseRows, lanes.Width), make([][denseRows]lanes.Row, len(out))}
	}
	return work.ForWith(ctx, out.length(), denseRows, newWorker, func(w worker, lo, hi int) error {
		clear(w.sums)
		for i, panel := range x {
			for row := lo; row < hi; row++ {
				copy(w.lists.Weights[(row-lo)*lanes.Width:], panel[row][:])
			}
			for j := range out {
				simd.AddLists(w.sums[j][:hi-lo], factors[j][i*lanes.Width:], w.lists)
			}
		}
		for j, panel := range out {
			simd.Combine(panel[lo:hi], keep, w.sums[j][:], 1)
		}
		return nil
	})
}

// removeAlong takes out of each vector of x its components along the first vectors of basis, which are orthonormal.
func removeAlong(ctx context.Context, x, basis Block, vectors int) error {
	if vectors == 0 {
		return nil
	}
	basis = basis[:work.Ranges(vectors, lanes.Width)]
	components, err := dots(ctx, basis, x)
	if err != nil {
		return err
	}
	for _, row := range components {
		for j := range row {
			row[j] = -row[j]
		}
	}
	return mix(ctx, x, 1, basis, components[:vectors])
}

// recur sets out to a × out + b × current + c × previous, which is a step of a recurrence of three terms.
func recur(ctx context.Context, out []lanes.Row, a float64, current []lanes.Row, b float64, previous []lanes.Row, c float64) error {
	return work.For(ctx, len(out), lanes.RowGrain, func(lo, hi int) error {
		simd.Combine(out[lo:hi], a, current[lo:], b)
		simd.Combine(out[lo:hi], 1, previous[lo:], c)
		return nil
	})
}
