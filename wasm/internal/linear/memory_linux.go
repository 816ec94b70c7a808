package linear

import "golang.org/x/sys/unix"

// extend lets Linux move the pages to new addresses. So none are set aside, which a limit on them would count.
func (m *Memory) extend(size int) (err error) {
	var mapped []byte
	if m.mapped == nil {
		mapped, err = unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	} else {
		mapped, err = unix.Mremap(m.mapped, size, unix.MREMAP_MAYMOVE)
	}
	if err == nil {
		m.mapped = mapped
	}
	return err
}

func (m *Memory) release() { _ = unix.Munmap(m.mapped) }
