package bridge

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"reflect"
	"unsafe"

	"github.com/vmihailenco/msgpack/v5"

	"graphgen/core/fault"
	"graphgen/core/work"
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

	// These are arrays that stay in Go's heap: see shared.go.
	extShared        = 38
	extSharedBriefly = 39
	extUpload        = 40
)

// message is an encoded event, with the handles that encoding it made.
type message struct {
	bytes.Buffer
	handles []int64

	ctx         context.Context // has the job's budget
	isLast      bool            // whether it is the job's result
	pythonBytes int64           // an estimate of what it takes once Python has decoded it
}

// uncountedBytes is the size up to which a message is one of the buffers that no limit counts.
const uncountedBytes = 8 << 20

const crossing = "handing the result to Python"

func encode(ctx context.Context, e event) (*message, error) {
	m := &message{ctx: ctx, isLast: e.Kind == "done"}
	enc := msgpack.NewEncoder(m)
	enc.SetSortMapKeys(true)
	return m, enc.Encode(e)
}

// keep returns a new handle, which is released if the message is not delivered.
func (m *message) keep(object any) int64 {
	handle := keep(object)
	m.handles = append(m.handles, handle)
	return handle
}

// reserve asks the budget for memory that encoding needs.
func (m *message) reserve(bytes int64) error {
	if bytes <= uncountedBytes {
		return nil
	}
	return work.Reserve(m.ctx, bytes, crossing)
}

// makeRoom grows the buffer of the encoder's message for so many more bytes, if the budget allows it.
func makeRoom(enc *msgpack.Encoder, bytes int64) error {
	m, ok := enc.Writer().(*message)
	if !ok || bytes <= int64(m.Available()) {
		return nil
	}
	if err := m.reserve(max(int64(m.Len())+bytes, 2*int64(m.Cap()))); err != nil {
		return err
	}
	m.Grow(int(bytes))
	return nil
}

// countInPython notes that what is being encoded will take so many bytes in Python.
func countInPython(enc *msgpack.Encoder, bytes int) {
	if m, ok := enc.Writer().(*message); ok {
		m.pythonBytes += int64(bytes)
	}
}

// holdDecoded asks the budget for what the message will take in Python.
func (m *message) holdDecoded() (release func(), err error) {
	if m.pythonBytes <= uncountedBytes {
		return func() {}, nil
	}
	return work.Hold(m.ctx, m.pythonBytes, crossing)
}

// encodePlain encodes an event of strings and numbers, which cannot fail.
func encodePlain(e event) []byte {
	m, _ := encode(context.Background(), e)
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
		return fault.New(fault.MemoryLimit, "a value of over 2 GB cannot cross to Python in one piece")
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
	return encodeArray(enc, a.tag(), a.bytes())
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (a *Array[T]) DecodeMsgpack(dec *msgpack.Decoder) error {
	h, err := decodeArrayHeader(dec)
	if err != nil || h.tag != a.tag() || h.size%a.width() != 0 {
		return malformed("an array of another type")
	}
	return a.read(dec, h)
}

func (a *Array[T]) read(dec *msgpack.Decoder, h arrayHeader) error {
	if h.uploaded != nil {
		*a = unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(h.uploaded))), h.size/a.width())
		return nil
	}
	*a = make(Array[T], h.size/a.width())
	_, err := io.ReadFull(dec.Buffered(), a.bytes())
	return err
}
