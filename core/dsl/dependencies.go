package dsl

import (
	"slices"
	"strings"
)

// The limits keep planning instant, and the SQL within what every database accepts.
const (
	maxBytes    = 100_000
	maxDepth    = 64   // of an expression
	maxRules    = 200  // in a query
	maxLiterals = 200  // atoms and conditions in a rule
	maxNesting  = 20   // of helper rules within helper rules
	maxUnfolded = 1000 // atoms and conditions in all the rules of a name, with their helpers written out
)

// extent is how large the rules of one name are once their helpers are written out.
type extent struct{ literals, nesting int }

// dependencies follows the uses of one rule by another.
type dependencies struct {
	*Program
	extents map[string]extent
	path    []string
}

// resolveAtoms marks the atoms that name rules. A name in quotes or with a schema is always a table's.
func resolveAtoms(p *Program, rule *Rule) {
	for _, atom := range slices.Concat(rule.Atoms, rule.Negated) {
		if atom.Quoted || atom.Schema != "" {
			continue
		}
		atom.Derived = len(p.Named(atom.Name)) > 0
		if atom.Name == EdgesName {
			p.Refuse(atom.Pos, "Edges cannot be used in a body: recursion is not supported. Put what the rules share "+
				`in a helper rule, or write "Edges" in double quotes for a table of that name.`)
		}
		if atom.Type != "" && !atom.Derived {
			p.Refuse(atom.Pos, "there is no Nodes:%s rule.", atom.Type)
		}
	}
}

// measure refuses recursion, and helpers that multiply out to too much. It records every name that the rules reach.
func (d *dependencies) measure(rules []*Rule) extent {
	name := rules[0].Name
	if known, ok := d.extents[name]; ok {
		return known
	}
	d.path = append(d.path, name)
	var total extent
	for _, rule := range rules {
		total.literals += len(rule.Conditions) + len(rule.Atoms) + len(rule.Negated)
		for _, atom := range slices.Concat(rule.Atoms, rule.Negated) {
			if !atom.Derived {
				continue
			}
			if start := slices.Index(d.path, atom.Name); start >= 0 {
				d.Refuse(atom.Pos, "%s depends on itself (%s -> %[1]s), and recursion is not supported. For a table of "+
					`that name, write "%[1]s" in double quotes.`, atom.Name, strings.Join(d.path[start:], " -> "))
			}
			used := d.measure(d.Named(atom.Name))
			total = extent{total.literals + used.literals, max(total.nesting, used.nesting+1)}
		}
		if total.literals > maxUnfolded {
			d.Refuse(rule.Pos, "with its helper rules written out, %s has over %d atoms and conditions, which is the limit.",
				name, maxUnfolded)
		}
		if total.nesting > maxNesting {
			d.Refuse(rule.Pos, "helper rules are nested too deeply here: the limit is %d levels.", maxNesting)
		}
	}
	d.path = d.path[:len(d.path)-1]
	d.extents[name] = total
	return total
}
