package bridge

import (
	"context"
	"runtime"
	"slices"
	"unsafe"

	"github.com/vmihailenco/msgpack/v5"

	"graphgen/core/work"
)

// A large array does not go into a message, which would copy it twice. It stays in Go's heap, and crosses as its address and a
// handle that keeps it there.
//
//   - In a result, NumPy uses that memory as it is.
//   - In a question or an item, Python copies it, because the job may fill it again.
//   - For an argument, Python asks [NewUpload] for room, fills it, and sends the handle.

// sharedBytes is the size from which an array crosses in that way. graphgenpy/_native/wire.py has the same number.
const sharedBytes = 1 << 20

// shared is the memory of an array that Python can see.
type shared struct {
	data   []byte
	pinner runtime.Pinner
}

// Close implements [io.Closer].
func (s *shared) Close() error {
	s.pinner.Unpin()
	return nil
}

// encodeArray writes the bytes of an array, whose type is given by its tag.
func encodeArray(enc *msgpack.Encoder, tag int8, data []byte) error {
	m, ok := enc.Writer().(*message)
	switch {
	case !ok || len(data) < sharedBytes:
		return encodeExt(enc, tag, data)
	case m.isLast:
		return encodeShared(enc, extShared, tag, data)
	default:
		m.pythonBytes += int64(len(data))
		return encodeShared(enc, extSharedBriefly, tag, data)
	}
}

func encodeShared(enc *msgpack.Encoder, how, tag int8, data []byte) error {
	start := unsafe.SliceData(data)
	s := &shared{data: data}
	s.pinner.Pin(start)
	handle := enc.Writer().(*message).keep(s)
	address := int64(uintptr(unsafe.Pointer(start)))
	return encodeExt(enc, how, slices.Concat(wordBytes(int64(tag)), wordBytes(handle), wordBytes(address), wordBytes(int64(len(data)))))
}

// Upload is room for an argument. Python receives it as bytes that it may write to.
type Upload struct{ data []byte }

// NewUpload makes room for an array of so many bytes, which must be more than none.
func NewUpload(ctx context.Context, bytes int) (Upload, error) {
	words, err := work.Make[uint64](ctx, (bytes+7)/8, "copying an argument") // in words, so that any type of element is aligned
	if err != nil {
		return Upload{}, err
	}
	ctx.Value(jobKey{}).(*job).account.hasUploads.Store(true)
	return Upload{unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), bytes)}, nil
}

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (u Upload) EncodeMsgpack(enc *msgpack.Encoder) error {
	return encodeShared(enc, extUpload, extUint8, u.data)
}

// arrayHeader is the start of an array in a request.
type arrayHeader struct {
	tag      int8
	size     int    // in bytes
	uploaded []byte // nil if the bytes come next in the message
}

func decodeArrayHeader(dec *msgpack.Decoder) (h arrayHeader, err error) {
	if h.tag, h.size, err = dec.DecodeExtHeader(); err != nil || h.tag != extUpload {
		return h, err
	}
	var words [16]byte
	if h.size != len(words) || dec.ReadFull(words[:]) != nil {
		return h, malformed("an uploaded array")
	}
	s, err := lookup[*shared](bytesWord(words[8:]))
	if err != nil {
		return h, err
	}
	return arrayHeader{tag: int8(bytesWord(words[:8])), size: len(s.data), uploaded: s.data}, nil
}

// Widened is a slice of integers that crosses as an [Array] of int64.
type Widened[T int32 | uint32] struct{ Values []T }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (w Widened[T]) EncodeMsgpack(enc *msgpack.Encoder) error {
	if err := enc.Writer().(*message).reserve(8 * int64(len(w.Values))); err != nil {
		return err
	}
	wide := make(Array[int64], len(w.Values))
	work.AdviseHugePages(unsafe.Pointer(unsafe.SliceData(wide)), work.Bytes(wide))
	for i, x := range w.Values {
		wide[i] = int64(x)
	}
	return wide.EncodeMsgpack(enc)
}
