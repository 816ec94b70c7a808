package mistakes

import (
	"bytes"
	"fmt"
	"hash/maphash"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
)

// checkSpellings finds two values of one key that differ only in case, spacing or the width of their characters.
func (f *finder) checkSpellings(origins []rule.Origin) {
	origins = slices.DeleteFunc(slices.Clone(origins), func(o rule.Origin) bool { return o.Domain() != dialect.Texts })
	if len(origins) == 0 || slices.ContainsFunc(origins, func(o rule.Origin) bool { return f.reported[o] }) {
		return
	}
	asked := fmt.Sprint(origins)
	if f.spelled[asked] {
		return
	}
	f.spelled[asked] = true
	pairs := f.variantsIn(origins)
	if len(pairs) == 0 {
		return
	}
	repair, hopeless := repairOf(pairs)
	var corrected []*dsl.Rule
	for _, o := range origins {
		f.reported[o] = true
	}
	for _, written := range f.Statements() {
		if r := f.repaired(written, origins, repair); r != nil {
			corrected = append(corrected, r)
		}
	}
	advice := "To take them as one, write:"
	if hopeless {
		advice = "No function of a query makes them equal, so clean the column first, for instance with Unicode's NFKC normalisation."
		corrected = nil
	}
	if corrected != nil {
		f.repairs = append(f.repairs, corrected)
	}
	f.warn(f.readerOf(origins[0]), corrected, "%s has values that differ only in case, spacing or width, such as %s and %s, and each is an id or a key of its own. %s",
		origins[0].String(), rule.Excerpt(value.TextValue(pairs[0][0])), rule.Excerpt(value.TextValue(pairs[0][1])), advice)
}

// variants returns the pairs of different texts that are the same once folded, in order. Texts that folding leaves as they
// are differ from one another, so most columns need no comparing at all.
func variants(columns []*value.Column) (pairs [][2]string) {
	type place struct{ column, row int32 }
	size, anyChanges := 0, false
	for _, column := range columns {
		size += column.Len()
		anyChanges = anyChanges || changesWhenFolded(column)
	}
	if !anyChanges {
		return nil
	}
	seed, seen := maphash.MakeSeed(), make(map[uint64]place, size)
	var folded []byte
	for c, column := range columns {
		for row := range column.Len() {
			spelled := column.BytesAt(row)
			folded = fold(folded[:0], spelled)
			hash := maphash.Bytes(seed, folded)
			first, known := seen[hash]
			if !known {
				seen[hash] = place{int32(c), int32(row)}
				continue
			}
			a, b := string(columns[first.column].BytesAt(int(first.row))), string(spelled)
			if a != b && !isCode(a) && !isCode(b) {
				pairs = append(pairs, [2]string{min(a, b), max(a, b)})
			}
		}
	}
	slices.SortFunc(pairs, func(x, y [2]string) int { return slices.Compare(x[:], y[:]) })
	return pairs
}

func changesWhenFolded(texts *value.Column) bool {
	var folded []byte
	for row := range texts.Len() {
		if folded = fold(folded[:0], texts.BytesAt(row)); !bytes.Equal(folded, texts.BytesAt(row)) {
			return true
		}
	}
	return false
}

// fold appends a text in lower case, with characters of the usual width, and one plain space between its words.
func fold(out, spelled []byte) []byte {
	if slices.ContainsFunc(spelled, func(c byte) bool { return c >= utf8.RuneSelf }) {
		spelled = bytes.ToLower(bytes.ReplaceAll(norm.NFKC.Bytes(spelled), []byte(zeroWidthSpace), nil))
	}
	for word := range bytes.FieldsSeq(spelled) {
		if len(out) > 0 {
			out = append(out, ' ')
		}
		for _, c := range word {
			if 'A' <= c && c <= 'Z' {
				c += 'a' - 'A'
			}
			out = append(out, c)
		}
	}
	return out
}

const (
	noBreakSpace   = "\u00a0"
	zeroWidthSpace = "\u200b"
)

var (
	codePattern = regexp.MustCompile(`^[A-Za-z0-9_+/=-]+$`)
	wordPattern = regexp.MustCompile(`^[^a-z]*$|^[^A-Z]*$|^([A-Z][a-z]{2,}|Mc|[^A-Za-z])+$`)
)

// isCode reports whether a text looks like a generated id, such as aB3x, in which letter case is meant to count.
func isCode(spelled string) bool {
	return codePattern.MatchString(spelled) && !wordPattern.MatchString(spelled)
}

// repairOf returns the functions that make the texts of each pair equal, as far as they can, and whether none of them helps.
func repairOf(pairs [][2]string) (repair func(*dsl.Expr) *dsl.Expr, hopeless bool) {
	replacing := func(old, with string) step {
		return step{
			apply: func(s string) string { return strings.ReplaceAll(s, old, with) },
			write: func(e *dsl.Expr) *dsl.Expr { return call(dsl.Replace, e, text(old), text(with)) },
		}
	}
	steps := []step{
		replacing(noBreakSpace, " "), replacing(zeroWidthSpace, ""), replacing("  ", " "),
		{strings.TrimSpace, func(e *dsl.Expr) *dsl.Expr { return call(dsl.Trim, e) }},
		{strings.ToLower, func(e *dsl.Expr) *dsl.Expr { return call(dsl.Lower, e) }},
	}
	unmended := func(steps []step) (count int) {
		for _, pair := range pairs {
			for _, s := range steps {
				pair = [2]string{s.apply(pair[0]), s.apply(pair[1])}
			}
			if pair[0] != pair[1] {
				count++
			}
		}
		return count
	}
	left := unmended(steps)
	for i := len(steps) - 1; i >= 0; i-- { // leave out whatever mends nothing
		if fewer := slices.Delete(slices.Clone(steps), i, i+1); unmended(fewer) == left {
			steps = fewer
		}
	}
	return func(e *dsl.Expr) *dsl.Expr {
		for _, s := range steps {
			e = s.write(e)
		}
		return e
	}, len(steps) == 0
}

// step is one function of a repair, in Go and in a query.
type step struct {
	apply func(string) string
	write func(*dsl.Expr) *dsl.Expr
}

// repaired returns a rule with a repair applied to whatever it reads from some origins, or nil if it reads none.
func (f *finder) repaired(written *dsl.Rule, origins []rule.Origin, repair func(*dsl.Expr) *dsl.Expr) *dsl.Rule {
	r := written.Clone()
	rebind := func(v **dsl.Expr) {
		raw := variable(freshName(r, "S"))
		r.Conditions = append(r.Conditions, call(dsl.Equal, *v, repair(raw)))
		*v = raw
	}
	f.eachColumn(r, func(_ *dsl.Atom, arg *dsl.Argument, o rule.Origin) {
		if arg.Value.Op != dsl.Variable {
			return
		}
		for _, c := range r.Conditions {
			if (c.Op == dsl.Each || c.Op == dsl.Element) && c.Args[1].Op == dsl.Split && c.Args[1].Args[0].Name == arg.Value.Name &&
				slices.ContainsFunc(origins, func(piece rule.Origin) bool {
					return piece.Separator != "" && piece.Table == o.Table && piece.Column == o.Column
				}) {
				rebind(&c.Args[0])
			}
		}
		if slices.Contains(origins, o) {
			rebind(&arg.Value)
		}
	})
	if len(r.Conditions) == len(written.Conditions) {
		return nil
	}
	return r
}
