package sqlite

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"graphgen/core/internal/convention"
	"graphgen/core/value"
)

// function is a SQL function that SQLite lacks, and that the statements of its dialect call.
type function struct {
	name      string
	arguments int
	takesNull bool // otherwise a NULL argument gives NULL
	call      func(args arguments) (value.Value, error)
}

// arguments is an array, so that a call allocates nothing.
type arguments [3]value.Value

var functions = []function{
	{name: "graphgen_fail", arguments: 1, call: func(args arguments) (value.Value, error) {
		return value.Value{}, errors.New(args[0].String())
	}},
	onText("graphgen_trim", func(text string) value.Value { return value.TextValue(strings.TrimSpace(text)) }),
	onText("graphgen_upper", upper),
	{name: "graphgen_text", arguments: 1, call: asText},
	{name: "graphgen_number", arguments: 1, call: number},
	arithmetic("graphgen_add", "+", add, func(x, y float64) float64 { return x + y }),
	arithmetic("graphgen_subtract", "-", subtract, func(x, y float64) float64 { return x - y }),
	arithmetic("graphgen_multiply", "*", multiply, func(x, y float64) float64 { return x * y }),
	{name: "graphgen_round", arguments: 1, call: round},
	{name: "graphgen_nearest", arguments: 1, call: nearest},
	{name: "graphgen_microseconds", arguments: 1, call: microseconds},
	datePart("graphgen_year", time.Time.Year),
	datePart("graphgen_month", time.Time.Month),
	datePart("graphgen_day", time.Time.Day),
	datePart("graphgen_hour", time.Time.Hour),
	{name: "graphgen_time", arguments: 2, call: formatTime},
	withPattern("graphgen_matches", 2, matches),
	withPattern("graphgen_rewrite", 3, rewrite),
	{name: "graphgen_digest", arguments: 1, takesNull: true, call: digest},
	{name: "graphgen_split", arguments: 3, call: split},
	{name: "graphgen_elements", arguments: 3, call: elements},
}

// raise returns an error that the source passes on in its own words.
func raise(format string, args ...any) error {
	return errors.New(convention.Raised + fmt.Sprintf(format, args...))
}

// onText makes a function of one text, which takes any other value as it is spelled.
func onText(name string, f func(string) value.Value) function {
	return function{name: name, arguments: 1, call: func(args arguments) (value.Value, error) { return f(spell(args[0])), nil }}
}

func upper(text string) value.Value {
	if utf8.RuneCountInString(text) == len(text) { // ASCII, for which this is much quicker
		return value.TextValue(strings.ToUpper(text))
	}
	return value.TextValue(cases.Upper(language.Und).String(text))
}

// asText takes binary data only if it is text in UTF-8, which programs often store so.
func asText(args arguments) (value.Value, error) {
	v := args[0]
	if v.Kind == value.Binary && (!utf8.ValidString(v.Data) || strings.ContainsRune(v.Data, 0)) {
		return value.Value{}, raise("the query uses binary data as text. The value is: %.200s", v)
	}
	return value.TextValue(spell(v)), nil
}

// spell writes a value as the other databases do: a whole float without a point, and any other in its shortest digits.
func spell(v value.Value) string {
	switch x := v.Float(); {
	case v.Kind == value.Int:
		return v.String()
	case v.Kind != value.Float:
		return v.Data
	case math.IsInf(x, 1):
		return "Infinity"
	case math.IsInf(x, -1):
		return "-Infinity"
	case x == math.Trunc(x) && math.Abs(x) < 1e18:
		return strconv.FormatInt(int64(x), 10)
	case math.Abs(x) < 1e-4 || math.Abs(x) >= 1e15:
		return strconv.FormatFloat(x, 'e', -1, 64)
	default:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
}

func digest(args arguments) (value.Value, error) {
	v := args[0]
	sum := sha256.Sum256(append(binary.LittleEndian.AppendUint64([]byte{byte(v.Kind)}, uint64(v.Word)), v.Data...))
	return value.Value{Kind: value.Binary, Data: string(sum[:16])}, nil
}
