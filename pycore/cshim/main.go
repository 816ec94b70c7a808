// Command cshim exports package pycore as a C shared library. With graphgenpy/_native/library.py, it is all that knows the
// C ABI.
package main

// #include <stdint.h>
import "C"

import (
	"bytes"
	"os"
	"runtime"
	"sync"
	"unsafe"

	"graphgen/core/work"
	"graphgen/pycore"
)

func init() {
	if os.Getenv("GOGC") == "" {
		work.PaceCollector()
	}
}

func copyIn(data *C.char, size C.int64_t) []byte {
	return bytes.Clone(unsafe.Slice((*byte)(unsafe.Pointer(data)), size))
}

// graphgen_start_within takes 0 as the job for an operation that is no part of another.
//
//export graphgen_start_within
func graphgen_start_within(job C.int64_t, operation, request *C.char, size, memoryLimit C.int64_t) C.int64_t {
	return C.int64_t(pycore.StartWithin(int64(job), C.GoString(operation), copyIn(request, size), int64(memoryLimit)))
}

// lent holds a *runtime.Pinner for each event that the caller has not freed yet, by the event's address.
var lent sync.Map

// graphgen_wait returns memory that the caller must pass to graphgen_free. An event may hold a large array, so it is lent
// and not copied.
//
//export graphgen_wait
func graphgen_wait(job, milliseconds C.int64_t, size *C.int64_t) unsafe.Pointer {
	event := pycore.Wait(int64(job), int64(milliseconds))
	*size = C.int64_t(len(event))
	start, pinner := unsafe.Pointer(unsafe.SliceData(event)), new(runtime.Pinner)
	pinner.Pin(start)
	lent.Store(start, pinner)
	return start
}

//export graphgen_free
func graphgen_free(event unsafe.Pointer) {
	if pinner, ok := lent.LoadAndDelete(event); ok {
		pinner.(*runtime.Pinner).Unpin()
	}
}

//export graphgen_reply
func graphgen_reply(job C.int64_t, answer *C.char, size C.int64_t) {
	pycore.Reply(int64(job), copyIn(answer, size))
}

//export graphgen_release
func graphgen_release(handle C.int64_t) { pycore.Release(int64(handle)) }

func main() {}
