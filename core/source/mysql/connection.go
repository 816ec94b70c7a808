package mysql

import (
	"bufio"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	client "github.com/go-sql-driver/mysql"

	"graphgen/core/internal/convention"
	"graphgen/core/source"
	"graphgen/core/value"
)

const (
	readBuffer  = 256 << 10 // the driver's own 4 kB make a system call every few hundred rows
	killTimeout = 2 * time.Second
)

// clientConn is what the driver's connections can do. They are used without database/sql, which would copy every value.
type clientConn interface {
	driver.Conn
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
}

// connection is one session on the server, for one goroutine.
type connection struct {
	address *address
	conn    clientConn
	socket  net.Conn
	flavour flavour
	server  string // tells the server from others behind the same address
	id      int64  // of the session, on that server
}

type bufferedSocket struct {
	net.Conn
	reader *bufio.Reader
}

func (b bufferedSocket) Read(p []byte) (int, error) { return b.reader.Read(p) }

// connect returns a session that is set up.
func connect(ctx context.Context, a *address) (*connection, error) {
	c, err := logIn(ctx, a)
	if err != nil {
		return nil, err
	}
	if err := c.setUp(ctx); err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

func logIn(ctx context.Context, a *address) (*connection, error) {
	c, config := &connection{address: a, flavour: mySQL}, a.config.Clone()
	config.DialFunc = func(ctx context.Context, network, address string) (_ net.Conn, err error) {
		if c.socket, err = new(net.Dialer).DialContext(ctx, network, address); err != nil {
			return nil, err
		}
		return bufferedSocket{c.socket, bufio.NewReaderSize(c.socket, readBuffer)}, nil
	}
	connector, err := client.NewConnector(config)
	if err != nil {
		return nil, connectError(ctx, a, err)
	}
	limited, cancel := context.WithTimeout(ctx, config.Timeout) // the driver's own limit does not cover the greeting
	defer cancel()
	conn, err := connector.Connect(limited)
	if err != nil {
		return nil, connectError(ctx, a, err)
	}
	c.conn = conn.(clientConn)
	if err := c.identify(ctx); err != nil {
		c.close()
		return nil, err
	}
	return c, nil
}

// close ends the session, and with it any transaction.
func (c *connection) close() { _ = c.conn.Close() }

// abort stops the running statement. A server notices a closed socket only when it next sends a row, which may be hours
// later, so it is told through another connection.
func (c *connection) abort(ctx context.Context) {
	_ = c.socket.Close()
	id := c.id
	if id == 0 {
		return
	}
	c.id = 0
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), killTimeout)
	defer cancel()
	other, err := logIn(ctx, c.address)
	if err != nil {
		return
	}
	defer other.close()
	if other.server == c.server { // on another server the number is someone else's
		_, _ = other.conn.ExecContext(ctx, fmt.Sprint("KILL ", id), nil) // it fails if the session has ended
	}
}

// failed returns the error for a statement that the driver gave up on.
func (c *connection) failed(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		c.abort(ctx)
		return ctx.Err()
	}
	return c.queryError(ctx, err)
}

// exec runs a statement without arguments, and drops any rows.
func (c *connection) exec(ctx context.Context, sql string) error {
	if _, err := c.conn.ExecContext(ctx, sql, nil); err != nil {
		return c.failed(ctx, err)
	}
	return nil
}

// prepared is a statement that is ready to run.
type prepared interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

func (c *connection) prepare(ctx context.Context, sql string) (prepared, error) {
	statement, err := c.conn.PrepareContext(ctx, sql)
	if err != nil {
		return nil, c.failed(ctx, err)
	}
	return statement.(prepared), nil
}

// query is [source.Snapshot.Query]. Every statement is prepared, because only then do rows come in binary, with all the
// digits of their floats.
func (c *connection) query(ctx context.Context, sql string, args []any, each func(source.Batch) error) error {
	positional, bound, err := bind(sql, args)
	if err != nil {
		return err
	}
	statement, err := c.prepare(ctx, positional)
	if err != nil {
		return err
	}
	defer statement.Close()
	rows, err := statement.QueryContext(ctx, bound)
	if err != nil {
		return c.failed(ctx, err)
	}
	decoders := decodersFor(rows, convention.DeclaredKinds(sql))
	var refusal error // of the server or the network
	finished := false
	err = source.Stream(ctx, len(decoders), func(ctx context.Context, w *source.Writer) error {
		defer context.AfterFunc(ctx, func() { _ = c.socket.Close() })()
		row := make([]driver.Value, len(decoders))
		for {
			if err := rows.Next(row); errors.Is(err, io.EOF) {
				finished = true
				return nil
			} else if err != nil {
				if ctx.Err() == nil {
					refusal = err
				}
				return err
			}
			for i, cell := range row {
				decoders[i].append(w.Batch[i], cell)
			}
			if err := w.EndRow(); err != nil {
				return err
			}
		}
	}, each)
	if !finished && refusal == nil {
		c.abort(ctx) // or closing the rows would read them all
	}
	_ = rows.Close()
	if refusal != nil {
		return c.failed(ctx, refusal)
	}
	return err
}

// unchecked runs a statement and nothing else, where a snapshot would begin a transaction and check the result.
type unchecked struct{ *snapshot }

func (u unchecked) Query(ctx context.Context, sql string, args []any, each func(source.Batch) error) error {
	return u.conn.query(ctx, sql, args, each)
}

// collect returns all the rows of a small query.
func (c *connection) collect(ctx context.Context, sql string, args ...any) ([][]value.Value, error) {
	return source.Collect(ctx, unchecked{&snapshot{conn: c}}, sql, args...)
}
