package wasm

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"maps"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/tetratelabs/wazero"

	"graphgen/core/graphtest"
	"graphgen/wasm/internal/guard"
)

var costBytes = flag.Int64("cost-bytes", 12<<20, "how large the modules are against which the guard's costs are held")

// TestCostsBoundWhatTheRuntimeTakes compiles and instantiates the largest module of each kind that the guard admits. After
// an upgrade of wazero, run it with -cost-bytes 200000000, which also tries each instruction across many functions.
func TestCostsBoundWhatTheRuntimeTakes(t *testing.T) { onEachEngine(t, checkCosts) }

func checkCosts(t *testing.T) {
	kinds := maps.Clone(costly)
	for name, code := range instructions {
		kinds[name] = straight(code)
		if *costBytes > 50<<20 {
			kinds[name+" in many functions"] = spread(code)
		}
	}
	defer debug.SetGCPercent(debug.SetGCPercent(50))
	for name, kind := range kinds {
		t.Run(name, func(t *testing.T) {
			guarded := largestAdmitted(t, kind)
			r := graphtest.Must(newRuntime(t.Context(), nil))
			defer r.Close(t.Context())
			var compiled wazero.CompiledModule
			checkGrowth(t, "compiling", guarded.Compiling, func() { compiled = graphtest.Must(r.CompileModule(t.Context(), guarded.Binary)) })
			checkGrowth(t, "an instance", guarded.Instance, func() {
				graphtest.Must(r.InstantiateModule(t.Context(), compiled, wazero.NewModuleConfig()))
			})
		})
	}
}

// useInterpreter makes the rest of a test run as on a system that forbids new machine code.
func useInterpreter(t *testing.T) {
	before := isInterpreted
	isInterpreted = func() bool { return true }
	t.Cleanup(func() { isInterpreted = before })
}

// onEachEngine runs a test with the compiler, if the machine has one, and with the interpreter.
func onEachEngine(t *testing.T, test func(t *testing.T)) {
	t.Run("default", test)
	t.Run("interpreter", func(t *testing.T) {
		useInterpreter(t)
		test(t)
	})
}

// TestTheStackStaysWithinWhatIsCounted recurses without end, through functions that keep far more than their size suggests.
func TestTheStackStaysWithinWhatIsCounted(t *testing.T) {
	const recurse = "\x10\x03"
	mergeAll := get0 + "\x0d\x00" + setAll(40) + "\x10\x00\x1a" + end
	frames := map[string]parts{
		"nothing":       {code: recurse},
		"locals":        {locals: 500, code: setAll(500) + recurse + useAll(500)},
		"results":       {code: strings.Repeat("\x10\x01", 20) + recurse + strings.Repeat("\x10\x02", 20)},
		"merged values": {locals: 40, code: strings.Repeat("\x02\x40"+mergeAll, 20) + recurse + useAll(40)},
		"nested merges": {locals: 40, code: strings.Repeat("\x02\x40"+get0+"\x0d\x00", 50) + setAll(40) +
			strings.Repeat("\x10\x00\x1a"+end, 50) + recurse + useAll(40)},
	}
	g, _ := graphtest.Random(graphtest.Rand(1), graphtest.Shape{Nodes: 2})
	onEachEngine(t, func(t *testing.T) {
		for name, frame := range frames {
			p := graphtest.Must(compile(t.Context(), frame.assemble(), DefaultMemory))
			r := &run{Plugin: p, Options: Options{Memory: 16 << 20}, g: g}
			r.overhead.Store(overheadAllowance)
			in := graphtest.Must(r.instantiate(t.Context()))
			checkGrowth(t, name, r.Memory, func() {
				if _, err := in.call(t.Context(), in.module.ExportedFunction("graphgen_run")); !strings.Contains(fmt.Sprint(err), "too deep") {
					t.Errorf("%s: %v", name, err)
				}
			})
			in.close()
		}
	})
}

func largestAdmitted(t *testing.T, kind func(n int) parts) (largest *guard.Module) {
	for n := 4; ; n *= 2 {
		guarded, err := guard.Instrument(kind(n).assemble(), guard.Target{MostBytes: *costBytes, Interpreted: isInterpreted()})
		if err != nil && largest == nil {
			t.Fatal(err)
		}
		if err != nil {
			return largest
		}
		largest = guarded
	}
}

// checkGrowth measures the pages that Go holds, which it gives back so slowly that they show the peak.
func checkGrowth(t *testing.T, what string, bound int64, step func()) {
	const slack = 3 << 20 // for garbage, and the collector's own records
	held := func() int64 {
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapSys + stats.StackSys - stats.HeapReleased)
	}
	debug.FreeOSMemory()
	before := held()
	step()
	growth := held() - before
	t.Logf("%s took %d kB of %d kB", what, growth>>10, bound>>10)
	if growth > bound+slack {
		t.Fail()
	}
}

