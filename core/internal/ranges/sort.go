package ranges

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"graphgen/core/csr"
	"graphgen/core/work"
)

const sortingRows = "sorting rows by their values"

// pieceRows is about how many rows a worker sorts or matches at a time.
const pieceRows = 1 << 15

// entry is a row, with the value that it is sorted by.
type entry struct {
	value     int64
	node, row uint32
}

// sortedRows is the rows of one side by group, and then by one of their values. Ties are broken by the other value and
// then by the node, so the order in which the rows came leaves no trace.
type sortedRows struct {
	entries []entry
	starts  []int64 // group g is entries[starts[g]:starts[g+1]]
}

func (s sortedRows) group(g int) []entry { return s.entries[s.starts[g]:s.starts[g+1]] }

// eachGroup calls visit for each group that has entries from lo up to hi, with the part of that stretch which is in it.
func (s sortedRows) eachGroup(lo, hi int, visit func(g, lo, hi int)) {
	next, _ := slices.BinarySearch(s.starts, int64(lo)+1)
	for g := next - 1; lo < hi; g++ {
		if end := min(int(s.starts[g+1]), hi); lo < end {
			visit(g, lo, end)
			lo = end
		}
	}
}

// sortRows sorts rows, which are in so many groups, by the value with the given number.
func sortRows(ctx context.Context, rows *Rows, groups, value int) (sortedRows, error) {
	s, err := gatherGroups(ctx, rows, groups, rows.Values[value])
	if err != nil {
		return s, err
	}
	other := rows.Values[1-value]
	compare := func(a, b entry) int {
		switch {
		case a.value != b.value:
			return cmp.Compare(a.value, b.value)
		case other != nil && other[a.row] != other[b.row]:
			return cmp.Compare(other[a.row], other[b.row])
		default:
			return cmp.Compare(a.node, b.node)
		}
	}
	var pieces [][]entry
	for g := range groups {
		if group := s.group(g); len(group) > 1 {
			pieces = append(pieces, group)
		}
	}
	return s, sortPieces(ctx, pieces, compare)
}

// gatherGroups is a counting sort by group.
func gatherGroups(ctx context.Context, rows *Rows, groups int, values []int64) (s sortedRows, err error) {
	groupOf := func(row int) uint32 {
		switch {
		case rows.Nodes[row] == csr.None:
			return csr.None
		case rows.Groups == nil:
			return 0
		default:
			return rows.Groups[row]
		}
	}
	next, err := work.Make[int64](ctx, groups+2, sortingRows)
	if err != nil {
		return s, err
	}
	for row := range rows.Nodes {
		if g := groupOf(row); g != csr.None {
			next[g+2]++
		}
	}
	runningTotals(next)
	if s.entries, err = work.Make[entry](ctx, int(next[groups+1]), sortingRows); err != nil {
		return s, err
	}
	for row, node := range rows.Nodes {
		if g := groupOf(row); g != csr.None {
			s.entries[next[g+1]] = entry{value: values[row], node: node, row: uint32(row)}
			next[g+1]++
		}
	}
	s.starts = next[:groups+1]
	return s, ctx.Err()
}

// runningTotals replaces counts with their running totals.
func runningTotals(counts []int64) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// sortPieces sorts each piece. It is a radix sort from the highest digit down, in which the buckets of a long piece are
// left for the next round, so that the workers share even a single group.
func sortPieces(ctx context.Context, pieces [][]entry, compare func(a, b entry) int) error {
	for len(pieces) > 0 {
		grain := len(pieces)/1024 + 1
		left := make([][][]entry, work.Ranges(len(pieces), grain))
		newSorter := func() *sorter { return &sorter{compare: compare} }
		err := work.ForWith(ctx, len(pieces), grain, newSorter, func(s *sorter, lo, hi int) (err error) {
			for _, piece := range pieces[lo:hi] {
				if s.spare, err = work.Grow(ctx, s.spare, len(piece), sortingRows); err != nil {
					return err
				}
				if len(piece) <= pieceRows {
					s.sort(piece)
				} else {
					s.split(piece, func(bucket []entry) { left[lo/grain] = append(left[lo/grain], bucket) })
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
		pieces = slices.Concat(left...)
	}
	return nil
}

// sorter is the scratch space of one worker.
type sorter struct {
	compare func(a, b entry) int
	spare   []entry // empty, with room for the piece that is being sorted
}

func (s *sorter) sort(piece []entry) {
	const few = 12
	if len(piece) <= few {
		slices.SortFunc(piece, s.compare)
	} else {
		s.split(piece, s.sort)
	}
}

// split deals a piece into buckets by the highest bits in which its values differ, and passes on the buckets that still
// need sorting. A piece whose values are all equal is sorted outright.
func (s *sorter) split(piece []entry, unsorted func(bucket []entry)) {
	const digitBits = 8
	least, most := piece[0].value, piece[0].value
	for _, e := range piece {
		least, most = min(least, e.value), max(most, e.value)
	}
	if least == most {
		slices.SortFunc(piece, s.compare)
		return
	}
	shift := max(bits.Len64(uint64(most-least))-min(digitBits, bits.Len(uint(len(piece)))), 0)
	digit := func(value int64) uint8 { return uint8(uint64(value-least) >> shift) }
	var next [1 << digitBits]uint32
	for _, e := range piece {
		next[digit(e.value)]++
	}
	buckets := next[:int(digit(most))+1]
	var start uint32
	for d, count := range buckets {
		buckets[d] = start
		start += count
	}
	for _, e := range append(s.spare, piece...) {
		d := digit(e.value)
		piece[next[d]] = e
		next[d]++
	}
	start = 0
	for _, end := range buckets {
		if end-start > 1 {
			unsorted(piece[start:end])
		}
		start = end
	}
}
