// Package postgres reads PostgreSQL through pgx.
//
// A snapshot is one read-only, repeatable-read transaction. It uses no named statement, no temporary table and no
// setting that outlives it, so it works through PgBouncer in transaction mode, on a replica, and with only SELECT.
package postgres

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"graphgen/core/fault"
	"graphgen/core/source"
	"graphgen/core/value"
)

const (
	connectTimeout = 10 * time.Second
	cancelGrace    = 200 * time.Millisecond // how long a cancelled query may take to end before the socket is dropped
	maxSnapshots   = 256
	readBuffer     = 256 << 10

	begin = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
		SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO'; SET LOCAL extra_float_digits = 1; SET LOCAL jit = off;
		SET LOCAL idle_in_transaction_session_timeout = 0` // a loop over graphs keeps the transaction while its body runs
)

// Source implements [source.Source].
type Source struct {
	pool    *pgxpool.Pool
	charset charset
}

// Open connects to a URL or a key=value string. What it leaves out comes from the PG* variables and .pgpass.
func Open(ctx context.Context, address string) (*Source, error) {
	config, encoding, err := configure(address)
	if err != nil {
		return nil, err
	}
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, fault.New(fault.Source, "cannot connect to PostgreSQL: %w", err)
	}
	s := &Source{pool: pool}
	conn, err := s.begin(ctx, begin)
	if err == nil {
		if conn.Conn().PgConn().ParameterStatus("server_encoding") == "SQL_ASCII" {
			s.charset, err = charsetNamed(encoding)
		}
		_ = (&snapshot{conn: conn}).Close() // it never fails
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Dialect implements [source.Source].
func (s *Source) Dialect() source.Dialect { return source.Postgres }

// String returns the user, the server and the database, and never the password.
func (s *Source) String() string {
	c := s.pool.Config().ConnConfig
	if network, _ := pgconn.NetworkAddress(c.Host, c.Port); network == "unix" {
		return fmt.Sprintf("postgresql://%s@/%s?host=%s&port=%d", c.User, c.Database, c.Host, c.Port)
	}
	return fmt.Sprintf("postgresql://%s@%s/%s", c.User, net.JoinHostPort(c.Host, strconv.Itoa(int(c.Port))), c.Database)
}

// Close implements [source.Source].
func (s *Source) Close() error {
	if s.pool.Stat().AcquiredConns() == 0 {
		s.pool.Close()
	} else {
		go s.pool.Close() // it waits for the open snapshots
	}
	return nil
}

// Snapshot implements [source.Source]. It replaces connections that were lost while they were idle.
func (s *Source) Snapshot(ctx context.Context) (source.Snapshot, error) {
	conn, err := s.begin(ctx, begin)
	if err != nil {
		return nil, err
	}
	return &snapshot{conn: conn, charset: s.charset}, nil
}

func (s *Source) begin(ctx context.Context, statements string) (*pgxpool.Conn, error) {
	statements += s.charset.setting()
	for retried := false; ; retried = true {
		conn, err := s.pool.Acquire(ctx)
		if err != nil {
			return nil, connectError(ctx, err)
		}
		if err = conn.Conn().PgConn().Exec(ctx, statements).Close(); err == nil {
			return conn, nil
		}
		conn.Release()
		if retried || ctx.Err() != nil {
			return nil, queryError(ctx, err)
		}
		s.pool.Reset()
	}
}

type snapshot struct {
	conn    *pgxpool.Conn
	charset charset
	held    bool // [snapshot.Hold] has been called
	watched bool // its statements may read tables that it could not lock
}

func (s *snapshot) encode(sql string) string { return string(s.charset.encode([]byte(sql))) }

func (s *snapshot) exec(ctx context.Context, statements string) error {
	if err := s.conn.Conn().PgConn().Exec(ctx, s.encode(statements)).Close(); err != nil {
		return queryError(ctx, err)
	}
	return nil
}

func (s *snapshot) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if pg := s.conn.Conn().PgConn(); !pg.IsClosed() {
		_ = pg.Exec(ctx, "ROLLBACK").Close() // if this fails, the pool drops the connection
	}
	s.conn.Release()
	return nil
}

func (s *snapshot) Query(ctx context.Context, sql string, args []any, each func(source.Batch) error) error {
	if err := s.read(ctx, sql, args, each); err != nil || !s.watched {
		return err
	}
	return s.checkUnchanged(ctx)
}

func (s *snapshot) read(ctx context.Context, sql string, args []any, each func(source.Batch) error) error {
	pg := s.conn.Conn().PgConn()
	statement, err := pg.Prepare(ctx, "", s.encode(sql), nil)
	if err != nil {
		return queryError(ctx, err)
	}
	decoders, formats := decodersFor(statement.Fields)
	return source.Stream(ctx, len(decoders), func(ctx context.Context, w *source.Writer) error {
		result := pg.ExecPrepared(ctx, "", s.asText(args), nil, formats)
		var stopped error
		for stopped == nil && result.NextRow() {
			for i, data := range result.Values() {
				if s.charset.encoding != nil && decoders[i] == decoder(value.Text) {
					data = s.charset.decode(data)
				}
				decoders[i].append(w.Batch[i], data)
			}
			stopped = w.EndRow()
		}
		if _, err := result.Close(); err != nil {
			return queryError(ctx, err)
		}
		return stopped
	}, each)
}

// asText lets the server read each argument as whatever type its place calls for.
func (s *snapshot) asText(args []any) [][]byte {
	texts := make([][]byte, len(args))
	for i, arg := range args {
		if x, ok := arg.(float64); ok {
			arg = strings.Replace(strconv.FormatFloat(x, 'g', -1, 64), "Inf", "Infinity", 1)
		}
		texts[i] = s.charset.encode(fmt.Append([]byte{}, arg))
	}
	return texts
}
