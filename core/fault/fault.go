// Package fault defines the one error type that GraphGen returns for a cause that the caller can act on.
// Its [Kind] says what went wrong, for programs; its message names the cause and the fix, for people.
//
// # Compatibility
//
// All is promised, except [Term], its constants and [SetSpelling], through which the Python package rewords messages.
package fault

import (
	"errors"
	"fmt"
)

// Kind classifies an error.
type Kind string

// The kinds of error.
const (
	Query        Kind = "query"          // the extraction query is wrong
	Source       Kind = "source"         // the database or a table file failed
	MemoryLimit  Kind = "memory_limit"   // the work does not fit the memory budget
	Format       Kind = "format"         // a stored graph is damaged or too new
	File         Kind = "file"           // a graph file could not be read or written
	Plugin       Kind = "plugin"         // a user's program failed or broke a limit
	Convergence  Kind = "convergence"    // an iteration ran out of rounds
	NodeNotFound Kind = "node_not_found" // an id is not in the graph
	NoPath       Kind = "no_path"        // a result needs a path that the graph lacks
	Argument     Kind = "argument"       // an argument has a wrong value
	Other        Kind = "other"          // none of the above
)

// Error is an error with a kind. Only the detail fields that belong to that kind are set.
type Error struct {
	Kind Kind
	Err  error

	Line, Column    int   // Query: where, counted from 1; 0 when no one place is at fault
	Needed, Allowed int64 // MemoryLimit: in bytes
}

// New returns an error of the given kind, formatted as by [fmt.Errorf]. Pass the name of an option as a [Term].
func New(kind Kind, format string, args ...any) *Error {
	return &Error{Kind: kind, Err: fmt.Errorf(format, args...)}
}

func (e *Error) Error() string { return e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// Is reports whether the first [Error] in err's chain has the given kind.
func Is(err error, kind Kind) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Kind == kind
}
