package trials

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/extract/internal/naive"
	"graphgen/core/plan"
	"graphgen/core/value"
)

// NewWeightsDatabase returns the database of a seed for [Database.WeightsTrial]. Its values are zero, negative, NULL and
// repeated now and then, and are whole or halves, so that sums of their products are exact in any order.
func NewWeightsDatabase(seed uint64) *Database {
	d := newDice(seed, 0)
	db := &Database{seed: seed}
	hasNulls, hasRepeats := !d.oneIn(3), !d.oneIn(3)
	orNull := func(v value.Value) value.Value {
		if hasNulls && d.oneIn(8) {
			return value.Value{}
		}
		return v
	}
	integer := func(least, most int) value.Value { return orNull(value.IntValue(int64(least + d.IntN(most-least+1)))) }
	half := func() value.Value { return orNull(value.FloatValue(float64(d.IntN(9)-2) / 2)) }
	add := func(name, columns string, types []string, rows int, row func(n int) naive.Row) {
		t := Table{Table: naive.Table{Columns: strings.Fields(columns)}, Name: db.weightsTable(name), Types: types, Analyzed: d.oneIn(4)}
		for n := range rows {
			next := row(n)
			if hasRepeats && n > 0 && name != "once" && d.oneIn(6) {
				next = pick(d, t.Rows...)
			}
			if hasRepeats || !slices.ContainsFunc(t.Rows, func(other naive.Row) bool { return slices.Equal(other[:2], next[:2]) }) {
				t.Rows = append(t.Rows, next)
			}
		}
		t.Keyed = name == "once" && d.oneIn(2)
		db.Tables = append(db.Tables, t)
	}
	const whole, float = "integer", "double precision"
	for _, name := range []string{"member", "other"} {
		add(name, "node grp x f t", []string{whole, whole, whole, float, whole}, 14, func(int) naive.Row {
			return naive.Row{integer(1, 5), integer(1, 5), integer(-1, 3), half(), integer(1, 2)}
		})
	}
	add("once", "grp x f", []string{whole, whole, float}, 4, func(n int) naive.Row {
		return naive.Row{value.IntValue(int64(n + 1)), integer(-1, 3), half()}
	})
	add("often", "grp x", []string{whole, whole}, 7, func(int) naive.Row { return naive.Row{integer(1, 5), integer(1, 2)} })
	add("owner", "item node", []string{whole, whole}, 6, func(int) naive.Row { return naive.Row{integer(1, 5), integer(1, 3)} })
	add("cell", "id names x", []string{whole, "text", whole}, 5, func(n int) naive.Row {
		return naive.Row{value.IntValue(int64(n)), orNull(value.TextValue(pick(d, "a;b", "a;b;a", "b;c;d", "d"))), integer(-1, 3)}
	})
	return db
}

func (db *Database) weightsTable(name string) string { return fmt.Sprintf("w%d_%s", db.seed, name) }

// WeightsTrial returns a trial of the weights that are computed from groups: dot products, cosines and the like.
func (db *Database) WeightsTrial(number uint64) (*Trial, error) {
	d := newDice(db.seed, number+1)
	for {
		w := &weightsRule{dice: d, symmetric: true}
		t := &Trial{Query: w.query(), SelfLoops: d.oneIn(3), Looped: w.looped, Symmetric: w.symmetric}
		for _, table := range db.Tables {
			t.Query = strings.ReplaceAll(t.Query, "@"+strings.TrimPrefix(table.Name, db.weightsTable("")), table.Name)
		}
		if d.oneIn(6) {
			t.Directed, t.Combine = new(false), pick(d, plan.CombineSum, plan.CombineMax)
		}
		program, err := dsl.Parse(t.Query)
		if err != nil {
			return nil, fmt.Errorf("%w\n%s", err, t.Query)
		}
		g := &generator{db: db, trial: t, mirrors: map[int]int{}}
		if w.symmetric {
			g.mirrors[0] = 0
		}
		if g.answer(program) && slices.ContainsFunc(t.Want, hasEdges) {
			return t, nil
		}
	}
}

// weightsRule draws one query. The name of a table starts with @.
type weightsRule struct {
	dice
	symmetric, looped bool
	before, body      []string // the statements before the Edges rule, and the parts of its body
}

func (w *weightsRule) add(format string, args ...any) {
	w.body = append(w.body, fmt.Sprintf(format, args...))
}

