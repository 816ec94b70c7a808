package bridge

import (
	"errors"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"graphgen/core/graph"
	"graphgen/core/value"
)

// Value crosses as the Python object of its kind: None, bool, int, float, str, bytes, date, datetime, Decimal or UUID.
type Value value.Value

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (v Value) EncodeMsgpack(enc *msgpack.Encoder) error {
	countInPython(enc, v.pythonBytes())
	switch v.Kind {
	case value.Null:
		return enc.EncodeNil()
	case value.Bool:
		return enc.EncodeBool(v.Word != 0)
	case value.Int:
		return enc.EncodeInt(v.Word)
	case value.Float:
		return enc.EncodeFloat64(value.Value(v).Float())
	case value.Text:
		return enc.EncodeString(v.Data)
	case value.Binary:
		return enc.EncodeBytes(append([]byte{}, v.Data...))
	case value.Decimal, value.UUID:
		return encodeExt(enc, extValue+int8(v.Kind), []byte(v.Data))
	default:
		return encodeExt(enc, extValue+int8(v.Kind), wordBytes(v.Word))
	}
}

// What objects take in 64-bit CPython, with the rounding of its allocator.
const (
	referencesBytes = 16 // from a tuple, and from the list that is often made of it
	pairBytes       = 64
	textBytes       = 57 // besides the characters
)

// pythonBytes estimates what the value takes as an element of a sequence.
func (v Value) pythonBytes() int {
	switch v.Kind {
	case value.Null, value.Bool:
		return referencesBytes
	case value.Int, value.Float, value.Date:
		return referencesBytes + 32
	case value.Timestamp, value.Instant:
		return referencesBytes + 48
	case value.Decimal, value.UUID:
		return referencesBytes + 112
	case value.Text:
		return referencesBytes + pythonTextBytes(v.Data)
	default:
		return referencesBytes + textBytes + len(v.Data)
	}
}

