package simd

import (
	"math"
	"unsafe"
)

// Width is how many columns of an array move together.
const Width = 16

// Lanes is one row of [Width] columns. It fills two lines of the cache, so a scattered read wastes nothing.
//
// The kernels on lanes round each product before they add it, and every version adds in the same order, so all agree to
// the last bit. Only amd64 has versions of them.
type Lanes [Width]float64

// ListsAhead is how many entries lie between the row that a sum over lists asks for and the one that it adds.
const ListsAhead = 32

// Lists holds a list of indexes for each row, and perhaps a weight for each index.
type Lists struct {
	Offsets []int64 // row i has the entries from Offsets[i] up to Offsets[i+1]
	Indexes []uint32
	Weights []float64 // nil if each is 1
}

// From returns the lists of the rows from the given one on.
func (l Lists) From(row int) Lists {
	if l.Offsets != nil {
		l.Offsets = l.Offsets[row:]
	}
	return l
}

// SumLists sets out[i] to the weighted sum of x over list i. The zero value of [Lists] stands for empty lists.
func SumLists(out, x []Lanes, lists Lists) {
	if lists.Offsets == nil {
		clear(out)
	}
	sumListsInSteps(out, x, lists, false)
}

// AddLists is like [SumLists], but adds each sum to what out already holds.
func AddLists(out, x []Lanes, lists Lists) { sumListsInSteps(out, x, lists, true) }

// AddList adds to sum the weighted sum of x at some indexes. The weights may be nil.
func AddList(sum *Lanes, x []Lanes, indexes []uint32, weights []float64) {
	offsets := [2]int64{0, int64(len(indexes))}
	AddLists(unsafe.Slice(sum, 1), x, Lists{offsets[:], indexes, weights})
}

func sumListsInSteps(out, x []Lanes, l Lists, adds bool) {
	const step = 1 << 16 // about how many entries one call of the kernel takes
	switch {
	case l.Offsets == nil || len(out) == 0:
	case l.Offsets[len(out)]-l.Offsets[0] > step && len(out) > 1:
		half := len(out) / 2
		sumListsInSteps(out[:half], x, l, adds)
		sumListsInSteps(out[half:], x, l.From(half), adds)
	case l.Weights != nil && len(l.Weights) < len(l.Indexes), !sumLists(out, x, l.Offsets, l.Indexes, l.Weights, adds):
		panic("simd: a list is beyond its arrays")
	}
}

func sumListsPortable(out, x []Lanes, offsets []int64, indexes []uint32, weights []float64, adds bool) bool {
	for i := range out {
		sum := &out[i]
		if !adds {
			*sum = Lanes{}
		}
		for at := offsets[i]; at < offsets[i+1]; at++ {
			row := &x[indexes[at]]
			if weights == nil {
				addPortable(sum, sum, row)
				continue
			}
			for lane, value := range row {
				sum[lane] += float64(weights[at] * value)
			}
		}
	}
	return true
}

func addPortable(out, a, b *Lanes) {
	for lane := 0; lane < Width; lane += 4 {
		out[lane], out[lane+1] = a[lane]+b[lane], a[lane+1]+b[lane+1]
		out[lane+2], out[lane+3] = a[lane+2]+b[lane+2], a[lane+3]+b[lane+3]
	}
}

// Flat returns the values of some rows, one row after another, without a copy.
func Flat(rows []Lanes) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(rows))), len(rows)*Width)
}

// CopyRows copies so many rows of [Width] values. In each slice, a row starts the given stride after the one before.
//
// It is for copies that will not be read while the cache could still hold them. If the rows of out start at lines of the cache,
// it writes them straight to memory, which saves reading them first.
func CopyRows(out []float64, outStride int, x []float64, stride, rows int) {
	if rows > 0 {
		copyRows(out[:(rows-1)*outStride+Width], x[:(rows-1)*stride+Width], outStride, stride, rows)
	}
}

func copyRowsPortable(out, x []float64, outStride, stride, rows int) {
	for i := range rows {
		*(*Lanes)(out[i*outStride:]) = Lanes(x[i*stride:])
	}
}

// ScaleRows sets out[i] to factors[i] × x[i]. The two may be the same slice.
func ScaleRows(out, x []Lanes, factors []float64) { scaleRows(out, x[:len(out)], factors[:len(out)]) }

func scaleRowsPortable(out, x []Lanes, factors []float64) {
	for i, factor := range factors {
		for lane, value := range &x[i] {
			out[i][lane] = factor * value
		}
	}
}

