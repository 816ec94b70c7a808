package bridge

import (
	"errors"
	"math"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"graphgen/core/fault"
	"graphgen/core/graph"
)

// Value crosses as the Python object of its kind: None, bool, int, float, str, bytes, date, datetime, Decimal or UUID.
type Value graph.Value

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (v Value) EncodeMsgpack(enc *msgpack.Encoder) error {
	switch v.Kind {
	case graph.Null:
		return enc.EncodeNil()
	case graph.Bool:
		return enc.EncodeBool(v.Word != 0)
	case graph.Int:
		return enc.EncodeInt(v.Word)
	case graph.Float:
		return enc.EncodeFloat64(graph.Value(v).Float())
	case graph.Text:
		return enc.EncodeString(v.Data)
	case graph.Binary:
		return enc.EncodeBytes(append([]byte{}, v.Data...))
	case graph.Decimal, graph.UUID:
		return encodeExt(enc, extValue+int8(v.Kind), []byte(v.Data))
	default:
		return encodeExt(enc, extValue+int8(v.Kind), wordBytes(v.Word))
	}
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (v *Value) DecodeMsgpack(dec *msgpack.Decoder) error {
	value, err := decodeValue(dec)
	*v = Value(value)
	return err
}

func decodeValue(dec *msgpack.Decoder) (graph.Value, error) {
	code, err := dec.PeekCode()
	if err != nil {
		return graph.Value{}, err
	}
	if msgpcode.IsExt(code) {
		return decodeExtValue(dec)
	}
	decoded, err := dec.DecodeInterfaceLoose()
	switch x := decoded.(type) {
	case nil:
		return graph.Value{}, err
	case bool:
		return graph.BoolValue(x), err
	case int64:
		return graph.IntValue(x), err
	case uint64:
		if x > math.MaxInt64 {
			return graph.Value{}, fault.New(fault.Argument, "the integer %d needs over 64 bits; pass it as a Decimal", x)
		}
		return graph.IntValue(int64(x)), err
	case float64:
		return graph.FloatValue(x), err
	case string:
		if msgpcode.IsBin(code) {
			return graph.Value{Kind: graph.Binary, Data: x}, err
		}
		return graph.TextValue(x), err
	default:
		return graph.Value{}, malformed("a single value")
	}
}

func decodeExtValue(dec *msgpack.Decoder) (graph.Value, error) {
	tag, data, err := decodeExt(dec)
	switch kind := graph.Kind(tag - extValue); {
	case err != nil:
		return graph.Value{}, err
	case kind == graph.Decimal, kind == graph.UUID && len(data) == 16:
		return graph.Value{Kind: kind, Data: string(data)}, nil
	case kind >= graph.Date && kind <= graph.Instant && len(data) == 8:
		return graph.Value{Kind: kind, Word: bytesWord(data)}, nil
	default:
		return graph.Value{}, malformed("a single value")
	}
}

// ID crosses as its key, or as the pair of its type and key.
type ID graph.ID

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (id ID) EncodeMsgpack(enc *msgpack.Encoder) error {
	if id.Type == "" {
		return Value(id.Key).EncodeMsgpack(enc)
	}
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
	err := enc.EncodeArrayLen(ids.Nodes.Len())
	for v := 0; v < ids.Nodes.Len() && err == nil; v++ {
		err = ID(ids.Nodes.ID(uint32(v))).EncodeMsgpack(enc)
	}
	return err
}

// Column crosses as an int64 or float64 NumPy array if all its rows are integers or all are floats, and otherwise as
// a sequence of values. Python may send either.
type Column struct{ Values *graph.Column }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (c Column) EncodeMsgpack(enc *msgpack.Encoder) error {
	values := c.Values
	switch {
	case values.Uniform() && values.Kind() == graph.Int:
		return encodeExt(enc, extInt64, Array[int64](values.Words()).bytes())
	case values.Uniform() && values.Kind() == graph.Float:
		return encodeExt(enc, extFloat64, Array[int64](values.Words()).bytes())
	}
	err := enc.EncodeArrayLen(values.Len())
	for i := 0; i < values.Len() && err == nil; i++ {
		err = Value(values.At(i)).EncodeMsgpack(enc)
	}
	return err
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (c *Column) DecodeMsgpack(dec *msgpack.Decoder) error {
	if code, err := dec.PeekCode(); err == nil && msgpcode.IsExt(code) {
		return c.decodeArray(dec)
	}
	c.Values = &graph.Column{}
	n, err := dec.DecodeArrayLen()
	for ; n > 0 && err == nil; n-- {
		var value graph.Value
		value, err = decodeValue(dec)
		c.Values.Append(value)
	}
	return err
}

func (c *Column) decodeArray(dec *msgpack.Decoder) error {
	tag, size, err := dec.DecodeExtHeader()
	kind := map[int8]graph.Kind{extInt64: graph.Int, extFloat64: graph.Float}[tag]
	if err != nil || kind == graph.Null || size%8 != 0 {
		return malformed("an int64 or float64 array")
	}
	var words Array[int64]
	err = words.read(dec, size)
	c.Values = graph.WordColumn(kind, words)
	return err
}
