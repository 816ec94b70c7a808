package sql

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
)

// Statement is a SELECT whose columns are called c0, c1, and so on.
type Statement struct {
	SQL     string
	Args    []any // int64, float64, bool or string, by the placeholders' numbers
	Columns int
	Looped  bool  // it depends on the For statement, and its last column is the number of the graph
	Rows    int64 // about how many it returns; 0 if unknown
	Limit   int64 // if not 0, more rows than this show that the statistics are wrong: plan again with KeysOnly

	bounds  []int
	scan    scanSQL // describes the statement only if its SQL is the same
	dialect dialect.Syntax
}

// ForGraphs returns the statement for the graphs numbered from first up to but not including end.
func (s Statement) ForGraphs(first, end int) Statement {
	if s.Looped {
		s.Args = slices.Clone(s.Args)
		s.Args[s.bounds[0]], s.Args[s.bounds[1]] = int64(first), int64(end)
	}
	return s
}

// Limited returns the statement that stops at the row limit, if there is one.
func (s Statement) Limited() Statement {
	if s.Limit > 0 {
		s.SQL += fmt.Sprintf(" LIMIT %d", s.Limit)
	}
	return s
}

// CountedByGraph returns the statement that gives the number of each graph and its rows in s.
func (s Statement) CountedByGraph() Statement {
	s.SQL = fmt.Sprintf("SELECT %s AS c0, count(*) AS c1 FROM (%s) s GROUP BY %[1]s", columnName(s.Columns-1), s.dialect.Fence(s.SQL))
	s.Columns = 2
	return s
}

// String returns the SQL, with the values that are bound in a comment.
func (s Statement) String() string {
	const longest = 60
	var args []string
	for _, arg := range s.Args {
		text := []rune(fmt.Sprintf("%#v", arg))
		if len(text) > longest {
			text = append(text[:longest], []rune("...")...)
		}
		args = append(args, string(text))
	}
	return s.SQL + dialect.Clause(" -- with", ", ", args)
}

// writer writes one SQL statement. Names are always quoted and values always bound.
type writer struct {
	*rule.Query
	args    []any
	aliases int

	tableColumns map[string]tableColumn // by their SQL
	scan         scanSQL                // the last SELECT that was one
}

// A writer's first two arguments are the number of the first graph of a batch, and of the one after its last.
const (
	firstGraph = iota
	endGraph
)

// argumentMark surrounds the position of an argument while SQL is being written. No name can contain it.
const argumentMark = "\x00"

// statement numbers the placeholders once the SQL is whole, because a value that was written may have gone unused, and
// databases refuse an argument without a placeholder.
func statement(q *rule.Query, kinds []value.Kind, write func(w *writer) string) Statement {
	w := &writer{Query: q, args: []any{firstGraph: int64(0), endGraph: int64(1)}, tableColumns: map[string]tableColumn{}}
	parts := strings.Split(q.Dialect.Declare(write(w), kinds), argumentMark)
	s, numbers := Statement{Columns: len(kinds), scan: w.scan, dialect: q.Dialect}, make([]int, len(w.args))
	for i := 1; i < len(parts); i += 2 {
		at, _ := strconv.Atoi(parts[i])
		if numbers[at] == 0 {
			s.Args = append(s.Args, w.args[at])
			numbers[at] = len(s.Args)
		}
		parts[i] = q.Dialect.Placeholder(numbers[at])
	}
	s.SQL, s.Looped, s.bounds = strings.Join(parts, ""), numbers[firstGraph] > 0, []int{numbers[firstGraph] - 1, numbers[endGraph] - 1}
	return s
}

func argument(at int) string { return argumentMark + strconv.Itoa(at) + argumentMark }

func (w *writer) bind(arg any) string {
	w.args = append(w.args, arg)
	return argument(len(w.args) - 1)
}

func (w *writer) alias() string {
	w.aliases++
	return fmt.Sprintf("t%d", w.aliases)
}

// columnName is the name of column i of any SELECT that this package writes.
func columnName(i int) string { return fmt.Sprintf("c%d", i) }

func columnNames(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = columnName(i)
	}
	return names
}

func selectList(distinct bool, columns []string) string {
	named := make([]string, len(columns))
	for i, column := range columns {
		named[i] = column + " AS " + columnName(i)
	}
	if len(named) == 0 {
		named = []string{"1 AS c0"}
	}
	if distinct {
		return "SELECT DISTINCT " + strings.Join(named, ", ")
	}
	return "SELECT " + strings.Join(named, ", ")
}
