package guard

// Each time that wazero's compiled code runs ref.func, it allocates a record that lives as long as the instance. So the
// guard replaces that instruction by reading a constant global, which holds a reference that is made once.

// references are the functions whose addresses a module takes.
type references struct {
	declared map[uint32]bool   // those named outside the code, which are all that the code may refer to
	globals  map[uint32]uint32 // for each that the code does refer to, its place among the added globals
	entries  rewriter          // those globals, as the global section holds them
}

// reference copies the index of a function whose address is taken. That must not be one of WASI's, because only a direct
// call of those can be made to use up the fuel.
func (m *module) reference(r *rewriter) {
	m.declare(r.peekNumber())
	if m.function(r) {
		refuse("it puts a WASI function in a table")
	}
}

func (m *module) declare(function uint32) {
	m.checkFunction(function)
	m.references.declared[function] = true
}

// referenceGlobal returns the added global that refers to a function, and adds it if there is none yet.
func (m *module) referenceGlobal(function uint32) uint32 {
	refs := &m.references
	if !refs.declared[function] {
		refuse("it refers to a function that it has not declared")
	}
	if _, exists := refs.globals[function]; !exists {
		refs.globals[function] = addedGlobals + uint32(len(refs.globals))
		refs.entries.put(funcrefType, 0, opReference) // it is constant
		refs.entries.in = appendNumber(nil, function)
		m.reference(&refs.entries)
		refs.entries.put(opEnd)
		m.addEntry(globalCost)
	}
	return refs.globals[function]
}
