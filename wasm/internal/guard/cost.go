package guard

import "fmt"

// Target is what a module is rewritten for.
type Target struct {
	MostBytes   int64 // the memory that compiling may take
	Interpreted bool  // whether the runtime interprets it, as it must where it cannot make machine code
}

// Cost has upper bounds on the memory that wazero takes for a module, in bytes. The coefficients in this file are fitted to
// the costliest module of each kind that was found, which TestCostsBoundWhatTheRuntimeTakes holds them against.
type Cost struct {
	Compiling    int64 // at the peak, with Code
	Code         int64 // what stays for as long as the module is compiled
	Instance     int64 // for each instance, besides its memory, its tables' entries and its stack
	LargestFrame int64 // of any function on the call stack
}

// LeastFrame is what each call counts for besides its values, in bytes. It covers the registers that arm64 saves.
const LeastFrame = 400

// TooCostly is the error for a module that would take more memory to compile than its [Target] allows.
type TooCostly struct{}

func (TooCostly) Error() string { return "it takes too much memory to compile" }

const (
	// maxEffort is the highest estimate of compiling time that is allowed, which is up to a minute. A Go module of 18 MB
	// takes a third of it.
	maxEffort = 1e10

	// maxFrame keeps the count of the stack from overflowing. A frame is far smaller than what compiling it takes.
	maxFrame = 1 << 28

	bytesPerBinaryByte = 4    // the rewritten sections, the module that is made of them, and wazero's copies
	bytesPerOpenBlock  = 1000 // the records that the guard and then wazero's validation keep while they are within a block
)

// entryCost is what an entry of a section takes, beyond its bytes.
type entryCost struct{ code, instance int64 }

var (
	typeCost      = entryCost{code: 1000}
	typeValueCost = entryCost{code: 150} // for each parameter and result
	importCost    = entryCost{code: 800, instance: 64}
	functionCost  = entryCost{code: 600}
	tableCost     = entryCost{code: 200, instance: 200}
	globalCost    = entryCost{code: 300, instance: 200}
	exportCost    = entryCost{code: 400, instance: 32}
	segmentCost   = entryCost{code: 200, instance: 48}
	elementCost   = entryCost{code: 64, instance: 96}
)

// estimate is what goes into a [Cost], and the time that compiling takes.
type estimate struct {
	hardest pools   // the largest of each, since the compiler keeps its pools from one function to the next
	passing int64   // what compiling takes for the whole module and then gives back
	effort  float64 // in the units of maxEffort
}

func (m *module) addEntry(cost entryCost) {
	m.Code += cost.code
	m.Instance += cost.instance
	m.checkCost(0)
}

func (m *module) addBinary(bytes int) {
	m.Code += int64(bytes)
	m.estimate.passing += int64(bytes) * (bytesPerBinaryByte - 1)
	m.checkCost(0)
}

// checkCost updates the cost of compiling, and gives up if that, or the function at hand, is too much. It is called at each
// step, so that the guard itself never holds more than the target allows.
func (m *module) checkCost(function int64) {
	whole := m.Code + m.estimate.passing
	m.Compiling = whole + m.estimate.hardest.total()
	if max(m.Compiling, whole+function) > m.MostBytes {
		panic(refusal{TooCostly{}})
	}
}

func (m *module) addFunction(s shape, bytes int) {
	e := &m.estimate
	code := s.codeBytes(m.Interpreted)
	m.Code += code + 10*s.locals
	if !m.Interpreted {
		e.passing += code // machine code is copied once more, into executable memory
	}
	m.LargestFrame = max(m.LargestFrame, s.frameBytes())
	for i, bytes := range s.pools(m.Interpreted) {
		e.hardest[i] = max(e.hardest[i], bytes)
	}
	m.addBinary(bytes)

	// The compiler is quadratic in a function's branches and in its locals, so that 30 kB of code can take seconds.
	locals, branches := float64(s.locals), float64(s.branches)
	effort := (locals+30)*branches*branches + (locals+500)*locals*(branches+float64(s.targets))
	m.addEffort(effort, "split its largest functions, such as one with %d branches and %d locals", s.branches, s.locals)
	globals := int64(m.globals) + int64(len(m.references.globals))
	m.addEffort(float64(10*globals), "give it fewer than %d globals", m.globals)
}

func (m *module) addEffort(effort float64, remedy string, args ...any) {
	m.estimate.effort += effort
	if m.estimate.effort > maxEffort {
		refuse("it is too complex to compile; %s", fmt.Sprintf(remedy, args...))
	}
}

// pools are the sizes of what the compiler holds while it works on a function.
type pools [5]int64

func (p pools) total() int64 { return p[0] + p[1] + p[2] + p[3] + p[4] }

func (s *shape) pools(interpreted bool) pools {
	if interpreted {
		return pools{4 * s.codeBytes(true), 32 * s.operations}
	}
	return pools{440*s.operations + 64*s.instructions, 2500 * s.blocks, 40 * s.variables * s.blocks, 500 * s.supplied, 80 * s.carried}
}

// codeBytes is the size of what the compiler makes of the function.
func (s *shape) codeBytes(interpreted bool) int64 {
	if interpreted {
		return 80 * (s.instructions + s.locals + s.blocks)
	}
	return 5*s.operations + 2*s.supplied
}

// frameBytes is the size of the function's frame. wazero gives each value that leaves the registers a place of its own.
func (s *shape) frameBytes() int64 {
	valueBytes := int64(8)
	if s.hasVectors {
		valueBytes = 16
	}
	return min(LeastFrame+valueBytes*(s.values+s.operands), maxFrame)
}
