package work

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatusEx = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatus has the layout of Windows' MEMORYSTATUSEX.
type memoryStatus struct {
	length            uint32
	_                 uint32
	_                 uint64
	availablePhysical uint64
	_                 uint64
	availableCommit   uint64 // what this process can still commit, within the page file and the limits of its job
	_                 [3]uint64
}

// freeMemory returns how far the heap can grow without paging. Windows never promises more than it has, so an allocation
// also fails, and ends the process, once the memory that all programs have committed would pass its limit.
func freeMemory() int64 {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	if succeeded, _, _ := globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&status))); succeeded == 0 {
		return assumedFree()
	}
	return int64(min(status.availablePhysical, status.availableCommit)) + freeHeap()
}
