package dialect

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"graphgen/core/source"
	"graphgen/core/value"
)

// optional are the formats that any database may do without.
var optional = []string{"withNaN", "backslashes", "literalMark", "extremes", "countsBytes", "shift", "castsInUTC", "length", "positionType"}

// overridden are the formats of the methods that a dialect writes itself.
var overridden = map[source.Dialect][]string{
	source.MySQL: {"let", "group", "interval", "firstDay", "arrayText", "split", "fromJSON", "transform", "distinct", "unnest", "any", "items"},
	source.SQLite: {
		"unhex", "byteOrder", "like", "sha256", "microseconds", "interval", "times", "datePart", "firstDay",
		"arrayType", "arrayText", "split", "fromJSON", "transform", "distinct", "unnest",
	},
}

func TestEveryDialectFillsInTheFormatsThatItNeeds(t *testing.T) {
	for name, d := range dialects {
		for _, field := range reflect.VisibleFields(reflect.TypeFor[standard]()) {
			isEmpty := reflect.ValueOf(d).FieldByName(field.Name).IsZero()
			if !slices.Contains(optional, field.Name) && isEmpty != slices.Contains(overridden[name], field.Name) {
				t.Errorf("%s: %s is empty: %t", name, field.Name, isEmpty)
			}
		}
	}
}

// fmt writes %! where a format is missing, or where it does not use its arguments.
func TestEveryFormatUsesItsArguments(t *testing.T) {
	bind := func(any) string { return "?" }
	times := []value.Kind{value.Date, value.Timestamp, value.Instant}
	for name, d := range dialects {
		written := []string{
			d.Integer("x"), d.Round("x"), d.Nearest("x"), d.Floor("x"), d.Characters("x"), d.Trim("x"), d.Upper("x"), d.Matches("x", "a"),
			d.Like("x", "a", bind), d.FirstDay("week", "x"), d.Items("x", 1), d.Unnest(nil, "x", "e", "q"), d.Any("x", strings.ToUpper),
			d.Let("n", Expr{SQL: "x"}, "n"), d.Fail("m", "x"), d.Barrier("q"), d.Placeholder(1), d.Typed("?", value.Value{Kind: value.Binary}, Domain{}),
		}
		for kind := value.Bool; kind <= value.Binary; kind++ {
			e := Expr{SQL: "x", Domain: Domain{Kind: kind}}
			written = append(written, d.Spell(e), d.Digest(e), d.SortKey(e), d.Extreme("min", e), d.Microseconds(e), d.DatePart("hour", e),
				d.Elements(List{Cell: e, Distinct: true}, bind), d.Elements(List{Cell: e, Separator: ";"}, bind))
			for _, to := range times {
				written = append(written, d.Time("x", to), d.AsTime(e, to), d.Shift(e, "+", "y", to))
			}
		}
		for _, sql := range written {
			if sql == "" || strings.Contains(sql, "%!") {
				t.Errorf("%s writes %q", name, sql)
			}
		}
	}
}
