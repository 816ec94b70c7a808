package testserver

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
)

// ErrNoMariaDB says that the machine has no server to start.
var ErrNoMariaDB = errors.New("MariaDB is not installed; on Debian it is the package mariadb-server")

var mariaDB = product{
	name: "MariaDB",
	supervisor: `
server=$1 dir=$2 port=$3; shift 3
common="--no-defaults --datadir=$dir/data --tmpdir=$dir --innodb-log-file-size=16M --innodb-flush-log-at-trx-commit=0
	--innodb-doublewrite=0 --debug-no-sync"
mariadb-install-db $common --auth-root-authentication-method=normal --skip-test-db || { echo "[ERROR] no data folder"; exit; }
"$server" $common --bind-address=127.0.0.1 --port="$port" --socket="$dir/socket" --skip-name-resolve \
	--character-set-server=utf8mb4 --innodb-file-per-table=0 --innodb-stats-auto-recalc=0 "$@" &
read -r _
kill -KILL $!; wait; rm -rf "$dir"`,
	locate: func(context.Context, string, bool) (string, error) {
		for _, name := range []string{"mariadbd", "/usr/sbin/mariadbd"} { // only root has sbin on its path
			if path, err := exec.LookPath(name); err == nil {
				return path, nil
			}
		}
		return "", ErrNoMariaDB
	},
	ready:    "ready for connections",
	failures: []string{"[ERROR]"},
}

// AwkwardMariaDB holds settings that would each change an answer, for a client that relied on the server's defaults.
var AwkwardMariaDB = []string{
	"sql-mode=ORACLE,EMPTY_STRING_IS_NULL,NO_BACKSLASH_ESCAPES,PAD_CHAR_TO_FULL_LENGTH,ONLY_FULL_GROUP_BY",
	"default-time-zone=+05:30", "transaction-isolation=READ-UNCOMMITTED", "max-join-size=3",
	"default-regex-flags=EXTENDED,UNGREEDY", "div-precision-increment=0", "max-error-count=0",
}

// MariaDB is a running server. Its user root needs no password.
type MariaDB struct{ process }

// StartMariaDB starts a server with the given settings ("innodb-buffer-pool-size=1G").
func StartMariaDB(ctx context.Context, settings ...string) (*MariaDB, error) {
	var args []string
	for _, setting := range settings {
		args = append(args, "--"+setting)
	}
	m := &MariaDB{}
	if err := m.start(ctx, mariaDB, args); err != nil {
		return nil, err
	}
	return m, nil
}

// URL returns the address of one of the server's databases.
func (m *MariaDB) URL(database string) string {
	return fmt.Sprintf("mariadb://root@127.0.0.1:%d/%s", m.Port, database)
}
