package extract_test

import (
	"strings"
	"testing"

	"graphgen/core/extract"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/source/sourcetest"
)

func TestNoStatementJoinsTheRowsOfARange(t *testing.T) {
	setup := []string{"CREATE TABLE ev (a integer, p integer, s integer)", "INSERT INTO ev SELECT i, 0, i FROM " + series(300)}
	onEachDatabase(t, setup, func(t *testing.T, src source.Source) {
		spied := &spy{Source: src}
		const query = "Edges(A, B, weight = count(*)) :- ev(A, P, S), ev(B, P, T), T >= S - 10, T <= S + 10."
		g := mustExtract(t, spied, query, extract.Options{Warn: func(warning string) { t.Error(warning) }})
		p, size := mustExplain(t, spied, query)
		for _, statement := range spied.statements {
			if strings.Count(statement, "ev") > 1 {
				t.Errorf("ran %s", statement)
			}
		}
		if g.Directed || len(g.Neighbors(150)) != 20 || size.Edges != 2945 || size.CondensedBytes >= size.ExpandedBytes {
			t.Errorf("got %d neighbours, and\n%s", len(g.Neighbors(150)), p.Explain(size))
		}
	})
}

func TestTheIDsOfARangeAreSpelledAsInItsMatches(t *testing.T) {
	src := sourcetest.SQLite(t, "CREATE TABLE tidy (a text COLLATE NOCASE, s integer)", "CREATE TABLE mixed (a text COLLATE NOCASE, s integer)",
		"INSERT INTO tidy VALUES ('ann', 1), ('Bo', 2), ('Cy', 9), (NULL, 3)", "INSERT INTO mixed SELECT * FROM tidy UNION ALL SELECT 'ANN', 20")
	for _, table := range []string{"tidy", "mixed"} {
		wantEdges(t, src, "Edges(A, B) :- "+table+"(A, S), "+table+"(B, T), S < T, T <= S + 2.", nil, "ann-Bo")
	}
	spied := &spy{Source: src}
	if g := mustExtract(t, spied, "Edges(A, B) :- tidy(A, S), tidy(B, T), S < T, T <= S + 2.", extract.Options{}); g.Len() != 2 || spied.ran(`, "tidy"`) {
		t.Errorf("got %d nodes from %q", g.Len(), spied.statements)
	}
}

func TestTextIDsAreOrderedByTheirCollation(t *testing.T) {
	const rows, query = "INSERT INTO m VALUES ('a', 1), ('B', 1), ('c', 1), ('A', 2), ('b', 2)", "Edges(A, B) :- m(A, P), m(B, P), A < B."
	t.Run("postgresql", func(t *testing.T) {
		wantEdges(t, sourcetest.Postgres(t, `CREATE TABLE m (a text COLLATE "und-x-icu", p integer)`, rows), query, nil, "A-b B-c a-B a-c")
	})
	t.Run("mariadb", func(t *testing.T) {
		src := sourcetest.MariaDB(t, "CREATE TABLE m (a varchar(9) COLLATE utf8mb4_general_ci, p integer)", rows)
		wantEdges(t, src, query, nil, "A-B A-c B-c")
		if p, _ := mustExplain(t, src, query); p.Edges[0].Range == nil || p.Edges[0].Range.Bounds[0].Order == nil {
			t.Errorf("got\n%s", p.Explain(plan.Estimate{}))
		}
	})
}

func TestAMisfitIsFoundBehindOneThatTheRuleExcludes(t *testing.T) {
	src := sourcetest.SQLite(t, "CREATE TABLE m (a integer, x integer)", "INSERT INTO m VALUES (1, ''), (2, 'n/a'), (3, 5)")
	for conditions, want := range map[string]string{"X != ''": `"n/a"`, "'n/a' != X": `""`, "X not in ('', 'n/a')": "", "X != '', X != 'n/a'": ""} {
		var warnings string
		mustExtract(t, src, "Edges(A, X) :- m(A, X), X > 1, "+conditions+".", extract.Options{Warn: func(warning string) { warnings += warning }})
		if want == "" && warnings != "" || want != "" && !strings.Contains(warnings, "it holds "+want) {
			t.Errorf("%s: got %q, want a warning about %s", conditions, warnings, want)
		}
	}
}
