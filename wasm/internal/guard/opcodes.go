package guard

// The opcodes. Those of constants and arithmetic are for i32 unless they say otherwise. The last two are prefixes, which a
// number follows.
const (
	opUnreachable  = 0x00
	opNop          = 0x01
	opBlock        = 0x02
	opLoop         = 0x03
	opIf           = 0x04
	opElse         = 0x05
	opEnd          = 0x0b
	opBranch       = 0x0c
	opBranchIf     = 0x0d
	opBranchTable  = 0x0e
	opReturn       = 0x0f
	opCall         = 0x10
	opCallIndirect = 0x11
	opDrop         = 0x1a
	opSelect       = 0x1b
	opTypedSelect  = 0x1c
	opLocalGet     = 0x20
	opLocalSet     = 0x21
	opLocalTee     = 0x22
	opGlobalGet    = 0x23
	opGlobalSet    = 0x24
	opTableGet     = 0x25
	opTableSet     = 0x26
	opFirstLoad    = 0x28
	opFirstStore   = 0x36
	opMemorySize   = 0x3f
	opMemoryGrow   = 0x40
	opConst        = 0x41
	opConstI64     = 0x42
	opConstF32     = 0x43
	opConstF64     = 0x44
	opLessSigned   = 0x48
	opAdd          = 0x6a
	opSub          = 0x6b
	opShiftRight   = 0x76
	opLastNumeric  = 0xc4
	opNull         = 0xd0
	opIsNull       = 0xd1
	opReference    = 0xd2
	opBulk         = 0xfc
	opVector       = 0xfd
)

// The numbers that follow opBulk. Those below memoryInit convert floats to integers.
const (
	memoryInit = iota + 8
	dataDrop
	memoryCopy
	memoryFill
	tableInit
	elementDrop
	tableCopy
	tableGrow
	tableSize
	tableFill
)

// The numbers that follow opVector.
const (
	vectorStore   = 11
	vectorConst   = 12
	vectorShuffle = 13
)

// The bytes that stand for types.
const (
	noResult      = 0x40 // of a block that leaves nothing on the stack
	funcType      = 0x60 // starts the type of a function
	externrefType = 0x6f
	funcrefType   = 0x70
	vectorType    = 0x7b
	i32Type       = 0x7f
)
