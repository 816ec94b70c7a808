package guard

// immediates copies what follows an opcode of WebAssembly 2.0, and refuses any other opcode: reading an instruction
// differently from the runtime would let code hide from the rewriting.
func (m *module) immediates(op byte, r *rewriter) {
	switch {
	case op == opGlobalGet, op == opGlobalSet:
		if r.number() >= m.globals {
			refuse("it uses a global that it does not have")
		}
	case op >= opBlock && op <= opIf, op == opConst, op == 0x42: // a block's type, or an integer
		r.signed()
	case op == opBranch, op == opBranchIf, op >= 0x20 && op <= 0x26, op == 0x3f, op == opMemoryGrow: // a label or an index
		r.number()
	case op == opBranchTable:
		r.vector(0, func() { r.number() })
		r.number()
	case op == 0x1c: // select, with types
		r.vector(0, r.valueType)
	case op >= 0x28 && op <= 0x3e:
		memoryArgument(r)
	case op == 0x43: // f32.const
		r.bytes(4)
	case op == 0x44: // f64.const
		r.bytes(8)
	case op == 0xd0: // ref.null
		r.valueType()
	case op == 0xd2: // ref.func
		m.reference(r)
	case op == opBulk:
		bulkImmediates(r)
	case op == opVector:
		vectorImmediates(r)
	case op <= 0x01, op == 0x05, op == opEnd, op == 0x0f, op == 0x1a, op == 0x1b, op >= 0x45 && op <= 0xc4, op == 0xd1:
	default:
		refuse("it uses the instruction 0x%02x, from beyond WebAssembly 2.0", op)
	}
}

func memoryArgument(r *rewriter) {
	if r.number() >= 0x40 {
		refuse("it uses several memories")
	}
	r.number()
}

func bulkImmediates(r *rewriter) {
	const firstWithIndexes = 8
	indexes := []int{2, 1, 2, 1, 2, 1, 2, 1, 1, 1}
	which := int(r.number()) - firstWithIndexes
	if which >= len(indexes) {
		refuse("it uses an instruction from beyond WebAssembly 2.0")
	}
	for i := 0; which >= 0 && i < indexes[which]; i++ {
		r.number()
	}
}

func vectorImmediates(r *rewriter) {
	switch which := r.number(); {
	case which <= 11, which == 92, which == 93: // loads and stores
		memoryArgument(r)
	case which <= 13: // a constant or a shuffle
		r.bytes(16)
	case which >= 21 && which <= 34: // a lane
		r.byte()
	case which >= 84 && which <= 91:
		memoryArgument(r)
		r.byte()
	case which > 255:
		refuse("it uses a vector instruction from beyond WebAssembly 2.0")
	}
}
