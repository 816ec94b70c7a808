package work

import "golang.org/x/sys/unix"

// freeMemory returns the machine's memory less the heap. macOS compresses and pages out other programs on demand.
func freeMemory() int64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		total = 8 << 30
	}
	return max(int64(total)-liveHeap(), 0)
}
