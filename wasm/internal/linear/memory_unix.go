//go:build unix && !linux

package linear

import "golang.org/x/sys/unix"

// extend maps all that the memory can ever need. The system supplies a page only when it is first touched.
func (m *Memory) extend(int) (err error) {
	if m.mapped == nil {
		m.mapped, err = unix.Mmap(-1, 0, m.most, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	}
	return err
}

func (m *Memory) release() { _ = unix.Munmap(m.mapped) }
