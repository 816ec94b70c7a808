package testing

import "internal/syscall/windows"

// check-platforms lays this file into Go's package testing. Wine 8.0 lacks the newer way to delete a file, and says so with
// an error that Go does not expect, so that the clean-up of every temporary folder would fail.
func init() { windows.TestDeleteatFallback = true }
