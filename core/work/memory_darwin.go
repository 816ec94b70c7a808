package work

import "golang.org/x/sys/unix"

// freeMemory returns how far the heap can grow before macOS must swap. Its count of free pages would be far too low, since
// it keeps few and compresses other programs' on demand. The kernel's own measure, which `memory_pressure` prints, is the
// percentage of the memory that is neither wired nor compressed already. That includes our heap, which is in use.
func freeMemory() int64 {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return assumedFree()
	}
	percent, err := unix.SysctlUint32("kern.memorystatus_level")
	if err != nil || percent == 0 { // an application's sandbox may hide it
		percent = 100
	}
	return max(int64(total/100)*int64(percent)-liveHeap(), 0)
}
