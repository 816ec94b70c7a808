package sourcetest

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"testing"

	_ "github.com/go-sql-driver/mysql" // the driver that writes test tables

	"graphgen/core/source"
	"graphgen/core/source/mysql"
	"graphgen/internal/testserver"
)

var (
	runningMariaDB *testserver.MariaDB
	mariaDBServer  = sync.OnceValues(func() (_ *testserver.MariaDB, err error) {
		runningMariaDB, err = testserver.StartMariaDB(context.Background(), testserver.AwkwardMariaDB...)
		return runningMariaDB, err
	})
)

// MariaDBURL runs the scripts in a new database, and returns its URL. Its texts have the server's default collation.
func MariaDBURL(t testing.TB, scripts ...string) string {
	t.Helper()
	if testing.Short() {
		t.Skip("a short run starts no server")
	}
	s, err := mariaDBServer()
	if errors.Is(err, testserver.ErrNoMariaDB) {
		t.Skip(err)
	}
	check(t, err)
	name := fmt.Sprint("test", databases.Add(1))
	session := MariaDBSession(t, s.URL(""))
	defer session.Close()
	for _, script := range append([]string{"CREATE DATABASE " + name, "USE " + name}, scripts...) {
		if script != "" {
			_, err := session.ExecContext(t.Context(), script)
			check(t, err)
		}
	}
	return s.URL(name)
}

// MariaDBSession returns one connection as root, which is in UTC and reads quotes and backslashes as standard SQL does.
func MariaDBSession(t testing.TB, address string) *sql.DB {
	t.Helper()
	u, err := url.Parse(address)
	check(t, err)
	settings := url.Values{
		"multiStatements": {"true"}, "time_zone": {"'+00:00'"}, "sql_big_selects": {"1"}, "div_precision_increment": {"4"},
		"sql_mode": {"'ANSI_QUOTES,PIPES_AS_CONCAT,NO_BACKSLASH_ESCAPES,ALLOW_INVALID_DATES'"},
	}
	db, err := sql.Open("mysql", "root@tcp("+u.Host+")"+u.Path+"?"+settings.Encode())
	check(t, err)
	db.SetMaxOpenConns(1)
	return closeLater(t, db, nil)
}

// MariaDB returns a source over [MariaDBURL].
func MariaDB(t testing.TB, scripts ...string) source.Source {
	t.Helper()
	s, err := mysql.Open(t.Context(), MariaDBURL(t, scripts...))
	return closeLater(t, s, err)
}

var (
	timestampType = regexp.MustCompile(`(?i)\btimestamp\b`)
	textType      = regexp.MustCompile(`\btext([,)])`)
	analyzeTable  = regexp.MustCompile(`\bANALYZE (\w)`)
)

// PortableMariaDB is [MariaDB] for scripts that were written for PostgreSQL and SQLite. As there, texts are equal only if
// they are identical.
func PortableMariaDB(t testing.TB, scripts ...string) source.Source {
	t.Helper()
	script := timestampType.ReplaceAllString(strings.Join(scripts, ";\n"), "datetime(6)")
	script = textType.ReplaceAllString(script, "mediumtext$1")
	script = analyzeTable.ReplaceAllString(script, "ANALYZE TABLE $1")
	return MariaDB(t, "ALTER DATABASE COLLATE utf8mb4_nopad_bin", "SET max_recursive_iterations = 1000000", script)
}
