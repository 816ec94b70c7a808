package guard

// wazero's compiler cuts a function into basic blocks, which are runs of instructions without a branch. Where several paths
// meet, each variable that differs between them becomes a new value, which each path has to supply. So in
//
//	(if (local.get 0) (then (local.set 1 (i32.const 7))))
//
// there are three basic blocks, and at the end two paths supply one merged value, for local 1. A thousand nested ifs
// around a thousand such assignments are 10 kB of code, but have a million merged values.

// shape has upper bounds on what the compiler makes of a function.
type shape struct {
	variables    int64 // its parameters, its locals, the globals that it uses, and its memory's address and length
	locals       int64
	instructions int64
	operations   int64 // those of the compiler's own form, of which an instruction takes from none to dozens
	values       int64 // those that may each need a place in the frame
	operands     int64 // the height of the operand stack
	blocks       int64 // basic blocks
	branches     int64 // instructions that branch, and blocks that nothing leaves early, which are as slow to compile
	targets      int64 // of its branch tables
	supplied     int64 // merged values, once for each path that supplies one
	carried      int64 // operands and checked addresses, once for each basic block that they outlive
	hasVectors   bool
}

// scope is a block, a loop or an if that has not ended yet.
type scope struct {
	signature
	op      byte
	base    int64 // the height of the operand stack below its parameters
	before  uses  // those before it began
	paths   int64 // that reach its label
	checked int64 // the fewest checked addresses on any of those paths
	entered path  // the one on which it began
}

// path is what the compiler knows at one place in a function.
type path struct {
	checked int64 // at least how many addresses it remembers to be within the memory
	isDead  bool  // whether nothing leads here, so that it skips the code
}

// uses counts the instructions that decide which variables are merged.
type uses struct{ writes, calls, loops int64 }

// meter measures one function.
type meter struct {
	*module
	shape
	path
	code    rewriter
	open    []scope
	uses    uses
	globals int64 // the variables that a call can change
	height  int64 // at least that of the operand stack
}

// measure takes a rewritten function's instructions. What it returns means nothing unless they are valid, but then the
// compiler never sees them.
func (m *module) measure(code []byte, own signature, locals, globals int64) shape {
	const memoryVariables = 2
	t := &meter{module: m, code: rewriter{in: code}, globals: globals + memoryVariables}
	t.shape = shape{locals: locals, variables: own.parameters + locals + t.globals}
	t.values = t.variables
	t.operations = own.parameters + m.mutable
	t.begin(opBlock, signature{results: own.results})
	for len(t.open) > 0 {
		t.instructions++
		t.instruction(t.code.take(1)[0])
		t.code.out = t.code.out[:0]
		t.operands = max(t.operands, t.height)
		m.checkCost(t.pools(m.Interpreted).total())
	}
	t.hasVectors = t.hasVectors || t.code.hasVectors
	return t.shape
}

func (t *meter) instruction(op byte) {
	r := &t.code
	switch op {
	case opBlock, opLoop, opIf:
		t.begin(op, t.blockType(r))
	case opElse:
		t.otherwise()
	case opEnd:
		t.end()
	case opBranch, opBranchIf:
		t.branches++
		t.branch(r.takeNumber())
		t.height--
		t.isDead = t.isDead || op == opBranch
	case opBranchTable:
		for range int64(r.takeNumber()) + 1 {
			t.targets++
			t.branch(r.takeNumber())
		}
		t.isDead = true
	case opReturn:
		t.branch(uint32(len(t.open) - 1))
		t.isDead = true
	case opCall:
		t.call(t.callee(r.takeNumber()))
	case opCallIndirect:
		t.call(t.signature(r.takeNumber()))
		r.takeNumber() // the table
		t.operations += indirectCallOperations
		t.height--
	default:
		t.plain(op)
	}
}

