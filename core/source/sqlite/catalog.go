package sqlite

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	lib "modernc.org/sqlite/lib"

	"graphgen/core/source"
	"graphgen/core/source/internal/decode"
	"graphgen/core/value"
)

const (
	listNames = `SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite\_%' ESCAPE '\' ORDER BY 1`

	listColumns = `SELECT name, type, "notnull", pk, (SELECT type FROM sqlite_schema WHERE name = ?1 AND type IN ('table', 'view')),
			upper(type) = 'ANY' AND (SELECT strict FROM pragma_table_list(?1))
		FROM pragma_table_xinfo(?1) WHERE hidden <> 1 ORDER BY cid`

	// SQLite has no comments on tables, but keeps those in the statement that made one.
	findMark = `SELECT 1 FROM sqlite_schema WHERE name = ?1 AND type = 'table' AND instr(sql, '(/* ` + source.Mark + ` */') > 0`

	listIndexes = `SELECT l.name, l."unique" AND l.origin <> 'pk', i.name, i.coll
		FROM pragma_index_list(?1) l, pragma_index_xinfo(l.name) i WHERE NOT l.partial AND i.key ORDER BY l.seq DESC, i.seqno`

	// A foreign key that names no columns refers to the primary key.
	listForeignKeys = `SELECT k.id, t.name, k."from",
			(SELECT name FROM pragma_table_info(t.name) WHERE coalesce(name = k."to" COLLATE NOCASE, pk = k.seq + 1))
		FROM pragma_foreign_key_list(?1) k JOIN sqlite_schema t ON t.name = k."table" COLLATE NOCASE AND t.type = 'table'
		ORDER BY k.id DESC, k.seq`

	listStatistics = `SELECT s.stat, (SELECT name FROM pragma_index_info(s.idx) WHERE seqno = 0) FROM sqlite_stat1 s
		WHERE s.tbl = ?1 AND NOT EXISTS (SELECT 1 FROM pragma_index_list(?1) WHERE name = s.idx AND partial)`
)

func (c *connection) Names(ctx context.Context) (names []source.Name, err error) {
	rows, err := source.Collect(ctx, c, listNames)
	for _, row := range rows {
		names = append(names, source.Name{Name: row[0].Data, Visible: true})
	}
	return names, err
}

func (c *connection) Describe(ctx context.Context, names ...source.Name) ([]*source.Table, error) {
	tables := make([]*source.Table, len(names))
	for i, name := range names {
		var err error
		if tables[i], err = c.describe(ctx, name.Name); err != nil {
			return nil, err
		}
	}
	return tables, nil
}

