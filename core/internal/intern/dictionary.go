// Package intern tells which values are equal, quickly and without a pointer for each.
//
// A [Dictionary] numbers the distinct values of columns, and [RowHashes] shows that a table has no repeated rows. To both,
// numbers that are equal are one value whatever their kind, as they are in a join: 1, 1.0 and 1.00 are all the integer 1.
package intern

import (
	"bytes"
	"context"
	"hash/maphash"
	"math"

	"graphgen/core/fault"
	"graphgen/core/value"
	"graphgen/core/work"
)

// NoCode is the code of NULL.
const NoCode = math.MaxUint32

const (
	interningKeys = "holding the distinct ids and join keys"

	// An integer is looked up by its value if it is below directSlack, plus directSpread for each key known so far.
	directSlack  = 1 << 16
	directSpread = 16
)

// Dictionary gives each value a code: it numbers them from 0 in the order of their first appearance. The zero value is empty.
//
// Small integers index an array. Everything else goes to an open-addressing table of 8-byte slots, and the values themselves
// are kept once, in a column.
type Dictionary struct {
	Values value.Column // by code
	direct []uint32     // by value: the code plus one, or 0
	slots  []uint64     // the upper half of the hash, then the code plus one; or 0
	hashed int
}

func codeIn(slot uint64) uint32 { return uint32(slot) - 1 }

// Len returns the number of distinct values.
func (d *Dictionary) Len() int { return d.Values.Len() }

// Freeze lets go of all but the values. Nothing more may be encoded.
func (d *Dictionary) Freeze() { d.direct, d.slots = nil, nil }

// Encode sets codes to those of a column's values.
func (d *Dictionary) Encode(ctx context.Context, column *value.Column, codes []uint32) error {
	toHash, err := d.makeRoom(ctx, column)
	if err != nil {
		return err
	}
	if toHash == 0 && holdsOnly(column, value.Int) {
		d.encodeSmall(column.Words(), codes)
		return nil
	}
	var hashes [lookAhead]uint32
	for lo := 0; lo < column.Len(); lo += lookAhead {
		n := min(lookAhead, column.Len()-lo)
		switch {
		case holdsOnly(column, value.Int):
			d.encodeIntegers(column.Words()[lo:lo+n], hashes[:n], codes[lo:])
		case holdsOnly(column, value.Text), holdsOnly(column, value.Binary):
			d.encodeBytes(column, lo, hashes[:n], codes[lo:])
		default:
			d.encodeAny(column, lo, hashes[:n], codes[lo:])
		}
	}
	return nil
}

func (d *Dictionary) encodeSmall(integers []int64, codes []uint32) {
	direct := d.direct
	for i, n := range integers {
		if direct[n] != 0 {
			codes[i] = direct[n] - 1
		} else {
			codes[i] = d.integer(n)
		}
	}
}

func (d *Dictionary) encodeIntegers(integers []int64, hashes, codes []uint32) {
	for i, n := range integers {
		hashes[i] = uint32(hashWord(n) >> 32)
	}
	d.prefetch(hashes)
	for i, n := range integers {
		codes[i] = d.integer(n)
	}
}

// encodeBytes encodes a row of a column for each of the hashes, from the row first on.
func (d *Dictionary) encodeBytes(column *value.Column, first int, hashes, codes []uint32) {
	for i := range hashes {
		hashes[i] = uint32(maphash.Bytes(hashSeed, column.BytesAt(first+i)) >> 32)
	}
	d.prefetch(hashes)
	for i, hash := range hashes {
		codes[i] = d.bytes(column.Kind(), column.BytesAt(first+i), hash)
	}
}

// encodeAny is encodeBytes for values of any kinds.
func (d *Dictionary) encodeAny(column *value.Column, first int, hashes, codes []uint32) {
	for i := range hashes {
		hashes[i] = uint32(hashAt(column, first+i) >> 32)
	}
	d.prefetch(hashes)
	for i, hash := range hashes {
		switch kind, word, data := Canonical(column, first+i); {
		case kind == value.Null:
			codes[i] = NoCode
		case kind == value.Int:
			codes[i] = d.integer(word)
		case kind.HasBytes():
			codes[i] = d.bytes(kind, data, hash)
		default:
			codes[i] = d.word(kind, word)
		}
	}
}

