// Command cshim exports package pycore as a C shared library. With graphgenpy/_native/library.py, it is all that knows the
// C ABI.
package main

// #include <stdint.h>
// #include <stdlib.h>
import "C"

import (
	"bytes"
	"os"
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

//export graphgen_start
func graphgen_start(operation, request *C.char, size, memoryLimit C.int64_t) C.int64_t {
	return C.int64_t(pycore.Start(C.GoString(operation), copyIn(request, size), int64(memoryLimit)))
}

// graphgen_wait returns memory that the caller must pass to graphgen_free.
//
//export graphgen_wait
func graphgen_wait(job, milliseconds C.int64_t, size *C.int64_t) unsafe.Pointer {
	event := pycore.Wait(int64(job), int64(milliseconds))
	*size = C.int64_t(len(event))
	return C.CBytes(event)
}

//export graphgen_free
func graphgen_free(event unsafe.Pointer) { C.free(event) }

//export graphgen_reply
func graphgen_reply(job C.int64_t, answer *C.char, size C.int64_t) {
	pycore.Reply(int64(job), copyIn(answer, size))
}

//export graphgen_release
func graphgen_release(handle C.int64_t) { pycore.Release(int64(handle)) }

func main() {}
