package mistakes

import (
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/internal/rule"
	"graphgen/core/source"
)

// checkConnected finds an Edges rule in which nothing ties the source to the target, so that it links every pair.
func (f *finder) checkConnected(r *rule.Rule) {
	a, b := r.Ends()
	var ofSource, ofTarget rule.Body
	for _, part := range r.Body.Where(func(l *rule.Literal) bool { return !onlyDiffers(r, l) }).Components(nil) {
		switch mentioned := part.Mentions(); {
		case mentioned.Has(a) && mentioned.Has(b):
			return
		case mentioned.Has(a):
			ofSource = part
		case mentioned.Has(b):
			ofTarget = part
		}
	}
	// A constant picks one end, or the one group that both are in.
	if len(ofSource.Atoms()) == 0 || len(ofTarget.Atoms()) == 0 || slices.ContainsFunc(ofSource, isPinned) && slices.ContainsFunc(ofTarget, isPinned) {
		return
	}
	const problem = "nothing connects %s and %s, so every %[1]s is linked to every %[2]s. They need a variable in common"
	if corrected := f.joined(r.Source); corrected != nil {
		f.warn(r.Source, corrected, problem+":", a, b)
	} else {
		f.warn(r.Source, nil, problem+", as P is in Edges(A, B) :- Wrote(A, P), Wrote(B, P).", a, b)
	}
}

// onlyDiffers reports whether a literal is A != B, which leaves out nothing but the self-loops.
func onlyDiffers(r *rule.Rule, l *rule.Literal) bool {
	return r.ComparesEnds(l.Test) && l.Test.Op == dsl.NotEqual && len(l.Mentions) == 2
}

func isPinned(l *rule.Literal) bool {
	_, definition := l.Definition()
	return definition != nil && definition.Op == dsl.Constant
}

// joined returns a rule in which two variables that are used once, and bind the same column, are one. It may be nil.
func (f *finder) joined(r *dsl.Rule) (corrected []*dsl.Rule) {
	lone := map[rule.Origin]string{}
	f.eachColumn(r, func(_ *dsl.Atom, arg *dsl.Argument, o rule.Origin) {
		switch name := arg.Value.Name; {
		case corrected != nil || arg.Value.Op != dsl.Variable || uses(r, name) > 1:
		case lone[o] != "":
			corrected = renamed(r, name, lone[o])
		default:
			lone[o] = name
		}
	})
	return corrected
}

// checkOrderedEnds finds the A < B that SQL needs in order to list each pair once. Here it makes the graph directed.
func (f *finder) checkOrderedEnds() {
	ordersEnds := func(r *rule.Rule, l *rule.Literal) bool {
		return r.ComparesEnds(l.Test) && l.Test.Op.IsOrdering() && l.Test.Args[0].Op == dsl.Variable && l.Test.Args[1].Op == dsl.Variable
	}
	for _, written := range f.Named(dsl.EdgesName) {
		r := f.Unfolded(written)
		at := slices.IndexFunc(r.Body, func(l *rule.Literal) bool { return ordersEnds(r, l) })
		if at < 0 || !f.SymmetricWithout(ordersEnds) {
			continue
		}
		isIt := func(c *dsl.Expr) bool { return c.Pos == r.Body[at].Test.Pos }
		holder := f.Rules[slices.IndexFunc(f.Rules, func(r *dsl.Rule) bool { return slices.ContainsFunc(slices.Concat(r.Conditions, r.Having), isIt) })]
		f.warn(holder, edited(holder, func(r *dsl.Rule) { r.Conditions = slices.DeleteFunc(r.Conditions, isIt) }),
			"%s makes the graph directed, with each edge pointing one way only. If that is meant, pass %s. "+
				"An undirected graph has each pair once without it:", holder.Conditions[slices.IndexFunc(holder.Conditions, isIt)], fault.Term("Directed: true"))
		return
	}
}

// checkKindsOfID finds untyped ends that are the ids of two different tables, where some id is in both. The extractor
// warns of the same thing where Nodes rules name the tables.
func (f *finder) checkKindsOfID(r *rule.Rule) {
	a, b := r.Ends()
	if r.Source.Head[0].Type+r.Source.Head[1].Type != "" || len(f.Named(dsl.NodesName)) > 1 {
		return
	}
	source, sourceTable := f.entityOf(a)
	target, targetTable := f.entityOf(b)
	if sourceTable == "" || targetTable == "" || sourceTable == targetTable || source.Domain() != target.Domain() {
		return
	}
	if shared, found := f.probe.Common(f.Query, source, target); found {
		corrected := edited(r.Source, func(r *dsl.Rule) { r.Head[0].Type, r.Head[1].Type = sourceTable, targetTable })
		f.warn(r.Source, corrected, "%s is an id of %s and %s is an id of %s, and an id that both have, such as %s, is one node. "+
			"If they are different things, give the nodes types:", a, dsl.Spell(sourceTable), b, dsl.Spell(targetTable), rule.Excerpt(shared))
	}
}

// entityOf returns a column that a variable is read from, and the table whose ids that holds. The table is empty if the
// catalog does not say, or says several things.
func (f *finder) entityOf(v *rule.Variable) (column rule.Origin, table string) {
	for _, o := range v.Origins {
		switch found := f.tableOf(o); {
		case found == "":
		case table == "":
			column, table = o, found
		case table != found:
			return column, ""
		}
	}
	return column, table
}

// tableOf follows foreign keys from a column to the table whose primary key it is. Files declare no keys, so there a column
// called movieId holds the ids of a table called movie or movies.
func (f *finder) tableOf(o rule.Origin) string {
	if o.Separator != "" {
		return ""
	}
	table, column := o.Table.Table, o.Column
	for range 10 { // keys can refer to each other in a circle
		at := slices.IndexFunc(table.ForeignKeys, func(key source.ForeignKey) bool { return slices.Equal(key.Columns, []int{column}) })
		if at < 0 {
			break
		}
		key := table.ForeignKeys[at]
		parent := f.probe.Describe(source.Name{Schema: key.Schema, Name: key.Table})
		if parent == nil {
			return key.Table
		}
		table, column = parent, slices.IndexFunc(parent.Columns, func(c source.Column) bool { return c.Name == key.References[0] })
	}
	if table != o.Table.Table || len(table.Keys) > 0 && slices.Equal(table.Keys[0], []int{column}) {
		return table.Name
	}
	stem, isID := strings.CutSuffix(plainName(o.Name()), "id")
	for _, name := range f.Tables() {
		if plain := plainName(name.Name); isID && stem != "" && (plain == stem || plain == stem+"s") {
			return name.Name
		}
	}
	return ""
}
