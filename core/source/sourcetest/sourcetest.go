// Package sourcetest makes databases for tests.
package sourcetest

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	_ "modernc.org/sqlite" // the driver that writes test files

	"graphgen/core/source"
	"graphgen/core/source/postgres"
	"graphgen/core/source/sqlite"
	"graphgen/internal/testserver"
)

var (
	runningPostgres *testserver.Postgres
	databases       atomic.Int64
	postgresServer  = sync.OnceValues(func() (_ *testserver.Postgres, err error) {
		runningPostgres, err = testserver.StartPostgres(context.Background())
		return runningPostgres, err
	})
)

// Main runs a package's tests, and then stops the servers that they started. Call it from TestMain.
func Main(m *testing.M) {
	code := m.Run()
	if runningPostgres != nil {
		runningPostgres.Stop()
	}
	if runningMariaDB != nil {
		runningMariaDB.Stop()
	}
	os.Exit(code)
}

// PostgresURL runs the scripts in a new schema, and returns a URL whose search path is that schema and then public.
// A schema is far quicker to make than a database.
func PostgresURL(t testing.TB, scripts ...string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("a short run starts no server")
	}
	s, err := postgresServer()
	check(t, err)
	schema := fmt.Sprint("test", databases.Add(1))
	url := s.URL("postgres") + "?search_path=" + schema + ",public"
	ExecPostgres(t, url, append([]string{"CREATE SCHEMA " + schema}, scripts...)...)
	return url
}

// ExecPostgres runs scripts on a connection of their own.
func ExecPostgres(t testing.TB, url string, scripts ...string) {
	t.Helper()
	conn, err := pgconn.Connect(t.Context(), url)
	check(t, err)
	defer conn.Close(t.Context())
	for _, script := range scripts {
		check(t, conn.Exec(t.Context(), script).Close())
	}
}

// Postgres returns a source over [PostgresURL].
func Postgres(t testing.TB, scripts ...string) source.Source {
	t.Helper()
	s, err := postgres.Open(t.Context(), PostgresURL(t, scripts...))
	return closeLater(t, s, err)
}

// SQLite returns a source over a new file, in which the scripts have run.
func SQLite(t testing.TB, scripts ...string) source.Source {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.sqlite")
	db, err := sql.Open("sqlite", path+"?_pragma=synchronous(off)")
	check(t, err)
	for _, script := range append([]string{"PRAGMA user_version = 1"}, scripts...) {
		_, err := db.ExecContext(t.Context(), script)
		check(t, err)
	}
	check(t, db.Close())
	s, err := sqlite.Open(t.Context(), path)
	return closeLater(t, s, err)
}

// Snapshot returns a snapshot that is closed when the test ends.
func Snapshot(t testing.TB, s source.Source) source.Snapshot {
	t.Helper()
	snapshot, err := s.Snapshot(t.Context())
	return closeLater(t, snapshot, err)
}

func closeLater[T interface{ Close() error }](t testing.TB, opened T, err error) T {
	t.Helper()
	check(t, err)
	t.Cleanup(func() { check(t, opened.Close()) })
	return opened
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
