package dsl

import (
	"slices"
	"strings"

	"graphgen/core/internal/english"
)

// call parses the arguments of a function or an aggregate.
func (p *parser) call(name token) *Expr {
	op := Op(strings.ToLower(name.text))
	takes, known := functions[op]
	if !known {
		var names []string
		for function := range functions {
			names = append(names, string(function))
		}
		slices.Sort(names)
		p.Refuse(name.Pos, "there is no function %s.%s", name.text, Hint(name.text, "functions", names))
	}
	if op == Count && p.peek(1).is("*") && p.peek(2).is(")") {
		p.at += 3
		return p.node(name.Pos, CountAll)
	}
	var args []*Expr
	meant := op
	p.list(name.text, func() {
		switch {
		case p.peek(0).is("*"):
			p.Refuse(p.peek(0).Pos, "%s needs a variable, as in %[1]s(%s).", op, takes.example)
		case len(args) == 0 && overRows[op] != "" && p.atAll():
			p.next()
			meant, takes.most = overRows[op], 1
		}
		args = append(args, p.sum())
	})
	switch {
	case len(args) == 0:
		p.Refuse(name.Pos, "%s needs a variable, as in %[1]s(%s).", op, takes.example)
	case len(args) > 1 && takes.most == 1:
		p.Refuse(args[1].Pos, "%s takes one argument.", op)
	case len(args) < takes.least || len(args) > takes.most:
		p.Refuse(name.Pos, "%s cannot take %s. Write it as in %[1]s(%[3]s).", op, english.Plural(len(args), "argument"), takes.example)
	}
	return p.node(name.Pos, meant, args...)
}

// atAll tells the word "all" in sum(all X) from a variable of that name, as in sum(all) and sum(all - X).
func (p *parser) atAll() bool {
	next := p.peek(1)
	return p.peek(0).isKeyword("all") && (next.is("(") || next.kind != symbolToken && next.kind != endToken)
}
