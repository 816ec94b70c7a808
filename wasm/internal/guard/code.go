package guard

// The globals that a rewritten module gains, counted from the end of its own.
const (
	fuelGlobal    = iota // the fuel that is left
	stackGlobal          // how many more bytes the call stack may take before the host is asked
	scratchGlobal        // a copy of an operand, for the added code to read
	addedGlobals         // how many of these there are; one for each function that the code refers to comes after them
)

// body rewrites one function.
type body struct {
	*module
	rewriter
	open    []block
	frameAt []int           // where the size of the frame goes in the output, once that is known
	used    map[uint32]bool // the globals that the function uses
}

// block is a block that has not ended yet. The fuel that a loop uses depends on its length, so it is filled in at the end.
type block struct {
	costAt int // for a loop, where that amount is in the output; otherwise 0
	unread int // for a loop, how much of the input was left when it began
}

// body returns the rewritten code of a function. On entry, that checks the size of the stack and uses some fuel.
func (m *module) body(own signature, code []byte) []byte {
	b := &body{module: m, rewriter: rewriter{in: code}, open: []block{{}}, used: map[uint32]bool{}}
	var locals int64
	b.vector(0, func() {
		locals += int64(b.number())
		b.valueType()
	})
	m.locals += locals
	if locals > maxLocals || m.locals > maxAllLocals || len(code) > maxFunction {
		refuse("it has a function of over %d locals or %d bytes, or over %d locals in all", maxLocals, maxFunction, maxAllLocals)
	}
	start := len(b.out)
	b.askForStack()
	b.useFuel(func() { b.i32(int32(16 + int(locals) + len(code)/16)) })
	for len(b.open) > 0 {
		b.instruction()
		m.checkCost(int64(len(b.out))*bytesPerBinaryByte + int64(len(b.open))*bytesPerOpenBlock)
	}
	if len(b.in) > 0 {
		refuse("a function goes on after its end")
	}
	s := m.measure(b.out[start:], own, locals, int64(len(b.used)))
	s.hasVectors = s.hasVectors || b.hasVectors || m.sharesVectors
	for _, at := range b.frameAt {
		appendConst(b.out[:at], int32(s.frameBytes()))
	}
	m.addFunction(s, len(b.out))
	return b.out
}

// instruction copies one instruction, with the code that must go before or after it.
func (b *body) instruction() {
	op := b.take(1)[0]
	switch op {
	case opCall, opCallIndirect:
		b.call(op)
		return
	case opReference:
		b.global(opGlobalGet, b.referenceGlobal(b.takeNumber()))
		return
	case opGlobalGet, opGlobalSet:
		b.checkGlobal(b.peekNumber())
		b.used[b.peekNumber()] = true
	case opMemoryGrow:
		b.askToGrow(GrowMemory)
	case opBulk:
		switch b.peekNumber() {
		case tableGrow:
			b.askToGrow(GrowTable)
		case memoryInit, memoryCopy, memoryFill, tableInit, tableCopy, tableFill:
			b.withTopOperand(func() { b.useFuel(b.sixteenthOfOperand) })
		}
	}
	b.put(op)
	b.immediates(op, &b.rewriter)
	switch op {
	case opBlock, opIf:
		b.open = append(b.open, block{})
	case opLoop:
		b.useFuel(func() {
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
	b.adjust(stackGlobal, opSub, b.frame)
	b.put(op)
	if op == opCallIndirect {
		b.number() // the type
		b.number() // the table
	} else if isWASI := b.function(&b.rewriter); isWASI {
		b.useFuel(func() { b.i32(Fuel + 1) })
	}
	b.adjust(stackGlobal, opAdd, b.frame)
}

// frame writes a constant that will be the size of the function's frame.
func (b *body) frame() {
	b.frameAt = append(b.frameAt, len(b.out))
	b.i32(0)
}

func (b *body) global(op byte, which uint32) {
	b.put(op)
	b.putNumber(b.globals + which)
	b.used[b.globals+which] = true
}

func (b *body) i32(n int32) { b.out = appendConst(b.out, n) }

// appendConst always takes five bytes for n, which is not negative, so that it can be written over.
func appendConst(out []byte, n int32) []byte {
	return append(out, opConst, byte(n)|0x80, byte(n>>7)|0x80, byte(n>>14)|0x80, byte(n>>21)|0x80, byte(n>>28))
}

// adjust writes code that adds to a global or subtracts from it. The function amount writes the code for how much.
func (b *body) adjust(global uint32, op byte, amount func()) {
	b.global(opGlobalGet, global)
	amount()
	b.put(op)
	b.global(opGlobalSet, global)
}

// useFuel writes code that subtracts from the fuel, and calls the host if none is left.
func (b *body) useFuel(amount func()) {
	b.adjust(fuelGlobal, opSub, amount)
	b.ifNegative(fuelGlobal, func() { b.refuel(OutOfFuel) })
}

// askForStack writes code that, if the callers' frames have taken more than was granted, tells the host by how much.
func (b *body) askForStack() {
	b.ifNegative(stackGlobal, func() {
		b.callHost(GrowStack, stackGlobal)
		b.global(opGlobalSet, stackGlobal)
	})
}

func (b *body) ifNegative(global uint32, code func()) {
	b.global(opGlobalGet, global)
	b.put(opConst, 0, opLessSigned, opIf, noResult)
	code()
	b.put(opEnd)
}

// callHost writes a call of the host, with a global as the amount.
func (b *body) callHost(reason byte, amount uint32) {
	b.put(opConst, reason)
	b.global(opGlobalGet, amount)
	b.put(opCall)
	b.putNumber(uint32(len(b.Imports)))
}

// refuel writes a call of the host that passes the scratch global, and gets new fuel.
func (b *body) refuel(reason byte) {
	b.callHost(reason, scratchGlobal)
	b.global(opGlobalSet, fuelGlobal)
}

// withTopOperand runs code with the top of the stack, which is an instruction's size, in the scratch global.
func (b *body) withTopOperand(code func()) {
	b.global(opGlobalSet, scratchGlobal)
	code()
	b.global(opGlobalGet, scratchGlobal)
}

// askToGrow writes a call that tells the host by how much the next instruction will grow a memory or a table.
func (b *body) askToGrow(reason byte) { b.withTopOperand(func() { b.refuel(reason) }) }

func (b *body) sixteenthOfOperand() {
	b.global(opGlobalGet, scratchGlobal)
	b.put(opConst, 4, opShiftRight)
}
