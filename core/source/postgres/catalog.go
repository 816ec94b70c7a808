package postgres

import (
	"context"
	"encoding/json"
	"math"

	"graphgen/core/fault"
	"graphgen/core/source"
	"graphgen/core/value"
)

const listNames = `
SELECT n.nspname, c.relname, pg_catalog.pg_table_is_visible(c.oid)
FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
ORDER BY 1, 2`

// namedTables is a FROM clause with a row for each name in the JSON array $1. w.place is the name's position, n is its
// schema and c its table, which is NULL if that has been dropped.
const namedTables = `
  FROM json_array_elements(CAST($1 AS json)) WITH ORDINALITY w(item, place)
  LEFT JOIN pg_catalog.pg_namespace n ON n.nspname = CAST(w.item ->> 'Schema' AS name)
  LEFT JOIN pg_catalog.pg_class c ON c.relnamespace = n.oid AND c.relname = CAST(w.item ->> 'Name' AS name)`

// collectAbout runs a statement that reads [namedTables].
func (s *snapshot) collectAbout(ctx context.Context, sql string, names []source.Name) ([][]value.Value, error) {
	encoded, _ := json.Marshal(append([]source.Name{}, names...)) // strings and booleans always encode
	return source.Collect(ctx, s, sql, string(encoded))
}

// describeTables gives one JSON object per table. As PostgreSQL's own planner does, it scales the last count of rows by
// how much the table has grown since. A unique index is a key only if it holds now, and for every row that a query sees.
const describeTables = `
WITH wanted AS (
  SELECT w.place, n.nspname, c.oid, c.relname, c.relkind, c.reltuples, c.relpages, c.relhassubclass` + namedTables + `
  WHERE c.oid IS NOT NULL
), columns AS (
  SELECT c.oid, json_agg(json_build_object(
    'Name', a.attname, 'Number', a.attnum, 'OID', CAST(t.oid AS bigint), 'NotNull', a.attnotnull,
    'Type', CASE WHEN t.typtype = 'e' THEN 'enum' ELSE t.typname END, 'Wrapped', t.typtype = 'e' AND t.oid <> a.atttypid,
    'Collation', (SELECT collname FROM pg_catalog.pg_collation WHERE oid = a.attcollation AND NOT collisdeterministic),
    'Statistics', (
      SELECT json_build_object('Distinct', n_distinct, 'Common', most_common_freqs) FROM pg_catalog.pg_stats
      WHERE schemaname = c.nspname AND tablename = c.relname AND attname = a.attname AND inherited = c.relhassubclass)
  ) ORDER BY a.attnum) AS list
  FROM wanted c JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  CROSS JOIN LATERAL (
    WITH RECURSIVE chain AS (
      SELECT oid, typname, typtype, typbasetype FROM pg_catalog.pg_type WHERE oid = a.atttypid
      UNION ALL SELECT b.oid, b.typname, b.typtype, b.typbasetype FROM pg_catalog.pg_type b JOIN chain ON b.oid = chain.typbasetype)
    SELECT * FROM chain WHERE typtype <> 'd') t
  GROUP BY c.oid
)
SELECT json_build_object(
  'Schema', c.nspname, 'Name', c.relname, 'View', c.relkind = 'v', 'Columns', columns.list,
  'Marked', pg_catalog.obj_description(c.oid, 'pg_class') = '` + source.Mark + `',
  'Parent', (
    SELECT json_build_object('Schema', pn.nspname, 'Name', p.relname)
    FROM pg_catalog.pg_inherits i JOIN pg_catalog.pg_class p ON p.oid = i.inhparent
    JOIN pg_catalog.pg_namespace pn ON pn.oid = p.relnamespace
    WHERE i.inhrelid = c.oid ORDER BY i.inhseqno LIMIT 1),
  'Rows', CASE
    WHEN c.relkind = 'p' AND c.reltuples > 0 THEN c.reltuples
    WHEN c.relhassubclass OR c.reltuples <= 0 OR c.relpages <= 0 THEN -1
    ELSE c.reltuples / c.relpages *
      greatest(c.relpages, pg_catalog.pg_relation_size(c.oid) / CAST(current_setting('block_size') AS integer)) END,
  'Keys', (
    SELECT json_agg((CAST(i.indkey AS int2[]))[0:i.indnkeyatts - 1] ORDER BY NOT i.indisprimary, i.indexrelid)
    FROM pg_catalog.pg_index i
    WHERE i.indrelid = c.oid AND i.indisunique AND i.indisvalid AND i.indimmediate
      AND i.indpred IS NULL AND i.indexprs IS NULL AND (c.relkind = 'p' OR NOT c.relhassubclass)),
  'ForeignKeys', (
    SELECT json_agg(json_build_object('Columns', k.conkey, 'Schema', fn.nspname, 'Table', f.relname, 'References', (
      SELECT json_agg(attname ORDER BY array_position(k.confkey, attnum)) FROM pg_catalog.pg_attribute
      WHERE attrelid = f.oid AND attnum = ANY (k.confkey))) ORDER BY k.oid)
    FROM pg_catalog.pg_constraint k JOIN pg_catalog.pg_class f ON f.oid = k.confrelid
    JOIN pg_catalog.pg_namespace fn ON fn.oid = f.relnamespace
    WHERE k.conrelid = c.oid AND k.contype = 'f' AND NOT f.relispartition))
FROM wanted c LEFT JOIN columns ON columns.oid = c.oid ORDER BY c.place`

