package guard

import (
	"encoding/binary"
	"fmt"
)

// refusal is the panic with which rewriting gives up. Instrument turns it into an error.
type refusal struct{ error }

func refuse(format string, args ...any) { panic(refusal{fmt.Errorf(format, args...)}) }

// rewriter copies part of a module from in to out, changing it on the way.
type rewriter struct {
	in, out    []byte
	hasVectors bool // whether it has copied the type v128
}

// take consumes bytes without copying them.
func (r *rewriter) take(n uint32) []byte {
	if int64(n) > int64(len(r.in)) {
		refuse("it is cut short")
	}
	taken := r.in[:n]
	r.in = r.in[n:]
	return taken
}

// peek returns the next byte, and leaves it in the input.
func (r *rewriter) peek() byte { return (&rewriter{in: r.in}).take(1)[0] }

// peekNumber returns the next number, and leaves it in the input.
func (r *rewriter) peekNumber() uint32 { return (&rewriter{in: r.in}).takeNumber() }

func (r *rewriter) takeNumber() uint32 {
	n, width := binary.Uvarint(r.in)
	if width <= 0 || width > 5 || n >= 1<<32 {
		refuse("it has a malformed number")
	}
	r.in = r.in[width:]
	return uint32(n)
}

func (r *rewriter) put(bytes ...byte)  { r.out = append(r.out, bytes...) }
func (r *rewriter) putNumber(n uint32) { r.out = appendNumber(r.out, n) }

func appendNumber(out []byte, n uint32) []byte { return binary.AppendUvarint(out, uint64(n)) }

func (r *rewriter) putSized(bytes []byte) {
	r.putNumber(uint32(len(bytes)))
	r.put(bytes...)
}

func (r *rewriter) byte() byte {
	b := r.take(1)[0]
	r.put(b)
	return b
}

func (r *rewriter) bytes(n uint32) { r.put(r.take(n)...) }

func (r *rewriter) number() uint32 {
	n := r.takeNumber()
	r.putNumber(n)
	return n
}

// signed copies a signed number of at most so many bits.
func (r *rewriter) signed(bits int) {
	for ; r.byte() >= 0x80; bits -= 7 {
		if bits <= 7 {
			refuse("it has a malformed number")
		}
	}
}

func (r *rewriter) name() string {
	name := r.take(r.takeNumber())
	if len(name) > maxName {
		refuse("it imports or exports a name of over %d bytes", maxName)
	}
	r.putSized(name)
	return string(name)
}

// vector copies a count, to which it adds extra, and calls item that many times. Each item must consume something, so
// a false count runs into the end here, and never makes the compiler allocate for it.
func (r *rewriter) vector(extra uint32, item func()) uint32 {
	n := r.takeNumber()
	r.putNumber(n + extra)
	for range n {
		item()
	}
	return n
}

func (r *rewriter) valueType() {
	if t := r.peek(); t < vectorType || t > i32Type {
		r.referenceType()
	} else if r.byte() == vectorType {
		r.hasVectors = true
	}
}

func (r *rewriter) referenceType() {
	if t := r.byte(); t != funcrefType && t != externrefType {
		refuse("it uses a type from beyond WebAssembly 2.0")
	}
}

// limits copies the limits of a table or a memory, and returns the initial size.
func (r *rewriter) limits() uint32 {
	flags := r.byte()
	if flags > 1 {
		refuse("it uses shared or 64-bit memory")
	}
	initial := r.number()
	if flags == 1 {
		r.number()
	}
	return initial
}
