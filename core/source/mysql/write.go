package mysql

import (
	"context"
	"crypto/rand"
	"database/sql/driver"
	"fmt"
	"strings"
	"time"

	"graphgen/core/source"
	"graphgen/core/value"
)

const (
	// One INSERT has at most so many values, and not many more bytes than this.
	valuesAtOnce = 8192
	bytesAtOnce  = 512 << 10

	cleanUpTimeout = 10 * time.Second
)

// Write implements [source.Server]. MySQL commits every CREATE and DROP at once, so the tables are filled under temporary
// names. If f succeeds, one RENAME, which is atomic, puts them all in the place of the old ones.
func (s *Source) Write(ctx context.Context, f func(source.Transaction) error) error {
	c, err := connect(ctx, s.address)
	if err != nil {
		return err
	}
	t := &transaction{conn: c, prefix: "graphgen_temporary_" + strings.ToLower(rand.Text()[:12]), staged: map[string]string{}}
	if err = f(t); err == nil {
		err = t.commit(ctx)
	}
	c.close()
	s.drop(ctx, t.temporary)
	return err
}

// drop has a connection of its own, since the transaction's may be lost. If it fails, the tables only take up space.
func (s *Source) drop(ctx context.Context, tables []string) {
	if len(tables) == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), cleanUpTimeout)
	defer cancel()
	if c, err := connect(ctx, s.address); err == nil {
		_ = c.exec(ctx, "DROP TABLE IF EXISTS "+strings.Join(tables, ", "))
		c.close()
	}
}

type transaction struct {
	conn      *connection
	prefix    string
	staged    map[string]string // the temporary name of each table that was created
	temporary []string          // all the temporary names that were given out
}

func (t *transaction) temporaryName() string {
	name := quote(fmt.Sprintf("%s_%d", t.prefix, len(t.temporary)))
	t.temporary = append(t.temporary, name)
	return name
}

func (t *transaction) Inspect(ctx context.Context, table string) (exists, ours bool, err error) {
	const sql = "SELECT table_comment FROM information_schema.tables WHERE table_schema = database() AND table_name = $1"
	rows, err := t.conn.collect(ctx, sql, table)
	return len(rows) > 0, len(rows) > 0 && rows[0][0].Data == source.Mark, err
}

var typeNames = map[value.Kind]string{
	value.Bool: "boolean", value.Int: "bigint", value.Float: "double", value.Text: "longtext", value.Binary: "longblob",
	value.Date: "date", value.Decimal: "decimal(65, 30)", value.UUID: "char(36)",
	value.Timestamp: "datetime(6)", value.Instant: "datetime(6)", // in UTC, since the type timestamp ends in 2038
}

func (t *transaction) Create(ctx context.Context, table string, columns []source.Column) error {
	var definitions []string
	for _, c := range columns {
		definitions = append(definitions, quote(c.Name)+" "+typeNames[c.Kind])
	}
	t.staged[table] = t.temporaryName()
	err := t.conn.exec(ctx, fmt.Sprintf("CREATE TABLE %s (%s) ENGINE = InnoDB, CHARACTER SET utf8mb4 COLLATE %s, COMMENT '%s'",
		t.staged[table], strings.Join(definitions, ", "), t.conn.flavour.exact, source.Mark))
	if err != nil {
		return err
	}
	return t.conn.exec(ctx, "START TRANSACTION") // or every INSERT would wait for the disk
}

func (t *transaction) Insert(ctx context.Context, table string, rows source.Batch) error {
	var args []driver.NamedValue
	bytes := 0
	for i := range rows.Rows() {
		for _, column := range rows {
			cell := column.At(i)
			args = append(args, driver.NamedValue{Ordinal: len(args) + 1, Value: argument(cell)})
			bytes += len(cell.Data)
		}
		if len(args) >= valuesAtOnce || bytes >= bytesAtOnce || i == rows.Rows()-1 {
			if err := t.insert(ctx, table, len(rows), args); err != nil {
				return err
			}
			args, bytes = args[:0], 0
		}
	}
	return nil
}

func (t *transaction) insert(ctx context.Context, table string, columns int, args []driver.NamedValue) error {
	row := "(?" + strings.Repeat(", ?", columns-1) + ")"
	statement, err := t.conn.prepare(ctx, "INSERT INTO "+t.staged[table]+" VALUES "+row+strings.Repeat(", "+row, len(args)/columns-1))
	if err != nil {
		return err
	}
	defer statement.Close()
	if _, err := statement.ExecContext(ctx, args); err != nil {
		return t.conn.failed(ctx, err)
	}
	return nil
}

// argument makes NULL of a float that is not finite, which no column can hold.
func argument(v value.Value) driver.Value {
	switch {
	case v.Kind == value.Bool || v.Kind == value.Int:
		return v.Word
	case v.Kind == value.Float && isFinite(v.Float()):
		return v.Float()
	case v.Kind == value.Null || v.Kind == value.Float:
		return nil
	case v.Kind == value.Binary:
		return []byte(v.Data)
	case v.Kind == value.Timestamp || v.Kind == value.Instant:
		return v.Time().Format("2006-01-02 15:04:05.999999")
	default:
		return v.String()
	}
}

// commit moves only GraphGen's own tables out of the way. If another table has taken one of the names meanwhile, the whole
// RENAME fails.
func (t *transaction) commit(ctx context.Context) error {
	if err := t.conn.exec(ctx, "COMMIT"); err != nil || len(t.staged) == 0 {
		return err
	}
	var moves []string
	for table, staged := range t.staged {
		if _, ours, err := t.Inspect(ctx, table); err != nil {
			return err
		} else if ours {
			moves = append(moves, quote(table)+" TO "+t.temporaryName())
		}
		moves = append(moves, staged+" TO "+quote(table))
	}
	return t.conn.exec(ctx, "RENAME TABLE "+strings.Join(moves, ", "))
}
