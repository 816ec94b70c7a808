package graph

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"graphgen/core/value"
)

// This file holds the one rule for what a row or a node is called. Columns are compared without their letter case and
// separators, and without the table's own name in front, so FirstName, first_name and actor_first_name are alike.
var (
	wholeNames  = []string{"name", "fullname", "namefull", "displayname"}
	givenNames  = []string{"firstname", "namefirst", "givenname", "namegiven", "forename", "fname"}
	familyNames = []string{"lastname", "namelast", "familyname", "namefamily", "surname", "lname"}
	titles      = []string{"title", "primarytitle", "originaltitle", "headline"}
	lastResorts = []string{"label", "username", "screenname", "nickname", "login", "handle"}

	// A column such as ship_name or middle_name ends in "name", but names something else than its row.
	otherNames = []string{"middlename", "maidenname", "contactname", "shipname", "shippingname", "billingname"}
)

// NameColumns returns the columns that people would call a row by: one, such as title or company_name, or a given and a
// family name, or none. The columns are those that hold text. The noun says what a row is, and may be empty.
func NameColumns(columns []string, noun string) []string {
	var chosen []string
	if choices := nameChoices(columns, noun); len(choices) > 0 {
		for _, i := range choices[0] {
			chosen = append(chosen, columns[i])
		}
	}
	return chosen
}

// nameChoices returns every way to name a row, the best first. A way is the positions of one or two columns.
func nameChoices(columns []string, noun string) (choices [][]int) {
	plain := make([]string, len(columns))
	for i, column := range columns {
		plain[i] = withoutNoun(lettersAndDigits(column), lettersAndDigits(noun))
	}
	first := func(words []string) int {
		for _, word := range words {
			if i := slices.Index(plain, word); i >= 0 {
				return i
			}
		}
		return -1
	}
	offer := func(positions ...int) {
		isKnown := slices.ContainsFunc(choices, func(known []int) bool { return slices.Equal(known, positions) })
		if !isKnown && !slices.Contains(positions, -1) {
			choices = append(choices, positions)
		}
	}
	given, family := first(givenNames), first(familyNames)
	if given < 0 {
		offer(first(wholeNames[1:]))
		offer(first(wholeNames[:1]), family) // as in the columns name and surname
	}
	offer(first(wholeNames))
	offer(given, family)
	// Nothing in the words tells a film's title and director_name from an employee_name and a job title, but a table
	// nearly always lists its own name first.
	lesser := slices.Concat(givenNames, familyNames, lastResorts, otherNames)
	for i, word := range plain {
		if prefix, isGiven := strings.CutSuffix(word, "firstname"); isGiven { // as in c_first_name and c_last_name
			offer(i, slices.Index(plain, prefix+"lastname"))
		} else if prefix, isFamily := strings.CutSuffix(word, "lastname"); isFamily {
			offer(slices.Index(plain, prefix+"firstname"), i)
		} else if slices.Contains(titles, word) || strings.HasSuffix(word, "name") && !slices.Contains(lesser, word) {
			offer(i)
		}
	}
	for _, word := range slices.Concat(lastResorts, familyNames, givenNames) {
		offer(slices.Index(plain, word))
	}
	return choices
}

func lettersAndDigits(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// withoutNoun takes a table's name off the front of a column that may be a name, whether or not the table's is a plural.
func withoutNoun(column, noun string) string {
	singulars := []string{noun, strings.TrimSuffix(noun, "s"), strings.TrimSuffix(noun, "es"), strings.TrimSuffix(noun, "ies") + "y"}
	known := slices.Concat(wholeNames, givenNames, familyNames, titles, lastResorts[:1])
	for _, singular := range singulars {
		rest, found := strings.CutPrefix(column, singular)
		if found && slices.Contains(known, rest) && !slices.Contains(lastResorts, column) {
			return rest
		}
	}
	return column
}

// Names gives the nodes of a table their names, by the rule of [NameColumns].
type Names struct {
	nodes   *Nodes
	part    *Nodes                       // set if the nodes that are asked for are the rows of this part of the table
	choices map[string][][]*value.Column // by node type
}

// NamedIDs is [Nodes.IDs] for a table whose [Nodes.Names] are still those of t. It copies no property.
func (t *Nodes) NamedIDs(nodes []uint32) *Nodes {
	part := t.IDs(nodes)
	part.namedBy = t
	return part
}

// Names finds the properties that name the nodes. Nodes that come from different tables may be named by different
// properties. A lesser property is used only if no node has both it and a better one, so a track without a title is not
// called by its composer_name. That takes one pass over the nodes if some lack the best property, and otherwise none.
func (t *Nodes) Names() Names {
	if t.namedBy != nil {
		names := t.namedBy.Names()
		names.part = t
		return names
	}
	var texts []string
	for _, p := range t.Properties {
		if kind := p.Values.Kind(); kind == value.Text || kind == value.Mixed {
			texts = append(texts, p.Name)
		}
	}
	names := Names{nodes: t, choices: map[string][][]*value.Column{}}
	types := t.Types
	if len(types) == 0 {
		types = []NodeType{{End: t.Len()}}
	}
	start := 0
	for _, typ := range types {
		var kept [][]*value.Column
		for _, positions := range nameChoices(texts, typ.Name) {
			var choice []*value.Column
			for _, i := range positions {
				choice = append(choice, t.Property(texts[i]))
			}
			if namesOnlyOthers(choice, slices.Concat(kept...), start, typ.End) {
				kept = append(kept, choice)
			}
		}
		if len(kept) > 0 {
			names.choices[typ.Name] = kept
		}
		start = typ.End
	}
	return names
}

// namesOnlyOthers reports whether some columns have a value in the given rows, and none in a row that the better ones name.
func namesOnlyOthers(columns, better []*value.Column, start, end int) (found bool) {
	for row := start; row < end; row++ {
		hasValue := func(c *value.Column) bool { return c.KindAt(row) != value.Null }
		if !slices.ContainsFunc(columns, hasValue) {
			continue
		}
		if len(better) == 0 {
			return true
		}
		if slices.ContainsFunc(better, hasValue) {
			return false
		}
		found = true
	}
	return found
}

// Any reports whether some property names the nodes.
func (n Names) Any() bool { return len(n.choices) > 0 }

// Of returns the name of node v, which is empty if it has none.
func (n Names) Of(v uint32) (name string) {
	if n.part != nil {
		v, _ = n.nodes.Index(n.part.ID(v))
	}
	for _, choice := range n.choices[n.nodes.TypeOf(v)] {
		var parts []string
		for _, column := range choice {
			if part := strings.TrimSpace(column.At(int(v)).String()); part != "" {
				parts = append(parts, part)
			}
		}
		name = cmp.Or(name, strings.Join(parts, " "))
	}
	return name
}
