package extract_test

import (
	"fmt"
	"strings"
	"testing"

	"graphgen/core/extract"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/source/sourcetest"
	"graphgen/core/value"
)

// keyColumn is a column type, and values of it in SQL.
type keyColumn struct{ sqlType, values string }

// checkJoins joins every pair of the columns, and wants exactly the pairs that the database's own join gives.
func checkJoins(t *testing.T, open func(...string) source.Source, postponable bool, columns ...keyColumn) {
	t.Helper()
	var setup []string
	for i, c := range columns {
		setup = append(setup, fmt.Sprintf("CREATE TABLE k%d (id integer, k %s)", i, c.sqlType))
		for row, value := range strings.Split(c.values+"|NULL", "|") {
			setup = append(setup, fmt.Sprintf("INSERT INTO k%d VALUES (%d, %s)", i, 100*i+row, value))
		}
	}
	src := open(setup...)
	for i := range columns {
		for j := range columns {
			var want []string
			sql := fmt.Sprintf("SELECT l.id, r.id FROM k%d l JOIN k%d r ON l.k = r.k ORDER BY 1, 2", i, j)
			for _, row := range query(t, src, sql) {
				want = append(want, fmt.Sprintf("%s-%s", row[0], row[1]))
			}
			for _, postpone := range []plan.Postpone{plan.PostponeAll, plan.PostponeNone} {
				options := extract.Options{Options: plan.Options{Postpone: postpone, Directed: new(true)}, SelfLoops: true, SkipPreprocessing: true}
				g := mustExtract(t, src, fmt.Sprintf("Edges(A, B) :- k%d(A, K), k%d(B, K).", i, j), options)
				pair := fmt.Sprintf("%s with %s, postpone %s", columns[i].sqlType, columns[j].sqlType, postpone)
				if got := edgeList(g); got != strings.Join(want, " ") {
					t.Errorf("%s:\ngot  %s\nwant %s", pair, got, strings.Join(want, " "))
				}
				if condensed := g.Adjacency.Stats().VirtualNodes > 0; condensed != (postponable && postpone == plan.PostponeAll && len(want) > 0) {
					t.Errorf("%s: condensed is %v", pair, condensed)
				}
			}
		}
	}
}

