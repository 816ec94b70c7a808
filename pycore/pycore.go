// Package pycore is the flat facade that Python calls. Its functions take and return only what gopy can bind, and the
// cgo shim in the cshim folder passes its calls on to them.
//
// All work is a job: a named operation that runs on its own goroutine. Python waits for it in short slices and acts on
// the events that it gets, so Go never calls back into Python. Requests, events and replies are msgpack messages, and
// objects are int64 handles.
package pycore

import (
	"time"

	"graphgen/pycore/internal/bridge"
	_ "graphgen/pycore/internal/ops" // registers the operations
)

// Start begins an operation and returns its job, which the caller must release. Any failure arrives as an event.
// A memoryLimit of 0 allows a share of the free memory.
func Start(operation string, request []byte, memoryLimit int64) int64 {
	return bridge.Start(operation, request, memoryLimit)
}

// StartWithin is [Start] for a part of the call that another job stands for. The two share a memory budget, unless
// memoryLimit is neither 0 nor that job's.
func StartWithin(job int64, operation string, request []byte, memoryLimit int64) int64 {
	return bridge.StartWithin(job, operation, request, memoryLimit)
}

// Wait returns the job's next event, which once in so many milliseconds is its progress.
func Wait(job, milliseconds int64) []byte {
	return bridge.Wait(job, time.Duration(milliseconds)*time.Millisecond)
}

// Reply answers the question that the job last asked.
func Reply(job int64, answer []byte) { bridge.Reply(job, answer) }

// Release gives up a handle. It cancels a job and closes a database. Releasing twice does no harm.
func Release(handle int64) { bridge.Release(handle) }
