package guard

import "encoding/binary"

const (
	opBlock, opLoop, opIf, opEnd, opCall, opCallIndirect = 0x02, 0x03, 0x04, 0x0b, 0x10, 0x11
	opBranch, opBranchIf, opBranchTable                  = 0x0c, 0x0d, 0x0e
	opGlobalGet, opGlobalSet, opMemoryGrow               = 0x23, 0x24, 0x40
	opConst, opLessSigned, opGreaterUnsigned             = 0x41, 0x48, 0x4b
	opAdd, opSub, opShiftRight, opBulk, opVector         = 0x6a, 0x6b, 0x76, 0xfc, 0xfd
	noResult                                             = 0x40
)

// The globals that a rewritten module gains, counted from the end of its own.
const (
	fuelGlobal = iota
	stackGlobal
	scratchGlobal
	addedGlobals
)

// body rewrites one function.
type body struct {
	*module
	rewriter
	shape shape
	frame int32
	open  []block
}

// block is a block that has not ended. A loop's cost is written when it does.
type block struct{ costAt, unread int }

func (m *module) body(code []byte) []byte {
	b := &body{module: m, rewriter: rewriter{in: code}, open: []block{{}}}
	var locals int64
	b.vector(0, func() {
		locals += int64(b.number())
		b.valueType()
	})
	if m.locals += locals; locals > maxLocals || m.locals > maxAllLocals || len(code) > maxFunction {
		refuse("it has a function of over %d locals or %d bytes, or over %d locals in all", maxLocals, maxFunction, maxAllLocals)
	}
	b.frame = int32(256 + 16*int(locals) + len(code))
	b.global(opGlobalGet, stackGlobal)
	b.i32(StackBytes)
	b.put(opGreaterUnsigned)
	b.callHostIf(TooDeep)
	b.burn(func() { b.i32(b.frame / 16) })
	for len(b.open) > 0 {
		b.instruction()
	}
	if len(b.in) > 0 {
		refuse("a function goes on after its end")
	}
	b.shape.locals = float64(locals)
	m.charge(b.shape)
	return b.out
}

func (b *body) instruction() {
	op := b.take(1)[0]
	switch op {
	case opCall, opCallIndirect:
		b.call(op)
		return
	case opIf, opLoop, opBranch, opBranchIf:
		b.shape.branches++
	case opBranchTable:
		targets, _ := binary.Uvarint(b.in)
		b.shape.targets += float64(targets)
	case opMemoryGrow:
		b.announce(GrowMemory)
	case opBulk:
		const memoryInit, memoryCopy, memoryFill, tableInit, tableCopy, tableGrow, tableFill = 8, 10, 11, 12, 14, 15, 17
		switch which, _ := binary.Uvarint(b.in); which {
		case tableGrow:
			b.announce(GrowTable)
		case memoryInit, memoryCopy, memoryFill, tableInit, tableCopy, tableFill:
			b.withTopOperand(func() { b.burn(b.sixteenthOfOperand) })
		}
	}
	b.put(op)
	b.immediates(op, &b.rewriter)
	switch op {
	case opBlock, opIf:
		b.open = append(b.open, block{})
	case opLoop:
		b.burn(func() {
			b.open = append(b.open, block{costAt: len(b.out), unread: len(b.in)})
			b.i32(0)
		})
	case opEnd:
		last := len(b.open) - 1
		if loop := b.open[last]; loop.costAt > 0 {
			appendConst(b.out[:loop.costAt], int32(1+(loop.unread-len(b.in))/16))
		}
		b.open = b.open[:last]
	}
}

// call counts the caller's frame for as long as the callee runs. A call of WASI may take long, and uses up the fuel.
func (b *body) call(op byte) {
	b.adjust(stackGlobal, opAdd, func() { b.i32(b.frame) })
	if b.put(op); op == opCallIndirect {
		b.number()
		b.number()
	} else if b.function(&b.rewriter) {
		b.burn(func() { b.i32(Fuel + 1) })
	}
	b.adjust(stackGlobal, opSub, func() { b.i32(b.frame) })
}

func (b *body) global(op byte, which uint32) {
	b.put(op)
	b.putNumber(b.globals + which)
}

func (b *body) i32(n int32) { b.out = appendConst(b.out, n) }

// appendConst always takes five bytes for n, which is not negative, so that it can be written over.
func appendConst(out []byte, n int32) []byte {
	return append(out, opConst, byte(n)|0x80, byte(n>>7)|0x80, byte(n>>14)|0x80, byte(n>>21)|0x80, byte(n>>28))
}

func (b *body) adjust(global uint32, op byte, amount func()) {
	b.global(opGlobalGet, global)
	amount()
	b.put(op)
	b.global(opGlobalSet, global)
}

func (b *body) burn(amount func()) {
	b.adjust(fuelGlobal, opSub, amount)
	b.global(opGlobalGet, fuelGlobal)
	b.put(opConst, 0, opLessSigned)
	b.callHostIf(OutOfFuel)
}

func (b *body) callHost(reason byte) {
	b.put(opConst, reason)
	b.global(opGlobalGet, scratchGlobal)
	b.put(opCall)
	b.putNumber(uint32(len(b.Imports)))
	b.global(opGlobalSet, fuelGlobal)
}

func (b *body) callHostIf(reason byte) {
	b.shape.branches++
	b.put(opIf, noResult)
	b.callHost(reason)
	b.put(opEnd)
}

// withTopOperand runs code with the top of the stack, which is an instruction's size, in the scratch global.
func (b *body) withTopOperand(code func()) {
	b.global(opGlobalSet, scratchGlobal)
	code()
	b.global(opGlobalGet, scratchGlobal)
}

func (b *body) announce(reason byte) { b.withTopOperand(func() { b.callHost(reason) }) }

func (b *body) sixteenthOfOperand() {
	b.global(opGlobalGet, scratchGlobal)
	b.put(opConst, 4, opShiftRight)
}
