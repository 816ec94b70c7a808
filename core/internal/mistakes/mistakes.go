// Package mistakes finds what is legal in a query, but nearly always not what its author meant.
//
// A resolved query and a probe of its data come in, and warnings go out. No warning changes an answer. Each names its
// line, and shows the rule as it was probably meant. A false alarm costs trust, so a check that cannot tell stays silent.
package mistakes

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/rule"
	"graphgen/core/internal/sql"
	"graphgen/core/value"
)

// finder collects the warnings about one query.
type finder struct {
	*rule.Query
	probe    *sql.Probe
	warnings []string
	spelled  map[string]bool      // the sets of columns whose spellings have been compared
	reported map[rule.Origin]bool // the columns that some warning is about already
	memory   *Memory
	repairs  [][]*dsl.Rule // the corrected rules of each warning about spellings that has some
}

// Find returns the warnings about a query. directedByRules says that its graph is directed, and nobody asked for that.
func Find(q *rule.Query, probe *sql.Probe, directedByRules bool) []string {
	return find(q, probe, NewMemory(), directedByRules).warnings
}

// Repair returns the rules that make equal the spellings of one of a query's keys. There are none if the query gives no
// warning. It reports false if the query has a mistake of another kind, whose correction would change what it means.
func Repair(q *rule.Query, probe *sql.Probe, memory *Memory) (corrected []*dsl.Rule, ok bool) {
	f := find(q, probe, memory, false)
	if len(f.warnings) == 0 {
		return nil, true
	}
	if len(f.repairs) < len(f.warnings) {
		return nil, false
	}
	return f.repairs[0], true
}

func find(q *rule.Query, probe *sql.Probe, memory *Memory, directedByRules bool) *finder {
	f := &finder{Query: q, probe: probe, memory: memory, spelled: map[string]bool{}, reported: map[rule.Origin]bool{}}
	for _, written := range f.Statements() {
		f.checkPositions(written)
		f.checkBareWords(written)
		if !f.checkLetterCase(written) && written.Name == dsl.EdgesName {
			f.checkConnected(f.Unfolded(written))
		}
		if written.Name == dsl.EdgesName {
			f.checkWeightName(written)
			f.checkKindsOfID(f.Unfolded(written))
		}
		if written != f.Loop {
			f.checkMergedRows(f.Unfolded(written))
			f.checkMultipliedRows(written)
			f.checkMisfits(f.Unfolded(written))
		}
	}
	if directedByRules {
		f.checkOrderedEnds()
	}
	f.checkLoop()
	f.checkKeys()
	f.checkTextOrders()
	return f
}

// warn adds a warning about a rule, which ends with the corrected rules if there are any.
func (f *finder) warn(about *dsl.Rule, corrected []*dsl.Rule, format string, args ...any) {
	text := fmt.Sprintf("line %d: ", about.Line) + fmt.Sprintf(format, args...)
	for _, r := range corrected {
		text += "\n    " + r.String()
	}
	if !slices.Contains(f.warnings, text) {
		f.warnings = append(f.warnings, text)
	}
}

// edited returns a copy of a rule after a change, in the form that [finder.warn] takes.
func edited(r *dsl.Rule, change func(*dsl.Rule)) []*dsl.Rule {
	clone := r.Clone()
	change(clone)
	return []*dsl.Rule{clone}
}

// eachColumn calls visit for each argument of a rule's atoms that reads a table, with the column that it binds.
func (f *finder) eachColumn(r *dsl.Rule, visit func(atom *dsl.Atom, arg *dsl.Argument, column rule.Origin)) {
	for _, atom := range r.Atoms {
		if atom.Derived {
			continue
		}
		table := f.Relation(atom)
		for i, column := range f.ColumnsOf(atom, table) {
			visit(atom, &atom.Args[i], rule.Origin{Table: table, Column: column})
		}
	}
}

// uses counts how often a rule mentions a variable.
func uses(r *dsl.Rule, name string) (count int) {
	r.Walk(func(e *dsl.Expr) {
		if e.Op == dsl.Variable && e.Name == name {
			count++
		}
	})
	return count
}

func variable(name string) *dsl.Expr { return &dsl.Expr{Op: dsl.Variable, Name: name} }

func text(s string) *dsl.Expr { return &dsl.Expr{Op: dsl.Constant, Value: value.TextValue(s)} }

func call(op dsl.Op, args ...*dsl.Expr) *dsl.Expr { return &dsl.Expr{Op: op, Args: args} }

// freshName returns a variable's name that starts with stem, and that the rule has in no letter case.
func freshName(r *dsl.Rule, stem string) string {
	name := stem
	for n := 2; slices.ContainsFunc(r.Variables(), func(taken string) bool { return strings.EqualFold(taken, name) }); n++ {
		name = fmt.Sprint(stem, n)
	}
	return name
}
