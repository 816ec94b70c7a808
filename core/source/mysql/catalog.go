package mysql

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"graphgen/core/fault"
	"graphgen/core/source"
	"graphgen/core/source/internal/decode"
	"graphgen/core/value"
)

// A MySQL database is a schema here. An address that names one has only its tables, since a server's other databases often
// belong to other applications.
const (
	listNames    = "SELECT table_schema, table_name FROM information_schema.tables WHERE table_type <> 'SEQUENCE' AND table_schema "
	ownSchema    = "= database()"
	usersSchemas = "NOT IN ('information_schema', 'performance_schema', 'mysql', 'sys')"
)

// Each of these gives a table's name first. The condition that picks the tables goes in place of %s.
const (
	listTables = `SELECT table_name, table_type, table_rows, engine, table_comment FROM information_schema.tables WHERE %s`

	listColumns = `SELECT table_name, column_name, data_type, column_type, collation_name, is_nullable
		FROM information_schema.columns WHERE %s ORDER BY ordinal_position`

	listIndexes = `SELECT table_name, index_name, column_name, non_unique, sub_part, cardinality
		FROM information_schema.statistics WHERE %s ORDER BY index_name <> 'PRIMARY', index_name, seq_in_index`

	listForeignKeys = `SELECT table_name, constraint_name, column_name, referenced_table_schema, referenced_table_name, referenced_column_name
		FROM information_schema.key_column_usage WHERE %s AND referenced_table_name IS NOT NULL ORDER BY constraint_name, ordinal_position`
)

