package triangle

import (
	"context"
	"math/bits"
	"sync/atomic"

	"graphgen/core/adjacency"
	"graphgen/core/algo/internal/bitrows"
	"graphgen/core/algo/internal/vector"
	"graphgen/core/internal/simd"
	"graphgen/core/work"
)

const (
	bandBytes = 32 << 20

	// A strip is the rows whose columns make up one word. It stays in the cache while other rows are compared with it.
	stripHeight = 64

	// A worker compares a strip with this many rows at a time.
	rowsPerTask = 1024
)

// stripsPerBand returns how many strips of a graph of n nodes fit in a band.
func stripsPerBand(n int) int { return 1 + bandBytes/(stripHeight*8*bitrows.Width(max(n, 1))) }

// ByRows counts the triangles of a symmetric single-layer graph. The whole adjacency matrix may not fit in memory, so it
// holds two bands at a time, each of the given number of strips.
func ByRows(ctx context.Context, paths *adjacency.Condensed, strips int) (_ Counts, err error) {
	n, height := paths.Real, strips*stripHeight
	counts := Counts{Triangles: make([]int64, n), Degrees: make([]int64, n)}
	reversed, err := paths.Transpose(ctx)
	if err != nil {
		return Counts{}, err
	}
	var upper, lower band
	if upper.rows, err = bitrows.NewMatrix(ctx, paths, reversed, min(height, n)); err != nil {
		return Counts{}, err
	}
	if lower.rows, err = bitrows.NewMatrix(ctx, paths, reversed, min(height, max(n-height, 0))); err != nil {
		return Counts{}, err
	}
	nodes := vector.Sequence(n)
	stage := work.Begin(ctx, countingTriangles, int64(n)*int64(n-1)/2)
	defer stage.End()
	for first := 0; first < n; first += height {
		if err := upper.load(ctx, nodes[first:min(first+height, n)]); err != nil {
			return Counts{}, err
		}
		for u := upper.first; u < upper.end; u++ {
			counts.Degrees[u] = int64(simd.Count(upper.row(u)))
		}
		if err := compareBands(ctx, &upper, &upper, counts.Triangles, stage); err != nil {
			return Counts{}, err
		}
		for next := upper.end; next < n; next += height {
			if err := lower.load(ctx, nodes[next:min(next+height, n)]); err != nil {
				return Counts{}, err
			}
			if err := compareBands(ctx, &upper, &lower, counts.Triangles, stage); err != nil {
				return Counts{}, err
			}
		}
	}
	for u := range counts.Triangles {
		counts.Triangles[u] /= 2 // a triangle was counted for both of its edges that touch u
	}
	return counts, nil
}

// band holds the rows from first up to, but not including, end.
type band struct {
	first, end int
	rows       *bitrows.Matrix
}

// load fills the band with the rows of some consecutive nodes. That is too brief to report as a stage of progress.
func (b *band) load(ctx context.Context, nodes []uint32) error {
	b.first = int(nodes[0])
	b.end = b.first + len(nodes)
	return b.rows.Fill(work.WithMonitor(ctx, nil), nodes)
}

func (b *band) row(u int) []uint64 { return b.rows.Row(u - b.first) }

// compareBands takes each edge from a node of upper to a later node of lower, and adds the number of common neighbours of
// its two ends to the totals of both. It reports the pairs of nodes that it has dealt with.
func compareBands(ctx context.Context, upper, lower *band, totals []int64, stage *work.Stage) error {
	strips := work.Ranges(upper.end-upper.first, stripHeight)
	tasksPerStrip := work.Ranges(lower.end-lower.first, rowsPerTask)
	return work.For(ctx, strips*tasksPerStrip, 1, func(task, _ int) error {
		top := upper.first + task/tasksPerStrip*stripHeight
		lo := lower.first + task%tasksPerStrip*rowsPerTask
		var inStrip [stripHeight]int64
		pairs := 0
		for v := max(lo, top); v < min(lo+rowsPerTask, lower.end); v++ {
			row := lower.row(v)
			earlier := min(v-top, stripHeight) // how many rows of the strip come before v
			pairs += earlier
			var atV int64
			for ends := row[top/64] & (1<<earlier - 1); ends != 0; ends &= ends - 1 {
				i := bits.TrailingZeros64(ends)
				common := int64(simd.CountAnd(row, upper.row(top+i)))
				atV += common
				inStrip[i] += common
			}
			atomic.AddInt64(&totals[v], atV)
		}
		for i := range min(stripHeight, upper.end-top) {
			atomic.AddInt64(&totals[top+i], inStrip[i])
		}
		stage.Add(pairs)
		return nil
	})
}
