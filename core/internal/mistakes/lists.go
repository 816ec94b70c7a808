package mistakes

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"graphgen/core/value"
)

// Separator reports whether some cells of a column plainly hold several values each, by the rule that the warnings
// follow. The separator of JSON arrays is empty.
func Separator(cells *value.Column) (separator string, found bool) {
	separator, _, found = detectList(slices.Compact(textsOf(cells)))
	return separator, found
}

// detectList decides whether some distinct cells of a column plainly hold several values each. It returns their
// separator, which is empty for JSON arrays, and one such cell.
func detectList(cells []string) (separator, example string, found bool) {
	arrays := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool {
		return !strings.HasPrefix(cell, "[") || !strings.HasSuffix(cell, "]") || !json.Valid([]byte(cell)) && !strings.HasPrefix(cell, "['")
	})
	if 2*len(arrays) > len(cells) {
		return "", arrays[0], true
	}
	for _, candidate := range separators {
		if s := summarize(cells, candidate.text); s.isList(candidate.otherUse) {
			return candidate.text, s.example, true
		}
	}
	return "", "", false
}

// separators are in the order in which to try them: "Lee, K.; Wu, J." is a list of two.
var separators = []struct {
	text     string
	otherUse otherUse
}{{";", onlyInLists}, {"|", inRecords}, {" and ", inProse}, {",", inProse}}

// otherUse says where else a separator is common, and so how much more evidence it takes to show a list.
type otherUse uint8

const (
	onlyInLists otherUse = iota
	inRecords            // "CA|94110"
	inProse              // "Lee, Kim" and "Pride and Prejudice"
)

func isInProse(separator string) bool {
	return slices.Contains([]string{",", ".,", "and"}, strings.TrimSpace(separator))
}

var entity = regexp.MustCompile(`&#?\w+;`) // "AT&amp;T" has no separator

// divide returns the pieces of a cell, trimmed and without the empty ones.
func divide(cell, separator string) []string {
	if strings.Contains(cell, "&") {
		cell = entity.ReplaceAllString(cell, "&")
	}
	pieces := strings.Split(cell, separator)
	for i, piece := range pieces {
		pieces[i] = strings.TrimSpace(piece)
	}
	return slices.DeleteFunc(pieces, func(piece string) bool { return piece == "" })
}

// pieceCounts describes some cells as a separator divides them.
type pieceCounts struct {
	cells, divided int // all of them, and those with several pieces
	usual          int // those with the commonest number of pieces
	long           int // those with seven or more pieces, which is more than an address has
	mobile         int // those with a piece that starts one divided cell and ends another
	named          int // those whose pieces are all like full names, and whose last piece is rare, unlike a country
	wordy          int // those with a word such as "of" or "the", which titles have
	example        string
}

func summarize(cells []string, separator string) pieceCounts {
	s := pieceCounts{cells: len(cells)}
	byCount, firsts, lasts := map[int]int{}, map[string]bool{}, map[string]int{}
	var divided [][]string
	for _, cell := range cells {
		pieces := divide(cell, separator)
		byCount[len(pieces)]++
		s.usual = max(s.usual, byCount[len(pieces)])
		if len(pieces) < 2 || slices.ContainsFunc(pieces, isSentence) {
			continue
		}
		divided, s.example = append(divided, pieces), cmp.Or(s.example, cell)
		firsts[pieces[0]] = true
		lasts[pieces[len(pieces)-1]]++
	}
	for _, pieces := range divided {
		s.divided++
		if len(pieces) >= 7 {
			s.long++
		}
		if slices.ContainsFunc(pieces, func(piece string) bool { return firsts[piece] && lasts[piece] > 0 }) {
			s.mobile++
		}
		if lasts[pieces[len(pieces)-1]] <= 2 && allMatch(pieces, fullName) {
			s.named++
		}
		if slices.ContainsFunc(pieces, wordOfProse.MatchString) {
			s.wordy++
		}
	}
	return s
}

var fullName = regexp.MustCompile(`^\p{Lu}[\pL.'-]*( [\pL.'-]+){0,2} \p{Lu}[\pL.'-]+$`)

var wordOfProse = regexp.MustCompile(`(^| )(a|an|[Tt]he|of|in|on|for|to|with|from|and|or|is|are) `)

func allMatch(pieces []string, pattern *regexp.Regexp) bool {
	return !slices.ContainsFunc(pieces, func(piece string) bool { return !pattern.MatchString(piece) })
}

func isSentence(piece string) bool { return len(strings.Fields(piece)) > 25 }

// isList tells a list from a record such as "Austin, TX" or "CA|94110". A record has the same number of parts each time,
// and each part has its place. A list varies in length, and the same value turns up at both its ends.
func (s pieceCounts) isList(separator otherUse) bool {
	varies := 10*(s.cells-s.usual) >= s.cells
	mobile := s.mobile > 0 && 5*s.mobile >= s.divided
	switch {
	case s.divided == 0 || 10*s.divided < s.cells:
		return false
	case separator == inProse:
		return varies && (mobile || 4*s.long >= s.divided || s.named >= 3 && 3*s.named >= 2*s.divided)
	case !mobile && s.long == 0 && 3*s.wordy >= 2*s.divided: // "The cost of joins; a survey"
		return false
	default:
		return separator == onlyInLists || varies || mobile || s.long > 0
	}
}