// pythonTextBytes estimates the size of a str, in which every character is as wide as the widest.
func pythonTextBytes(text string) int {
	characters, widest := 0, rune(0)
	for _, r := range text {
		characters++
		widest = max(widest, r)
	}
	const wideHeader = 24
	switch {
	case widest < utf8.RuneSelf:
		return textBytes + characters
	case widest <= math.MaxUint16:
		return textBytes + wideHeader + 2*characters
	default:
		return textBytes + wideHeader + 4*characters
	}
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (v *Value) DecodeMsgpack(dec *msgpack.Decoder) error {
	given, err := decodeValue(dec)
	*v = Value(given)
	return err
}

func decodeValue(dec *msgpack.Decoder) (value.Value, error) {
	code, err := dec.PeekCode()
	if err != nil {
		return value.Value{}, err
	}
	if msgpcode.IsExt(code) {
		return decodeExtValue(dec)
	}
	decoded, err := dec.DecodeInterfaceLoose()
	switch x := decoded.(type) {
	case nil:
		return value.Value{}, err
	case bool:
		return value.BoolValue(x), err
	case int64:
		return value.IntValue(x), err
	case uint64:
		if x > math.MaxInt64 {
			return value.Value{Kind: value.Decimal, Data: strconv.FormatUint(x, 10)}, err
		}
		return value.IntValue(int64(x)), err
	case float64:
		return value.FloatValue(x), err
	case string:
		if msgpcode.IsBin(code) {
			return value.Value{Kind: value.Binary, Data: x}, err
		}
		return value.TextValue(x), err
	default:
		return value.Value{}, malformed("a single value")
	}
}

func decodeExtValue(dec *msgpack.Decoder) (value.Value, error) {
	tag, data, err := decodeExt(dec)
	switch kind := value.Kind(tag - extValue); {
	case err != nil:
		return value.Value{}, err
	case kind == value.Decimal, kind == value.UUID && len(data) == 16:
		return value.Value{Kind: kind, Data: string(data)}, nil
	case kind >= value.Date && kind <= value.Instant && len(data) == 8:
		return value.Value{Kind: kind, Word: bytesWord(data)}, nil
	default:
		return value.Value{}, malformed("a single value")
	}
}

// ID crosses as its key, or as the pair of its type and key.
type ID graph.ID

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (id ID) EncodeMsgpack(enc *msgpack.Encoder) error {
	if id.Type == "" {
		return Value(id.Key).EncodeMsgpack(enc)
	}
	countInPython(enc, pairBytes+pythonTextBytes(id.Type))
	return errors.Join(enc.EncodeArrayLen(2), enc.EncodeString(id.Type), Value(id.Key).EncodeMsgpack(enc))
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (id *ID) DecodeMsgpack(dec *msgpack.Decoder) error {
	code, err := dec.PeekCode()
	if err == nil && msgpcode.IsFixedArray(code) {
		if n, _ := dec.DecodeArrayLen(); n != 2 {
			return malformed("an id, or a pair of a type and an id")
		}
		id.Type, err = dec.DecodeString()
	}
	if err == nil {
		id.Key, err = decodeValue(dec)
	}
	return err
}

// GraphIDs converts a list of ids.
func GraphIDs(ids []ID) []graph.ID {
	converted := make([]graph.ID, len(ids))
	for i, id := range ids {
		converted[i] = graph.ID(id)
	}
	return converted
}

// IDs sends the ids of a table of nodes: as a [Column] does, or as a list of [ID] if they have types.
type IDs struct{ Nodes *graph.Nodes }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (ids IDs) EncodeMsgpack(enc *msgpack.Encoder) error {
	if len(ids.Nodes.Types) == 0 {
		return Column{ids.Nodes.Keys}.EncodeMsgpack(enc)
	}
	size, start := encodedBytes(ids.Nodes.Keys), 0
	for _, t := range ids.Nodes.Types {
		size += int64(t.End-start) * int64(3+len(t.Name))
		start = t.End
	}
	if err := makeRoom(enc, size); err != nil {
		return err
	}
	err := enc.EncodeArrayLen(ids.Nodes.Len())
	for v := 0; v < ids.Nodes.Len() && err == nil; v++ {
		err = ID(ids.Nodes.ID(uint32(v))).EncodeMsgpack(enc)
	}
	return err
}

// Column crosses as an int64 or float64 NumPy array if all its rows are integers or all are floats, and otherwise as
// a sequence of values. Python may send either.
type Column struct{ Values *value.Column }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (c Column) EncodeMsgpack(enc *msgpack.Encoder) error {
	values := c.Values
	switch {
	case values.Uniform() && values.Kind() == value.Int:
		return encodeArray(enc, extInt64, Array[int64](values.Words()).bytes())
	case values.Uniform() && values.Kind() == value.Float:
		return encodeArray(enc, extFloat64, Array[int64](values.Words()).bytes())
	}
	if err := makeRoom(enc, encodedBytes(values)); err != nil {
		return err
	}
	err := enc.EncodeArrayLen(values.Len())
	for i := 0; i < values.Len() && err == nil; i++ {
		err = Value(values.At(i)).EncodeMsgpack(enc)
	}
	return err
}

// encodedBytes estimates the size of a column as a sequence of values.
func encodedBytes(values *value.Column) int64 { return values.Bytes() + 2*int64(values.Len()) }

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (c *Column) DecodeMsgpack(dec *msgpack.Decoder) error {
	if code, err := dec.PeekCode(); err == nil && msgpcode.IsExt(code) {
		return c.decodeArray(dec)
	}
	c.Values = &value.Column{}
	n, err := dec.DecodeArrayLen()
	for ; n > 0 && err == nil; n-- {
		var given value.Value
		given, err = decodeValue(dec)
		c.Values.Append(given)
	}
	return err
}

func (c *Column) decodeArray(dec *msgpack.Decoder) error {
	h, err := decodeArrayHeader(dec)
	kind := map[int8]value.Kind{extInt64: value.Int, extFloat64: value.Float}[h.tag]
	if err != nil || kind == value.Null || h.size%8 != 0 {
		return malformed("an int64 or float64 array")
	}
	var words Array[int64]
	err = words.read(dec, h)
	c.Values = value.WordColumn(kind, words)
	return err
}
