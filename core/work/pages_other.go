//go:build !linux

package work

import "unsafe"

// AdviseHugePages does nothing outside Linux.
func AdviseHugePages(unsafe.Pointer, int64) {}
