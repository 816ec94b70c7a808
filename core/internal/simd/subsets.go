package simd

// minWordsForBytes is how many words repay tables of 256 sums. With fewer, the twin uses tables of 16.
const minWordsForBytes = 160

// SubsetAdder adds up subsets of 64 values, for one goroutine. For each nibble (half a byte) of a word, it first fills a
// table with the sum of every subset of those four values. With AVX-512, one instruction then looks up eight words in it.
//
// Every version adds in the same order, so they agree to the last bit.
type SubsetAdder struct {
	nibbles [8][2][16]float64
	bytes   [8][256]float64
}

// Add adds to sums[i] the values whose bits are set in words[i]. There must be a multiple of eight values and at most 64,
// and no word may have a bit beyond them.
func (a *SubsetAdder) Add(sums []float64, words []uint64, values []float64) {
	const step = 1 << 16 // how many words one call of the kernel takes
	if len(values)%8 != 0 || len(values) > 64 || len(words) < len(sums) {
		panic("simd: the values or the words of subsets have a wrong length")
	}
	for first := 0; first < len(sums) && len(values) > 0; first += step {
		end := min(first+step, len(sums))
		a.add(sums[first:end], words[first:end], values)
	}
}

func (a *SubsetAdder) addPortable(sums []float64, words []uint64, values []float64) {
	tables := a.nibbles[:len(values)/8]
	for i := range tables {
		NibbleSums(&tables[i][0], (*[4]float64)(values[8*i:]))
		NibbleSums(&tables[i][1], (*[4]float64)(values[8*i+4:]))
	}
	if len(sums) >= minWordsForBytes {
		a.addByBytes(sums, words, tables)
		return
	}
	for i, w := range words[:len(sums)] {
		sum := sums[i]
		for k := range tables {
			sum += tables[k][0][w&15] + tables[k][1][w>>4&15]
			w >>= 8
		}
		sums[i] = sum
	}
}

// addByBytes joins the tables of each two nibbles first. The tables beyond the values are only read at entry 0, which is zero.
func (a *SubsetAdder) addByBytes(sums []float64, words []uint64, nibbles [][2][16]float64) {
	t := &a.bytes
	for k := range nibbles {
		for high, highSum := range &nibbles[k][1] {
			row := (*[16]float64)(t[k][16*high:])
			for low, lowSum := range &nibbles[k][0] {
				row[low] = lowSum + highSum
			}
		}
	}
	for i, w := range words[:len(sums)] {
		sums[i] = sums[i] + t[0][byte(w)] + t[1][byte(w>>8)] + t[2][byte(w>>16)] + t[3][byte(w>>24)] +
			t[4][byte(w>>32)] + t[5][byte(w>>40)] + t[6][byte(w>>48)] + t[7][byte(w>>56)]
	}
}

// NibbleSums sets t[bits] to the sum of the values that bits marks. It never writes the entry for no bits, which must be zero.
func NibbleSums(t *[16]float64, v *[4]float64) {
	a, b, c, d := v[0], v[1], v[2], v[3]
	ab, cd := a+b, c+d
	t[1], t[2], t[3] = a, b, ab
	t[4], t[5], t[6], t[7] = c, c+a, c+b, c+ab
	t[8], t[9], t[10], t[11] = d, d+a, d+b, d+ab
	t[12], t[13], t[14], t[15] = cd, cd+a, cd+b, cd+ab
}
