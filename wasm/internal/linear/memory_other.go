//go:build !unix && !windows

package linear

// extend falls back on one slice of the largest size, on a system that cannot map memory.
func (m *Memory) extend(int) error {
	if m.mapped == nil {
		m.mapped = make([]byte, m.most)
	}
	return nil
}

func (m *Memory) release() {}
