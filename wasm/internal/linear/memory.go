// Package linear holds the memory of a WebAssembly instance outside Go's heap. A slice would be copied each time that it
// grew, so that the process would hold the memory three times over. This one grows without a copy, takes only the pages
// that are touched, and goes back to the system as soon as it is freed.
package linear

import "errors"

var errTooLarge = errors.New("it is past the size that was set aside")

// Memory is a run of bytes that are at first zero. It is not safe for concurrent use.
type Memory struct {
	most   int
	mapped []byte // the addresses that it has from the system; nil until it first grows
	size   int
}

// New returns an empty memory that can grow to so many bytes. The caller must free it.
func New(most int) *Memory { return &Memory{most: most} }

// Grow returns the whole memory, after making it size bytes long. What it returned before is no longer valid.
func (m *Memory) Grow(size int) ([]byte, error) {
	if size > m.most {
		return nil, errTooLarge
	}
	if size > m.size {
		if err := m.extend(size); err != nil {
			return nil, err
		}
		m.size = size
	}
	return m.mapped[:m.size:m.size], nil
}

// Free gives the memory back. Nothing may use it afterwards.
func (m *Memory) Free() {
	if m.mapped != nil {
		m.release()
	}
	*m = Memory{}
}
