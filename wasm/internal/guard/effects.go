package guard

// The compiler's operations for a call, besides those for its values, and what an indirect one adds to them.
const (
	callOperations         = 6
	indirectCallOperations = 32
)

// effect is what an instruction that neither branches nor calls means to the compiler.
type effect struct {
	height        int64 // at least how much it raises the operand stack
	operations    int64
	blocks        int  // the basic blocks that it adds
	checksAddress bool // whether it loads or stores
}

// effectOf takes an opcode and, if that is a prefix, the number after it.
func effectOf(op byte, which uint32) effect {
	switch {
	case op == opBulk:
		return bulkEffect(which)
	case op == opVector:
		return vectorEffect(which)
	case op == opNop, op == opLocalTee:
		return effect{}
	case op == opLocalGet:
		return effect{height: 1}
	case op == opDrop, op == opLocalSet:
		return effect{height: -1}
	case op == opGlobalGet, op >= opConst && op <= opConstF64, op == opNull:
		return effect{height: 1, operations: 1}
	case op == opGlobalSet:
		return effect{height: -1, operations: 1}
	case op == opSelect, op == opTypedSelect:
		return effect{height: -2, operations: 4}
	case op == opMemorySize:
		return effect{height: 1, operations: 4}
	case op == opUnreachable, op == opMemoryGrow, op == opTableGet:
		return effect{operations: 14}
	case op == opTableSet:
		return effect{height: -2, operations: 14}
	case op >= opFirstLoad && op < opFirstStore:
		return effect{operations: 12, checksAddress: true}
	case op >= opFirstStore && op < opMemorySize:
		return effect{height: -2, operations: 12, checksAddress: true}
	}
	return numericEffect(op)
}

func numericEffect(op byte) effect {
	within := func(first, last byte) bool { return op >= first && op <= last }
	switch {
	case within(0x6d, 0x70), within(0x7f, 0x82): // integer division, which can trap
		return effect{height: -1, operations: 28}
	case within(0xa8, 0xab), within(0xae, 0xb1): // truncation of floats, which can trap
		return effect{operations: 32}
	case within(0x96, 0x98), within(0xa4, 0xa6): // the minimum, the maximum and the copied sign of floats
		return effect{height: -1, operations: 8}
	case op == 0xb5, op == 0xba: // conversion of unsigned 64-bit integers
		return effect{operations: 8}
	case within(0x46, 0x4f), within(0x51, 0x66): // comparison
		return effect{height: -1, operations: 3}
	case within(0x6a, 0x78), within(0x7c, 0x8a), within(0x92, 0x95), within(0xa0, 0xa3): // other arithmetic on two operands
		return effect{height: -1, operations: 2}
	case op == 0xa7, op == 0xad: // between i32 and i64, which Go's code is full of
		return effect{operations: 1}
	}
	return effect{operations: 3}
}

func bulkEffect(which uint32) effect {
	switch which {
	case memoryFill, tableFill:
		return effect{height: -3, operations: 48, blocks: 6}
	case memoryInit, memoryCopy, tableInit, tableCopy:
		return effect{height: -3, operations: 48}
	case tableSize:
		return effect{height: 1, operations: 4}
	}
	return effect{operations: 16}
}

// vectorEffect does not tell arithmetic on one vector from that on two, which lowers the stack.
func vectorEffect(which uint32) effect {
	switch {
	case which == vectorConst:
		return effect{height: 1, operations: 4}
	case which <= vectorStore, which >= 84 && which <= 93:
		return effect{operations: 16, checksAddress: true}
	}
	return effect{operations: 12}
}