// makeRoom grows the tables so that the whole column can be added without a further check. It returns how many
// of its values may have to be hashed.
func (d *Dictionary) makeRoom(ctx context.Context, column *value.Column) (toHash int, err error) {
	if int64(d.Len()+column.Len()) >= math.MaxInt32 {
		return 0, fault.New(fault.MemoryLimit, "the query has over 2 billion distinct ids or join keys; narrow it with a filter")
	}
	if err := d.growValues(ctx, column); err != nil {
		return 0, err
	}
	toHash = column.Len()
	if column.Kind() == value.Int {
		limit, largest := uint64(directSlack+directSpread*(d.Len()+column.Len())), int64(0)
		toHash = 0
		for _, n := range column.Words() {
			if uint64(n) < limit {
				largest = max(largest, n)
			} else {
				toHash++
			}
		}
		if more := int(largest) + 1 - len(d.direct); more > 0 {
			if d.direct, err = work.Grow(ctx, d.direct, more, interningKeys); err != nil {
				return 0, err
			}
			d.direct = d.direct[:cap(d.direct)]
		}
	}
	size := max(len(d.slots), 16)
	for 3*size < 4*(d.hashed+toHash+1) {
		size *= 2
	}
	if size == len(d.slots) {
		return toHash, nil
	}
	return toHash, d.rehash(ctx, size)
}

// growValues makes room in the column of values. Grown by append, it would be copied more often, and lack huge pages.
func (d *Dictionary) growValues(ctx context.Context, added *value.Column) error {
	words, err := work.Grow(ctx, d.Values.Words(), added.Len(), interningKeys)
	if err != nil {
		return err
	}
	data, err := work.Grow(ctx, d.Values.Data(), len(added.Data()), interningKeys)
	d.Values.MoveTo(words, data)
	return err
}

func (d *Dictionary) rehash(ctx context.Context, size int) error {
	slots, err := work.Make[uint64](ctx, size, interningKeys)
	if err != nil {
		return err
	}
	mask := uint64(size - 1)
	for _, slot := range d.slots {
		if slot != 0 {
			at := slot >> 32 & mask
			for slots[at] != 0 {
				at = (at + 1) & mask
			}
			slots[at] = slot
		}
	}
	d.slots = slots
	return nil
}

func (d *Dictionary) integer(n int64) uint32 {
	if uint64(n) >= uint64(len(d.direct)) {
		return d.word(value.Int, n)
	}
	if d.direct[n] != 0 {
		return d.direct[n] - 1
	}
	if d.hashed > 0 { // it may have been seen while the array was shorter
		if slot := d.findWord(value.Int, n); *slot != 0 {
			d.direct[n] = uint32(*slot)
			return d.direct[n] - 1
		}
	}
	d.Values.AppendWord(value.Int, n)
	d.direct[n] = uint32(d.Len())
	return d.direct[n] - 1
}

// firstWith returns the position of the first slot from at on that is empty or has the given hash.
func (d *Dictionary) firstWith(hash, at uint32) uint32 {
	mask := uint32(len(d.slots) - 1)
	for at &= mask; d.slots[at] != 0 && uint32(d.slots[at]>>32) != hash; {
		at = (at + 1) & mask
	}
	return at
}

// findWord returns the slot that holds a value, or the empty one where it belongs.
func (d *Dictionary) findWord(kind value.Kind, word int64) *uint64 {
	hash := uint32(hashWord(word) >> 32)
	for at := d.firstWith(hash, hash); ; at = d.firstWith(hash, at+1) {
		code := int(codeIn(d.slots[at]))
		if d.slots[at] == 0 || d.Values.Words()[code] == word && d.Values.KindAt(code) == kind {
			return &d.slots[at]
		}
	}
}

func (d *Dictionary) word(kind value.Kind, word int64) uint32 {
	slot := d.findWord(kind, word)
	if *slot == 0 {
		d.Values.AppendWord(kind, word)
		d.occupy(slot, uint32(hashWord(word)>>32))
	}
	return codeIn(*slot)
}

func (d *Dictionary) bytes(kind value.Kind, data []byte, hash uint32) uint32 {
	for at := d.firstWith(hash, hash); ; at = d.firstWith(hash, at+1) {
		if d.slots[at] == 0 {
			d.Values.AppendBytes(kind, data)
			d.occupy(&d.slots[at], hash)
			return codeIn(d.slots[at])
		}
		code := codeIn(d.slots[at])
		if d.Values.KindAt(int(code)) == kind && bytes.Equal(d.Values.BytesAt(int(code)), data) {
			return code
		}
	}
}

// occupy points a slot at the value that was added last.
func (d *Dictionary) occupy(slot *uint64, hash uint32) {
	*slot = uint64(hash)<<32 | uint64(d.Len())
	d.hashed++
}
