package work

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// AdviseHugePages asks for huge pages under a large new array, as NumPy does. Where Linux gives them only on request,
// page faults are otherwise most of the cost of filling it.
func AdviseHugePages(start unsafe.Pointer, bytes int64) {
	const huge = 2 << 20
	if bytes < 2*huge {
		return
	}
	memory := unsafe.Slice((*byte)(start), bytes)[-uintptr(start)%huge:]
	_ = unix.Madvise(memory[:len(memory)/huge*huge], unix.MADV_HUGEPAGE) // it is only advice
}
