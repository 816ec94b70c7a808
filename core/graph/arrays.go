package graph

import (
	"encoding/binary"
	"math/bits"
	"math/rand/v2"
	"slices"

	"graphgen/core/fault"
)

// Arrays is a graph's bulk data by name, for storing. Each value is a slice of an [Element] type, shared with the
// graph. An empty array may be left out. The readers check what they return, because stored data may be damaged.
type Arrays map[string]any

// Element is a type that an array may hold.
type Element interface {
	uint8 | uint16 | uint32 | uint64 | int64 | float64
}

// Array returns the named array, or nil if it is absent, empty or of another type.
func Array[T Element](a Arrays, name string) []T {
	if s, _ := a[name].([]T); len(s) > 0 {
		return s
	}
	return nil
}

// Damaged returns the [fault.Format] error for a stored array that breaks its rules.
func Damaged(name string) error {
	return fault.New(fault.Format, "the stored graph is damaged: %q does not fit the rest; extract and store it again", name)
}

// PutCSR adds a relation.
func (a Arrays) PutCSR(name string, m CSR) {
	a[name+".offsets"], a[name+".targets"] = m.Offsets, m.Targets
}

// CSR returns a relation of so many rows, whose entries are below limit.
func (a Arrays) CSR(name string, rows, limit int) (CSR, error) {
	m := CSR{Offsets: Array[int64](a, name+".offsets"), Targets: Array[uint32](a, name+".targets")}
	if m.Offsets == nil && m.Targets == nil {
		return m, nil
	}
	if !ValidOffsets(m.Offsets, rows, m.Len()) {
		return CSR{}, Damaged(name)
	}
	for i := range uint32(rows) {
		if !ascending(m.Row(i), limit) {
			return CSR{}, Damaged(name)
		}
	}
	return m, nil
}

// ValidOffsets reports whether offsets cut an array of the given length into so many rows.
func ValidOffsets(offsets []int64, rows, length int) bool {
	return len(offsets) == rows+1 && offsets[0] == 0 && offsets[rows] == int64(length) && slices.IsSorted(offsets)
}

// ascending reports whether s rises strictly and stays below limit.
func ascending(s []uint32, limit int) bool {
	return rising(s) && (len(s) == 0 || int(s[len(s)-1]) < limit)
}

func rising[T uint32 | int64](s []T) bool {
	for i := 1; i < len(s); i++ {
		if s[i-1] >= s[i] {
			return false
		}
	}
	return true
}

// PutCondensed adds a condensed graph.
func (a Arrays) PutCondensed(name string, c *Condensed) {
	a[name+".shape"] = []int64{int64(c.Virtual), BoolValue(c.Mirrored).Word, BoolValue(c.Distinct).Word}
	a.PutCSR(name+".direct", c.Direct)
	a.PutCSR(name+".up", c.Up)
	a.PutCSR(name+".across", c.Across)
	a.PutCSR(name+".down", c.Down)
}

// Condensed returns a condensed graph of n real nodes.
func (a Arrays) Condensed(name string, n int) (_ *Condensed, err error) {
	shape := Array[int64](a, name+".shape")
	if len(shape) != 3 || shape[0] < 0 || shape[0] >= None {
		return nil, Damaged(name)
	}
	c := &Condensed{Real: n, Virtual: int(shape[0]), Mirrored: shape[1] != 0, Distinct: shape[2] != 0}
	if c.Direct, err = a.Arcs(name+".direct", n); err != nil {
		return nil, err
	}
	if c.Up, err = a.CSR(name+".up", n, c.Virtual); err != nil {
		return nil, err
	}
	if c.Across, err = a.CSR(name+".across", c.Virtual, c.Virtual); err != nil {
		return nil, err
	}
	if c.Down, err = a.CSR(name+".down", c.Virtual, n); err != nil {
		return nil, err
	}
	for v := range uint32(c.Across.Rows()) {
		if next := c.Across.Row(v); len(next) > 0 && (next[0] <= v || c.Mirrored) {
			return nil, Damaged(name)
		}
	}
	if c.Down.Len() == 0 { // no array vouches for the number of virtual nodes, and none is on a path
		c.Virtual, c.Up, c.Across, c.Down = 0, CSR{}, CSR{}, CSR{}
	}
	if c.Mirrored && !areTransposes(c.Up, c.Down) {
		return nil, Damaged(name)
	}
	return c, nil
}

// areTransposes compares sums of a randomly keyed hash of the entries, which needs no scattered reads.
func areTransposes(m, other CSR) bool {
	sum := func(m CSR, rowKey, entryKey uint64) (total uint64) {
		for i := range uint32(m.Rows()) {
			for _, j := range m.Row(i) {
				hi, lo := bits.Mul64(uint64(i)^rowKey, uint64(j)^entryKey)
				total += hi ^ lo
			}
		}
		return total
	}
	a, b := rand.Uint64(), rand.Uint64()
	return m.Len() == other.Len() && sum(m, a, b) == sum(other, b, a)
}

// Arcs returns a relation among n nodes, in which no node has itself.
func (a Arrays) Arcs(name string, n int) (CSR, error) {
	m, err := a.CSR(name, n, n)
	for u := range uint32(m.Rows()) {
		if m.Has(u, u) {
			return CSR{}, Damaged(name)
		}
	}
	return m, err
}

// PutColumn adds a column: its words, its bytes, and either one kind or a kind per row.
func (a Arrays) PutColumn(name string, c *Column) {
	kinds := []uint8{uint8(c.kind)}
	if !c.Uniform() {
		kinds = make([]uint8, c.Len())
		for i, kind := range c.kinds {
			kinds[i] = uint8(kind)
		}
	}
	a[name+".kinds"], a[name+".words"], a[name+".data"] = kinds, c.words, c.data
}

// Column returns a column of so many rows.
func (a Arrays) Column(name string, rows int) (*Column, error) {
	kinds, words, data := Array[uint8](a, name+".kinds"), Array[int64](a, name+".words"), Array[uint8](a, name+".data")
	if len(words) != rows || len(kinds) != 1 && len(kinds) != rows {
		return nil, Damaged(name)
	}
	c := &Column{words: words[:0], data: data}
	for i, word := range words {
		kind := Kind(kinds[min(i, len(kinds)-1)])
		if kind >= Mixed || kind == Null && word != 0 || kind.HasBytes() && !holdsValue(data, word) {
			return nil, Damaged(name)
		}
		if kind != c.kind || !c.Uniform() {
			c.noteKind(kind)
		}
		c.words = words[:i+1]
	}
	return c, nil
}

func holdsValue(data []byte, start int64) bool {
	if start < 0 || start >= int64(len(data)) {
		return false
	}
	length, width := binary.Uvarint(data[start:])
	return width > 0 && length <= uint64(len(data[start:])-width)
}
