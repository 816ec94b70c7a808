package extract_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"graphgen/core/extract"
	"graphgen/core/plan"
	"graphgen/core/source"
	"graphgen/core/source/sourcetest"
)

// awkward is a type of column, values of it that are hard to compare, and the widths of the windows to try on them.
type awkward struct {
	sqlType string
	values  []string
	widths  []string // none if the values cannot be subtracted
}

var (
	integers = []string{"-3", "0", "1", "2", "5", "9007199254740992", "9007199254740993", "9007199254740995"}
	tenths   = []string{"0.1", "0.2", "0.3", "0.30000000000000004", "0.4", "0.7", "0.8", "-0.1", "0", "-0e0", "1e16", "10000000000000002"}
	decimals = []string{"0.1", "0.20", "0.3", "0.4", "-0.1", "0", "1.05"}
	dates    = []string{"'1969-12-31'", "'1970-01-01'", "'2020-02-28'", "'2020-02-29'", "'2020-03-01'", "'2020-03-06'"}
	moments  = []string{
		"'2020-01-01 00:00:00'", "'2020-01-01 00:00:59.999999'", "'2020-01-01 00:01:00'", "'2020-01-01 00:01:00.000001'",
		"'2019-12-31 23:59:00'", "'1969-12-31 23:59:30'", "'1970-01-01 00:00:30'",
	}
	texts     = []string{"''", "'a'", "'A'", "'a '", "'a\t'", "'b'", "'B'", "'ä'", "'Z'", "'_'", "'10'", "'9'", "'ss'", "'ß'"}
	nonFinite = []string{"'NaN'", "'Infinity'", "'-Infinity'"}

	inTenths = []string{"0.1", "0.2"}
	inDays   = []string{"1", "36 hours"}
)

func with(values []string, more ...string) []string {
	return append(append([]string{}, values...), more...)
}

// shiftedWindow starts the window that may hold either way round, which it does only in an undirected graph.
const shiftedWindow = "T >= S - "

// valueRanges compare the values S and E of one row with T and F of another. W stands for a width.
var valueRanges = []string{
	"S < T", "S >= T", "S <= F, T <= E", "S < F, T < E", "S <= T, T < E",
	"abs(S - T) <= W", "S - T < W, T - S < W", "T - S <= W, T - S >= -W", "T >= S - W, T <= S + W", "T <= S + W, S <= T + W",
	"S - T > W", "T - S >= W", "S - T <= W", "S < T, T <= S + W", "S < T, T - S <= W", "abs(S - T) <= W, S < T",
	"S - T >= W, S < T + W + W", "S - F <= W, T - E <= W",
}

func TestRangesOverAwkwardValuesGiveWhatTheDatabasesJoinGives(t *testing.T) {
	t.Run("postgresql", func(t *testing.T) {
		compareWithJoins(t, postgresWithCitext, []string{"CREATE TYPE size AS ENUM ('small', 'medium', 'large')"},
			awkward{"bigint", integers, []string{"2", "1.5"}},
			awkward{"double precision", with(tenths, nonFinite...), inTenths},
			awkward{"real", with(decimals, "'NaN'"), inTenths[:1]},
			awkward{"numeric", decimals, inTenths[:1]},
			awkward{"numeric", with(with(decimals, nonFinite...), "1e30", "1000000000000000000000000000000.1"), inTenths[:1]},
			awkward{"date", dates, inDays},
			awkward{"timestamptz", moments, []string{"1 minute"}},
			awkward{"timestamp", with(moments, "'infinity'", "'-infinity'"), nil},
			awkward{`text COLLATE "und-x-icu"`, texts, nil},
			awkward{"citext", texts, nil},
			awkward{"char(3)", texts, nil},
			awkward{"size", []string{"'small'", "'medium'", "'large'"}, nil},
			awkward{"time", []string{"'09:00'", "'10:30'", "'23:59:59.5'"}, nil},
		)
	})
	t.Run("mariadb", func(t *testing.T) {
		compareWithJoins(t, sourcetest.MariaDB, nil,
			awkward{"bigint", integers, []string{"2"}},
			awkward{"bigint unsigned", []string{"0", "1", "9223372036854775807", "9223372036854775808", "18446744073709551615"}, nil},
			awkward{"double", tenths, inTenths[:1]},
			awkward{"float", decimals, inTenths[:1]},
			awkward{"decimal(10, 2)", decimals, inTenths[:1]},
			awkward{"date", dates, inDays[:1]},
			awkward{"datetime(6)", moments, []string{"1 minute"}},
			awkward{"varchar(9) CHARACTER SET utf8mb4 COLLATE utf8mb4_general_ci", texts, nil},
			awkward{"text CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci", texts, nil},
			awkward{"varchar(9) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin", texts, nil},
			awkward{"enum('small', 'medium', 'large')", []string{"'small'", "'medium'", "'large'"}, nil},
		)
	})
	t.Run("sqlite", func(t *testing.T) {
		compareWithJoins(t, sourcetest.SQLite, nil,
			awkward{"integer", integers, []string{"2", "1.5"}},
			awkward{"integer", with(integers, "0.1", "1.1", "2.1"), []string{"1"}},
			awkward{"integer", with(integers, "'n/a'", "''", "x'00'"), nil},
			awkward{"real", with(tenths, "9e999", "-9e999"), inTenths},
			awkward{"decimal(10, 2)", decimals, inTenths[:1]},
			awkward{"", []string{"1", "1.0", "2", "2.5", "'2'", "'10'", "''"}, nil},
			awkward{"", integers, []string{"2"}},
			awkward{"date", with(dates, "'2020-02-29 12:00'", "'2020-02-29 13:00'"), inDays},
			awkward{"timestamp", with(moments, "'2020-01-01T01:00:30+01:00'", "1577836830", "''"), []string{"1 minute"}},
			awkward{"text", texts, nil},
			awkward{"text COLLATE NOCASE", texts, nil},
			awkward{"text COLLATE RTRIM", texts, nil},
		)
	})
}

