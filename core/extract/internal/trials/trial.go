package trials

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"graphgen/core/dsl"
	"graphgen/core/extract/internal/naive"
	"graphgen/core/plan"
	"graphgen/core/value"
)

// PerDatabase is how many trials to run on each database. Those of any two consecutive seeds use every construct.
const PerDatabase = 30

// Trial is a query with its options and its answer.
type Trial struct {
	Query     string
	Params    map[string]plan.Param
	Durations map[string]time.Duration
	Directed  *bool
	SelfLoops bool
	Combine   plan.Combine

	Symmetric  bool // the rules were written as mirror images, so the graph has to be undirected unless Directed is set
	Ranged     bool // every Edges rule has to be planned as a range, if all joins are postponed
	Looped     bool
	Constructs []string // those of [Constructs] that the trial uses
	Want       []naive.Graph
}

// Trial returns the database's trial with the given number. Each trial is drawn until it has one particular construct,
// so that a few trials have them all. An empty table can leave no way to use it, and then any query will do.
func (db *Database) Trial(number uint64) (*Trial, error) {
	const attempts = 500
	wanted := Constructs[(db.seed*PerDatabase+number)%uint64(len(Constructs))]
	return db.search(newDice(db.seed, number+1), wanted, attempts)
}

// search draws trials until one has an answer. For so many attempts, it also has to have the wanted construct.
func (db *Database) search(d dice, wanted string, attempts int) (*Trial, error) {
	for attempt := 0; ; attempt++ {
		g := db.draw(d, wanted)
		t := g.trial
		if attempt < attempts && !g.mayHave(wanted) {
			continue
		}
		program, err := dsl.Parse(t.Query)
		if err != nil {
			return nil, fmt.Errorf("%w\n%s", err, t.Query)
		}
		g.noteConstructs(program)
		if attempt < attempts && !slices.Contains(t.Constructs, wanted) {
			continue
		}
		// Filters often leave no edge, and such a trial shows little.
		if g.answer(program) && (slices.ContainsFunc(t.Want, hasEdges) || d.oneIn(12)) {
			return t, nil
		}
	}
}

func hasEdges(g naive.Graph) bool { return len(g.Arcs) > 1 }

func (db *Database) draw(d dice, wanted string) *generator {
	t := &Trial{
		Params: map[string]plan.Param{}, Durations: map[string]time.Duration{},
		SelfLoops: d.oneIn(4), Symmetric: true, Looped: d.oneIn(6) || wanted == listInLoop,
	}
	if d.oneIn(8) || strings.HasPrefix(wanted, "combine") {
		t.Combine = pick(d, plan.CombineSum, plan.CombineSum, plan.CombineMin, plan.CombineMax, plan.CombineMean)
	}
	if d.oneIn(5) || t.Combine != "" && d.oneIn(2) {
		t.Directed = new(d.oneIn(4))
	}
	g := &generator{db: db, trial: t, relations: slices.Clone(db.relations), mirrors: map[int]int{}, wanted: wanted}
	g.plain = d.oneIn(2)
	t.Ranged = g.plain && wanted == aRange
	g.query(d)
	return g
}

// answer has the oracle evaluate the trial, and reports whether it came to a definite answer in time.
func (g *generator) answer(program *dsl.Program) bool {
	t := g.trial
	q := naive.Query{
		Program: program, Tables: map[string]naive.Table{}, Params: map[string][]value.Value{}, Durations: t.Durations,
		SelfLoops: t.SelfLoops, AddReverse: t.Directed != nil && !*t.Directed, Combine: string(t.Combine),
		Mirrors: g.mirrors, Patience: 2000,
	}
	if strings.Contains(t.Query, roundedWidth) {
		if t.Directed == nil && !t.Symmetric { // it may be undirected all the same, and the window depends on that
			return false
		}
		q.InWindow = func(c *dsl.Expr) bool { return strings.Contains(c.String(), roundedWidth) }
		q.EitherWay = t.Directed == nil || !*t.Directed
	}
	for _, table := range g.db.Tables {
		q.Tables[table.Name] = table.Table
	}
	for name, param := range t.Params {
		q.Params[name] = param.Values
	}
	var finished bool
	t.Want, finished = q.Evaluate()
	return finished && !slices.ContainsFunc(t.Want, func(want naive.Graph) bool { return want.InDoubt })
}
