package bridge

import (
	"unsafe"

	"github.com/vmihailenco/msgpack/v5"
)

// Lent is an array that crosses as its address, and stays in Python's memory. It may be part of an answer to [Borrow] and
// of nothing else, and must not be kept. Only one that Python has made to hold the result may be written to.
type Lent[T Number] []T

// DecodeMsgpack implements [msgpack.CustomDecoder].
func (l *Lent[T]) DecodeMsgpack(dec *msgpack.Decoder) error {
	tag, data, err := decodeExt(dec)
	if err != nil || tag != extLent || len(data) != 16 {
		return malformed("a lent array")
	}
	address, size := bytesWord(data[:8]), int(bytesWord(data[8:]))
	if size > 0 {
		*l = unsafe.Slice((*T)(unsafe.Add(nil, address)), size/Array[T]{}.width())
	}
	return nil
}
