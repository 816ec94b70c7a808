package extract

import (
	"context"
	"encoding/binary"

	"graphgen/core/internal/intern"
	"graphgen/core/value"
	"graphgen/core/work"
)

// keySet is the set of values that one layer of virtual nodes, or one type of real node, is made of. Rows hold its
// values as codes while they are fetched, and as ranks once a graph is being built.
type keySet struct {
	intern.Dictionary
	nodeType string

	ranks []uint32 // by code; only meaningful for the values in the graph being built
	size  int      // how many of those there are

	packed value.Column
	buffer []byte
}

// encode sets codes to those of a key's values. NULL gets [graph.None], and a key of no columns has one value.
func (s *keySet) encode(ctx context.Context, key []*value.Column, codes []uint32) error {
	if len(key) == 1 {
		return s.Encode(ctx, key[0], codes)
	}
	s.packed.Reset()
	for i := range codes {
		s.pack(key, i)
	}
	return s.Encode(ctx, &s.packed, codes)
}

// pack makes one value of row i of several columns.
func (s *keySet) pack(key []*value.Column, i int) {
	s.buffer = s.buffer[:0]
	for _, column := range key {
		kind, word, data := intern.Canonical(column, i)
		if kind == value.Null {
			s.packed.AppendWord(value.Null, 0)
			return
		}
		if kind.HasBytes() {
			word = int64(len(data))
		}
		s.buffer = append(binary.AppendVarint(append(s.buffer, byte(kind)), word), data...)
	}
	s.packed.AppendBytes(value.Binary, s.buffer)
}

// rank numbers some values in sorted order from first on, and returns them with that order. They are those that the
// given codes stand for, or all if codes is nil; spellings replaces some of them.
func (s *keySet) rank(ctx context.Context, codes []uint32, spellings map[uint32]value.Value, first int) (values *value.Column, order []uint32, err error) {
	codeOf := func(row uint32) uint32 { return row }
	values = &s.Values
	if codes != nil {
		values, codeOf = values.Take(codes), func(row uint32) uint32 { return codes[row] }
	}
	if len(spellings) > 0 {
		spelled := &value.Column{}
		for row := range values.Len() {
			if spelling, ok := spellings[codeOf(uint32(row))]; ok {
				spelled.Append(spelling)
			} else {
				spelled.AppendFrom(values, row)
			}
		}
		values = spelled
	}
	if order, err = sortedRows(ctx, values); err != nil {
		return nil, nil, err
	}
	if s.ranks, err = work.Grow(ctx, s.ranks, s.Len()-len(s.ranks), sortingKeys); err != nil {
		return nil, nil, err
	}
	s.ranks, s.size = s.ranks[:s.Len()], len(order)
	for rank, row := range order {
		s.ranks[codeOf(row)] = uint32(first + rank)
	}
	return values, order, nil
}
