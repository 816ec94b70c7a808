//go:build !linux && !darwin

package work

// freeMemory assumes a machine of 8 GiB where there is no way to ask.
func freeMemory() int64 { return max(8<<30-liveHeap(), 0) }