// parts describes a plugin that is built to cost much. It always has a page, a table, graphgen_abi (function 0), and the
// types 0: () -> (), 1: () -> i32, 2: () -> 100 vectors, 3: 100 vectors -> (), and 4: 100 vectors -> 100 vectors.
// Function 1 is of type 2, function 2 of type 3, and function 3 is graphgen_run.
type parts struct {
	locals int    // of graphgen_run, all i32
	code   string // of graphgen_run
	copies int    // how many more functions have the same locals and code

	types, tables, globals, exports, elements, data entries
}

// entries is part of a section.
type entries struct {
	count int
	bytes string
}

func number(n int) string { return string(binary.AppendUvarint(nil, uint64(n))) }

func repeated(n int, entry string) entries { return entries{n, strings.Repeat(entry, n)} }

// each joins the texts for the numbers below n.
func each(n int, text func(i int) string) string {
	var all strings.Builder
	for i := range n {
		all.WriteString(text(i))
	}
	return all.String()
}

func (p parts) assemble() []byte {
	withSize := func(content string) string { return number(len(content)) + content }
	section := func(id byte, fixed int, content string, more entries) []byte {
		return append([]byte{id}, withSize(number(fixed+more.count)+content+more.bytes)...)
	}
	vectors := withSize(strings.Repeat("\x7b", 100))
	run := withSize("\x01" + number(p.locals) + "\x7f" + p.code + "\x0b")
	return slices.Concat([]byte("\x00asm\x01\x00\x00\x00"),
		section(1, 5, "\x60\x00\x00\x60\x00\x01\x7f\x60\x00"+vectors+"\x60"+vectors+"\x00\x60"+vectors+vectors, p.types),
		section(3, 4, "\x01\x02\x03\x00", repeated(p.copies, "\x00")),
		section(4, 1, "\x70\x00\x01", p.tables),
		section(5, 1, "\x00\x01", entries{}),
		section(6, 0, "", p.globals),
		section(7, 3, "\x06memory\x02\x00\x0cgraphgen_abi\x00\x00\x0cgraphgen_run\x00\x03", p.exports),
		section(9, 0, "", p.elements),
		section(10, 4, withSize("\x00\x41\x01\x0b")+withSize("\x01\x01\x7b"+strings.Repeat("\x20\x00", 100)+"\x0b")+withSize("\x00\x0b")+run,
			repeated(p.copies, run)),
		section(11, 0, "", p.data),
	)
}

const (
	get0       = "\x20\x00"
	set0       = "\x21\x00"
	load0      = "\x41\x00\x28\x02\x00" + set0 // so that the compiler does not know local 0
	keep       = "\x36\x02\x00"                // stores the top of the stack at the address below it
	emptyIf    = get0 + "\x04\x40\x0b"
	end        = "\x0b"
	mutableI32 = "\x7f\x01\x41\x00\x0b"
)

func setAll(n int) string {
	return each(n, func(i int) string { return get0 + "\x28\x02\x00\x21" + number(i) })
}

func useAll(n int) string {
	return each(n, func(i int) string { return get0 + "\x20" + number(i) + keep })
}

// straight returns the kind of plugin that repeats some code, which changes local 0, in one function.
func straight(code string) func(n int) parts {
	return func(n int) parts { return parts{locals: 1, code: load0 + strings.Repeat(code, n) + useAll(1)} }
}

// spread returns the kind of plugin that repeats some code in many small functions.
func spread(code string) func(n int) parts {
	return func(n int) parts {
		p := straight(code)(50)
		p.copies = n
		return p
	}
}

// instructions has a piece of code for each class of instruction.
var instructions = map[string]string{
	"additions":         get0 + get0 + "\x6a" + set0,
	"comparisons":       get0 + get0 + "\x48" + set0,
	"selections":        get0 + get0 + get0 + "\x1b" + set0,
	"divisions":         get0 + get0 + "\x6d" + set0,
	"truncations":       get0 + "\xbe\xaf\xa7" + set0,
	"saturations":       get0 + "\xbe\xfc\x05\xa7" + set0,
	"conversions":       get0 + "\xad\xb5\x8c\x8b\xbc" + set0,
	"minima":            get0 + "\xbe" + get0 + "\xbe\x96\xbc" + set0,
	"counts of bits":    get0 + "\x67\x68\x69\x67\x68\x69" + set0,
	"loads":             get0 + "\x28\x02\x04" + set0,
	"vector operations": get0 + "\xfd\x11\xfd\xf9\x01\xfd\xfb\x01\xfd\x62\xfd\x1b\x00" + set0,
	"table reads":       get0 + "\x25\x00\xd1" + set0,
	"fills":             get0 + get0 + get0 + "\xfc\x0b\x00",
	"table copies":      get0 + get0 + get0 + "\xfc\x0e\x00\x00",
	"growths":           get0 + "\x40\x00" + set0,
	"calls":             "\x10\x00" + set0,
	"indirect calls":    get0 + "\x11\x01\x00" + set0,
	"wide calls":        "\x10\x01\x10\x02",
	"blocks":            "\x02\x40" + end,
	"ifs":               emptyIf,
	"loops":             "\x03\x40" + get0 + "\x0d\x00" + end,
	"wide ifs":          "\x10\x01" + get0 + "\x04\x04\x10\x02\x10\x01" + end + "\x10\x02",
	"nops":              "\x01\x01\x01\x01",
}

