package linear

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// extend sets aside addresses for all that the memory can ever need, and commits pages for the part that it needs now.
func (m *Memory) extend(size int) error {
	if m.mapped == nil {
		address, err := windows.VirtualAlloc(0, uintptr(m.most), windows.MEM_RESERVE, windows.PAGE_NOACCESS)
		if err != nil {
			return err
		}
		m.mapped = unsafe.Slice((*byte)(unsafe.Add(nil, address)), m.most)
	}
	_, err := windows.VirtualAlloc(m.address(m.size), uintptr(size-m.size), windows.MEM_COMMIT, windows.PAGE_READWRITE)
	return err
}

func (m *Memory) release() { _ = windows.VirtualFree(m.address(0), 0, windows.MEM_RELEASE) }

func (m *Memory) address(offset int) uintptr { return uintptr(unsafe.Pointer(&m.mapped[offset])) }
