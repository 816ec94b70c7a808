package wasm

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tetratelabs/wazero"

	"graphgen/core/fault"
	"graphgen/core/graphtest"
	"graphgen/core/work"
	"graphgen/wasm/internal/guard"
)

// The sandbox's limits are tested from Python, through the shared library. This file looks for what those tests miss.

func sized(content ...[]byte) []byte {
	whole := slices.Concat(content...)
	return append(binary.AppendUvarint(nil, uint64(len(whole))), whole...)
}

func section(id byte, items ...[]byte) []byte {
	return append([]byte{id}, sized(append([][]byte{{byte(len(items))}}, items...)...)...)
}

// assemble makes a plugin whose graphgen_run, function 4, has the given code. It has two locals, a global, a table, a
// page, and the imports neighbors, read_array and fd_write.
func assemble(code []byte) []byte {
	name := func(text string, rest ...byte) []byte { return append(sized([]byte(text)), rest...) }
	function := func(parameters, results int) []byte {
		return slices.Concat([]byte{0x60}, sized(bytes.Repeat([]byte{0x7f}, parameters)), sized(bytes.Repeat([]byte{0x7f}, results)))
	}
	return slices.Concat([]byte("\x00asm\x01\x00\x00\x00"),
		section(1, function(0, 0), function(0, 1), function(5, 1), function(4, 0), function(4, 1)),
		section(2, name(hostModule, name("neighbors", 0, 2)...), name(hostModule, name("read_array", 0, 3)...),
			name(guard.WASI, name("fd_write", 0, 4)...)),
		section(3, []byte{1}, []byte{0}),
		section(4, []byte{0x70, 0, 1}),
		section(5, []byte{0, 1}),
		section(6, []byte{0x7f, 1, 0x41, 0, 0x0b}),
		section(7, name("memory", 2, 0), name("graphgen_abi", 0, 3), name("graphgen_run", 0, 4)),
		section(9, []byte{0, 0x41, 0, 0x0b, 1, 4}),
		section(10, sized([]byte{0, 0x41, 1, 0x0b}), sized([]byte{1, 2, 0x7f}, code, []byte{0x0b})),
		section(11, []byte{0, 0x41, 0, 0x0b, 1, 9}),
	)
}

var seeds = map[string]struct {
	code  string
	fails bool
}{
	"nothing":              {"", false},
	"neighbors":            {"\x41\x01\x41\x02\x41\x00\x41\x20\x41\x04\x10\x00\x1a", false},
	"degrees":              {"\x41\x7c\x41\x00\x41\x02\x41\x00\x10\x01", false},
	"printing":             {"\x41\x01\x41\x08\x41\x01\x41\x00\x10\x02\x1a", false},
	"a branch table":       {"\x02\x40\x02\x40\x20\x00\x0e\x01\x00\x01\x0b\x0b", false},
	"a vector":             {"\x41\x00\xfd\x00\x00\x00\xfd\x15\x03\x24\x00", false},
	"filling":              {"\x41\x00\x41\x00\x41\x10\xfc\x0b\x00", false},
	"a loop":               {"\x03\x40\x0c\x00\x0b", true},
	"recursion":            {"\x10\x04", true},
	"indirect recursion":   {"\x41\x00\x11\x00\x00", true},
	"growing memory":       {"\x03\x40\x41\x20\x40\x00\x1a\x0c\x00\x0b", true},
	"growing the table":    {"\x03\x40\xd0\x70\x41\x3f\xfc\x0f\x00\x1a\x0c\x00\x0b", true},
	"setting its own fuel": {"\x41\x00\x24\x01", true},
	"a function it lacks":  {"\x10\x05", true},
	"WASI through a table": {"\xd2\x02\x1a", true},
	"a reference":          {"\x41\x00\xd2\x03\x26\x00\x41\x00\x11\x01\x00\x1a", false},
	"a block with a type":  {"\x02\x01\x41\x00\x0b\x04\x7f\x41\x00\x05\x41\x01\x0b\x1a", false},
	"a typed reference":    {"\x02\x63\x00\x00\x0b\x1a", true},
}

// runModule fails the test unless the module runs to its end, or gives a plugin error.
func runModule(t *testing.T, module []byte) error {
	g, _ := graphtest.Random(graphtest.Rand(1), graphtest.RandomShape(graphtest.Rand(1)))
	p, err := Compile(t.Context(), module)
	if err == nil {
		_, err = p.Run(t.Context(), g, Options{Timeout: 50 * time.Millisecond, Memory: 8 << 20})
	}
	if err != nil && !fault.Is(err, fault.Plugin) {
		t.Fatalf("not a plugin error: %v", err)
	}
	return err
}