// plain counts an instruction that neither branches nor calls a function.
func (t *meter) plain(op byte) {
	var which uint32
	if op == opBulk || op == opVector {
		which = t.code.peekNumber()
	}
	t.immediates(op, &t.code)
	e := effectOf(op, which)
	t.height += e.height
	t.operations += e.operations
	t.hasVectors = t.hasVectors || op == opVector
	if isConstant := op >= opConst && op <= opConstF64; e.operations > 0 && !isConstant && op != opGlobalSet {
		t.values++
	}
	if e.checksAddress {
		t.checked++
	}
	for range e.blocks {
		t.newBlock()
	}
	switch op {
	case opLocalSet, opLocalTee, opGlobalSet:
		t.uses.writes++
	case opMemoryGrow:
		t.uses.calls++
	case opUnreachable:
		t.isDead = true
	}
}

// callee returns the signature of a function of the rewritten module.
func (t *meter) callee(function uint32) signature {
	switch added := uint32(len(t.Imports)); {
	case function == added:
		return signature{parameters: 2, results: 1}
	case function > added:
		return t.signatureOf(function - 1)
	}
	return t.signatureOf(function)
}

// call counts a call. After each, the compiler reads every mutable global anew, whether the function uses it or not.
func (t *meter) call(callee signature) {
	t.uses.calls++
	t.height += callee.results - callee.parameters
	t.operations += callOperations + (3*(callee.parameters+callee.results)+t.mutable)/2
	t.values += callee.parameters + callee.results + min(t.globals, t.mutable+2)
}

func (t *meter) newBlock() {
	t.blocks++
	t.carried += max(t.height, 0) + t.checked
}

func (t *meter) begin(op byte, s signature) {
	if op == opIf {
		t.height--
	}
	t.open = append(t.open, scope{signature: s, op: op, base: t.height - s.parameters, before: t.uses, entered: t.path})
	if op != opBlock {
		t.branches++
		t.newBlock()
	}
	if op == opLoop {
		t.branch(0)
		t.uses.loops++
	}
}

// branch counts a path to the label of the scope that is so many levels out.
func (t *meter) branch(level uint32) {
	if int64(level) >= int64(len(t.open)) {
		refuse("it branches to a label that it does not have")
	}
	t.arrive(&t.open[len(t.open)-1-int(level)])
	t.newBlock()
}

func (t *meter) arrive(s *scope) {
	if t.isDead {
		return
	}
	if s.paths == 0 || t.checked < s.checked {
		s.checked = t.checked
	}
	s.paths++
	t.operations++
}

// otherwise starts the second arm of an if.
func (t *meter) otherwise() {
	s := &t.open[len(t.open)-1]
	t.arrive(s)
	s.op = opElse
	t.height, t.path = s.base+s.parameters, s.entered
	t.newBlock()
}

func (t *meter) end() {
	s := &t.open[len(t.open)-1]
	if s.op == opIf { // the compiler supplies an empty second arm
		t.otherwise()
	}
	if s.op == opBlock && s.paths == 0 {
		t.branches++
	}
	if s.op != opLoop {
		t.arrive(s)
		t.path = path{checked: s.checked, isDead: s.paths == 0}
	}
	t.height = s.base + s.results
	t.newBlock()
	t.merge(s)
	t.open = t.open[:len(t.open)-1]
}

// merge counts the values that are merged at a scope's label.
func (t *meter) merge(s *scope) {
	passed := s.parameters + s.results
	t.values += passed
	t.supplied += passed * (s.paths + 1)
	if s.paths < 2 && s.op != opLoop {
		return
	}
	changed := t.uses.writes - s.before.writes
	if t.uses.calls > s.before.calls {
		changed += t.globals
	}
	changed = min(changed, t.variables)
	t.values += changed
	// Around a loop the compiler merges every variable that is read, and only later drops those that never change.
	if t.uses.loops > s.before.loops {
		changed = t.variables
	}
	t.supplied += changed * s.paths
}
