package trials

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/plan"
	"graphgen/core/value"
)

// generator writes the query of one trial.
type generator struct {
	db        *Database
	trial     *Trial
	relations []relation
	rules     []string
	loop      []variable
	ends      [2]variable
	types     [2]string
	edgeRules int
	wanted    string      // the construct that the query should have
	plain     bool        // the query has few extras, so it is likely to stay condensed
	mirrors   map[int]int // as in [naive.Query]
}

// param returns the name of a parameter with the given values.
func (g *generator) param(isList bool, values ...value.Value) string {
	name := fmt.Sprintf("p%d", len(g.trial.Params))
	g.trial.Params[name] = plan.Param{Values: values, IsList: isList}
	return "$" + name
}

// few returns how many to add of something that a query can do without.
func (g *generator) few(d dice) int {
	if g.plain && !d.oneIn(3) {
		return 0
	}
	return pick(d, 0, 0, 1, 1, 2)
}

func (g *generator) body(d dice, suffix string) *body {
	return &body{generator: g, dice: d, suffix: suffix}
}

func (g *generator) addRule(head string, b *body) {
	g.rules = append(g.rules, fmt.Sprintf("%s :- %s.", head, b))
}

func (g *generator) query(d dice) {
	idKind := pick(d, integer, integer, integer, text, text)
	g.ends = [2]variable{{"A", idKind}, {"B", idKind}}
	if d.oneIn(6) {
		g.types = [2]string{":Left", pick(d, ":Left", ":Right")}
	}
	if g.trial.Looped {
		g.addLoop(d)
	}
	for i := range g.few(d) {
		g.addHelper(d, fmt.Sprintf("H%d", i))
	}
	if g.few(d) > 0 || g.wanted == rowsOfNodes {
		g.addNodes(d)
	}
	rules := pick(d, 1, 1, 1, 1, 1, 1, 2)
	if g.trial.Combine != "" {
		rules = pick(d, 1, 2, 2, 3)
	}
	for range rules {
		if g.wanted == aRange {
			g.addRangeEdges(d)
		} else {
			g.addEdges(d)
		}
	}
	g.trial.Query = strings.Join(g.rules, "\n")
}

func (g *generator) addLoop(d dice) {
	g.loop = []variable{{"L", pick(d, integer, integer, text)}, {"M", integer}}[:pick(d, 1, 1, 1, 2)]
	b := g.body(d, "")
	names := make([]string, len(g.loop))
	for i, v := range g.loop {
		names[i] = v.name
	}
	rel, args := b.place(g.loop...)
	switch {
	case d.oneIn(6) || g.wanted == listInLoop:
		g.loop = append(g.loop[:1], variable{"Cell", textPieces})
		g.loop[0].kind = text
		rel, args = b.place(g.loop[1])
		g.rules = append(g.rules, fmt.Sprintf("For %s, L in %s.", b.write(rel, args), b.list(g.loop[1])))
		return
	case d.oneIn(3):
		b.link(g.loop...)
		b.decorate()
		g.addRule("Keys("+strings.Join(names, ", ")+")", b)
		rel, args = relation{name: "Keys"}, names
	}
	g.rules = append(g.rules, "For "+b.write(rel, args)+".")
}

// useLoop often makes a body depend on a variable of the loop.
func (b *body) useLoop() {
	if len(b.loop) == 0 || b.oneIn(3) {
		return
	}
	fixed := pick(b.dice, b.loop...)
	if alike := b.ofKind(integer); fixed.kind == integer && len(alike) > 0 && b.oneIn(3) {
		b.addf("%s <= %s", pick(b.dice, alike...).name, fixed.name)
	} else {
		b.link(pick(b.dice, b.bound...), fixed)
	}
}

func (g *generator) addHelper(d dice, name string) {
	x, y := variable{"X", integer}, variable{"Y", pick(d, integer, integer, integer, text, text, textPieces)}
	counts := d.oneIn(4)
	for range pick(d, 1, 1, 2) {
		b := g.body(d, "h")
		b.path(x, []variable{y})
		b.decorate()
		if d.oneIn(2) {
			b.useLoop()
		}
		head := name + "(X, Y)"
		if counts && y.kind == integer {
			head = name + "(X, n = " + pick(d, "count(Y)", "sum(Y)", "max(Y)", "count(*)", "count(all Y)", "sum(all Y)") + ")"
			b.addf("n %s 2", pick(d, "<=", ">="))
		}
		g.addRule(head, b)
	}
	rel := relation{name: name, kinds: []kind{x.kind, y.kind}}
	g.relations = append(g.relations, rel, rel)
}

func (g *generator) addNodes(d dice) {
	id := g.ends[0]
	for _, nodeType := range slices.Compact([]string{g.types[0], g.types[1]}) {
		for range pick(d, 1, 1, 2) {
			b := g.body(d, "n")
			b.link(id)
			b.useLoop()
			if d.oneIn(3) {
				b.decorate()
			}
			v := pick(d, b.bound...)
			property := pick(d, "", "", ", label = "+v.name, ", size = count("+v.name+")", ", size = count(*)", ", size = count(all "+v.name+")")
			g.addRule("Nodes"+nodeType+"(A"+property+")", b)
		}
	}
	g.relations = append(g.relations, relation{name: "Nodes" + g.types[0], kinds: []kind{id.kind}})
}
