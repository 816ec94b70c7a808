package guard

// The methods in this file each copy one entry of a section, or a part of one.

func (m *module) functionType(r *rewriter) {
	const most = 100
	if r.byte() != funcType {
		refuse("it has a type that is not a function's")
	}
	parameters := r.vector(0, r.valueType)
	results := r.vector(0, r.valueType)
	if parameters > most || results > most {
		refuse("it has a function of over %d parameters or results", most)
	}
	for range parameters + results {
		m.addEntry(typeValueCost)
	}
	m.types = append(m.types, signature{parameters: int64(parameters), results: int64(results)})
}

func (m *module) signature(index uint32) signature {
	if int64(index) >= int64(len(m.types)) {
		refuse("it uses a type that it does not have")
	}
	return m.types[index]
}

func (m *module) signatureOf(function uint32) signature {
	m.checkFunction(function)
	return m.functions[function]
}

func (m *module) checkFunction(index uint32) {
	if int64(index) >= int64(len(m.functions)) {
		refuse("it uses a function that it does not have")
	}
}

// checkGlobal keeps the module away from the added globals.
func (m *module) checkGlobal(index uint32) {
	if index >= m.globals {
		refuse("it uses a global that it does not have")
	}
}

func (m *module) importEntry(r *rewriter) {
	from, name := r.name(), r.name()
	if r.byte() != 0 {
		refuse("it imports %s.%s, which is not a function", from, name)
	}
	m.functionEntry(r)
	m.Imports = append(m.Imports, Import{from, name})
}

func (m *module) functionEntry(r *rewriter) {
	m.functions = append(m.functions, m.signature(r.number()))
}

func (m *module) tableEntry(r *rewriter) {
	r.referenceType()
	m.TableEntries += int64(r.limits())
}

func (m *module) globalEntry(r *rewriter) {
	r.valueType()
	if r.byte() != 0 {
		m.mutable++
	}
	m.constant(r)
}

func (m *module) exportEntry(r *rewriter) {
	const functionKind, globalKind = 0, 3
	r.name()
	switch r.byte() {
	case functionKind:
		m.declare(r.peekNumber())
		m.function(r)
	case globalKind:
		m.checkGlobal(r.number())
	default:
		r.number()
	}
}

// function copies a function's index, which the added import may shift, and reports whether it is one of WASI's.
func (m *module) function(r *rewriter) (isWASI bool) {
	index := r.takeNumber()
	m.checkFunction(index)
	if int(index) < len(m.Imports) {
		r.putNumber(index)
		return m.Imports[index].Module == WASI
	}
	r.putNumber(index + 1)
	return false
}

// constant copies a constant expression, which is one instruction. It cannot read a global, since none is imported.
func (m *module) constant(r *rewriter) {
	switch op := r.byte(); {
	case op == opReference:
		m.reference(r)
	case op >= opConst && op <= opConstF64, op == opNull, op == opVector && r.peekNumber() == vectorConst:
		m.immediates(op, r)
	default:
		refuse("it has a constant that is computed, which is beyond WebAssembly 2.0")
	}
	if r.byte() != opEnd {
		refuse("it has a constant that is computed, which is beyond WebAssembly 2.0")
	}
}

func (m *module) elementSegment(r *rewriter) {
	flags := r.number()
	if flags&3 == 2 {
		r.number() // the table
	}
	if flags&1 == 0 {
		m.constant(r) // the offset
	}
	element, elementType := m.reference, func() { r.byte() }
	if flags&4 != 0 {
		element, elementType = m.constant, r.referenceType
	}
	if flags&3 != 0 {
		elementType()
	}
	r.vector(0, func() {
		m.addEntry(elementCost)
		element(r)
	})
}

func (m *module) dataSegment(r *rewriter) {
	flags := r.number()
	if flags == 2 {
		r.number() // the memory
	}
	if flags != 1 {
		m.constant(r) // the offset
	}
	r.bytes(r.number())
}