// Combine sets out[i] to a × out[i] + b × x[i].
func Combine(out []Lanes, a float64, x []Lanes, b float64) { combine(out, x[:len(out)], a, b) }

func combinePortable(out, x []Lanes, a, b float64) {
	for i := range out {
		for lane, value := range &x[i] {
			out[i][lane] = float64(a*out[i][lane]) + float64(b*value)
		}
	}
}

// lostBitsFactor is how much larger than its result what was subtracted may be: eight bits' worth.
const lostBitsFactor = 256

// SubtractRows subtracts factors[i] × x[i] from out[i], and skips the rows whose size is 0. It stops after the first row
// in which some lane is not a number, or is less than a 256th of sizes[i] × x[i] in magnitude, and returns that row. If
// there is none it returns len(out).
func SubtractRows(out, x []Lanes, factors, sizes []float64) int {
	return subtractRows(out, x[:len(out)], factors[:len(out)], sizes[:len(out)])
}

func subtractRowsPortable(out, x []Lanes, factors, sizes []float64) int {
	for i, size := range sizes {
		if size == 0 {
			continue
		}
		accurate := true
		for lane, value := range &x[i] {
			out[i][lane] -= float64(factors[i] * value)
			accurate = accurate && math.Abs(size*value) <= lostBitsFactor*math.Abs(out[i][lane])
		}
		if !accurate {
			return i
		}
	}
	return len(out)
}

// SubtractList subtracts from sum the values of x at some indexes. It reports whether every lane is still a number, and at
// least a 256th of the sum of the magnitudes that were subtracted.
func SubtractList(sum *Lanes, x []Lanes, indexes []uint16) (accurate bool) {
	accurate, inRange := subtractList(sum, x, indexes)
	if !inRange {
		panic("simd: a list is beyond its arrays")
	}
	return accurate
}

func subtractListPortable(sum *Lanes, x []Lanes, indexes []uint16) (accurate, inRange bool) {
	var taken Lanes
	for _, i := range indexes {
		for lane, value := range &x[i] {
			sum[lane] -= value
			taken[lane] += math.Abs(value)
		}
	}
	for lane, magnitude := range &taken {
		if !(magnitude <= lostBitsFactor*math.Abs(sum[lane])) {
			return false, true
		}
	}
	return true, true
}

// LaneSubsets adds up subsets of 64 rows, for one goroutine. For each nibble of a word it has a table with the sum of every
// subset of those four rows. It is fastest when it is allocated on its own, which aligns it.
type LaneSubsets [16][16]Lanes

// Add adds to sums[i] the rows whose bits are set in words[i]. There must be a multiple of four rows and at most 64. Bits
// beyond them are ignored.
func (t *LaneSubsets) Add(sums []Lanes, words []uint64, rows []Lanes) {
	t.AddAndPrefetch(sums, words, rows, nil, nil)
}

// AddAndPrefetch is like Add, but between its additions it asks for x at the first few indexes, one for each word and one
// for each row. Its arithmetic and the caller's next wait for memory then overlap. An index may be out of range.
func (t *LaneSubsets) AddAndPrefetch(sums []Lanes, words []uint64, rows, x []Lanes, indexes []uint32) {
	const step = 1 << 13 // how many words one call of the kernel takes
	if len(rows)%4 != 0 || len(rows) > 64 || len(words) < len(sums) {
		panic("simd: the rows or the words of subsets have a wrong length")
	}
	for first := 0; first < len(sums) && len(rows) > 0; first += step {
		end := min(first+step, len(sums))
		addLaneSubsets(sums[first:end], words[first:end], rows, t, x, indexes)
		indexes = nil
	}
}

// addLaneSubsetsPortable never writes the entry for no bits, which stays zero.
func addLaneSubsetsPortable(sums []Lanes, words []uint64, rows []Lanes, t *LaneSubsets) {
	tables := t[:len(rows)/4]
	for k := range tables {
		for bit := range 4 {
			table, row := &tables[k], &rows[4*k+bit]
			table[1<<bit] = *row
			for lower := 1; lower < 1<<bit; lower++ {
				addPortable(&table[1<<bit+lower], &table[lower], row)
			}
		}
	}
	for i, word := range words {
		for k := range tables {
			addPortable(&sums[i], &sums[i], &tables[k][word&15])
			word >>= 4
		}
	}
}
