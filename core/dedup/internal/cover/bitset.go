package cover

import "math"

// bitSet is a set of small numbers, with a bit for each. It has a fixed size, so that its methods need no branches.
type bitSet []uint64

// wordsFor returns the length of a bitSet for the numbers below n.
func wordsFor(n uint32) int { return (int(n) + 63) / 64 }

// bit returns 1 if i is in the set, and otherwise 0.
func (s bitSet) bit(i uint32) uint64 { return s[i/64] >> (i % 64) & 1 }

func (s bitSet) add(i uint32)    { s[i/64] |= 1 << (i % 64) }
func (s bitSet) remove(i uint32) { s[i/64] &^= 1 << (i % 64) }

// count returns how many of the numbers are in the set.
func (s bitSet) count(numbers []uint32) (count uint32) {
	for _, i := range numbers {
		count += uint32(s.bit(i))
	}
	return count
}

// addIfIn adds i if the other set has it.
func (s bitSet) addIfIn(other bitSet, i uint32) { s[i/64] |= other[i/64] & (1 << (i % 64)) }

// invert replaces a set of numbers below n by its complement.
func (s bitSet) invert(n uint32) {
	for i := range s {
		s[i] = ^s[i]
	}
	unusedBits := -n % 64
	s[len(s)-1] &= math.MaxUint64 >> unusedBits
}

// empty empties the set, given a list that includes all its elements. That is quicker than clearing a large sparse set.
func (s bitSet) empty(elements []uint32) {
	if len(elements) > len(s)/4 {
		clear(s)
		return
	}
	for _, i := range elements {
		s[i/64] = 0
	}
}