func (w *weightsRule) query() string {
	var weight string
	if w.oneIn(10) {
		weight = w.oneRow()
	} else {
		weight = w.sharedGroups()
	}
	head := "weight = " + weight
	if w.oneIn(4) && !strings.Contains(w.body[0], "@cell") {
		head += ", other = " + pick(w.dice, "count(P)", "overlap(P)", "association(P)", "newman(P)", "count(*)")
	}
	if w.oneIn(4) {
		bound := pick(w.dice, "0", "1", "2")
		if strings.Contains(weight, "cosine") || strings.Contains(weight, "/") { // a bound that rounding cannot decide
			bound = "0.4321"
		}
		w.add("weight %s %s", pick(w.dice, ">=", ">", "<=", "!="), bound)
	}
	switch w.IntN(10) {
	case 0, 1:
		w.add("A != B")
	case 2:
		w.add("A < B")
		w.symmetric = false
	}
	return strings.Join(append(w.before, fmt.Sprintf("Edges(A, B, %s) :- %s.", head, strings.Join(w.body, ", "))), "\n")
}

// oneRow adds a body whose ends are pieces of one cell, and returns a weight.
func (w *weightsRule) oneRow() string {
	w.add("@cell(%s, L, W), A in split(L, ';'), B in split(L, ';')", pick(w.dice, "_", "P"))
	return pick(w.dice, "sum(W)", "sum(all W)", "sum(all W * (length(A) * length(B)))")
}

// sharedGroups adds a body whose ends meet in P, with the values X and Y, and returns a weight.
func (w *weightsRule) sharedGroups() string {
	w.looped = w.oneIn(6)
	if w.looped {
		w.before = append(w.before, "For @often(_, K).")
	}
	if w.oneIn(5) {
		w.before = append(w.before, "Nodes(N) :- @owner(_, N).")
	}
	seed, mirrored := w.Uint64(), !w.oneIn(3)
	w.end(newDice(seed, 0), "A", "X")
	if !mirrored {
		seed = w.Uint64()
	}
	w.end(newDice(seed, 0), "B", "Y")
	w.symmetric = mirrored
	factor := w.groupFactor()
	switch w.IntN(8) {
	case 0:
		return pick(w.dice, "association(P)", "overlap(P)")
	case 1, 2:
		return fmt.Sprintf("valued_cosine(X * %s, Y * %[1]s, P)", factor)
	}
	products := []string{"X * Y", "X * Y", "X * Y * #", "# * (X * Y)", "(X * #) * (Y * #)", "X * Y / #", "#", "(X + #) * (Y + #)", "X + Y"}
	if w.oneIn(5) {
		products, w.symmetric = []string{"X", "Y * #", "# * X * Y", "X * (Y + 1)", "X / 2 * Y"}, false
	}
	product := strings.ReplaceAll(pick(w.dice, products...), "#", factor)
	if w.oneIn(6) {
		w.add("Z = %s", product)
		product = "Z"
	}
	return fmt.Sprintf("sum(%s%s)", pick(w.dice, "", "all "), product)
}

// end adds the atoms that lead from one end to the group P.
func (w *weightsRule) end(d dice, id, amount string) {
	table := pick(d, "@member", "@member", "@other")
	columns := fmt.Sprintf("%s: %s", pick(d, "x", "f"), amount)
	switch {
	case w.looped && !d.oneIn(3):
		columns += ", t: K"
	case d.oneIn(4):
		columns += ", t: T" + id
	}
	switch d.IntN(8) {
	case 0:
		w.add("@owner(I%s, %[1]s), %s(I%[1]s, P, %[3]s)", id, table, columns)
	case 1:
		w.add("@owner(_, %s), %s(%[1]s, P, %[3]s)", id, table, columns)
	case 2:
		helper := fmt.Sprintf("Valued%d", d.IntN(1000))
		if rule := fmt.Sprintf("%s(N, G, %s) :- %s(N, G, V, _, T).", helper, pick(d, "V", "S = V * T", "S = sum(all V)"), table); !slices.Contains(w.before, rule) {
			w.before = append(w.before, rule)
		}
		w.add("%s(%s, P, %s)", helper, id, amount)
	default:
		w.add("%s(%s, P, %s)", table, id, columns)
	}
	if d.oneIn(6) {
		w.add("%s %s", amount, pick(d, "is not null", "> 0"))
	}
}

// groupFactor returns a value that belongs to neither end, and adds what binds it.
func (w *weightsRule) groupFactor() string {
	switch w.IntN(8) {
	case 0, 1:
		w.add("@once(P, %s: W)", pick(w.dice, "x", "f"))
	case 2:
		w.add("@often(P, W)")
	case 3:
		w.before = append(w.before, "Size(G, N = count(M)) :- @member(M, G).")
		w.add("Size(P, W)")
	case 4:
		w.add("@often(P, _)")
		return "P"
	case 5:
		if w.looped {
			return "K"
		}
		return "P"
	default:
		return "2"
	}
	return "W"
}