// compareWithJoins makes a table for each type, and tries each range on it both condensed and as the database's own join.
func compareWithJoins(t *testing.T, open func(testing.TB, ...string) source.Source, setup []string, types ...awkward) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, a := range types {
		values := with(a.values, "NULL")
		var rows []string
		for row := range 2 * len(values) { // the first group has every value, each for a node of its own
			id, group := row, 0
			if row >= len(values) {
				id, group = random.IntN(4), random.IntN(2)
			}
			rows = append(rows, fmt.Sprintf("(%d, %d, %s, %s)", id, group, values[row%len(values)], values[random.IntN(len(values))]))
		}
		setup = append(setup, fmt.Sprintf("CREATE TABLE t%d (id integer, grp integer, s %s, e %[2]s)", i, a.sqlType),
			fmt.Sprintf("INSERT INTO t%d VALUES %s", i, strings.Join(rows, ", ")))
	}
	src := open(t, setup...)
	for i, a := range types {
		var conditions []string
		for _, form := range valueRanges {
			if !strings.Contains(form, "W") {
				conditions = append(conditions, form)
				continue
			}
			for _, width := range a.widths {
				conditions = append(conditions, strings.ReplaceAll(form, "W", width))
			}
		}
		for _, condition := range conditions {
			query := fmt.Sprintf("Edges(A, B, weight = count(*)) :- t%d(A, G, S, E), t%[1]d(B, G, T, F), %s.", i, condition)
			if problem := compareWithJoin(t, src, query); problem != "" {
				t.Errorf("%s (%s): %s", query, a.sqlType, problem)
			}
		}
	}
}

// compareWithJoin returns what is wrong with a range's graph, if anything. It has to be condensed, and the same as the join's.
func compareWithJoin(t *testing.T, src source.Source, query string) string {
	options := extract.Options{SelfLoops: true}
	g, err := extract.Graph(t.Context(), src, query, options)
	if err != nil {
		return err.Error()
	}
	options.Postpone = plan.PostponeNone
	if !strings.Contains(query, shiftedWindow) {
		options.Directed = new(true)
	} else if g.Directed {
		return "it is directed"
	}
	joined, err := extract.Graph(t.Context(), src, query, options)
	if err != nil {
		return "the join failed: " + err.Error()
	}
	nodes, arcs := contents(g)
	wantNodes, wantArcs := contents(joined)
	switch {
	case !sameEntries(nodes, wantNodes) || !sameEntries(arcs, wantArcs):
		return fmt.Sprintf("got\n%s, want\n%s", edgeList(g), edgeList(joined))
	case len(arcs) > 0 && g.EdgeProperty("weight").Computed == nil:
		return "it was not kept condensed"
	default:
		return ""
	}
}
