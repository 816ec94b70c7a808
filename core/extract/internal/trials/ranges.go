package trials

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/value"
)

// RangesPerDatabase is how many of [Database.RangeTrial] to run on each database.
const RangesPerDatabase = 20

// aRange is what a generator wants if it is to write range rules.
const aRange = "a range"

// roundedWidth is the float just below 0.75. Added to some of the tables' floats it comes to 0.75, and added to others not.
const roundedWidth = "0.7499999999999999"

// rangeForm is a way to write a range. S and E are the source's values, T and F the target's, and W is a width.
type rangeForm struct {
	text      string
	symmetric bool
	shifts    bool // rounding can make it hold one way round only
}

// In each form, ≤ stands for one of < and <=, and ≥ for its opposite.
var rangeForms = []rangeForm{
	{text: "abs(S - T) ≤ W", symmetric: true},
	{text: "W ≥ abs(T - S)", symmetric: true},
	{text: "S - T ≤ W, T - S ≤ W", symmetric: true},
	{text: "T - S ≤ W, T - S ≥ -W", symmetric: true},
	{text: "Gap = T - S, abs(Gap) ≤ W", symmetric: true},
	{text: "T ≤ S + W, S ≤ T + W", symmetric: true},
	{text: "T ≥ S - W, T ≤ S + W", symmetric: true, shifts: true},
	{text: "S - T ≤ W, T - W ≤ S", symmetric: true, shifts: true},
	{text: "S ≤ T"},
	{text: "S ≥ T"},
	{text: "S - T ≥ W"},
	{text: "S < T, T ≤ S + W"},
	{text: "S <= T, T - S ≤ W"},
	{text: "abs(S - T) ≤ W, S > T"},
	{text: "T ≥ S + W, T <= S + W + W"},
	{text: "S ≤ F, T ≤ E", symmetric: true},
	{text: "F ≥ S, T ≤ E", symmetric: true},
	{text: "S ≤ F + W, T ≤ E + W", symmetric: true},
	{text: "S - F ≤ W, T - E ≤ W", symmetric: true},
	{text: "S < F, T <= E"},
	{text: "S ≤ T, T <= E"},
	{text: "S ≤ T, F ≤ E"},
	{text: "E ≤ T"},
}

// RangeTrial returns a trial whose Edges rules have inequalities between their two sides.
func (db *Database) RangeTrial(number uint64) (*Trial, error) {
	const firstStream = 1 << 32 // beyond those of the other trials
	return db.search(newDice(db.seed, firstStream+number), aRange, 0)
}

// addRangeEdges adds an Edges rule with a range. A trial that is to be ranged gets only what cannot stand in the way of that.
func (g *generator) addRangeEdges(d dice) {
	b := g.body(d, "")
	var key []string
	var symmetric bool
	if d.oneIn(6) {
		key = b.orderedEnds()
	} else {
		key, symmetric = b.rangeOnValues()
	}
	if g.ends[0].kind == integer && g.trial.Directed != nil && !*g.trial.Directed && d.oneIn(3) {
		b.addf("A < B")
		g.trial.Ranged, symmetric = false, false
	}
	properties := ""
	if d.oneIn(3) {
		properties = ", weight = " + pick(d, "count(*)", "count("+strings.Join(key, ", ")+")")
		if len(key) == 0 {
			properties = ", weight = count(*)"
		}
		if d.oneIn(3) {
			b.addf("weight %s %d", b.comparison(), 1+d.IntN(3))
		}
	}
	head := fmt.Sprintf("Edges(A%s, B%s%s)", g.types[0], g.types[1], properties)
	if properties == "" && d.oneIn(5) {
		name := fmt.Sprint("Met", len(g.rules))
		g.addRule(name+"(A, B)", b)
		g.rules = append(g.rules, head+" :- "+name+"(A, B).")
	} else {
		g.addRule(head, b)
	}
	if symmetric && g.types[0] == g.types[1] {
		g.mirrors[g.edgeRules] = g.edgeRules
	} else {
		g.trial.Symmetric = false
	}
	g.edgeRules++
}

