// Package guard rewrites a WebAssembly module so that it cannot outrun its limits.
//
// wazero's own options leave gaps: its memory limit covers neither tables nor the call stack, and its check for
// cancellation misses recursion and slows loops tenfold. The rewritten module burns fuel at each function entry, loop
// and bulk operation, counts the size of its call stack, and calls the host when the fuel is gone, when the stack is too
// deep, and before it grows a memory or a table.
package guard

import (
	"bytes"
	"errors"
)

// The import that a rewritten module gains: (reason, amount i32) -> fuel i32.
const (
	HostModule   = "graphgen:guard"
	HostFunction = "check"
)

// Why a rewritten module calls the host.
const (
	OutOfFuel = iota
	TooDeep
	GrowMemory // by so many pages
	GrowTable  // by so many entries
)

// WASI is the name of the system interface.
const WASI = "wasi_snapshot_preview1"

// The limits on a module.
const (
	MaxBytes        = 32 << 20
	MaxTableEntries = 1 << 18  // of all its tables together
	StackBytes      = 16 << 20 // by a generous estimate of each frame
	Fuel            = 1 << 21  // a unit is about 16 bytes of code or of data

	maxLocals    = 50_000  // of a function
	maxAllLocals = 1 << 22 // of a module
	maxFunction  = 1 << 21 // bytes
)

// Module is a rewritten module, and what it starts with.
type Module struct {
	Binary              []byte
	Imports             [][2]string // the original's, by module and name
	Pages, TableEntries int64
	CompilerBytes       int64 // about what its hardest function takes to compile
}

type module struct {
	Module
	types, globals uint32 // how many the original has
	locals         int64
	effort         float64
}

const (
	typeSection, importSection, functionSection, tableSection, memorySection, globalSection = 1, 2, 3, 4, 5, 6
	exportSection, startSection, elementSection, codeSection, dataSection, dataCountSection = 7, 8, 9, 10, 11, 12
)

var header = []byte("\x00asm\x01\x00\x00\x00")

// Instrument rewrites a module, or says why it cannot be a plugin. The runtime still has to validate the result.
func Instrument(binary []byte) (_ *Module, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			r, ok := cause.(refusal)
			if !ok {
				panic(cause)
			}
			err = r.error
		}
	}()
	if !bytes.HasPrefix(binary, header) {
		return nil, errors.New("it is not a WebAssembly module")
	}
	// An empty vector stands in for a section that the rewriting adds to.
	sections, seen := map[byte][]byte{typeSection: {0}, importSection: {0}, globalSection: {0}}, map[byte]bool{}
	for r := (&rewriter{in: binary[len(header):]}); len(r.in) > 0; {
		id := r.take(1)[0]
		if id > dataCountSection || id > 0 && seen[id] {
			refuse("it has a section that is repeated, or from beyond WebAssembly 2.0")
		}
		sections[id], seen[id] = r.take(r.takeNumber()), true
	}
	m, whole := &module{}, &rewriter{out: bytes.Clone(header)}
	for _, id := range []byte{1, 2, 3, 4, 5, 6, 7, 8, 9, dataCountSection, codeSection, dataSection} {
		if content, ok := sections[id]; ok {
			r := &rewriter{in: content}
			if m.section(id, r); len(r.in) > 0 {
				refuse("a section is longer than its content")
			}
			whole.put(id)
			whole.putSized(r.out)
		}
	}
	m.Binary = whole.out
	return &m.Module, nil
}

func (m *module) section(id byte, r *rewriter) {
	const i32 = 0x7f
	switch id {
	case typeSection:
		m.types = r.vector(1, func() { functionType(r) })
		r.put(0x60, 2, i32, i32, 1, i32)
	case importSection:
		r.vector(1, func() { m.importEntry(r) })
		r.putSized([]byte(HostModule))
		r.putSized([]byte(HostFunction))
		r.put(0)
		r.putNumber(m.types)
	case functionSection:
		r.vector(0, func() { r.number() })
	case tableSection:
		r.vector(0, func() {
			r.valueType()
			m.TableEntries += int64(r.limits())
		})
	case memorySection:
		r.vector(0, func() { m.Pages += int64(r.limits()) })
	case globalSection:
		m.globals = r.vector(addedGlobals, func() {
			r.valueType()
			r.byte()
			m.constant(r)
		})
		r.put(bytes.Repeat([]byte{i32, 1, opConst, 0, opEnd}, addedGlobals)...)
	case exportSection:
		r.vector(0, func() { m.exportEntry(r) })
	case startSection:
		m.function(r)
	case elementSection:
		r.vector(0, func() { m.elementSegment(r) })
	case dataCountSection:
		r.number()
	case codeSection:
		r.vector(0, func() { r.putSized(m.body(r.take(r.takeNumber()))) })
	case dataSection:
		r.vector(0, func() { m.dataSegment(r) })
	}
}

func functionType(r *rewriter) {
	const most = 100
	if r.byte() != 0x60 || r.vector(0, r.valueType) > most || r.vector(0, r.valueType) > most {
		refuse("it has a type that is not a function of at most %d parameters and results", most)
	}
}

func (m *module) importEntry(r *rewriter) {
	from, name := r.name(), r.name()
	if r.byte() != 0 {
		refuse("it imports %s.%s, which is not a function", from, name)
	}
	r.number()
	m.Imports = append(m.Imports, [2]string{from, name})
}

func (m *module) exportEntry(r *rewriter) {
	r.name()
	if r.byte() == 0 {
		m.function(r)
	} else {
		r.number()
	}
}

// function copies a function's index, which the added import may shift, and reports whether it is one of WASI's.
func (m *module) function(r *rewriter) (isWASI bool) {
	index := r.takeNumber()
	if int(index) < len(m.Imports) {
		r.putNumber(index)
		return m.Imports[index][0] == WASI
	}
	r.putNumber(max(index+1, index))
	return false
}

// reference is function for one whose address is taken. Only direct calls of WASI can be charged for.
func (m *module) reference(r *rewriter) {
	if m.function(r) {
		refuse("it puts a WASI function in a table")
	}
}

func (m *module) constant(r *rewriter) {
	for op := r.byte(); op != opEnd; op = r.byte() {
		m.immediates(op, r)
	}
}

func (m *module) elementSegment(r *rewriter) {
	flags := r.number()
	if flags&3 == 2 {
		r.number()
	}
	if flags&1 == 0 {
		m.constant(r)
	}
	if flags&3 != 0 {
		r.byte()
	}
	if flags&4 == 0 {
		r.vector(0, func() { m.reference(r) })
	} else {
		r.vector(0, func() { m.constant(r) })
	}
}

func (m *module) dataSegment(r *rewriter) {
	flags := r.number()
	if flags == 2 {
		r.number()
	}
	if flags != 1 {
		m.constant(r)
	}
	r.bytes(r.number())
}
