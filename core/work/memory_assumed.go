//go:build !linux

package work

// assumedFree assumes a machine of 8 GiB, where there is no way to ask.
func assumedFree() int64 { return max(8<<30-liveHeap(), 0) }
