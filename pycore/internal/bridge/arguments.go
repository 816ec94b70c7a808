package bridge

import (
	"bytes"
	"maps"
	"slices"

	"github.com/vmihailenco/msgpack/v5"

	"graphgen/core/fault"
)

// Arguments are keyword arguments that have not been decoded yet. They serve an operation that learns their types only as
// it runs.
type Arguments map[string]msgpack.RawMessage

// Take decodes the named argument into what the pointer points to, and removes it from a. If the argument is absent or
// None, it leaves the target as it is.
func (a Arguments) Take(name string, pointer any) error {
	data := a[name]
	delete(a, name)
	if len(data) == 0 {
		return nil
	}
	return decode(data, pointer)
}

// IsUint32Array reports whether the named argument is a NumPy array of uint32.
func (a Arguments) IsUint32Array(name string) bool {
	h, err := decodeArrayHeader(msgpack.NewDecoder(bytes.NewReader(a[name])))
	return err == nil && h.tag == extUint32
}

// CheckAllTaken returns an error if any argument is left.
func (a Arguments) CheckAllTaken() error {
	if len(a) == 0 {
		return nil
	}
	return fault.New(fault.Argument, "the operation has no argument %q", slices.Min(slices.Collect(maps.Keys(a))))
}
