package bridge

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"reflect"
	"unsafe"

	"github.com/vmihailenco/msgpack/v5"

	"graphgen/core/fault"
)

// The msgpack extension types. graphgenpy/_native/wire.py has the same list.
const (
	extHandle  = 1
	extValue   = 16 // plus the value.Kind, for the kinds that msgpack lacks
	extUint8   = 32
	extUint32  = 33
	extInt32   = 34
	extInt64   = 35
	extFloat64 = 36
	extLent    = 37
)

// message is an encoded event, with the handles that encoding it made.
type message struct {
	bytes.Buffer
	handles []int64
}

func encode(e event) (*message, error) {
	m := &message{}
	enc := msgpack.NewEncoder(m)
	enc.SetSortMapKeys(true)
	return m, enc.Encode(e)
}

// encodePlain encodes an event of strings and numbers, which cannot fail.
func encodePlain(e event) []byte {
	m, _ := encode(e)
	return m.Bytes()
}

func decode(data []byte, into any) error {
	dec := msgpack.NewDecoder(bytes.NewReader(data))
	dec.DisallowUnknownFields(true)
	// The decoder allocates whatever a list's header asks for, so first see that the items are really there.
	err := dec.Skip()
	if err == nil {
		dec.ResetReader(bytes.NewReader(data))
		err = dec.Decode(into)
	}
	if _, known := errors.AsType[*fault.Error](err); err != nil && !known {
		return fault.New(fault.Argument, "an argument has the wrong type: %w", err)
	}
	return err
}

func malformed(expected string) error {
	return fault.New(fault.Argument, "an argument has the wrong type: expected %s", expected)
}

func encodeExt(enc *msgpack.Encoder, tag int8, data []byte) error {
	if len(data) > math.MaxInt32 {
		return fault.New(fault.MemoryLimit, "an array of over 2 GB cannot cross to Python in one piece")
	}
	if err := enc.EncodeExtHeader(tag, len(data)); err != nil {
		return err
	}
	_, err := enc.Writer().Write(data)
	return err
}

func decodeExt(dec *msgpack.Decoder) (int8, []byte, error) {
	tag, size, err := dec.DecodeExtHeader()
	if err != nil {
		return 0, nil, err
	}
	data := make([]byte, size)
	_, err = io.ReadFull(dec.Buffered(), data)
	return tag, data, err
}

func wordBytes(word int64) []byte { return binary.LittleEndian.AppendUint64(nil, uint64(word)) }
func bytesWord(data []byte) int64 { return int64(binary.LittleEndian.Uint64(data)) }

// Number is an element type that NumPy shares with Go.
type Number interface {
	uint8 | uint32 | int32 | int64 | float64
}

// Array crosses whole, as a read-only NumPy array of the same type.
type Array[T Number] []T

// msgpack would send a nil slice as nil without asking it, and Python expects an empty array.
func init() {
	for _, array := range []any{Array[uint8]{}, Array[uint32]{}, Array[int32]{}, Array[int64]{}, Array[float64]{}} {
		msgpack.Register(array, func(enc *msgpack.Encoder, v reflect.Value) error {
			return v.Interface().(msgpack.CustomEncoder).EncodeMsgpack(enc)
		}, nil)
	}
}

func (a Array[T]) tag() int8 {
	switch any(a).(type) {
	case Array[uint8]:
		return extUint8
	case Array[uint32]:
		return extUint32
	case Array[int32]:
		return extInt32
	case Array[int64]:
		return extInt64
	default:
		return extFloat64
	}
}

func (a Array[T]) width() int { return int(unsafe.Sizeof(T(0))) }

func (a Array[T]) bytes() []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(a))), len(a)*a.width())
}

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (a Array[T]) EncodeMsgpack(enc *msgpack.Encoder) error {
	return encodeExt(enc, a.tag(), a.bytes())
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (a *Array[T]) DecodeMsgpack(dec *msgpack.Decoder) error {
	tag, size, err := dec.DecodeExtHeader()
	if err != nil || tag != a.tag() || size%a.width() != 0 {
		return malformed("an array of another type")
	}
	return a.read(dec, size)
}

func (a *Array[T]) read(dec *msgpack.Decoder, size int) error {
	*a = make(Array[T], size/a.width())
	_, err := io.ReadFull(dec.Buffered(), a.bytes())
	return err
}
