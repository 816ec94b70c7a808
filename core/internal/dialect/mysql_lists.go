package dialect

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/value"
)

// MySQL has no arrays. What stands for one here is a JSON_TABLE with the alias j, whose column e holds the elements.

// mySQLMark stands for the separators while a text is made into JSON. Unicode keeps it for such uses, as no character.
const mySQLMark = "\ufdd0"

// mySQLExact follows a type of text. Each server reads the comment that names its exact collation.
const mySQLExact = " CHARACTER SET utf8mb4 COLLATE /*!80000 utf8mb4_0900_bin */ /*M! utf8mb4_nopad_bin */"

// mySQLColumns has the types for the columns of a JSON_TABLE.
var mySQLColumns = map[value.Kind]string{
	value.Int: "BIGINT", value.Float: "DOUBLE", value.Text: "LONGTEXT" + mySQLExact,
	value.Date: "DATE", value.Timestamp: "DATETIME(6)", value.Instant: "DATETIME(6)",
}

const hasMark = "the query splits a text that holds U+FDD0, which is not a character. The value is: "

func (mySQL) ElementOf(Domain) (Domain, bool) { return Domain{}, false }

// MostPieces is low, because MariaDB's replace moves the rest of the text at each match.
func (mySQL) MostPieces() int { return 50_000 }

func (mySQL) HasAtMostPieces(text, separator string, most int) string {
	return fmt.Sprintf("length(substring_index(%[1]s, %s, %d)) = length(%[1]s)", text, separator, most)
}

func (m mySQL) Elements(l List, bind Binder) string {
	json := m.checkedArray(m.Text(l.Cell))
	if l.Separator != "" {
		json = m.pieces(l.Cell.SQL, m.Cast(bind(l.Separator), Texts))
	}
	table := jsonTable(json, "e", mySQLColumns[l.Element.Kind])
	if !l.Distinct {
		return table + " j"
	}
	return fmt.Sprintf("%[1]s j WHERE NOT EXISTS (SELECT 1 FROM %[1]s earlier WHERE earlier.place < j.place AND earlier.e = j.e)", table)
}

// jsonTable gives a row for each element of a JSON array.
func jsonTable(json, column, columnType string) string {
	return fmt.Sprintf("JSON_TABLE(%s, '$[*]' COLUMNS (place FOR ORDINALITY, %s %s PATH '$' ERROR ON ERROR))", json, column, columnType)
}

// checkedArray takes a blank text and JSON's null as NULL.
func (m mySQL) checkedArray(text string) string {
	return fmt.Sprintf("CASE WHEN %s AND json_valid(%s) THEN %[2]s WHEN NOT %s THEN %s END",
		m.Matches(text, `^\s*\[`), text, m.Matches(text, `^\s*(null\s*)?$`), m.Fail(notAList, text))
}

// pieces returns the trimmed pieces of a text as a JSON array, or NULL if there are none. It puts a mark at both ends and
// for each separator, makes one mark of each run of marks and white space, and then closes and opens a quote at each.
func (m mySQL) pieces(text, separator string) string {
	mark := m.Literal(mySQLMark)
	marked := fmt.Sprintf("concat(%[1]s, replace(%s, %s, %[1]s), %[1]s)", mark, text, separator)
	// Looking behind keeps the search from trying a long run of white space again at each of its characters.
	runs := fmt.Sprintf("'(?<![%[1]s])[%[1]s]*%[2]s[%[1]s%[2]s]*'", mySQLSpace, mySQLMark)
	trimmed := fmt.Sprintf("NULLIF(trim(BOTH %[1]s FROM regexp_replace(%s, %s, %[1]s)), '')", mark, marked, runs)
	array := fmt.Sprintf(`concat('[', replace(CAST(json_quote(%s) AS CHAR), %s, '","'), ']')`, trimmed, mark)
	return fmt.Sprintf("CASE WHEN instr(%s, %s) > 0 THEN %s ELSE %s END", text, mark, m.Fail(hasMark, text), array)
}

func (mySQL) Unnest(columns []string, array, name, subquery string) string {
	columns = append(slices.Clip(columns), "j.e AS "+name)
	return "SELECT " + strings.Join(columns, ", ") + " FROM (" + subquery + ") s, " + array
}

func (mySQL) Any(array string, passes func(element string) string) string {
	return "EXISTS (SELECT 1 FROM " + array + " WHERE " + passes("j.e") + ")"
}

// Items bounds the length where it can, because the server indexes no LONGTEXT, and would read the list again for each row.
func (mySQL) Items(json string, longest int) string {
	const longestVarchar = 16000
	if longest > longestVarchar {
		return jsonTable(json, "value", mySQLColumns[value.Text]) + " j"
	}
	return jsonTable(json, "value", fmt.Sprintf("VARCHAR(%d)%s", longest, mySQLExact)) + " j"
}
