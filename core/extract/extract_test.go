package extract_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"graphgen/core/extract"
	"graphgen/core/fault"
	"graphgen/core/graph"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/source/sourcetest"
	"graphgen/core/value"
	"graphgen/core/work"
)

const createM = "CREATE TABLE m (a integer, p integer)"

func countEdges(t *testing.T, g *graph.Graph) int64 {
	t.Helper()
	n, err := g.NumEdges(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestAGroupIsStoredByItsMembersAndFetchedOnce(t *testing.T) {
	onEachDatabase(t, []string{createM, "INSERT INTO m SELECT i, 1 FROM " + series(2000)}, func(t *testing.T, src source.Source) {
		watched := &spy{Source: src}
		g := mustExtract(t, watched, shared, extract.Options{})
		if stats := g.Adjacency.Stats(); stats.StoredEdges != 4000 || countEdges(t, g) != 2000*1999/2 {
			t.Errorf("got %+v and %d edges", stats, countEdges(t, g))
		}
		if watched.rows != 2000 || watched.ran("DISTINCT") {
			t.Errorf("fetched %d rows by %q", watched.rows, watched.statements)
		}
	})
}

func TestAFrequentKeyIsPostponedThoughTheAverageKeyIsRare(t *testing.T) {
	const rows = 50_000
	src := sourcetest.Postgres(t, createM,
		fmt.Sprintf("INSERT INTO m SELECT i, CASE WHEN i %% 50 = 0 THEN 0 ELSE i END FROM generate_series(1, %d) i", rows),
		"CREATE TABLE even AS SELECT i AS a, i / 2 AS p FROM generate_series(1, 1000) i", "ANALYZE")
	p, size := mustExplain(t, src, shared)
	if want := int64(1000 * 999 / 2); !p.Edges[0].Joins[0].Postponed || size.Edges < want/2 || size.Edges > 2*want {
		t.Errorf("want about %d edges, got\n%s", want, p.Explain(size))
	}
	if p, size := mustExplain(t, src, strings.ReplaceAll(shared, "m(", "even(")); p.Edges[0].Joins[0].Postponed {
		t.Errorf("pairs should be joined by the database, got\n%s", p.Explain(size))
	}
}

func TestStaleStatisticsDoNotExpandTheGraph(t *testing.T) {
	src := &spy{Source: sourcetest.Postgres(t, createM+" WITH (autovacuum_enabled = false)",
		"INSERT INTO m SELECT i, i / 2 FROM generate_series(1, 3000) i", "ANALYZE m", "UPDATE m SET p = 1")}
	g := mustExtract(t, src, shared, extract.Options{})
	if !src.ran("LIMIT") || src.rows > 100_000 || g.Adjacency.Stats().VirtualNodes != 1 || countEdges(t, g) != 3000*2999/2 {
		t.Errorf("got %+v from %d rows by %q", g.Adjacency.Stats(), src.rows, src.statements)
	}
}

func TestTablesWithoutPlainStatisticsGiveTheSameCondensedGraph(t *testing.T) {
	const rows = " SELECT i AS a, i % 30 AS p FROM generate_series(1, 240) i"
	src := sourcetest.Postgres(t,
		"CREATE TABLE unanalysed AS"+rows,
		"CREATE VIEW viewed AS SELECT * FROM unanalysed",
		"CREATE TABLE parted (a int, p int) PARTITION BY RANGE (a)",
		"CREATE TABLE low PARTITION OF parted FOR VALUES FROM (0) TO (100)", "CREATE TABLE high PARTITION OF parted DEFAULT",
		"INSERT INTO parted"+rows,
		"CREATE TABLE fractional AS"+rows, "ANALYZE fractional", // 30 values in 240 rows are recorded as -0.125
		"CREATE TABLE altered (a int, gone text, p int)", "ALTER TABLE altered DROP gone", "INSERT INTO altered"+rows, "ANALYZE altered")
	for _, table := range []string{"unanalysed", "viewed", "parted", "fractional", "altered"} {
		g := mustExtract(t, src, strings.ReplaceAll(shared, "m(", table+"("), extract.Options{})
		if stats := g.Adjacency.Stats(); stats.VirtualNodes != 30 || countEdges(t, g) != 30*8*7/2 {
			t.Errorf("%s: got %+v and %d edges", table, stats, countEdges(t, g))
		}
	}
}

func TestWeightsCountARepeatedRowOnceAndMembersOutsideNodes(t *testing.T) {
	onEachDatabase(t, []string{
		createM, "INSERT INTO m VALUES (1, 1), (1, 1), (2, 1), (9, 1), (1, 2), (2, 2), (2, 2), (2, 3), (NULL, 2), (1, NULL), (2, NULL)",
	}, func(t *testing.T, src source.Source) {
		const nodes = "Nodes(A) :- m(A), A < 9."
		for measure, want := range map[string]string{"count": "2", "newman": "1.5", "jaccard": "0.6666666666666666", "cosine": "0.8164965809277261"} {
			wantEdges(t, src, nodes+"Edges(A, B, weight = "+measure+"(P)) :- m(A, P), m(B, P), A != B.", nil, "1-2:"+want)
		}
		if dropped := mustExtract(t, src, nodes+shared, postponing(plan.PostponeAll)).DroppedRows; dropped != 1 {
			t.Errorf("dropped %d rows", dropped)
		}
	})
}

func TestNamesAreQuotedAndValuesBound(t *testing.T) {
	const attack = "'); DROP TABLE \"order\"; --"
	quoted := "'" + strings.ReplaceAll(attack, "'", "''") + "'"
	onEachDatabase(t, []string{
		`CREATE TABLE "order" ("User" integer, "a""b" integer, "select $1 ?1" text)`,
		`INSERT INTO "order" VALUES (1, 2, ` + quoted + `), (3, 4, 'x')`,
	}, func(t *testing.T, src source.Source) {
		watched, params := &spy{Source: src}, map[string]plan.Param{"p": {Values: []value.Value{value.TextValue(attack)}}}
		for _, test := range []string{"X = " + quoted, "X = $p", "X like $p", "X in ($p)"} {
			wantEdges(t, watched, `Edges(A, B) :- ORDER(user: A, "a""b": B, "select $1 ?1": X), `+test, params, "1-2")
		}
		if watched.ran("DROP") {
			t.Errorf("a value reached the SQL: %q", watched.statements)
		}
	})
}

func TestTheGraphDoesNotDependOnTheOrderOfTheRows(t *testing.T) {
	var stored []graph.Arrays
	for _, order := range []string{"i", "-i"} {
		src := sourcetest.SQLite(t, "CREATE TABLE m (a, p, q)",
			"INSERT INTO m SELECT i * 7919 % 101 * 1000003, 'group ' || (i % 13), i % 3 FROM "+series(500)+" ORDER BY "+order)
		g, arrays := mustExtract(t, src, shared+"Edges(A, B) :- m(A, P, Q), m(B, P, Q).", extract.Options{}), graph.Arrays{}
		g.Adjacency.Store(arrays)
		arrays.PutColumn("ids", g.Nodes.Keys)
		stored = append(stored, arrays)
	}
	if !reflect.DeepEqual(stored[0], stored[1]) {
		t.Error("the two graphs are stored differently")
	}
}

func TestAThresholdNeedsMemoryOnlyForWhatItKeeps(t *testing.T) {
	src := sourcetest.SQLite(t, createM, "INSERT INTO m SELECT i, 0 FROM "+series(2500), "INSERT INTO m VALUES (1, 1), (2, 1)")
	extractWithin := func(threshold string) (*graph.Graph, error) {
		const query = "Edges(A, B, weight = count(P)) :- m(A, P), m(B, P), weight >= "
		return extract.Graph(work.WithBudget(t.Context(), 4<<20), src, query+threshold, extract.Options{})
	}
	if g, err := extractWithin("2"); err != nil || edgeList(g) != "1-2:2" || g.Len() != 2500 {
		t.Errorf("got %v", err)
	}
	if _, err := extractWithin("1"); !fault.Is(err, fault.MemoryLimit) {
		t.Errorf("keeping 3 million edges in 4 MB gave %v", err)
	}
}

func TestCase2StaysUnderTheBudget(t *testing.T) {
	src := sourcetest.Postgres(t, createM, "INSERT INTO m SELECT i, 0 FROM generate_series(1, 700) i")
	_, err := extract.Graph(work.WithBudget(t.Context(), 500_000), src, "Edges(A, B) :- m(A, P), m(B, P), A != B + 1.", extract.Options{})
	if !fault.Is(err, fault.MemoryLimit) {
		t.Errorf("got %v", err)
	}
}

func TestWarnings(t *testing.T) {
	src := sourcetest.SQLite(t, "CREATE TABLE Student (id, name)", "CREATE TABLE Instructor (id, name)",
		"INSERT INTO Student VALUES (7, 'Bo'), (8, 'Di'), (8, 'Cy')", "INSERT INTO Instructor VALUES (7, 'Ann'), (1, 'Ed')")
	for query, want := range map[string]string{
		"Nodes(ID) :- Student(ID). Nodes(ID) :- Instructor(ID).":         "such as 7, and each such id is one node. If they are different things, give the nodes types: Nodes:Student(ID)",
		"Nodes(ID, Name) :- Student(ID, Name).":                          "such as 8, have several values of Name",
		"Nodes:S(ID) :- Student(ID). Nodes:I(ID) :- Instructor(ID).":     "",
		"Nodes(ID) :- Student(ID). Nodes(ID) :- Student(ID, 'Bo').":      "",
		"Nodes(ID) :- Student(ID). Nodes(ID) :- Instructor(ID), ID < 7.": "",
	} {
		var got []string
		mustExtract(t, src, query, extract.Options{Warn: func(text string) { got = append(got, text) }})
		if len(got) != min(len(want), 1) || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
}

func TestEgoGraphsComeInBatches(t *testing.T) {
	const (
		loop  = "For m(X). Nodes(A) :- m(X, P), m(A, P)."
		nodes = 1000
	)
	// Author i wrote papers i / 10 and 1000 + i % 50, and so has 9 + 19 co-authors, of whom none is in both.
	setup := []string{createM, "INSERT INTO m SELECT i - 1, (i - 1) / 10 FROM " + series(nodes), "INSERT INTO m SELECT i - 1, 1000 + i % 50 FROM " + series(nodes)}
	src := sourcetest.Postgres(t, setup...)
	statementsWithin := func(budget int64) int {
		watched, seen := &spy{Source: src}, int64(0)
		err := extract.Each(work.WithBudget(t.Context(), budget), watched, loop+shared, extract.Options{}, func(key []value.Value, g *graph.Graph) error {
			if edges := countEdges(t, g); key[0].Word != seen || g.Len() != 29 || edges != 10*9/2+20*19/2 {
				return fmt.Errorf("graph %d has the key %v, %d nodes and %d edges", seen, key, g.Len(), edges)
			}
			seen++
			return nil
		})
		if err != nil || seen != nodes {
			t.Fatalf("after %d graphs: %v", seen, err)
		}
		return len(watched.statements)
	}
	if roomy, tight := statementsWithin(0), statementsWithin(2_500_000); roomy != 4 || tight <= roomy || tight > 20 {
		t.Errorf("ran %d statements, and %d under a small budget", roomy, tight)
	}
}

func TestALoopCrossesWindowsAndStopsWhenAsked(t *testing.T) {
	src, seen := sourcetest.SQLite(t, createM, "INSERT INTO m SELECT i, (i + 1) / 2 FROM "+series(3000)), int64(0)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := extract.Each(ctx, src, "For m(_, P)."+shared, extract.Options{}, func(key []value.Value, g *graph.Graph) error {
		if seen++; key[0].Word != seen || edgeList(g) != fmt.Sprintf("%d-%d", 2*seen-1, 2*seen) {
			t.Errorf("graph %d has the key %v and the edges %s", seen, key, edgeList(g))
		}
		if seen == 1100 {
			cancel()
		}
		return nil
	})
	if !errors.Is(err, context.Canceled) || seen != 1100 {
		t.Errorf("got %v after %d graphs", err, seen)
	}
}

func TestWhyGivesWhatTwoNodesShare(t *testing.T) {
	onEachDatabase(t, []string{
		createM, "INSERT INTO m VALUES (1, 10), (2, 10), (1, 11), (2, 11), (2, 11), (2, 12), (3, 12)",
		"CREATE TABLE pub (id integer PRIMARY KEY, venue text, year integer)", "INSERT INTO pub VALUES (10, 'x', 2020), (11, 'y', 2021), (12, 'y', 2021)",
	}, func(t *testing.T, src source.Source) {
		for _, c := range []struct {
			query string
			key   []value.Value
			want  string
		}{
			{shared, nil, "[[10] [11]]"},
			{"Edges(A, B) :- m(A, P), m(B, P), A < B, P > 10.", nil, "[[11]]"},
			{"Edges(A, B) :- m(A, P), pub(P, V), pub(Q, V), m(B, Q).", nil, "[[x] [y]]"},
			{"At(A, V, Y) :- m(A, P), pub(P, V, Y). Edges(A, B, weight = count(Y, V)) :- At(A, V, Y), At(B, V, Y).", nil, "[[2020 x] [2021 y]]"},
			{"For pub(year: Y). Edges(A, B) :- m(A, P), m(B, P), pub(P, _, Y).", []value.Value{value.IntValue(2021)}, "[[11]]"},
			{"Edges(A, B) :- m(A, B). Edges(A, B) :- pub(_, A), pub(_, B).", nil, "[]"},
		} {
			got, err := extract.Why(t.Context(), src, c.query, extract.Options{}, c.key, graph.ID{Key: value.IntValue(1)}, graph.ID{Key: value.IntValue(2)})
			if err != nil || fmt.Sprint(got) != c.want {
				t.Errorf("%s: got %v, %v, want %s", c.query, got, err, c.want)
			}
		}
	})
}

func TestAnEstimateCountsRepeatedMembershipsOnce(t *testing.T) {
	onEachDatabase(t, []string{
		"CREATE TABLE track (id integer PRIMARY KEY, album integer)", "INSERT INTO track SELECT i, (i - 1 - (i - 1) % 5) / 5 FROM " + series(1000),
		"CREATE TABLE line (track integer, invoice integer)", "INSERT INTO line SELECT i, (i - 1 - (i - 1) % 20) / 20 FROM " + series(1000),
	}, func(t *testing.T, src source.Source) {
		_, size := mustExplain(t, src, "Edges(A, B) :- track(S, A), line(S, I), line(T, I), track(T, B).")
		if want := int64(50 * 4 * 3 / 2); size.Edges < want*9/10 || size.Edges > want*11/10 {
			t.Errorf("got %d edges, want about %d", size.Edges, want)
		}
	})
}

func TestAnEndThatIsComputedFromTheOtherCanBeExplained(t *testing.T) {
	onEachDatabase(t, []string{createM, "INSERT INTO m VALUES (1, 1), (2, 1)"}, func(t *testing.T, src source.Source) {
		if _, size := mustExplain(t, src, "Edges(A, A + 1) :- m(A)."); size.Edges != 2 {
			t.Errorf("got %+v", size)
		}
	})
}

func TestATimeCanBeMadeFromAConstant(t *testing.T) {
	setup := []string{"CREATE TABLE met (a integer, b integer, day date)", "INSERT INTO met VALUES (1, 2, '2020-01-05')"}
	onEachDatabase(t, setup, func(t *testing.T, src source.Source) {
		wantEdges(t, src, "Edges(A, B, weight = D - date('2020-01-03')) :- met(A, B, D), D > timestamp('2020-01-01T10:00Z').", nil, "1-2:2")
	})
}
