package dsl

import (
	"slices"
	"strings"
)

// check refuses a program that has no meaning, and fills in what follows from the program as a whole.
func check(p *Program) {
	if len(p.Rules) > maxRules {
		p.Refuse(p.Rules[maxRules].Pos, "the query has too many rules: the limit is %d.", maxRules)
	}
	checkPurpose(p)
	for _, rule := range p.Rules {
		resolveAtoms(p, rule)
	}
	d := &dependencies{Program: p, extents: map[string]extent{}}
	loopVariables := checkLoop(d)
	for _, rule := range p.Rules {
		// The rules that the For statement uses come before the loop, so its variables mean nothing to them.
		if _, usedByLoop := d.extents[rule.Name]; !usedByLoop {
			rule.Captures = captured(rule, loopVariables)
		}
	}
	for _, rule := range p.Rules {
		d.measure(p.Named(rule.Name))
		checkHead(p, rule)
		checkBody(p, rule)
	}
	checkNodeTypes(p)
}

func checkPurpose(p *Program) {
	for _, name := range []string{EdgesName, NodesName} {
		if len(p.Named(name)) > 0 {
			continue
		}
		for _, rule := range p.Rules {
			misspelt := strings.EqualFold(rule.Name, name) || strings.EqualFold(rule.Name+"s", name)
			if misspelt && !isUsed(p, rule.Name) {
				p.Refuse(rule.Pos, "nothing uses the helper rule %s. Did you mean %s?", rule.Name, name)
			}
		}
	}
	if len(p.Named(EdgesName))+len(p.Named(NodesName)) == 0 {
		p.Refuse(Pos{Line: 1, Column: 1}, "the query has no Edges rule. Write one, such as Edges(A, B) :- Table(A, P), Table(B, P).")
	}
}

func isUsed(p *Program, name string) bool {
	uses := func(r *Rule) bool {
		return r != nil && slices.ContainsFunc(slices.Concat(r.Atoms, r.Negated), func(a *Atom) bool { return a.Name == name })
	}
	return uses(p.Loop) || slices.ContainsFunc(p.Rules, uses)
}

// checkLoop gives the For statement its variables as a head, and returns their names.
func checkLoop(d *dependencies) []string {
	loop := d.Loop
	if loop == nil {
		return nil
	}
	resolveAtoms(d.Program, loop)
	d.measure([]*Rule{loop})
	checkBody(d.Program, loop)
	names := loop.Variables()
	if len(names) == 0 || len(loop.Having) > 0 {
		d.Refuse(loop.Pos, "For needs a variable to loop over and no aggregate, as in For Conference(_, _, Year).")
	}
	for _, name := range names {
		loop.Head = append(loop.Head, Field{Pos: loop.Pos, Name: name, Value: &Expr{Pos: loop.Pos, Op: Variable, Name: name}})
	}
	return names
}

// captured returns the loop variables that a rule mentions. Those in a helper's head are the helper's own.
func captured(rule *Rule, loopVariables []string) []string {
	return slices.DeleteFunc(slices.Clone(loopVariables), func(name string) bool {
		isIt := func(e *Expr) bool { return e.Op == Variable && e.Name == name }
		own := rule.IDs() == 0 && slices.ContainsFunc(rule.Head, func(f Field) bool { return isIt(f.Value) })
		return own || !slices.ContainsFunc(rule.exprs(), func(e *Expr) bool { return slices.ContainsFunc(e.Variables(), isIt) })
	})
}

func checkHead(p *Program, rule *Rule) {
	ids := rule.IDs()
	if len(rule.Head) < ids {
		p.Refuse(rule.Pos, "%s", []string{1: "Nodes needs an id, as in Nodes(ID).", 2: "Edges needs two ids, as in Edges(A, B)."}[ids])
	}
	if first := p.Named(rule.Name)[0]; ids == 0 && len(rule.Head) != len(first.Head) {
		p.Refuse(rule.Pos, "%s has %d arguments here but %d on line %d.", rule.Name, len(rule.Head), len(first.Head), first.Line)
	}
	if len(rule.Head) == 0 {
		p.Refuse(rule.Pos, "%s needs at least one argument.", rule.Name)
	}
	for i, f := range rule.Head {
		switch {
		case i < ids && f.Value.HasAggregate():
			p.Refuse(f.Pos, "an id cannot be an aggregate. Compute it in a helper rule.")
		case i >= ids && f.Type != "":
			p.Refuse(f.Pos, "only the ids of Nodes and Edges have a node type.")
		case i < ids || ids == 0:
		case f.Name == "":
			p.Refuse(f.Pos, "this property needs a name, as in weight = count(P).")
		case slices.ContainsFunc(rule.Head[ids:i], func(other Field) bool { return other.Name == f.Name }):
			p.Refuse(f.Pos, "there are two properties called %s.", f.Name)
		}
	}
}

