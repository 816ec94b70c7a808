package sqlite

import (
	"context"
	"encoding/binary"
	"errors"
	"strings"
	"time"
	"unsafe"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"

	"graphgen/core/fault"
	"graphgen/core/internal/convention"
	"graphgen/core/source"
	"graphgen/core/value"
)

const (
	busyMilliseconds = 5000
	pointerSize      = int(unsafe.Sizeof(uintptr(0)))
	transient        = ^uintptr(0) // SQLITE_TRANSIENT: SQLite copies what is bound
)

func init() { lib.PatchIssue199() } // a fix for arm64 that the database/sql driver applies too

// connection implements [source.Snapshot].
type connection struct {
	path string
	tls  *libc.TLS
	db   uintptr
}

func connect(path string) (*connection, error) {
	c := &connection{path: path, tls: libc.NewTLS()}
	var code int32
	c.db = c.pointerFrom(func(out uintptr) {
		c.withText(path, func(name uintptr) {
			code = lib.Xsqlite3_open_v2(c.tls, name, out, lib.SQLITE_OPEN_READONLY|lib.SQLITE_OPEN_NOMUTEX, 0)
		})
	})
	if code != lib.SQLITE_OK {
		defer c.Close()
		return nil, c.failure(code)
	}
	lib.Xsqlite3_busy_timeout(c.tls, c.db, busyMilliseconds)
	if err := c.addFunctions(); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

func (c *connection) Close() error {
	lib.Xsqlite3_close_v2(c.tls, c.db)
	c.tls.Close()
	return nil
}

var remedies = map[int32]string{
	lib.SQLITE_BUSY:     " Another program is writing to it; try again when that has committed.",
	lib.SQLITE_NOTADB:   " It may be encrypted, or of another format.",
	lib.SQLITE_CANTOPEN: " Check that it exists and that you may read it.",
	lib.SQLITE_CORRUPT:  " Restore it from a backup, or try the sqlite3 command's .recover.",
}

func (c *connection) message() string { return libc.GoString(lib.Xsqlite3_errmsg(c.tls, c.db)) }

func (c *connection) failure(code int32) error {
	message := c.message()
	if rest, raised := strings.CutPrefix(message, convention.Raised); raised {
		return fault.New(fault.Source, "%s", rest)
	}
	return fault.New(fault.Source, "SQLite file %s: %s.%s", c.path, message, remedies[code&0xff])
}

func (c *connection) withText(text string, f func(uintptr)) { lend(c.tls, text, f) }

// lend gives f a C copy of text.
func lend(tls *libc.TLS, text string, f func(uintptr)) {
	p := tls.Alloc(len(text) + 1)
	defer tls.Free(len(text) + 1)
	copy(libc.GoBytes(p, len(text)+1), text+"\x00")
	f(p)
}

// pointerFrom returns what f stores through a C pointer to a pointer.
func (c *connection) pointerFrom(f func(out uintptr)) uintptr {
	out := c.tls.Alloc(pointerSize)
	defer c.tls.Free(pointerSize)
	clear(libc.GoBytes(out, pointerSize))
	f(out)
	return pointerAt(out)
}

func pointerAt(address uintptr) uintptr {
	stored := libc.GoBytes(address, pointerSize)
	if pointerSize == 4 {
		return uintptr(binary.NativeEndian.Uint32(stored))
	}
	return uintptr(binary.NativeEndian.Uint64(stored))
}

// declaredKind returns the kind that a result column is declared to have: in its name, as in "c0 [DATE]", or else by the
// table that it is read from.
func (c *connection) declaredKind(statement uintptr, i int32) value.Kind {
	if _, declared, ok := strings.Cut(libc.GoString(lib.Xsqlite3_column_name(c.tls, statement, i)), " ["); ok {
		return kindOf(declared)
	}
	return kindOf(libc.GoString(lib.Xsqlite3_column_decltype(c.tls, statement, i)))
}

// withStatement gives f a prepared statement, and the code that says whether preparing it worked.
func (c *connection) withStatement(sql string, f func(statement uintptr, code int32)) {
	var code int32
	statement := c.pointerFrom(func(out uintptr) {
		c.withText(sql, func(text uintptr) { code = lib.Xsqlite3_prepare_v2(c.tls, c.db, text, -1, out, 0) })
	})
	defer lib.Xsqlite3_finalize(c.tls, statement)
	f(statement, code)
}

func (c *connection) Query(ctx context.Context, sql string, args []any, each func(source.Batch) error) (err error) {
	c.withStatement(sql, func(statement uintptr, code int32) { err = c.run(ctx, statement, code, args, each) })
	return err
}

func (c *connection) run(ctx context.Context, statement uintptr, code int32, args []any, each func(source.Batch) error) error {
	for i := 0; code == lib.SQLITE_OK && i < min(len(args), int(lib.Xsqlite3_bind_parameter_count(c.tls, statement))); i++ {
		code = c.bind(statement, int32(i+1), args[i])
	}
	if code != lib.SQLITE_OK {
		return c.failure(code)
	}
	declared := make([]value.Kind, lib.Xsqlite3_column_count(c.tls, statement))
	for i := range declared {
		declared[i] = c.declaredKind(statement, int32(i))
	}
	return source.Stream(ctx, len(declared), func(ctx context.Context, w *source.Writer) error {
		defer c.interruptOn(ctx)()
		for {
			if code := lib.Xsqlite3_step(c.tls, statement); code == lib.SQLITE_DONE {
				return nil
			} else if code != lib.SQLITE_ROW {
				return c.failure(code)
			}
			for i, kind := range declared {
				c.read(statement, int32(i), kind, w.Batch[i])
			}
			if err := w.EndRow(); err != nil {
				return err
			}
		}
	}, each)
}

// interruptOn stops the running statement once ctx is done, until the function that it returns is called.
func (c *connection) interruptOn(ctx context.Context) (finish func()) {
	finished, left := make(chan struct{}), make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		defer close(left)
		tls := libc.NewTLS()
		defer tls.Close()
		for { // a statement forgets an interrupt that came before its first step
			lib.Xsqlite3_interrupt(tls, c.db)
			select {
			case <-finished:
				return
			case <-time.After(10 * time.Millisecond):
			}
		}
	})
	return func() {
		close(finished)
		if !stop() {
			<-left
		}
	}
}

