// Package guard rewrites a WebAssembly module so that it cannot exceed its limits. The bytes of any module go into
// [Instrument]. What comes out is either an error, or a module that computes the same and regularly calls the host, which
// can then stop it.
//
// wazero's own options leave gaps: its memory limit covers neither tables nor the call stack, and its check for
// cancellation misses recursion and slows loops tenfold.
//
// Fuel is a counter of the work that the module may do before it next calls the host. The rewritten module subtracts from
// it at each function entry, each pass through a loop, and each instruction that copies or fills a range. It also keeps an
// upper bound on the size of its call stack. It calls the host when the fuel is gone, when the stack has outgrown what the
// host has granted, and before it grows a memory or a table.
//
// Nothing can stop wazero while it compiles or instantiates a module, so the guard works out beforehand what those will
// take: see [Cost].
package guard

import (
	"bytes"
	"errors"
)

// The import that a rewritten module gains: (reason, amount i32) -> i32. It returns new fuel, except for [GrowStack].
const (
	HostModule   = "graphgen:guard"
	HostFunction = "check"
)

// Why a rewritten module calls the host.
const (
	OutOfFuel  = iota
	GrowStack  // the amount is what is left of the grant, which is negative; the host returns what is left of a larger one
	GrowMemory // by so many pages
	GrowTable  // by so many entries
)

// WASI is the name of the system interface.
const WASI = "wasi_snapshot_preview1"

// The limits on a module.
const (
	MaxBytes        = 32 << 20
	MaxTableEntries = 1 << 18 // of all its tables together
	Fuel            = 1 << 21 // a unit is about 16 bytes of code or of data

	maxLocals    = 50_000  // of a function
	maxAllLocals = 1 << 22 // of a module
	maxFunction  = 1 << 21 // bytes
	maxName      = 1 << 16 // bytes
)

// Module is a rewritten module, and what it starts with.
type Module struct {
	Binary              []byte
	Imports             []Import // those of the original
	Pages, TableEntries int64
	Cost
}

// Import names a function that a module imports.
type Import struct{ Module, Name string }

// module is the state of the rewriting.
type module struct {
	Module
	Target
	types         []signature
	functions     []signature // of each function of the original, with the imports first
	globals       uint32      // how many the original has
	mutable       int64       // how many globals of the rewritten module can change
	sharesVectors bool        // whether a function's type or a global has the type v128
	locals        int64       // how many the functions so far have together
	references    references
	estimate      estimate
}

// signature is how many values a function or a block takes and leaves.
type signature struct{ parameters, results int64 }

// The ids of the sections. Those with id 0 are custom sections, which are dropped.
const (
	typeSection = iota + 1
	importSection
	functionSection
	tableSection
	memorySection
	globalSection
	exportSection
	startSection
	elementSection
	codeSection
	dataSection
	dataCountSection
)

// sectionOrder is the order in which a module must have its sections.
var sectionOrder = []byte{
	typeSection, importSection, functionSection, tableSection, memorySection, globalSection,
	exportSection, startSection, elementSection, dataCountSection, codeSection, dataSection,
}

var header = []byte("\x00asm\x01\x00\x00\x00")

// Instrument rewrites a module, or says why it cannot be a plugin. The runtime still has to validate the result.
// The error is a [TooCostly] if compiling would take more memory than the target allows.
func Instrument(binary []byte, target Target) (_ *Module, err error) {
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
		sections[id] = r.take(r.takeNumber())
		seen[id] = true
	}
	m := &module{Target: target, mutable: addedGlobals}
	m.references = references{declared: map[uint32]bool{}, globals: map[uint32]uint32{}}
	m.rewrite(sections)
	return &m.Module, nil
}

// rewrite turns the sections of the original into the rewritten module.
func (m *module) rewrite(sections map[byte][]byte) {
	for _, id := range sectionOrder {
		if content, ok := sections[id]; ok {
			if id != codeSection { // whose functions are counted once they are rewritten
				m.addBinary(len(content))
			}
			r := &rewriter{in: content}
			m.section(id, r)
			if len(r.in) > 0 {
				refuse("a section is longer than its content")
			}
			m.sharesVectors = m.sharesVectors || r.hasVectors
			sections[id] = r.out
		}
	}
	sections[globalSection] = m.withAddedGlobals(sections[globalSection])
	whole := &rewriter{out: bytes.Clone(header)}
	for _, id := range sectionOrder {
		if content, ok := sections[id]; ok {
			whole.put(id)
			whole.putSized(content)
		}
	}
	m.Binary = whole.out
}

// withAddedGlobals completes the global section, once the code has shown which references it needs.
func (m *module) withAddedGlobals(section []byte) []byte {
	r := &rewriter{in: section}
	r.putNumber(r.takeNumber() + addedGlobals + uint32(len(m.references.globals)))
	r.put(r.in...)
	r.put(bytes.Repeat([]byte{i32Type, 1, opConst, 0, opEnd}, addedGlobals)...) // each is mutable, and starts at 0
	r.put(m.references.entries.out...)
	return r.out
}

// section copies one section. It adds the import that the added code calls, and its type.
func (m *module) section(id byte, r *rewriter) {
	entries := func(extra uint32, cost entryCost, entry func(*rewriter)) uint32 {
		return r.vector(extra, func() {
			m.addEntry(cost)
			entry(r)
		})
	}
	switch id {
	case typeSection:
		entries(1, typeCost, m.functionType)
		r.put(funcType, 2, i32Type, i32Type, 1, i32Type)
	case importSection:
		entries(1, importCost, m.importEntry)
		r.putSized([]byte(HostModule))
		r.putSized([]byte(HostFunction))
		r.put(0) // it is a function
		r.putNumber(uint32(len(m.types)))
	case functionSection:
		entries(0, functionCost, m.functionEntry)
	case tableSection:
		entries(0, tableCost, m.tableEntry)
	case memorySection:
		if r.vector(0, func() { m.Pages += int64(r.limits()) }) > 1 {
			refuse("it uses several memories")
		}
	case globalSection:
		m.globals = entries(0, globalCost, m.globalEntry)
	case exportSection:
		exports := entries(0, exportCost, m.exportEntry)
		m.addEffort(float64(exports)*float64(len(m.functions)), "export fewer of its %d functions", len(m.functions))
	case startSection:
		m.function(r)
	case elementSection:
		entries(0, segmentCost, m.elementSegment)
	case dataCountSection:
		r.number()
	case codeSection:
		next := uint32(len(m.Imports))
		r.vector(0, func() {
			r.putSized(m.body(m.signatureOf(next), r.take(r.takeNumber())))
			next++
		})
	case dataSection:
		entries(0, segmentCost, m.dataSegment)
	}
}
