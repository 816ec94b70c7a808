package rule

import (
	"context"
	"math"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/internal/dialect"
	"graphgen/core/source"
	"graphgen/core/value"
)

// tables holds the tables of one query.
type tables struct {
	*Query
	names []source.Name
	found map[source.Name]*Relation
}

// newTables describes all the tables in one request, which costs a server little more than describing one.
func newTables(ctx context.Context, q *Query, catalog source.Catalog) *tables {
	names, err := catalog.Names(ctx)
	if err != nil {
		dsl.Abandon(err)
	}
	t := &tables{Query: q, names: names, found: map[source.Name]*Relation{}}
	var wanted []source.Name
	for _, rule := range q.Statements() {
		for _, atom := range slices.Concat(rule.Atoms, rule.Negated) {
			if atom.Derived {
				continue
			}
			if name := t.resolve(atom); !slices.Contains(wanted, name) {
				wanted = append(wanted, name)
			}
		}
	}
	if holder, ok := catalog.(source.Holder); ok {
		if err := holder.Hold(ctx, wanted...); err != nil {
			dsl.Abandon(err)
		}
	}
	described, err := catalog.Describe(ctx, wanted...)
	if err != nil {
		dsl.Abandon(err)
	}
	for i, name := range wanted {
		if why := described[i].Unreadable; why != "" {
			dsl.Abandon(fault.New(fault.Source, "%s cannot be read. %s", dsl.Spell(name.Name), why))
		}
		t.found[name] = relationOf(described[i], t.Dialect)
	}
	return t
}

func (t *tables) find(atom *dsl.Atom) *Relation { return t.found[t.resolve(atom)] }

func (t *tables) resolve(atom *dsl.Atom) source.Name {
	schema := ""
	if atom.Schema != "" {
		var schemas []string
		for _, name := range t.names {
			if name.Schema != "" && !slices.Contains(schemas, name.Schema) {
				schemas = append(schemas, name.Schema)
			}
		}
		schema = schemas[t.choose(atom.Pos, atom.Schema, schemas, "there is no schema", "schemas")]
	}
	var candidates []source.Name
	var names, elsewhere []string
	for _, name := range t.names {
		if schema == "" && name.Visible || schema != "" && name.Schema == schema {
			candidates, names = append(candidates, name), append(names, name.Name)
		} else if strings.EqualFold(name.Name, atom.Name) {
			elsewhere = append(elsewhere, dsl.Spell(name.Schema)+"."+dsl.Spell(name.Name))
		}
	}
	if len(matching(atom.Name, names)) == 0 {
		if len(elsewhere) > 0 {
			t.Refuse(atom.Pos, "there is no table %s in this schema. Did you mean %s?", dsl.Spell(atom.Name), strings.Join(elsewhere, " or "))
		}
		for _, rule := range t.Rules {
			if rule.IDs() == 0 && !slices.Contains(names, rule.Name) {
				names = append(names, rule.Name)
			}
		}
		t.Refuse(atom.Pos, "there is no table %s.%s", dsl.Spell(atom.Name), hint(atom.Name, "tables", names))
	}
	return candidates[t.choose(atom.Pos, atom.Name, names, "there is no table", "tables")]
}

// matching returns the positions of the candidates that are exactly name, or failing that differ from it only in case.
func matching(name string, candidates []string) (found []int) {
	if at := slices.Index(candidates, name); at >= 0 {
		return []int{at}
	}
	for i, candidate := range candidates {
		if strings.EqualFold(candidate, name) {
			found = append(found, i)
		}
	}
	return found
}

// choose returns the position of the one candidate that a name means.
func (q *Query) choose(pos dsl.Pos, name string, candidates []string, missing, what string) int {
	found := matching(name, candidates)
	if len(found) == 0 {
		q.Refuse(pos, "%s %s.%s", missing, dsl.Spell(name), hint(name, what, candidates))
	}
	if len(found) > 1 {
		q.Refuse(pos, "%s could mean %s or %s. Write it in exactly the case of one.", dsl.Spell(name), dsl.Spell(candidates[found[0]]), dsl.Spell(candidates[found[1]]))
	}
	return found[0]
}

func hint(name, what string, candidates []string) string {
	spelled := make([]string, len(candidates))
	for i, candidate := range candidates {
		spelled[i] = dsl.Spell(candidate)
	}
	return dsl.Hint(name, what, spelled)
}

func relationOf(t *source.Table, d dialect.Dialect) *Relation {
	rel := &Relation{Name: dsl.Spell(t.Name), Table: t, Keys: t.Keys, Rows: float64(t.Rows)}
	if t.Rows <= 0 { // a table that was empty when it was analysed is the likeliest to have grown
		rel.Rows = math.Inf(1)
	}
	for _, c := range t.Columns {
		rel.Columns = append(rel.Columns, Column{Name: c.Name, Domain: d.DomainOf(c), NotNull: c.NotNull})
	}
	return rel
}

// withRowNumbers returns a table with one more column, which tells its rows apart.
func (rel *Relation) withRowNumbers() *Relation {
	if rel.numbered == nil {
		row := dialect.Domain{Kind: value.Int, Unit: dialect.Row, Name: "a row of " + strings.TrimPrefix(rel.Table.Schema+"."+rel.Name, ".")}
		numbered := *rel
		numbered.Numbers = rel
		numbered.Columns = append(slices.Clone(rel.Columns), Column{Name: "row", Domain: row, NotNull: true})
		numbered.Keys = append(slices.Clip(rel.Keys), []int{len(rel.Columns)})
		rel.numbered = &numbered
	}
	return rel.numbered
}

// WithRow returns an atom of a table in a form that binds a variable to the row, and that variable.
func (l *Literal) WithRow() (*Literal, *Variable) {
	if l.Relation.Numbers != nil {
		return l, l.Args[len(l.Args)-1].Variable
	}
	rel := l.Relation.withRowNumbers()
	row := &Variable{Name: "the row", Domain: rel.Columns[len(rel.Columns)-1].Domain}
	return &Literal{Pos: l.Pos, Relation: rel, Args: append(slices.Clip(l.Args), Use(row)), Mentions: l.Mentions.With(row)}, row
}
