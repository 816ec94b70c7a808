//go:build !linux && !darwin && !windows

package work

func freeMemory() int64 { return assumedFree() }
