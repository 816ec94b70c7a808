package dialect

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"graphgen/core/value"
)

// elementKinds gives the kind of an array's elements by their type's name, in any of the databases. Others become text.
var elementKinds = []struct {
	names *regexp.Regexp
	kind  value.Kind
}{
	{regexp.MustCompile(`^(int[248]?|u?integer|u?(tiny|small)int|bigint)$`), value.Int},
	{regexp.MustCompile(`^(float[48]?|double)$`), value.Float},
	{regexp.MustCompile(`^(numeric|decimal\([0-9, ]*\)|u?hugeint|ubigint)$`), value.Decimal},
	{regexp.MustCompile(`^bool(ean)?$`), value.Bool},
	{regexp.MustCompile(`^date$`), value.Date},
	{regexp.MustCompile(`^(timestamptz|timestamp with time zone)$`), value.Instant},
	{regexp.MustCompile(`^timestamp(_[mn]?s|_ntz)?$`), value.Timestamp},
	{regexp.MustCompile(`^uuid$`), value.UUID},
	{regexp.MustCompile(`^(bytea|blob|binary)$`), value.Binary},
}

func (s standard) ElementOf(d Domain) (Domain, bool) {
	found := s.arrayType.FindStringSubmatch(d.Name)
	if found == nil {
		return Domain{}, false
	}
	for _, known := range elementKinds {
		if known.names.MatchString(found[1]) {
			return Domain{Kind: known.kind}, true
		}
	}
	return Texts, true
}

// MostPieces is there because a database holds all the pieces of a text at once, where no budget of ours can see them.
func (standard) MostPieces() int { return 2_000_000 }

func (s standard) HasAtMostPieces(text, separator string, most int) string {
	without := fmt.Sprintf("replace(%s, %s, '')", text, separator)
	return fmt.Sprintf("(%s - %s) / %s < %d", s.Length(text), s.Length(without), s.Length(separator), most)
}

func (s standard) Elements(l List, bind Binder) string {
	array, element := l.Cell.SQL, s.Cast("e", l.Element)
	switch _, isArray := s.ElementOf(l.Cell.Domain); {
	case l.Separator != "":
		array = fmt.Sprintf(s.split, l.Cell.SQL, s.Cast(bind(l.Separator), Texts))
		element = "NULLIF(" + s.Trim("e") + ", '')"
	case !isArray:
		array = s.parseArray(s.Text(l.Cell))
	}
	return s.finish(fmt.Sprintf(s.transform, array, element), l)
}

func (s standard) finish(array string, l List) string {
	if l.Distinct {
		return fmt.Sprintf(s.distinct, array)
	}
	return array
}

// parseArray takes a blank text and JSON's null as NULL.
func (s standard) parseArray(text string) string {
	return fmt.Sprintf(s.fromJSON, fmt.Sprintf("CASE WHEN %s THEN %s WHEN NOT %s THEN %s END",
		s.Matches(text, `^\s*\[`), text, s.Matches(text, `^\s*(null\s*)?$`), s.Fail(notAList, text)))
}

func (s standard) Unnest(columns []string, array, name, subquery string) string {
	columns = append(slices.Clip(columns), fmt.Sprintf(s.unnest, array)+" AS "+name)
	return "SELECT " + strings.Join(columns, ", ") + " FROM (" + subquery + ") s"
}

func (s standard) Any(array string, passes func(element string) string) string {
	return fmt.Sprintf(s.any, array, passes("e"))
}

func (s standard) Items(json string, _ int) string { return fmt.Sprintf(s.items, json) }
