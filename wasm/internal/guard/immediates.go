package guard

// immediates copies what follows an opcode of WebAssembly 2.0, and refuses any other opcode: reading an instruction
// differently from the runtime would let code hide from the rewriting.
func (m *module) immediates(op byte, r *rewriter) {
	switch {
	case op >= opBlock && op <= opIf:
		m.blockType(r)
	case op == opConst:
		r.signed(32)
	case op == opConstI64:
		r.signed(64)
	case op == opConstF32:
		r.bytes(4)
	case op == opConstF64:
		r.bytes(8)
	case op == opBranch, op == opBranchIf, op >= opLocalGet && op <= opTableSet, op == opMemorySize, op == opMemoryGrow:
		r.number() // a label or an index
	case op == opBranchTable:
		r.vector(0, func() { r.number() })
		r.number()
	case op == opTypedSelect:
		r.vector(0, r.valueType)
	case op >= opFirstLoad && op < opMemorySize:
		memoryArgument(r)
	case op == opNull:
		r.referenceType()
	case op == opBulk:
		bulkImmediates(r)
	case op == opVector:
		vectorImmediates(r)
	case op <= opNop, op == opElse, op == opEnd, op == opReturn, op == opDrop, op == opSelect, op == opIsNull:
	case op > opConstF64 && op <= opLastNumeric:
	default:
		refuse("it uses the instruction 0x%02x, from beyond WebAssembly 2.0", op)
	}
}

// blockType copies the type of a block. That is a signed number: a negative one stands for no result or for one, and any
// other is the index of a function's type. Later versions have negative ones after which wazero reads a second number.
func (m *module) blockType(r *rewriter) signature {
	switch first := r.peek(); {
	case first == noResult:
		r.byte()
		return signature{}
	case first > noResult && first < 0x80:
		r.valueType()
		return signature{results: 1}
	}
	const signBit = 0x40
	before := r.in
	index := r.takeNumber()
	if last := before[len(before)-len(r.in)-1]; last&signBit != 0 {
		refuse("it has a malformed type")
	}
	rest := index
	for ; rest >= signBit; rest >>= 7 {
		r.put(byte(rest) | 0x80)
	}
	r.put(byte(rest))
	return m.signature(index)
}

func memoryArgument(r *rewriter) {
	if r.number() >= 0x40 {
		refuse("it uses several memories")
	}
	r.number()
}

func bulkImmediates(r *rewriter) {
	indexes := []int{2, 1, 2, 1, 2, 1, 2, 1, 1, 1}
	which := int(r.number()) - memoryInit
	if which >= len(indexes) {
		refuse("it uses an instruction from beyond WebAssembly 2.0")
	}
	for i := 0; which >= 0 && i < indexes[which]; i++ {
		r.number()
	}
}

func vectorImmediates(r *rewriter) {
	switch which := r.number(); {
	case which <= vectorStore, which == 92, which == 93: // loads and stores
		memoryArgument(r)
	case which == vectorConst, which == vectorShuffle:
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