// describe gives no error for a table that needs an extension, or a view that names what is gone, since the others are
// still of use.
func (c *connection) describe(ctx context.Context, name string) (*source.Table, error) {
	if why := c.whyUnreadable(name); why != "" {
		return &source.Table{Name: name, Rows: source.Unknown, Unreadable: "SQLite says: " + why + ". Copy its rows into a plain table."}, nil
	}
	t := &source.Table{Name: name, Rows: source.Unknown}
	for _, add := range []func(context.Context, *source.Table) error{c.addColumns, c.addKeys, c.addForeignKeys, c.addStatistics, c.addMark} {
		if err := add(ctx, t); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (c *connection) addMark(ctx context.Context, t *source.Table) error {
	rows, err := source.Collect(ctx, c, findMark, t.Name)
	t.Marked = len(rows) > 0
	return err
}

func (c *connection) whyUnreadable(table string) (why string) {
	c.withStatement("SELECT * FROM "+source.Quote(table), func(_ uintptr, code int32) {
		if code == lib.SQLITE_ERROR {
			why = c.message()
		}
	})
	return why
}

// isDeclared reports whether a view's column comes straight from one that has a declared type.
func (c *connection) isDeclared(view, column string) (declared bool) {
	c.withStatement("SELECT "+source.Quote(column)+" FROM "+source.Quote(view), func(statement uintptr, _ int32) {
		declared = c.declaredKind(statement, 0) != value.Null
	})
	return declared
}

// place returns the position of the column that a cell of the catalog names, or -1.
func place(t *source.Table, column value.Value) int {
	return slices.IndexFunc(t.Columns, func(c source.Column) bool { return column.Kind == value.Text && c.Name == column.Data })
}

func (c *connection) addColumns(ctx context.Context, t *source.Table) error {
	rows, err := source.Collect(ctx, c, listColumns, t.Name)
	var primary []int
	for i, row := range rows {
		t.View = row[4].Data == "view"
		column := source.Column{
			Name: row[0].Data, Type: row[1].Data, Kind: kindOf(row[1].Data), NotNull: row[2].Word != 0, Distinct: source.Unknown,
		}
		switch {
		case row[5].Word != 0:
			column.Quirk = source.Unconverted
		case t.View && column.Type == "":
			column.Quirk = source.Computed
		case t.View && column.Kind == value.Binary && !c.isDeclared(t.Name, column.Name): // BLOB stands for any value
			column.Kind = value.Null
		}
		if column.Collation, err = c.collationOf(ctx, t, column.Name); err != nil {
			return err
		}
		t.Columns = append(t.Columns, column)
		if row[3].Word > 0 {
			primary = append(primary, i)
		}
	}
	if len(primary) > 0 {
		slices.SortFunc(primary, func(i, j int) int { return int(rows[i][3].Word - rows[j][3].Word) })
		t.Keys = append(t.Keys, primary)
	}
	return err
}

// collationOf asks the catalog about a table. For a view it watches what a UNION, which takes its collation from its
// first part, treats as repeats.
func (c *connection) collationOf(ctx context.Context, t *source.Table, column string) (string, error) {
	if !t.View {
		return strings.TrimPrefix(strings.ToUpper(c.collation(t.Name, column)), "BINARY"), nil
	}
	const probe = `SELECT count(*) FROM (SELECT %s FROM (SELECT * FROM %s LIMIT 0) UNION VALUES ('a'), ('A'), ('a '), ('a  '))`
	rows, err := source.Collect(ctx, c, fmt.Sprintf(probe, source.Quote(column), source.Quote(t.Name)))
	if err != nil {
		return "", err
	}
	return map[int64]string{3: "NOCASE", 2: "RTRIM"}[rows[0][0].Word], nil
}

// addKeys adds the unique indexes on plain columns that compare them as the columns themselves do.
func (c *connection) addKeys(ctx context.Context, t *source.Table) error {
	rows, err := source.Collect(ctx, c, listIndexes, t.Name)
	for _, index := range decode.Runs(rows) {
		var key []int
		for _, row := range index {
			if i := place(t, row[2]); i >= 0 && (t.Columns[i].Collation == "" || strings.EqualFold(t.Columns[i].Collation, row[3].Data)) {
				key = append(key, i)
			}
		}
		if index[0][1].Word != 0 && len(key) == len(index) {
			t.Keys = append(t.Keys, key)
		}
	}
	return err
}

func (c *connection) addForeignKeys(ctx context.Context, t *source.Table) error {
	rows, err := source.Collect(ctx, c, listForeignKeys, t.Name)
	for _, parts := range decode.Runs(rows) {
		key := source.ForeignKey{Table: parts[0][1].Data}
		for _, row := range parts {
			key.Columns, key.References = append(key.Columns, place(t, row[2])), append(key.References, row[3].Data)
		}
		if !slices.Contains(key.Columns, -1) && !slices.Contains(key.References, "") {
			t.ForeignKeys = append(t.ForeignKeys, key)
		}
	}
	return err
}

// addStatistics reads what ANALYZE left: per index, the rows and the rows per value of its first column.
// It counts the rows of a table that was never analysed.
func (c *connection) addStatistics(ctx context.Context, t *source.Table) (err error) {
	var rows [][]value.Value
	if c.collation("sqlite_stat1", "stat") != "" {
		rows, err = source.Collect(ctx, c, listStatistics, t.Name)
	}
	for _, row := range rows {
		counts := append(strings.Fields(row[0].Data), "", "")
		t.Rows, _ = strconv.ParseInt(counts[0], 10, 64)
		if perValue, _ := strconv.ParseInt(counts[1], 10, 64); perValue > 0 && place(t, row[1]) >= 0 {
			t.Columns[place(t, row[1])].Distinct = max(t.Rows/perValue, 1)
		}
	}
	if err != nil || t.View || len(rows) > 0 {
		return err
	}
	if rows, err = source.Collect(ctx, c, "SELECT count(*) FROM "+source.Quote(t.Name)); err == nil {
		t.Rows = rows[0][0].Word
	}
	return err
}