func quote(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

func qualified(schema, name string) string { return quote(schema) + "." + quote(name) }

func (s *snapshot) Names(ctx context.Context) (names []source.Name, err error) {
	schemas := ownSchema
	if s.conn.address.config.DBName == "" {
		schemas = usersSchemas
	}
	rows, err := s.conn.collect(ctx, listNames+schemas)
	for _, row := range rows {
		names = append(names, source.Name{Schema: row[0].Data, Name: row[1].Data, Visible: schemas == ownSchema})
	}
	slices.SortFunc(names, func(a, b source.Name) int { return strings.Compare(a.Schema+"\x00"+a.Name, b.Schema+"\x00"+b.Name) })
	return names, err
}

func (s *snapshot) Describe(ctx context.Context, names ...source.Name) ([]*source.Table, error) {
	if err := s.lock(ctx, names); err != nil {
		return nil, err
	}
	tables, bySchema := make([]*source.Table, len(names)), map[string]map[string]*source.Table{}
	for i, name := range names {
		if bySchema[name.Schema] == nil {
			bySchema[name.Schema] = map[string]*source.Table{}
		}
		if bySchema[name.Schema][name.Name] == nil {
			bySchema[name.Schema][name.Name] = &source.Table{Schema: name.Schema, Name: name.Name, Rows: source.Unknown}
		}
		tables[i] = bySchema[name.Schema][name.Name]
	}
	for schema, wanted := range bySchema {
		if err := s.describeIn(ctx, schema, wanted); err != nil {
			return nil, err
		}
	}
	if err := s.chooseJoins(ctx, tables); err != nil {
		return nil, err
	}
	return tables, s.watchViews(ctx, tables)
}

// lock takes the metadata locks of tables, and of those under views, until the snapshot ends. It reads no row, so
// the snapshot's moment comes later, and nothing is left for a [source.Holder] to do.
func (s *snapshot) lock(ctx context.Context, names []source.Name) error {
	if err := s.begin(ctx); err != nil {
		return err
	}
	for _, name := range names {
		err := s.conn.exec(ctx, "SELECT 1 FROM "+qualified(name.Schema, name.Name)+" LIMIT 0")
		if err != nil && !isUnreadable(err) { // one such table must not keep the others from being listed
			return err
		}
	}
	return nil
}

// describeIn fills in some tables of one schema.
func (s *snapshot) describeIn(ctx context.Context, schema string, wanted map[string]*source.Table) error {
	args, placeholders := []any{schema}, []string{}
	for name := range wanted {
		args = append(args, name)
		placeholders = append(placeholders, fmt.Sprintf("$%d", len(args)))
	}
	condition := "table_schema = $1 AND table_name IN (" + strings.Join(placeholders, ", ") + ")"
	for _, part := range []struct {
		sql string
		add func(*source.Table, [][]value.Value)
	}{{listTables, s.addSummary}, {listColumns, s.addColumns}, {listIndexes, addIndexes}, {listForeignKeys, addForeignKeys}} {
		rows, err := s.conn.collect(ctx, fmt.Sprintf(part.sql, condition), args...)
		if err != nil {
			return err
		}
		byTable := map[string][][]value.Value{} // the catalog ignores case, and so may give other tables too
		for _, row := range rows {
			byTable[row[0].Data] = append(byTable[row[0].Data], row[1:])
		}
		for name, t := range wanted {
			if part.sql == listTables && len(byTable[name]) == 0 {
				return fault.New(fault.Source, "the table %s was dropped while it was being read; try again", name)
			}
			part.add(t, byTable[name])
		}
	}
	return nil
}

func (s *snapshot) addSummary(t *source.Table, rows [][]value.Value) {
	tableType, count, engine := rows[0][0].Data, rows[0][1], rows[0][2].Data
	t.View = strings.HasSuffix(tableType, "VIEW")
	if t.View {
		return
	}
	t.Marked = rows[0][3].Data == source.Mark
	if count.Word > 0 {
		t.Rows = count.Word
	}
	s.watch(t.Schema, t.Name, engine, qualified(t.Schema, t.Name))
}

func (s *snapshot) addColumns(t *source.Table, rows [][]value.Value) {
	for _, row := range rows {
		c := source.Column{Name: row[0].Data, Kind: kindOf(row[1].Data), Type: row[2].Data, Distinct: source.Unknown}
		if c.Type == "bit(1)" {
			c.Kind = value.Bool
		}
		if collation := row[3].Data; c.Kind == value.Text && collation != s.conn.flavour.exact {
			c.Collation = collation
		}
		// A zero date is read as NULL, and a view does not always know what its outer joins can give.
		c.NotNull = row[4].Data == "NO" && !c.Kind.IsTime() && !t.View
		t.Columns = append(t.Columns, c)
	}
	if len(rows) == 0 {
		t.Unreadable = s.conn.flavour.name + " shows none of its columns. If it is a view, check that what it reads still exists."
	}
}

// addIndexes takes the keys from the unique indexes on whole columns, and a column's distinct values from an index that
// starts with it. InnoDB's count of those is rough, and may be twice the true one.
func addIndexes(t *source.Table, rows [][]value.Value) {
	for _, index := range decode.Runs(rows) {
		columns, whole := placesOf(t, index)
		if !whole || slices.ContainsFunc(index, func(row []value.Value) bool { return row[3].Kind != value.Null }) {
			continue
		}
		if index[0][2].Word == 0 {
			t.Keys = append(t.Keys, columns)
		}
		if distinct := index[0][4].Word; distinct > 0 && t.Rows != source.Unknown {
			t.Columns[columns[0]].Distinct = min(distinct, t.Rows)
		}
	}
}

func addForeignKeys(t *source.Table, rows [][]value.Value) {
	for _, constraint := range decode.Runs(rows) {
		columns, whole := placesOf(t, constraint)
		key := source.ForeignKey{Columns: columns, Schema: constraint[0][2].Data, Table: constraint[0][3].Data}
		for _, row := range constraint {
			key.References = append(key.References, row[4].Data)
		}
		if whole {
			t.ForeignKeys = append(t.ForeignKeys, key)
		}
	}
}

// placesOf finds the columns that the second values of some rows name. It reports false if one is an expression, or is
// hidden from this user.
func placesOf(t *source.Table, rows [][]value.Value) (places []int, whole bool) {
	for _, row := range rows {
		places = append(places, slices.IndexFunc(t.Columns, func(c source.Column) bool { return c.Name == row[1].Data }))
	}
	return places, !slices.Contains(places, -1)
}
