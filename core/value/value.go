// Package value defines the values that tables and graphs hold, whichever database they come from.
//
// A [Value] is one id or property, and its [Kind] is its type. A [Column] is many values in a few flat slices, which is
// the form in which they travel from a database to a graph. A word is the 64 bits in which a column keeps a number or a
// time; values of the other kinds are kept as bytes. [Compare] puts all values in one order.
//
// # Compatibility
//
// All is promised, except the methods that show how a column keeps its bytes: [Column.Data], [Column.MoveTo] and
// [Column.Prefetch].
package value

import (
	"encoding/hex"
	"math"
	"strconv"
	"time"

	"github.com/google/uuid"
)

// Kind is the type of a [Value]. The numbers are part of the stored formats.
type Kind uint8

// The kinds of value. Those up to Instant fit in a 64-bit word; the rest are held as bytes.
const (
	Null      Kind = iota
	Bool           // 0 or 1
	Int            // 64 bits, signed
	Float          // the bits of a float64
	Date           // days since 1970-01-01
	Timestamp      // microseconds since 1970-01-01 00:00, in no time zone
	Instant        // microseconds since 1970-01-01 00:00 UTC
	Decimal        // the digits, as in "-12.50"
	Text           // UTF-8
	UUID           // 16 bytes
	Binary         // any bytes
	Mixed          // of a column only: its values have several kinds
)

var kindNames = [...]string{
	"null", "boolean", "integer", "float", "date", "timestamp", "timestamp with time zone",
	"decimal", "text", "uuid", "binary", "mixed",
}

func (k Kind) String() string { return kindNames[k] }

// HasBytes reports whether values of this kind are held as bytes rather than in a word.
func (k Kind) HasBytes() bool { return k >= Decimal && k <= Binary }

// IsNumber reports whether values of this kind can be used as weights.
func (k Kind) IsNumber() bool { return k == Int || k == Float || k == Decimal || k == Bool }

// IsTime reports whether values of this kind are dates or times.
func (k Kind) IsTime() bool { return k == Date || k == Timestamp || k == Instant }

// Value is an id or a property value. Values are comparable, and the zero value is NULL.
// Hot loops work on a [Column] instead.
type Value struct {
	Kind Kind
	Word int64  // unless Kind.HasBytes
	Data string // if Kind.HasBytes
}

// IntValue returns an integer value.
func IntValue(n int64) Value { return Value{Kind: Int, Word: n} }

// FloatValue returns a floating-point value.
func FloatValue(x float64) Value { return Value{Kind: Float, Word: int64(math.Float64bits(x))} }

// TextValue returns a text value.
func TextValue(s string) Value { return Value{Kind: Text, Data: s} }

// BoolValue returns a boolean value.
func BoolValue(b bool) Value {
	if b {
		return Value{Kind: Bool, Word: 1}
	}
	return Value{Kind: Bool}
}

// Float returns a number as a float64, and NaN for any other value.
func (v Value) Float() float64 {
	switch v.Kind {
	case Bool, Int:
		return float64(v.Word)
	case Float:
		return math.Float64frombits(uint64(v.Word))
	case Decimal:
		x, _ := strconv.ParseFloat(v.Data, 64) // a number out of range becomes an infinity
		return x
	default:
		return math.NaN()
	}
}

// Time returns a Date, Timestamp or Instant as a time in UTC.
func (v Value) Time() time.Time {
	if v.Kind == Date {
		return time.Unix(v.Word*24*60*60, 0).UTC()
	}
	return time.UnixMicro(v.Word).UTC()
}

// Quoted returns the value as a message shows it: text in quotes, and anything else as [Value.String] does.
func (v Value) Quoted() string {
	if v.Kind == Text {
		return strconv.Quote(v.Data)
	}
	return v.String()
}

// String returns the value as plain text: ISO 8601 for times, hexadecimal for binary data, nothing for NULL.
func (v Value) String() string {
	switch v.Kind {
	case Bool:
		return strconv.FormatBool(v.Word != 0)
	case Int:
		return strconv.FormatInt(v.Word, 10)
	case Float:
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	case Date:
		return v.Time().Format(time.DateOnly)
	case Timestamp:
		return v.Time().Format("2006-01-02T15:04:05.999999")
	case Instant:
		return v.Time().Format(time.RFC3339Nano)
	case UUID:
		var id uuid.UUID
		copy(id[:], v.Data)
		return id.String()
	case Binary:
		return hex.EncodeToString([]byte(v.Data))
	default:
		return v.Data
	}
}
