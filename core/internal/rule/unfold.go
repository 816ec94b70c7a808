package rule

import (
	"slices"

	"graphgen/core/dsl"
)

const (
	maxAtoms        = 60 // in one rule; SQLite joins at most 64 tables
	maxAlternatives = 64 // that one rule may become when the unions in it are multiplied out
)

// unfolder writes out the helpers of one rule, so that the joins inside them can be postponed too.
type unfolder struct {
	*Query
	body   Body
	loop   *Literal
	atoms  int
	inline bool

	// A union is either read as a view, or multiplied out: then each unfolding takes one branch of it.
	multiplies func(union *Relation) bool
	choices    []choice
	chosen     int
}

// choice is which branch of a union an unfolding takes, and how many the union has. The choices of a rule are counted up like
// the digits of a number, so that every combination comes once.
type choice struct{ branch, of int }

// scope holds the variables of one rule as written.
type scope map[string]*Variable

// unfold is [Query.Unfolded] with variables of its own.
func (q *Query) unfold(source *dsl.Rule) *Rule {
	return q.Alternatives(source, func(*Relation) bool { return false })[0]
}

// Alternatives returns rules whose union is the given one, with one for each choice of branches in the unions that
// multiplies accepts. The rule must not aggregate unless there are none.
func (q *Query) Alternatives(source *dsl.Rule, multiplies func(*Relation) bool) []*Rule {
	var rules []*Rule
	var choices []choice
	for {
		u := &unfolder{Query: q, inline: true, multiplies: multiplies, choices: choices}
		r := u.rule(source)
		if u.atoms > maxAtoms {
			return []*Rule{(&unfolder{Query: q}).rule(source)}
		}
		rules, choices = append(rules, r), u.choices
		for len(choices) > 0 && choices[len(choices)-1].branch == choices[len(choices)-1].of-1 {
			choices = choices[:len(choices)-1]
		}
		if len(choices) == 0 {
			return rules
		}
		if len(rules) == maxAlternatives {
			return []*Rule{q.unfold(source)}
		}
		choices[len(choices)-1].branch++
	}
}

func (u *unfolder) choose(branches int) int {
	if u.chosen == len(u.choices) {
		u.choices = append(u.choices, choice{of: branches})
	}
	u.chosen++
	return u.choices[u.chosen-1].branch
}

func (u *unfolder) rule(source *dsl.Rule) *Rule {
	if len(source.Atoms) > maxAtoms {
		u.Refuse(source.Atoms[maxAtoms].Pos, "this rule joins too many tables: the limit is %d.", maxAtoms)
	}
	r, s := &Rule{Source: source}, u.addBody(source)
	for _, f := range source.Head {
		value := u.term(f.Value, s)
		if !f.Value.HasAggregate() {
			value = Use(u.variableFor(value))
		}
		if len(r.Head) < source.IDs() { // NULL is no id
			u.require(&Term{Op: dsl.NotNull, Args: []*Term{value}})
		}
		r.Head = append(r.Head, value)
	}
	for _, condition := range source.Having {
		r.Having = append(r.Having, u.term(condition, s))
	}
	for _, aggregate := range r.Aggregates() {
		for i, arg := range aggregate.Args {
			aggregate.Args[i] = Use(u.variableFor(arg))
		}
	}
	u.resolve(r)
	for _, name := range source.Variables() {
		r.Named = r.Named.With(s[name].root())
	}
	u.inferDomains(r)
	u.checkHead(r)
	return r
}

// resolve replaces every variable by the one that it was merged into.
func (u *unfolder) resolve(r *Rule) {
	toRoots := func(terms ...*Term) {
		for _, t := range terms {
			if t != nil {
				t.walk(func(part *Term) { part.Variable = part.Variable.root() })
			}
		}
	}
	toRoots(slices.Concat(r.Head, r.Having)...)
	for _, l := range u.body {
		terms := append(slices.Clip(l.Args), l.Test)
		toRoots(terms...)
		l.Mentions = VariablesIn(terms...)
	}
	r.Body = u.body
	if u.loop != nil {
		r.Graph = u.loop.Args[len(u.loop.Args)-1].Variable
	}
}

func (v *Variable) root() *Variable {
	for v != nil && v.merged != nil {
		v = v.merged
	}
	return v
}

// merge makes two variables one. The first gives its name.
func (u *unfolder) merge(a, b *Variable) {
	a, b = a.root(), b.root()
	if a == b {
		u.require(&Term{Op: dsl.NotNull, Args: []*Term{Use(a)}})
		return
	}
	b.merged, a.Looped = a, a.Looped || b.Looped
	if a.Name == "" {
		a.Name = b.Name
	}
}

func (u *unfolder) require(test *Term) { u.body = append(u.body, &Literal{Pos: test.Pos, Test: test}) }

