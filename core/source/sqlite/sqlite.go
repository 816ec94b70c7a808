// Package sqlite reads a SQLite file, read-only, with the pure-Go translation of SQLite.
//
// It uses SQLite's own API and not database/sql, which allocates for each value, cannot interrupt a statement after
// its first row, and does not tell a column's collation.
//
// SQLite's file locks belong to the process. So no other copy of SQLite in the same process, such as Python's, may have
// the file open while a snapshot is.
package sqlite

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"graphgen/core/fault"
	"graphgen/core/source"
)

// Source implements [source.Source]. It holds the file open only during a snapshot.
type Source struct{ path string }

// Open checks that path is a SQLite database. It never creates one.
func Open(ctx context.Context, path string) (*Source, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, fault.New(fault.Source, "there is no file %s; check the path", path)
	}
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, fault.New(fault.Source, "cannot open the SQLite file: %w", err)
	}
	s := &Source{path: path}
	first, err := s.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	return s, first.Close()
}

// Dialect implements [source.Source].
func (s *Source) Dialect() source.Dialect { return source.SQLite }

// String returns the file's path.
func (s *Source) String() string { return s.path }

// Close implements [source.Source].
func (s *Source) Close() error { return nil }

// Snapshot implements [source.Source].
func (s *Source) Snapshot(ctx context.Context) (source.Snapshot, error) {
	c, err := connect(s.path)
	if err != nil {
		return nil, err
	}
	// A transaction takes its snapshot at its first read.
	for _, statement := range []string{"BEGIN", "SELECT count(*) FROM sqlite_schema"} {
		if _, err := source.Collect(ctx, c, statement); err != nil {
			return nil, errors.Join(err, c.Close())
		}
	}
	return c, nil
}