func TestSeedsDoWhatTheySay(t *testing.T) {
	for name, seed := range seeds {
		if err := runModule(t, assemble([]byte(seed.code))); (err != nil) != seed.fails {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestOptionsLeftUnsetGiveTheDefaults(t *testing.T) {
	if got := (Options{}).withDefaults(); got.Timeout != 10*time.Minute || got.Memory != 1<<30 || got.MaxSupersteps != 0 {
		t.Errorf("the defaults are %+v", got)
	}
	g, _ := graphtest.Random(graphtest.Rand(1), graphtest.Shape{Nodes: 2})
	for pages, fits := range map[string]bool{"\x10": true, "\x80\x80\x01": false} { // 16 pages are 1 MiB; 16,384 are 1 GiB
		growMemory := graphtest.Must(Compile(t.Context(), assemble([]byte("\x41"+pages+"\x40\x00\x1a"))))
		if _, err := growMemory.Run(t.Context(), g, Options{}); (err == nil) != fits {
			t.Errorf("growing by %q pages: %v", pages, err)
		}
	}
}

func TestErrorsNameTheGoAPI(t *testing.T) {
	for want, module := range map[string][]byte{
		"plugins.Starter makes one": []byte("not a module"),
		"raise Timeout":             assemble([]byte(seeds["a loop"].code)),
	} {
		if err := runModule(t, module); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
}

// FuzzCode checks too that guarding keeps valid code valid, and makes none of invalid code.
func FuzzCode(f *testing.F) {
	for _, seed := range seeds {
		f.Add([]byte(seed.code))
	}
	f.Fuzz(func(t *testing.T, code []byte) {
		original := assemble(code)
		guarded, err := guard.Instrument(original, guard.Target{MostBytes: DefaultMemory})
		switch before := validate(t, original); {
		case hasPadding(code):
		case err == nil:
			if after := validate(t, guarded.Binary); (before == nil) != (after == nil) {
				t.Fatalf("before guarding: %v; after: %v", before, after)
			}
		case before == nil && !meantRefusal.MatchString(err.Error()):
			t.Fatalf("valid code was refused: %v", err)
		}
		_ = runModule(t, original)
	})
}

// meantRefusal matches the reasons for refusing code that wazero accepts.
var meantRefusal = regexp.MustCompile("beyond WebAssembly 2.0|several memories|WASI|malformed|compile|after its end")

// hasPadding reports whether a number may be longer than it need be. wazero misreads some of those, so the guard hands
// it their shortest form.
func hasPadding(code []byte) bool {
	for i := 1; i < len(code); i++ {
		if code[i-1] >= 0x80 && code[i] == 0 {
			return true
		}
	}
	return false
}

func validate(t *testing.T, module []byte) error {
	r := wazero.NewRuntimeWithConfig(t.Context(), wazero.NewRuntimeConfigInterpreter())
	defer r.Close(t.Context())
	return work.Guard(func() error {
		_, err := r.CompileModule(t.Context(), module)
		return err
	})
}

func FuzzModule(f *testing.F) {
	for _, seed := range seeds {
		f.Add(assemble([]byte(seed.code)))
	}
	for _, name := range []string{"tables", "globals", "elements", "element segments", "data segments", "a wide branch table"} {
		f.Add(costly[name](2).assemble())
	}
	f.Fuzz(func(t *testing.T, module []byte) { _ = runModule(t, module) })
}

// The collector cannot free a guest's memory, which lies outside Go's heap.
func TestAClosedInstanceHasGivenItsMemoryBack(t *testing.T) {
	g, _ := graphtest.Random(graphtest.Rand(1), graphtest.Shape{Nodes: 2})
	r := &run{Plugin: graphtest.Must(Compile(t.Context(), assemble(nil))), Options: Options{}.withDefaults(), g: g}
	in := graphtest.Must(r.instantiate(t.Context()))
	size := func() int { return len(graphtest.Must(in.memory.Grow(0))) }
	if size() != pageBytes {
		t.Fatalf("the instance starts with %d bytes, want one page", size())
	}
	in.close()
	if size() != 0 {
		t.Errorf("the closed instance still holds %d bytes", size())
	}
}