func (s *snapshot) Names(ctx context.Context) (names []source.Name, err error) {
	rows, err := source.Collect(ctx, s, listNames)
	for _, row := range rows {
		names = append(names, source.Name{Schema: row[0].Data, Name: row[1].Data, Visible: row[2].Word != 0})
	}
	return names, err
}

// described is a row of describeTables. Its keys give columns by number, which a dropped column leaves gaps in.
type described struct {
	source.Table
	Rows    float64
	Columns []struct {
		source.Column
		Number     int
		OID        uint32
		Wrapped    bool // it is a domain over an enum
		Statistics *struct {
			Distinct float64 // a count, or minus a share of the rows; 0 if unknown
			Common   []float64
		}
	}
}

func (s *snapshot) Describe(ctx context.Context, names ...source.Name) ([]*source.Table, error) {
	rows, err := s.collectAbout(ctx, describeTables, names)
	if err != nil {
		return nil, err
	}
	if len(rows) != len(names) {
		return nil, fault.New(fault.Source, "a table was dropped while it was being read; try again")
	}
	tables := make([]*source.Table, len(rows))
	for i, row := range rows {
		var d described
		if err := json.Unmarshal([]byte(row[0].Data), &d); err != nil {
			return nil, fault.New(fault.Source, "cannot read PostgreSQL's catalog: %w", err)
		}
		tables[i] = d.table()
	}
	return tables, nil
}

func (d *described) table() *source.Table {
	t, place := &d.Table, map[int]int{}
	t.Rows = int64(math.Round(d.Rows))
	for i, c := range d.Columns {
		place[c.Number] = i
		c.Kind, c.Distinct = kindOf(c.OID), source.Unknown
		if c.Wrapped {
			c.Quirk = source.UnderDomain
		}
		if s := c.Statistics; s != nil && s.Distinct != 0 && t.Rows != source.Unknown {
			c.Distinct, c.Common = int64(s.Distinct), append([]float64{}, s.Common...)
			if s.Distinct < 0 {
				c.Distinct = int64(math.Ceil(-s.Distinct * d.Rows))
			}
		}
		t.Columns = append(t.Columns, c.Column)
	}
	toPlaces := func(numbers []int) {
		for i, number := range numbers {
			numbers[i] = place[number]
		}
	}
	for _, key := range t.Keys {
		toPlaces(key)
	}
	for _, key := range t.ForeignKeys {
		toPlaces(key.Columns)
	}
	return t
}