// costly has each other kind of plugin that makes wazero allocate, in sizes that grow with n.
var costly = map[string]func(n int) parts{
	"nested blocks": func(n int) parts { return parts{code: strings.Repeat("\x02\x40", n) + strings.Repeat(end, n)} },
	"nested loops": func(n int) parts {
		return parts{locals: 50, code: strings.Repeat("\x03\x40", n) + useAll(50) + setAll(50) + strings.Repeat(get0+"\x0d\x00"+end, n)}
	},
	"locals set within nested ifs": func(n int) parts {
		return parts{locals: n, code: load0 + strings.Repeat(get0+"\x04\x40", n) + setAll(n) + strings.Repeat(end, n) + useAll(n)}
	},
	"locals that outlive ifs": func(n int) parts {
		return parts{locals: n, code: setAll(n) + strings.Repeat(emptyIf, n) + useAll(n)}
	},
	"operands that outlive ifs": func(n int) parts {
		return parts{locals: 1, code: load0 + strings.Repeat("\x10\x01", n/100+1) + strings.Repeat(emptyIf, n) + strings.Repeat("\x10\x02", n/100+1)}
	},
	"addresses that outlive ifs": func(n int) parts {
		return straight(get0 + "\x28\x02\x00" + set0 + emptyIf)(n)
	},
	"a branch table": func(n int) parts {
		return parts{locals: 1, code: "\x02\x40" + get0 + "\x0e" + number(n) + strings.Repeat("\x00", n+1) + end}
	},
	"a wide branch table": func(n int) parts {
		return parts{locals: 1, code: "\x02\x02\x10\x01" + get0 + "\x0e" + number(n) + strings.Repeat("\x00", n+1) + end + "\x10\x02"}
	},
	"locals merged by a branch table": func(n int) parts {
		table := get0 + "\x0e" + number(n) + strings.Repeat("\x00", n+1)
		return parts{locals: 100, code: "\x02\x40" + get0 + "\x0d\x00" + setAll(100) + table + end + useAll(100)}
	},
	"globals read anew after calls": func(n int) parts {
		return parts{globals: repeated(n, mutableI32), code: strings.Repeat("\x10\x00\x1a", n)}
	},
	"a deep operand stack": func(n int) parts { return parts{code: strings.Repeat("\x10\x01", n) + "\x00"} },
	"functions":            func(n int) parts { return parts{copies: n} },
	"locals":               func(n int) parts { return parts{locals: 2000, copies: n} },
	"types":                func(n int) parts { return parts{types: repeated(n, "\x60\x00\x00")} },
	"wide types": func(n int) parts {
		distinct := func(i int) string {
			values := "\x64" + each(100, func(bit int) string { return string(rune(0x7b + i>>bit&1)) })
			return "\x60" + values + values
		}
		return parts{types: entries{n, each(n, distinct)}}
	},
	"tables":  func(n int) parts { return parts{tables: repeated(n, "\x70\x01\x00\x00")} },
	"globals": func(n int) parts { return parts{globals: repeated(n, "\x70\x00\xd2\x00\x0b")} },
	"exports": func(n int) parts {
		return parts{exports: entries{n, each(n, func(i int) string { return fmt.Sprintf("\x07%07d\x00\x00", i) })}}
	},
	"elements": func(n int) parts {
		return parts{elements: entries{1, "\x01\x00" + number(n) + strings.Repeat("\x00", n)}}
	},
	"element segments": func(n int) parts { return parts{elements: repeated(n, "\x00\x41\x00\x0b\x00")} },
	"data segments":    func(n int) parts { return parts{data: repeated(n, "\x00\x41\x00\x0b\x00")} },
	"data": func(n int) parts {
		return parts{data: entries{1, "\x01" + number(16*n) + string(bytes.Repeat([]byte{1}, 16*n))}}
	},
}
