package mistakes

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"graphgen/core/dsl"
)

// listForm says how to take a column's cells apart so that each piece is one value. PubMed's "Lee K, Wu J; Some Group."
// needs all three of its fields.
type listForm struct {
	separator string
	second    string // another separator that some cells have, or empty
	mark      string // what ends the cells but is no part of their last values, or empty
}

// splitVerdict is what is wrong with splitting a column at some separator. It is zero if nothing plainly is.
type splitVerdict struct {
	form   listForm
	list   string // a piece that still holds several values, or empty
	marked string // a piece that ends with the form's mark and also occurs without it, or empty
}

// judgeSplit looks at the pieces that a separator makes of some distinct cells.
func judgeSplit(cells []string, separator string) splitVerdict {
	v := splitVerdict{form: listForm{separator: separator}}
	outer := separator
	if isInProse(separator) {
		outer = ";"
	}
	if inner, example, found := innerList(piecesOf(cells, outer)); found {
		v.form.separator, v.list = inner, example
		if firstDivided(cells, outer) != "" {
			v.form.second = outer
		}
		if strings.TrimSpace(inner) == strings.TrimSpace(separator) {
			v.list = firstDivided(piecesOf(cells, inner), outer)
		}
	}
	v.form.mark, v.marked = closingMark(cells, v.form.separator)
	if v.list == "" && v.marked == "" {
		return splitVerdict{}
	}
	return v
}

// firstDivided returns the first of some texts that has several pieces, or the empty text.
func firstDivided(texts []string, separator string) string {
	for _, whole := range texts {
		if len(divide(whole, separator)) > 1 {
			return whole
		}
	}
	return ""
}

// piecesOf returns the distinct pieces of some cells, in order.
func piecesOf(cells []string, separator string) (pieces []string) {
	for _, cell := range cells {
		pieces = append(pieces, divide(cell, separator)...)
	}
	slices.Sort(pieces)
	return slices.Compact(pieces)
}

// innerList decides whether some distinct pieces are lists themselves, with a separator that prose has too. It asks for
// more than [detectList] does, since whoever splits at ";" often does so because the values have commas: "Lee, Kim",
// an address, a citation. The separator ".," is that of "Lee, K., Wu, J.".
func innerList(pieces []string) (separator, example string, found bool) {
	for _, separator := range []string{" and ", ",", ".,"} {
		var lists [][]string
		example = ""
		for _, piece := range pieces {
			if parts := divide(strings.TrimSuffix(piece, "."), separator); len(parts) > 1 {
				lists, example = append(lists, parts), cmp.Or(example, piece)
			}
		}
		if len(lists) > 0 && 4*len(lists) >= len(pieces) && (areBylines(lists) || areUnordered(lists)) {
			return separator, example, true
		}
	}
	return "", "", false
}

var nameWithInitials = regexp.MustCompile(`^\pL[\pL\pN'’ .-]*\p{Ll}\pN*,? (\p{Lu}[. -]*){1,3}( ?(Jr|Sr|\d(st|nd|rd|th))\.?)?$`)

// areBylines reports whether most lists have nothing but names such as "Lee K" or "Lee, K.J.". Full names count only
// from three on, since two may be the halves of "Ruiz Soto, Ana Maria", and not where the last recurs as a country does.
func areBylines(lists [][]string) bool {
	lasts := map[string]int{}
	for _, parts := range lists {
		lasts[parts[len(parts)-1]]++
	}
	withInitials, inFull := 0, 0
	for _, parts := range lists {
		if allMatch(parts, nameWithInitials) {
			withInitials++
		} else if len(parts) >= 3 && lasts[parts[len(parts)-1]] <= 2 && allMatch(parts, fullName) {
			inFull++
		}
	}
	return withInitials >= 2 && 3*withInitials >= 2*len(lists) || inFull >= 3 && 2*inFull >= len(lists)
}

// areUnordered reports whether the parts have no places of their own, as those of an address do: many lists of three or
// more start with what ends another, and end with what starts another.
func areUnordered(lists [][]string) bool {
	firsts, lasts := map[string]bool{}, map[string]bool{}
	for _, parts := range lists {
		firsts[parts[0]], lasts[parts[len(parts)-1]] = true, true
	}
	unordered := 0
	for _, parts := range lists {
		if len(parts) >= 3 && lasts[parts[0]] && firsts[parts[len(parts)-1]] {
			unordered++
		}
	}
	return unordered >= 2 && 5*unordered >= len(lists)
}

// closingMark returns the punctuation that ends most cells, but few of the pieces before their last. If a last piece
// occurs elsewhere without the mark, it returns that too.
func closingMark(cells []string, separator string) (mark, example string) {
	for _, mark := range []string{".", ";", ",", "|"} {
		var closed []string // the last pieces that end with the mark
		earlier, earlierWithMark := map[string]bool{}, 0
		for _, cell := range cells {
			pieces := divide(cell, separator)
			for i, piece := range pieces {
				hasMark := strings.HasSuffix(piece, mark)
				switch {
				case i == len(pieces)-1 && hasMark:
					closed = append(closed, piece)
				case i < len(pieces)-1 && !earlier[piece]:
					earlier[piece] = true
					if hasMark {
						earlierWithMark++
					}
				}
			}
		}
		if 2*len(closed) <= len(cells) || 5*earlierWithMark >= len(earlier) {
			continue
		}
		if at := slices.IndexFunc(closed, func(piece string) bool { return earlier[strings.TrimSuffix(piece, mark)] }); at >= 0 {
			example = closed[at]
		}
		return mark, example
	}
	return "", ""
}

// split returns the expression that gives the values of a cell.
func (form listForm) split(cell *dsl.Expr) *dsl.Expr {
	if form.second != "" {
		cell = call(dsl.Replace, cell, text(form.second), text(form.separator))
	}
	if form.mark != "" { // only before a separator, so that "St. John" keeps its full stop
		cell = call(dsl.Replace, call(dsl.Concat, cell, text(form.separator)), text(form.mark+form.separator), text(form.separator))
	}
	return call(dsl.Split, cell, text(form.separator))
}