func checkBody(p *Program, rule *Rule) {
	if len(rule.Atoms)+len(rule.Negated)+len(rule.Conditions) > maxLiterals {
		p.Refuse(rule.Pos, "this rule has too many atoms and conditions: the limit is %d.", maxLiterals)
	}
	if len(rule.Atoms)+len(rule.Captures) == 0 {
		p.Refuse(rule.Pos, "this rule reads no table. Its body needs an atom, such as Table(A, B).")
	}
	bound := slices.Clone(rule.Captures)
	for _, atom := range rule.Atoms {
		for _, arg := range atom.Args {
			if arg.Value.Op == Variable && !slices.Contains(bound, arg.Value.Name) {
				bound = append(bound, arg.Value.Name)
			}
		}
		if atom.Row != nil {
			bound = append(bound, atom.Row.Name)
		}
	}
	for _, atom := range slices.Concat(rule.Atoms, rule.Negated) {
		if atom.Row != nil && atom.Derived {
			p.Refuse(atom.Row.Pos, "only a row of a table can be named with as. Name it in the rule of %s, and put it in that head.", atom.Name)
		}
	}
	separateHaving(p, rule, bound)
	bound = bindByConditions(rule, bound)
	for _, e := range rule.exprs() {
		for _, v := range e.Variables() {
			if !slices.Contains(bound, v.Name) {
				refuseUnbound(p, rule, v, bound)
			}
		}
	}
	checkWildcards(p, rule)
	checkLists(p, rule)
	checkAggregates(p, rule)
}

// separateHaving replaces the names that the head defines by their values, and sets the conditions on aggregates apart.
func separateHaving(p *Program, rule *Rule, bound []string) {
	var substitute func(e *Expr) *Expr
	substitute = func(e *Expr) *Expr {
		at := slices.IndexFunc(rule.Head, func(f Field) bool { return f.Name == e.Name && f.Value.Name != e.Name })
		if e.Op == Variable && at >= 0 {
			value := rule.Head[at].Value
			if !slices.Contains(bound, e.Name) {
				return value
			}
			if value.HasAggregate() {
				p.Refuse(e.Pos, "%s is both a variable and an aggregate here. Rename the variable.", e.Name)
			}
		}
		for i, arg := range e.Args {
			e.Args[i] = substitute(arg)
			isList := i == 1 && (e.Op == Element || e.Op == NotElement)
			if op := e.Args[i].Op; isList && op != arg.Op && (op == Constant || op == Parameter || op.IsArithmetic()) {
				p.Refuse(arg.Pos, "in needs a list, but the head makes %s a single value. To compare two values, write =.", arg.Name)
			}
		}
		return e
	}
	conditions := rule.Conditions
	rule.Conditions = nil
	for _, condition := range conditions {
		condition = substitute(condition)
		if condition.HasAggregate() {
			rule.Having = append(rule.Having, condition)
		} else {
			rule.Conditions = append(rule.Conditions, condition)
		}
	}
}

func checkWildcards(p *Program, rule *Rule) {
	arguments := len(rule.bodyExprs()) - len(rule.Conditions)
	for i, e := range rule.exprs() {
		e.Walk(func(part *Expr) {
			if part.Op == Wildcard && (part != e || i >= arguments) {
				p.Refuse(part.Pos, "_ only skips a column of an atom. Use a variable here.")
			}
			if part.Op.IsAggregate() && i < arguments {
				p.Refuse(part.Pos, "an aggregate belongs in the head, as in weight = %s(P).", part.Op.Word())
			}
		})
	}
}

// checkAggregates makes sure that whatever is computed per group uses only aggregates and what the head groups by.
func checkAggregates(p *Program, rule *Rule) {
	grouped, perGroup := slices.Clone(rule.Captures), slices.Clone(rule.Having)
	for _, f := range rule.Head {
		if f.Value.Op == Variable {
			grouped = append(grouped, f.Value.Name)
		} else if f.Value.HasAggregate() {
			perGroup = append(perGroup, f.Value)
		}
	}
	var visit func(e *Expr)
	visit = func(e *Expr) {
		switch {
		case e.Op == Variable && !slices.Contains(grouped, e.Name):
			p.Refuse(e.Pos, "%s has no single value in a group. Put it in the head, or inside an aggregate.", e.Name)
		case e.Op.IsProjection() && rule.Name != EdgesName:
			p.Refuse(e.Pos, "%s is a weight between two nodes, so only an Edges rule can use it.", e.Op)
		case e.Op.IsAggregate() && slices.ContainsFunc(e.Args, (*Expr).HasAggregate):
			p.Refuse(e.Pos, "aggregates cannot be nested. Compute the inner one in a helper rule.")
		case !e.Op.IsAggregate():
			for _, arg := range e.Args {
				visit(arg)
			}
		}
	}
	for _, e := range perGroup {
		visit(e)
	}
}

// checkNodeTypes refuses a use of a node type that could match no node.
func checkNodeTypes(p *Program) {
	var types []string
	for _, rule := range p.Named(NodesName) {
		if !slices.Contains(types, rule.Head[0].Type) {
			types = append(types, rule.Head[0].Type)
		}
	}
	require := func(pos Pos, name string) {
		switch {
		case len(types) == 0 || slices.Contains(types, name):
		case name == "":
			p.Refuse(pos, "every Nodes rule has a type, so this id needs one too, as in Edges(A:%s, B:%s).", types[0], types[len(types)-1])
		default:
			named := slices.DeleteFunc(types, func(t string) bool { return t == "" })
			p.Refuse(pos, "there is no Nodes:%s rule.%s", name, Hint(name, "node types", named))
		}
	}
	for _, rule := range p.Named(EdgesName) {
		for _, end := range rule.Head[:2] {
			require(end.Pos, end.Type)
		}
	}
	for _, rule := range append([]*Rule{p.Loop}, p.Rules...) {
		if rule == nil {
			continue
		}
		for _, atom := range slices.Concat(rule.Atoms, rule.Negated) {
			if atom.Type != "" {
				require(atom.Pos, atom.Type)
			}
		}
	}
}
