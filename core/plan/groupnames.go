package plan

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/graph"
	"graphgen/core/internal/rule"
	"graphgen/core/source"
	"graphgen/core/value"
)

// nameProperties are what the columns of a name are called as properties, by how many there are.
var nameProperties = [][]string{nil, {"name"}, {"first_name", "last_name"}}

func greatestPart(i int) string { return fmt.Sprintf("greatest%d", i) }

// HasOneName reports whether all the rows of a key agree on its name, given the nodes of a [KeyPart]'s query for names. They
// may not where the key is only guessed, as in a table of teams that has a row for each season.
func HasOneName(keys *graph.Nodes, key uint32) bool {
	for _, parts := range nameProperties {
		for i, part := range parts {
			least, greatest := keys.Property(part), keys.Property(greatestPart(i))
			if least != nil && greatest != nil && value.Compare(least.At(int(key)), greatest.At(int(key))) != 0 {
				return false
			}
		}
	}
	return true
}

// nameColumns returns the positions of the columns that name a table's rows.
func nameColumns(t *source.Table) (positions []int) {
	var texts []string
	for _, c := range t.Columns {
		if c.Kind == value.Text || c.Kind == value.Null {
			texts = append(texts, c.Name)
		}
	}
	for _, name := range graph.NameColumns(texts, t.Name) {
		positions = append(positions, slices.IndexFunc(t.Columns, func(c source.Column) bool { return c.Name == name }))
	}
	return positions
}

// withNameColumns returns an atom that also binds the columns which name its rows, and their variables.
func withNameColumns(atom *rule.Literal) (_ *rule.Literal, names rule.Variables) {
	table := cmp.Or(atom.Relation.Numbers, atom.Relation)
	if table.Table == nil {
		return atom, nil
	}
	named := *atom
	named.Args = slices.Clone(atom.Args)
	for _, i := range nameColumns(table.Table) {
		column := &table.Columns[i]
		column.Read = true // numbered rows have only the columns that are read
		if named.Args[i] == nil {
			named.Args[i] = rule.Use(&rule.Variable{Domain: column.Domain})
		}
		names = append(names, named.Args[i].Variable)
	}
	named.Mentions = atom.Mentions.With(names...)
	return &named, names
}

// namesQuery returns a query whose nodes are the values of a variable with their names, or "" if no table names them.
// Declared keys are tried before the names of columns, which are all that files and data frames have.
func (p *planner) namesQuery(v *rule.Variable) string {
	for _, find := range []func(*source.Table, int) (*source.Table, string){p.declaredParent, p.likelyParent} {
		for _, origin := range v.Origins {
			parent, key := find(origin.Table.Table, origin.Column)
			if parent == nil {
				continue
			}
			columns := nameColumns(parent)
			if len(columns) > 0 && !slices.ContainsFunc(columns, func(i int) bool { return parent.Columns[i].Name == key }) {
				return writeNamesQuery(parent, key, columns)
			}
		}
	}
	return ""
}

func writeNamesQuery(t *source.Table, key string, columns []int) string {
	table := source.Quote(t.Name)
	if t.Schema != "" {
		table = source.Quote(t.Schema) + "." + table
	}
	head, bindings := "Key", dsl.Spell(key)+": Key"
	for i, column := range columns {
		head += fmt.Sprintf(", %s = min(Part%d), %s = max(Part%[2]d)", nameProperties[len(columns)][i], i, greatestPart(i))
		bindings += fmt.Sprintf(", %s: Part%d", dsl.Spell(t.Columns[column].Name), i)
	}
	return fmt.Sprintf("Nodes(%s) :- %s(%s).", head, table, bindings)
}

// declaredParent returns the table and the column that a column is declared to refer to, or its own if it is a key.
func (p *planner) declaredParent(t *source.Table, column int) (*source.Table, string) {
	for _, key := range t.ForeignKeys {
		if !slices.Equal(key.Columns, []int{column}) {
			continue
		}
		for _, name := range p.Tables() {
			if name.Schema == key.Schema && name.Name == key.Table {
				return p.probe.Describe(name), key.References[0]
			}
		}
	}
	if slices.ContainsFunc(t.Keys, func(key []int) bool { return slices.Equal(key, []int{column}) }) {
		return t, t.Columns[column].Name
	}
	return nil, ""
}

var (
	separators = regexp.MustCompile(`[^\pL\pN]`)
	keyEnding  = regexp.MustCompile(`(id|key|code)$`)
)

func plainName(name string) string { return strings.ToLower(separators.ReplaceAllString(name, "")) }

// likelyParent returns the table that a column is named after, and its key: film_id refers to the film_id or the id of
// film or films. A column that is just called id refers to its own table.
func (p *planner) likelyParent(t *source.Table, column int) (*source.Table, string) {
	own := plainName(t.Columns[column].Name)
	if own == "id" {
		return t, t.Columns[column].Name
	}
	noun := keyEnding.ReplaceAllString(own, "")
	spellings := []string{noun, noun + "s", noun + "es", strings.TrimSuffix(noun, "y") + "ies"}
	for _, name := range p.Tables() {
		if name.Schema != t.Schema || !slices.Contains(spellings, plainName(name.Name)) {
			continue
		}
		parent := p.probe.Describe(name)
		for _, wanted := range []string{own, noun + "id", "id"} {
			if i := slices.IndexFunc(parent.Columns, func(c source.Column) bool { return plainName(c.Name) == wanted }); i >= 0 {
				return parent, parent.Columns[i].Name
			}
		}
	}
	return nil, ""
}
