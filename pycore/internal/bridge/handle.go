package bridge

import (
	"io"
	"sync"

	"github.com/vmihailenco/msgpack/v5"

	"graphgen/core/fault"
	"graphgen/core/work"
)

var handles = struct {
	sync.Mutex
	last    int64
	objects map[int64]any
}{objects: map[int64]any{}}

func keep(object any) int64 {
	handles.Lock()
	defer handles.Unlock()
	handles.last++
	handles.objects[handles.last] = object
	return handles.last
}

func lookup[T any](handle int64) (T, error) {
	handles.Lock()
	defer handles.Unlock()
	object, ok := handles.objects[handle].(T)
	if !ok {
		return object, fault.New(fault.Argument, "this object is closed")
	}
	return object, nil
}

// Release forgets a handle, and closes its object if that is an [io.Closer].
func Release(handle int64) {
	handles.Lock()
	object := handles.objects[handle]
	delete(handles.objects, handle)
	handles.Unlock()
	if closer, ok := object.(io.Closer); ok {
		_ = work.Guard(closer.Close) // the caller may be Python's collector, which has no use for an error
	}
}

// Handles returns how many handles are held.
func Handles() int {
	handles.Lock()
	defer handles.Unlock()
	return len(handles.objects)
}

// Ref is a Go object in a message. Sending one makes a new handle, which Python holds as a Handle and releases when
// that is closed or collected. Receiving one finds the object again.
type Ref[T any] struct{ Value T }

// NewRef wraps an object for sending.
func NewRef[T any](object T) Ref[T] { return Ref[T]{Value: object} }

// EncodeMsgpack implements [msgpack.CustomEncoder].
func (r Ref[T]) EncodeMsgpack(enc *msgpack.Encoder) error {
	handle := enc.Writer().(*message).keep(r.Value)
	return encodeExt(enc, extHandle, wordBytes(handle))
}

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (r *Ref[T]) DecodeMsgpack(dec *msgpack.Decoder) error {
	tag, data, err := decodeExt(dec)
	if err != nil || tag != extHandle || len(data) != 8 {
		return malformed("a handle")
	}
	r.Value, err = lookup[T](bytesWord(data))
	return err
}
