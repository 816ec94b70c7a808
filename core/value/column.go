package value

import (
	"encoding/binary"
	"math"
	"slices"
)

// Column is a sequence of values in flat slices. The zero value is empty and ready to append to.
// A column that is part of a graph must not be changed.
type Column struct {
	kind  Kind    // of the values that are not NULL
	kinds []Kind  // per row; empty while every row has the column's kind
	words []int64 // per row: the value, or where its bytes start in data
	data  []byte  // each value's length as a uvarint, then its bytes
}

// NewColumn returns a column of the given values.
func NewColumn(values ...Value) *Column {
	c := &Column{words: make([]int64, 0, len(values))}
	for _, v := range values {
		c.Append(v)
	}
	return c
}

// WordColumn returns a column without NULLs that takes over words. The kind must be one that fits in a word.
func WordColumn(kind Kind, words []int64) *Column { return &Column{kind: kind, words: words} }

// Len returns the number of rows.
func (c *Column) Len() int { return len(c.words) }

// Kind returns the kind of the values that are not NULL: Mixed if they differ, and Null if there are none.
func (c *Column) Kind() Kind { return c.kind }

// Uniform reports whether every row has the column's kind, so that none is NULL unless all are.
func (c *Column) Uniform() bool { return len(c.kinds) == 0 }

// KindAt returns the kind of row i.
func (c *Column) KindAt(i int) Kind {
	if len(c.kinds) == 0 {
		return c.kind
	}
	return c.kinds[i]
}

// Words returns the column's own words, one per row. They are the values of the rows whose kind fits in a word.
func (c *Column) Words() []int64 { return c.words }

// Data returns the column's own bytes, in which the word of each row that has bytes is a position.
func (c *Column) Data() []byte { return c.data }

// MoveTo replaces the column's words and bytes by copies of them, which may have more room.
func (c *Column) MoveTo(words []int64, data []byte) { c.words, c.data = words, data }

// BytesAt returns the column's own bytes for row i, whose kind must have bytes.
func (c *Column) BytesAt(i int) []byte {
	rest := c.data[c.words[i]:]
	length, width := uint64(rest[0]), 1
	if length >= 0x80 {
		length, width = binary.Uvarint(rest)
	}
	return rest[width:][:length:length]
}

// At returns row i. It allocates for a kind that has bytes.
func (c *Column) At(i int) Value {
	kind := c.KindAt(i)
	if kind.HasBytes() {
		return Value{Kind: kind, Data: string(c.BytesAt(i))}
	}
	return Value{Kind: kind, Word: c.words[i]}
}

// AppendWord adds a value of a kind that fits in a word. AppendWord(Null, 0) adds NULL.
func (c *Column) AppendWord(kind Kind, word int64) {
	if kind != c.kind || len(c.kinds) > 0 {
		c.noteKind(kind)
	}
	c.words = append(c.words, word)
}

// AppendWords adds many values of a kind that fits in a word.
func (c *Column) AppendWords(kind Kind, words []int64) {
	for len(words) > 0 && (kind != c.kind || len(c.kinds) > 0) {
		c.AppendWord(kind, words[0])
		words = words[1:]
	}
	c.words = append(c.words, words...)
}

// AppendBytes adds a copy of a value of a kind that has bytes.
func (c *Column) AppendBytes(kind Kind, data []byte) { appendData(c, kind, data) }

func appendData[T string | []byte](c *Column, kind Kind, data T) {
	c.AppendWord(kind, int64(len(c.data)))
	c.data = append(binary.AppendUvarint(c.data, uint64(len(data))), data...)
}

// AppendEach adds many values of a kind that has bytes. Value i is data[offsets[i]:offsets[i+1]].
func (c *Column) AppendEach(kind Kind, data []byte, offsets []int64) {
	if len(offsets) < 2 {
		return
	}
	c.Grow(len(offsets) - 1)
	c.data = slices.Grow(c.data, len(data[offsets[0]:offsets[len(offsets)-1]])+len(offsets))
	c.AppendBytes(kind, data[offsets[0]:offsets[1]])
	words, all := c.words, c.data
	for i := 2; i < len(offsets); i++ {
		one := data[offsets[i-1]:offsets[i]]
		words = append(words, int64(len(all)))
		all = append(binary.AppendUvarint(all, uint64(len(one))), one...)
	}
	c.words, c.data = words, all
	for len(c.kinds) > 0 && len(c.kinds) < len(words) {
		c.kinds = append(c.kinds, kind)
	}
}