func query(t *testing.T, src source.Source, sql string) [][]value.Value {
	t.Helper()
	snapshot, err := src.Snapshot(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = snapshot.Close() }()
	rows, err := source.Collect(t.Context(), snapshot, sql)
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// postgresWithCitext takes the extension over from any other test, because a database has it only once.
func postgresWithCitext(t testing.TB, setup ...string) source.Source {
	t.Helper()
	return sourcetest.Postgres(t, append([]string{"DROP EXTENSION IF EXISTS citext CASCADE", "CREATE EXTENSION citext"}, setup...)...)
}

func TestAPostponedJoinMatchesWhatPostgreSQLMatches(t *testing.T) {
	open := func(setup ...string) source.Source {
		return postgresWithCitext(t, append([]string{"CREATE TYPE mood AS ENUM ('sad', 'ok')"}, setup...)...)
	}
	const texts = "'a'|'A'|'a '|'a  '|' a'|''|' '|'é'"
	checkJoins(t, open, true,
		keyColumn{"integer", "1|2|0|-7"},
		keyColumn{"bigint", "1|0|-7|9007199254740993|9007199254740992"},
		keyColumn{"numeric", "1.0|1.00|1|0.1|0.10|-0.0|100|9007199254740993|1e30|1000000000000000000000000000000.0|'NaN'"},
		keyColumn{"double precision", "1|0.1|'-0'|0|9007199254740992|'NaN'|'Infinity'"})
	checkJoins(t, open, true, keyColumn{"real", "1|0.1|0.5"}, keyColumn{"double precision", "1|0.1|0.5"})
	checkJoins(t, open, true, keyColumn{"text", texts}, keyColumn{"varchar(4)", texts}, keyColumn{"char(3)", texts}, keyColumn{"char(5)", texts})
	checkJoins(t, open, true, keyColumn{"text", texts}, keyColumn{"citext", texts})
	checkJoins(t, open, true, keyColumn{"mood", "'sad'|'ok'|'ok'"})
	checkJoins(t, open, true, keyColumn{"date", "'2020-01-01'|'2020-01-02'"}, keyColumn{"timestamp", "'2020-01-01'|'2020-01-02 00:00:01'"})
	checkJoins(t, open, false, keyColumn{"interval", "'1 day'|'24 hours'|'1 hour'"})
	checkJoins(t, open, false, keyColumn{"jsonb", "'[1.0]'|'[1.00]'|'[2]'"})
}

func TestAJoinUnderANondeterministicCollationIsLeftToPostgreSQL(t *testing.T) {
	if len(query(t, sourcetest.Postgres(t), "SELECT 1 FROM pg_collation WHERE collprovider = 'i' LIMIT 1")) == 0 {
		t.Skip("this PostgreSQL has no ICU")
	}
	open := func(setup ...string) source.Source {
		const collation = "CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false)"
		return sourcetest.Postgres(t, append([]string{collation}, setup...)...)
	}
	checkJoins(t, open, false, keyColumn{"text COLLATE loose", "'e'|'É'|'f'"})
}

func TestAPostponedJoinMatchesWhatSQLiteMatches(t *testing.T) {
	const values = "1|1.0|'1'|'1.0'|'01'|' 1'|x'31'|1.5|'1.5'|'a'|'A'|'a '|'é'|'É'|x'61'|x'41'|''|9007199254740993|9007199254740992.0|" +
		"'2020-01-01'|'2020-01-01 00:00:00'|2|'true'"
	var columns []keyColumn
	for _, declared := range []string{"", "INTEGER", "REAL", "TEXT", "DATE", "BOOLEAN", "TEXT COLLATE NOCASE", "COLLATE NOCASE", "TEXT COLLATE RTRIM"} {
		columns = append(columns, keyColumn{declared, values})
	}
	checkJoins(t, func(setup ...string) source.Source { return sourcetest.SQLite(t, setup...) }, true, columns...)
}

func TestIDsThatIgnoreCaseFindTheirNodeAndKeepItsSpelling(t *testing.T) {
	setup := func(caseless string) []string {
		return []string{
			"CREATE TABLE person (name " + caseless + ")", "INSERT INTO person VALUES ('Ann'), ('bo'), ('Cy')",
			"CREATE TABLE m (name " + caseless + ", g integer)", "INSERT INTO m VALUES ('ANN', 1), ('ann', 1), ('Bo', 1), ('ann', 2), ('BO', 2)",
		}
	}
	for _, src := range []source.Source{
		postgresWithCitext(t, setup("citext")...),
		sourcetest.SQLite(t, setup("TEXT COLLATE NOCASE")...),
	} {
		const weighted = "Edges(A, B, weight = newman(P)) :- m(A, P), m(B, P), A != B."
		wantEdges(t, src, "Nodes(A) :- person(A)."+weighted, nil, "Ann-bo:2")
		wantEdges(t, src, "Nodes(A, n = count(A)) :- person(A)."+weighted, nil, "Ann-bo:2")
		if g := mustExtract(t, src, shared, extract.Options{}); g.Len() != 2 || !strings.EqualFold(edgeList(g), "ann-bo") {
			t.Errorf("%s: got %d nodes and %s", src.Dialect(), g.Len(), edgeList(g))
		}
	}
}

func TestAnEndInTextFindsItsIntegerNode(t *testing.T) {
	onEachDatabase(t, []string{
		"CREATE TABLE n (id integer, label text)", "INSERT INTO n VALUES (1, '1'), (2, '2'), (3, '3')",
		"CREATE TABLE m (a text, p integer)", "INSERT INTO m VALUES ('1', 1), ('2', 1), ('x', 1), ('3', 3)",
	}, func(t *testing.T, src source.Source) {
		wantEdges(t, src, "Nodes(A) :- n(A). Edges(A, B, weight = P) :- m(A, P), m(B, P).", nil, "1-2:1")
		wantEdges(t, src, "Nodes(A) :- n(A)."+shared, nil, "1-2")
		wantEdges(t, src, "Nodes(A) :- m(A). Edges(A, B) :- n(A), n(B), A < B.", nil, "1-2 1-3 2-3")
	})
}

func TestIDsAreKeptExactly(t *testing.T) {
	const a, b = "00000000-0000-0000-0000-000000000001", "ffffffff-0000-0000-0000-000000000000"
	onEachDatabase(t, []string{
		"CREATE TABLE m (n bigint, s text, u uuid, d date, p integer)",
		"INSERT INTO m VALUES (9007199254740993, '', '" + a + "', '1969-12-31', 1), (9007199254740992, ' ', '" + b + "', '2020-02-29', 1), " +
			"(-9223372036854775807, '007', NULL, NULL, 2), (9223372036854775807, '7', NULL, NULL, 2)",
	}, func(t *testing.T, src source.Source) {
		for column, want := range map[string]string{
			"n": "-9223372036854775807-9223372036854775807 9007199254740992-9007199254740993",
			"s": "-  007-7", "u": a + "-" + b, "d": "1969-12-31-2020-02-29",
		} {
			wantEdges(t, src, fmt.Sprintf("Edges(A, B) :- m(%s: A, p: P), m(%[1]s: B, p: P).", column), nil, want)
		}
	})
}

func TestConstantsTakeTheColumnsType(t *testing.T) {
	const id = "00000000-0000-0000-0000-00000000000a"
	src := postgresWithCitext(t, "CREATE TYPE mood AS ENUM ('sad', 'ok', 'happy')",
		"CREATE TABLE t (a int, b int, i smallint, n numeric, r real, s text, c char(4), ci citext, m mood, d date, z timestamptz, f bool, u uuid, y bytea)",
		"INSERT INTO t VALUES (1, 2, 1, 0.10, 0.1, '1', 'ab', 'Ab', 'happy', '2020-01-01', '2020-01-01 12:00Z', true, '"+id+"', 'x')",
		"INSERT INTO t VALUES (3, 4, 2, 0.25, 0.2, '2', 'cd', 'cd', 'sad', '2019-12-31', '2020-01-01 13:00Z', false, NULL, 'y')")
	for _, test := range []string{
		"t(i: X), X = '1'", "t(i: X), X < 1.5", "t(i: X), X * 100000 * 100000 = 10000000000", "t(n: X), X = 0.1", "t(r: X), X = 0.1",
		"t(s: X), X = 1", "t(c: X), X = 'ab '", "t(c: X), X like 'a_'", "t(ci: X), X = 'aB'", "t(ci: X), X like 'A%', X not like 'a%'",
		"t(m: X), X > 'ok'", "t(m: X), X like 'h%'", "t(d: X), X >= '2020-01-01'", "t(d: X), X > '2019-12-31 12:00'",
		"t(z: X), X = '2020-01-01T14:00:00+02:00'", "t(f: X), X = 'true'", "t(f: X), X = 1", "t(u: X), X = '" + id + "'", "t(y: X), X = 'x'",
	} {
		wantEdges(t, src, "Edges(A, B) :- t(A, B, "+strings.TrimPrefix(test, "t("), nil, "1-2")
	}
	for column, item := range map[string]string{"i": "1", "n": "0.1", "r": "0.1", "c": "ab ", "ci": "AB", "m": "happy", "d": "2020-01-01", "u": id, "y": "x"} {
		list := plan.Param{IsList: true}
		for range 100 {
			list.Values = append(list.Values, value.TextValue(item))
		}
		wantEdges(t, src, "Edges(A, B) :- t(A, B, "+column+": X), X in $list", map[string]plan.Param{"list": list}, "1-2")
	}
}

func TestSQLiteComparesDatesAsDates(t *testing.T) {
	src := sourcetest.SQLite(t, "CREATE TABLE t (a, b, d DATETIME)",
		"INSERT INTO t VALUES (1, 2, '2020-01-01 00:00:00'), (3, 4, '2020-01-01T00:00:01'), (5, 6, 1500000000)")
	for test, want := range map[string]string{"D = '2020-01-01'": "1-2", "D <= '2020-01-01'": "1-2 5-6", "year(D) = 2017": "5-6"} {
		wantEdges(t, src, "Edges(A, B) :- t(A, B, D), "+test, nil, want)
	}
}