// variableFor returns a variable that has the value of t.
func (u *unfolder) variableFor(t *Term) *Variable {
	if t.Op == dsl.Variable {
		return t.Variable
	}
	v := &Variable{}
	u.require(&Term{Pos: t.Pos, Op: dsl.Equal, Args: []*Term{Use(v), t}})
	return v
}

// addBody adds the body of a rule with fresh variables, and returns them.
func (u *unfolder) addBody(source *dsl.Rule) scope {
	s := scope{}
	for _, name := range source.Captures {
		at := slices.IndexFunc(u.Loop.Head, func(f dsl.Field) bool { return f.Name == name })
		s[name] = u.loopAtom().Args[at].Variable
	}
	for _, atom := range source.Atoms {
		u.addAtom(atom, s)
	}
	for _, atom := range source.Negated {
		u.addNegation(atom, s)
	}
	for _, condition := range source.Conditions {
		u.addCondition(u.term(condition, s))
	}
	return s
}

// loopAtom returns the atom that ranges over the bindings of the For statement, and adds it on first use.
func (u *unfolder) loopAtom() *Literal {
	if u.loop == nil {
		u.loop = &Literal{Pos: u.Loop.Pos, Relation: u.LoopRelation()}
		for _, c := range u.loop.Relation.Columns {
			u.loop.Args = append(u.loop.Args, Use(&Variable{Name: c.Name, Looped: true}))
		}
		u.body = append(u.body, u.loop)
	}
	return u.loop
}

func (u *unfolder) addAtom(atom *dsl.Atom, s scope) {
	rel := u.Relation(atom)
	args := make([]*Term, len(rel.Columns))
	for i, at := range u.ColumnsOf(atom, rel) {
		if value := atom.Args[i].Value; value.Op != dsl.Wildcard {
			v := u.variableFor(u.term(value, s))
			if args[at] != nil {
				u.merge(args[at].Variable, v)
			}
			args[at] = &Term{Pos: value.Pos, Op: dsl.Variable, Variable: v}
		}
	}
	if atom.Row != nil {
		rel = rel.withRowNumbers()
		args = append(args, u.term(atom.Row, s))
	}
	if branch := u.branchToInline(rel); branch != nil {
		u.addHelper(branch, args)
		return
	}
	u.atoms++
	u.addLiteral(&Literal{Pos: atom.Pos, Relation: rel, Args: args})
}

func (u *unfolder) addLiteral(l *Literal) {
	if l.Relation.Looped {
		loop := u.loopAtom().Args
		l.Args[len(l.Args)-1] = Use(loop[len(loop)-1].Variable)
	}
	u.body = append(u.body, l)
}

func (u *unfolder) branchToInline(rel *Relation) *dsl.Rule {
	switch {
	case !u.inline || rel.Table != nil || slices.ContainsFunc(rel.Rules, func(r *Rule) bool { return r.Source.Aggregates() }):
		return nil
	case u.countsRows && rel.Name == dsl.NodesName: // a node is there once, however many rows give it
		return nil
	case len(rel.Rules) == 1:
		return rel.Rules[0].Source
	case u.multiplies(rel):
		return rel.Rules[u.choose(len(rel.Rules))].Source
	default:
		return nil
	}
}

func (u *unfolder) addHelper(helper *dsl.Rule, args []*Term) {
	s := u.addBody(helper)
	for i, f := range helper.Head[:min(len(args), len(helper.Head))] {
		if i < helper.IDs() {
			u.require(&Term{Op: dsl.NotNull, Args: []*Term{u.term(f.Value, s)}})
		}
		if args[i] != nil {
			u.merge(args[i].Variable, u.variableFor(u.term(f.Value, s)))
		}
	}
}

func (u *unfolder) addNegation(atom *dsl.Atom, s scope) {
	rel := u.Relation(atom)
	args := make([]*Term, len(rel.Columns))
	for i, at := range u.ColumnsOf(atom, rel) {
		if value := atom.Args[i].Value; value.Op != dsl.Wildcard {
			if args[at] != nil {
				u.Refuse(atom.Args[i].Pos, "the column %s is given twice.", rel.Columns[at].Name)
			}
			args[at] = u.term(value, s)
		}
	}
	if atom.Row != nil {
		rel = rel.withRowNumbers()
		args = append(args, u.term(atom.Row, s))
	}
	u.addLiteral(&Literal{Pos: atom.Pos, Relation: rel, Negated: true, Args: args})
}

// addCondition turns an equality into a shared variable, which makes it a join that can be postponed.
func (u *unfolder) addCondition(test *Term) {
	if test.Op == dsl.Each || test.Op == dsl.Element {
		test.Args[0] = Use(u.variableFor(test.Args[0]))
	}
	if test.Op != dsl.Equal {
		u.require(test)
		return
	}
	left, right := test.Args[0], test.Args[1]
	if len(VariablesIn(left))+len(VariablesIn(right)) == 0 {
		u.require(test)
		return
	}
	u.merge(u.variableFor(left), u.variableFor(right))
}