// Append adds a value.
func (c *Column) Append(v Value) {
	if v.Kind.HasBytes() {
		appendData(c, v.Kind, v.Data)
	} else {
		c.AppendWord(v.Kind, v.Word)
	}
}

// AppendFrom adds row i of another column.
func (c *Column) AppendFrom(from *Column, i int) {
	if kind := from.KindAt(i); kind.HasBytes() {
		c.AppendBytes(kind, from.BytesAt(i))
	} else {
		c.AppendWord(kind, from.words[i])
	}
}

// AppendColumn adds all the rows of another column.
func (c *Column) AppendColumn(from *Column) {
	if from.Uniform() && !from.kind.HasBytes() {
		c.AppendWords(from.kind, from.words)
		return
	}
	for i := range from.Len() {
		c.AppendFrom(from, i)
	}
}

// noteKind records the kind of the row about to be added.
func (c *Column) noteKind(kind Kind) {
	if len(c.words) > 0 {
		for len(c.kinds) < len(c.words) {
			c.kinds = append(c.kinds, c.kind)
		}
		c.kinds = append(c.kinds, kind)
	}
	if c.kind == Null {
		c.kind = kind
	} else if kind != Null && kind != c.kind {
		c.kind = Mixed
	}
}

// Grow makes room for n more rows, not counting their bytes.
func (c *Column) Grow(n int) { c.words = slices.Grow(c.words, n) }

// Reset empties the column and keeps its memory.
func (c *Column) Reset() {
	*c = Column{kinds: c.kinds[:0], words: c.words[:0], data: c.data[:0]}
}

// Take returns a new column of the given rows. The row math.MaxUint32 gives NULL.
func (c *Column) Take(rows []uint32) *Column {
	taken := &Column{words: make([]int64, 0, len(rows))}
	if len(rows) == c.Len() { // as when the rows are put in another order
		taken.data = make([]byte, 0, len(c.data))
	} else if len(c.data) > 0 { // growing by steps would hold the bytes twice
		expected := c.share(int64(len(c.data)), len(rows))
		taken.data = make([]byte, 0, expected+expected/32)
	}
	for some := range slices.Chunk(rows, 256) {
		c.Prefetch(some)
		for _, i := range some {
			if i == math.MaxUint32 {
				taken.AppendWord(Null, 0)
			} else {
				taken.AppendFrom(c, int(i))
			}
		}
	}
	return taken
}

// Prefetch brings a few hundred scattered rows into the cache, and ignores any that the column lacks. Its waits for memory
// overlap, where a loop that uses the rows would sit out each in turn. The result means nothing: it only keeps the
// compiler from dropping the loads.
//
//go:noinline
func (c *Column) Prefetch(rows []uint32) (ignored int64) {
	for _, i := range rows {
		if uint(i) < uint(len(c.words)) {
			ignored += c.words[i]
		}
	}
	if len(c.data) == 0 {
		return ignored
	}
	for _, i := range rows {
		if uint(i) < uint(len(c.words)) && uint64(c.words[i]) < uint64(len(c.data)) {
			ignored += int64(c.data[c.words[i]])
		}
	}
	return ignored
}

// BytesOf estimates the memory that so many of the values take, if they are of the average size.
func (c *Column) BytesOf(rows int) int64 { return c.share(c.Bytes(), rows) }

// share returns the part of a total that falls to so many rows.
func (c *Column) share(total int64, rows int) int64 {
	return int64(float64(total) * float64(rows) / float64(max(c.Len(), 1)))
}

// Bytes returns the memory that the values take.
func (c *Column) Bytes() int64 { return int64(len(c.kinds) + 8*len(c.words) + len(c.data)) }
