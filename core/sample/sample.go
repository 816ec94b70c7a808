// Package sample looks at the first rows of tables, from which suggestions guess their keys, their groups and their
// lists. It also vets the rules of suggestions, so that none gives a warning.
//
// # Compatibility
//
// It is there for the Python package, and may change in any release. It cannot be an internal package, because it imports
// those of core, and pycore imports it.
package sample

import (
	"context"

	"graphgen/core/internal/dialect"
	"graphgen/core/internal/sql"
	"graphgen/core/source"
	"graphgen/core/value"
)

// Sampler reads one snapshot.
type Sampler struct {
	snapshot source.Snapshot
	dialect  dialect.Dialect
}

// New returns a sampler for a snapshot of a source with the given dialect.
func New(snapshot source.Snapshot, name source.Dialect) (*Sampler, error) {
	d, err := dialect.Named(name)
	return &Sampler{snapshot: snapshot, dialect: d}, err
}

// Request says what to read of one table.
type Request struct {
	Table       source.Name     `msgpack:"table"`
	Columns     []source.Column `msgpack:"columns"` // only their names, kinds and types count
	Rows        int             `msgpack:"rows"`
	LongestText int             `msgpack:"longest_text"` // longer text is cut to so many characters
}

// Read returns the values of each column of the request, or nothing if the table is empty.
func (s *Sampler) Read(ctx context.Context, r Request) ([]*value.Column, error) {
	return source.CollectColumns(ctx, s.snapshot, sql.FirstRows(s.dialect, r.Table, r.Columns, r.Rows, r.LongestText).SQL)
}

// Count returns how many rows a table has.
func (s *Sampler) Count(ctx context.Context, table source.Name) (int64, error) {
	rows, err := source.Collect(ctx, s.snapshot, sql.RowCount(s.dialect, table).SQL)
	if err != nil {
		return 0, err
	}
	return rows[0][0].Word, nil
}

// Reference is a guess that a column holds the keys of another table.
type Reference struct {
	Table  source.Name `msgpack:"table"`
	Column string      `msgpack:"column"`
	Parent source.Name `msgpack:"parent"`
	Key    string      `msgpack:"key"`
	Rows   int         `msgpack:"rows"` // how many of the table's first rows to try
}

// Found returns the share of the distinct values tried that the parent table has.
func (s *Sampler) Found(ctx context.Context, r Reference) (float64, error) {
	tables, err := s.describe(ctx, r.Table, r.Parent)
	if err != nil {
		return 0, err
	}
	statement := sql.KeysFound(s.dialect, r.Table, columnOf(tables[0], r.Column), r.Rows, r.Parent, columnOf(tables[1], r.Key))
	rows, err := source.Collect(ctx, s.snapshot, statement.SQL)
	if err != nil {
		return 0, err
	}
	return rows[0][0].Float() / max(rows[0][1].Float(), 1), nil
}

// describe also takes the name of a visible table without its schema.
func (s *Sampler) describe(ctx context.Context, names ...source.Name) ([]*source.Table, error) {
	listed, err := s.snapshot.Names(ctx)
	if err != nil {
		return nil, err
	}
	for _, full := range listed {
		for i, name := range names {
			if name.Schema == "" && full.Visible && full.Name == name.Name {
				names[i] = full
			}
		}
	}
	return s.snapshot.Describe(ctx, names...)
}

// columnOf leaves it to the database to say that a column is missing.
func columnOf(t *source.Table, name string) source.Column {
	for _, c := range t.Columns {
		if c.Name == name {
			return c
		}
	}
	return source.Column{Name: name}
}