// orderedEnds adds a body with A < B, and returns its key. The oracle knows no collation, so text is ordered by its length.
func (b *body) orderedEnds() (key []string) {
	b.trial.Ranged = false
	if b.oneIn(3) {
		key, _ = b.oneRow()
	} else {
		key, _ = b.sharedKey()
	}
	b.addf(map[kind]string{integer: "A %s B", text: "length(A) %s length(B)"}[b.ends[0].kind], pick(b.dice, "<", "<", "<=", ">"))
	return key
}

// rangeOnValues adds a body whose two sides have a key of up to two variables, and values that a range compares.
func (b *body) rangeOnValues() (names []string, symmetric bool) {
	form, k := pick(b.dice, rangeForms...), pick(b.dice, integer, integer, float, date, timestamp)
	if b.oneIn(4) { // few rounded windows get as far as a trial
		for k = float; !form.shifts; {
			form = pick(b.dice, rangeForms...)
		}
	}
	key := []variable{{"P", pick(b.dice, integer, integer, text)}, {"Q", integer}}[:pick(b.dice, 0, 1, 1, 1, 2)]
	for _, v := range key {
		names = append(names, v.name)
	}
	seeds := [2]uint64{b.Uint64(), b.Uint64()}
	if !b.oneIn(4) {
		seeds[1] = seeds[0]
	}
	for end, letters := range [][]string{{"S", "E"}, {"T", "F"}} {
		half := b.body(newDice(seeds[end], 0), []string{"a", "b"}[end])
		linked := append([]variable{half.towards(b.ends[end])}, key...)
		for _, name := range letters {
			if strings.Contains(form.text, name) {
				linked = append(linked, variable{name, k})
			}
		}
		if form.shifts { // SQLite can show only of a column that it holds integers
			half.atom(linked...)
		} else {
			half.link(linked...)
		}
		if !b.trial.Ranged {
			half.decorate()
			half.useLoop()
		} else if half.oneIn(3) {
			half.condition(linked[0])
		}
		b.absorb(half)
	}
	isMirrored := seeds[0] == seeds[1]
	if b.oneIn(4) {
		b.addf("A != B")
		b.trial.Ranged = b.trial.Ranged && isMirrored && b.types[0] == b.types[1] // or it says more than that the nodes differ
	}
	b.trial.Ranged = b.trial.Ranged && (isMirrored || len(key) < 2) // the middle between unlike sides may be missed
	strictness := pick(b.dice, []string{"≤", "<", "≥", ">"}, []string{"≤", "<=", "≥", ">="})
	width := b.width(k)
	if form.shifts && k == float && isMirrored && b.types[0] == b.types[1] {
		width = roundedWidth
	}
	b.addf("%s", strings.NewReplacer(append(strictness, "W", width)...).Replace(form.text))
	return names, isMirrored && form.symmetric
}

// towards returns a variable to which a few joins lead from an id, or the id itself.
func (b *body) towards(id variable) variable {
	b.bind(id)
	for range pick(b.dice, 0, 0, 0, 1, 1, 2) {
		next := b.unused(integer)
		b.link(id, next)
		id = next
	}
	return id
}

// width returns how far apart two values of a kind may be.
func (b *body) width(k kind) string {
	fixed := slices.IndexFunc(b.loop, func(v variable) bool { return v.kind == integer })
	switch {
	case k == timestamp:
		return b.length()
	case k == date:
		return pick(b.dice, "4", "4 days", "5 weeks", "400")
	case k == float:
		return pick(b.dice, "0.75", "1.25", "2", b.param(false, value.FloatValue(1.75)))
	case fixed >= 0 && b.oneIn(2):
		b.trial.Ranged = false // SQLite has to show that the width is an integer, which it cannot of every value
		return b.loop[fixed].name
	default:
		return pick(b.dice, "0", "1", "2", "(1 + 2)", b.param(false, value.IntValue(1)))
	}
}