func (c *connection) bind(statement uintptr, i int32, arg any) (code int32) {
	switch x := arg.(type) {
	case int64:
		return lib.Xsqlite3_bind_int64(c.tls, statement, i, x)
	case float64:
		return lib.Xsqlite3_bind_double(c.tls, statement, i, x)
	case bool:
		return lib.Xsqlite3_bind_int64(c.tls, statement, i, value.BoolValue(x).Word)
	default:
		text := arg.(string)
		c.withText(text, func(p uintptr) { code = lib.Xsqlite3_bind_text(c.tls, statement, i, p, int32(len(text)), transient) })
		return code
	}
}

// read appends one value of the current row. It has the declared kind if it can be read as that.
func (c *connection) read(statement uintptr, i int32, declared value.Kind, into *value.Column) {
	switch lib.Xsqlite3_column_type(c.tls, statement, i) {
	case lib.SQLITE_INTEGER:
		n, kind := lib.Xsqlite3_column_int64(c.tls, statement, i), value.Int
		if declared == value.Bool && n&^1 == 0 {
			kind = value.Bool
		}
		into.AppendWord(kind, n)
	case lib.SQLITE_FLOAT:
		into.Append(value.FloatValue(lib.Xsqlite3_column_double(c.tls, statement, i)))
	case lib.SQLITE_TEXT:
		text := c.bytes(statement, i, lib.Xsqlite3_column_text(c.tls, statement, i))
		if at, ok := storedTime(declared, text); ok {
			into.Append(at)
		} else {
			into.AppendBytes(value.Text, text)
		}
	case lib.SQLITE_BLOB:
		into.AppendBytes(value.Binary, c.bytes(statement, i, lib.Xsqlite3_column_blob(c.tls, statement, i)))
	default:
		into.AppendWord(value.Null, 0)
	}
}

func (c *connection) bytes(statement uintptr, i int32, start uintptr) []byte {
	return libc.GoBytes(start, int(lib.Xsqlite3_column_bytes(c.tls, statement, i)))
}

// collation returns the collation of a table's column, or nothing for a view's.
func (c *connection) collation(table, column string) string {
	return libc.GoString(c.pointerFrom(func(out uintptr) {
		c.withText(table, func(t uintptr) {
			c.withText(column, func(name uintptr) {
				lib.Xsqlite3_table_column_metadata(c.tls, c.db, 0, t, name, 0, out, 0, 0, 0)
			})
		})
	}))
}
