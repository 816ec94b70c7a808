package ops

import (
	"context"
	"errors"
	"os"
	"strings"

	"graphgen/core/source"
	"graphgen/core/source/mysql"
	"graphgen/core/source/postgres"
	"graphgen/core/source/sqlite"
	"graphgen/core/work"
	"graphgen/pycore/internal/bridge"
)

// drivers are the kinds of server that Python can connect to.
var drivers = []source.Driver{postgres.Driver, mysql.Driver}

type serverRef = bridge.Ref[source.Server]

// sourceSpec says where a job reads from. Exactly one of the first three fields is set.
type sourceSpec struct {
	Handle *serverRef     `msgpack:"handle"` // a server that "connect" opened
	SQLite string         `msgpack:"sqlite"` // a file, which is open only for the job
	Hosted source.Dialect `msgpack:"hosted"` // a database in Python, which answers the job's questions
	Scans  bool           `msgpack:"scans"`  // the hosted database answers scans too
}

func (s sourceSpec) open(ctx context.Context) (source.Source, error) {
	switch {
	case s.Handle != nil:
		return s.Handle.Value, nil
	case s.Scans:
		return hostedColumns{hosted{s.Hosted}}, nil
	case s.Hosted != "":
		return hosted{s.Hosted}, nil
	default:
		return sqlite.Open(ctx, s.SQLite)
	}
}

// onSource registers an operation that Python starts with Database._call or Database._stream.
func onSource[Args, Result any](name string, run func(context.Context, source.Source, Args) (Result, error)) {
	type request struct {
		Source sourceSpec `msgpack:"source"`
		Args   Args       `msgpack:"args"`
	}
	bridge.Register(name, func(ctx context.Context, r request) (result Result, err error) {
		s, err := r.Source.open(ctx)
		if err != nil {
			return result, err
		}
		return run(ctx, s, r.Args)
	})
}

// snapshot is an open snapshot, with the dialect of its source.
type snapshot struct {
	source.Snapshot
	dialect source.Dialect
}

// onSnapshot is onSource for an operation that reads one snapshot.
func onSnapshot[Args, Result any](name string, run func(context.Context, snapshot, Args) (Result, error)) {
	onSource(name, func(ctx context.Context, s source.Source, args Args) (result Result, err error) {
		opened, err := s.Snapshot(ctx)
		if err != nil {
			return result, err
		}
		defer opened.Close()
		return run(ctx, snapshot{opened, s.Dialect()}, args)
	})
}

type connectRequest struct {
	Address   string            `msgpack:"address"`
	Variables map[string]string `msgpack:"variables"` // the PG* variables and MYSQL_PWD, as Python has them now
}

// adoptVariables brings Go's copy of the environment, which dates from when the library was loaded, up to date.
func (r connectRequest) adoptVariables() (err error) {
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if _, kept := r.Variables[name]; (strings.HasPrefix(name, "PG") || name == "MYSQL_PWD") && !kept {
			err = errors.Join(err, os.Unsetenv(name))
		}
	}
	for name, value := range r.Variables {
		if os.Getenv(name) != value {
			err = errors.Join(err, os.Setenv(name, value))
		}
	}
	return err
}

type connection struct {
	Handle  serverRef      `msgpack:"handle"`
	Dialect source.Dialect `msgpack:"dialect"`
	Label   string         `msgpack:"label"`
}

type describeArgs struct {
	Names []source.Name `msgpack:"names"`
}

type sqlArgs struct {
	Statements []string `msgpack:"statements"`
}

func init() {
	bridge.Register("connect", func(ctx context.Context, r connectRequest) (connection, error) {
		defer work.Begin(ctx, "connecting", 0).End()
		if err := r.adoptVariables(); err != nil {
			return connection{}, err
		}
		s, err := source.Connect(ctx, r.Address, drivers...)
		if err != nil {
			return connection{}, err
		}
		return connection{Handle: bridge.NewRef(s), Dialect: s.Dialect(), Label: s.String()}, nil
	})
	onSnapshot("names", func(ctx context.Context, s snapshot, _ bridge.Nothing) ([]source.Name, error) {
		return s.Names(ctx)
	})
	onSnapshot("describe", func(ctx context.Context, s snapshot, a describeArgs) ([]*source.Table, error) {
		return s.Describe(ctx, a.Names...)
	})
	onSnapshot("sql", func(ctx context.Context, s snapshot, a sqlArgs) ([][]bridge.Column, error) {
		return answerEach(a.Statements, func(sql string) ([]bridge.Column, error) {
			columns, err := source.CollectColumns(ctx, s, sql)
			return packColumns(columns), err
		})
	})
}

// answerEach returns the answer to each request, or the first error.
func answerEach[Request, Answer any](requests []Request, answer func(Request) (Answer, error)) (_ []Answer, err error) {
	answers := make([]Answer, len(requests))
	for i, request := range requests {
		if answers[i], err = answer(request); err != nil {
			return nil, err
		}
	}
	return answers, nil
}
