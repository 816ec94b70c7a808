package postgres

import (
	"bytes"
	"context"
	"encoding/hex"
	"fmt"
	"strings"

	"graphgen/core/source"
	"graphgen/core/value"
)

// Write calls f in one transaction, which it commits if f succeeds.
func (s *Source) Write(ctx context.Context, f func(source.Transaction) error) error {
	conn, err := s.begin(ctx, "BEGIN")
	if err != nil {
		return err
	}
	t := transaction{&snapshot{conn: conn, charset: s.charset}}
	defer t.Close()
	if err := f(t); err != nil {
		return err
	}
	return t.exec(ctx, "COMMIT")
}

type transaction struct{ *snapshot }

func (t transaction) Inspect(ctx context.Context, table string) (exists, ours bool, err error) {
	const sql = "SELECT obj_description(oid, 'pg_class') FROM pg_catalog.pg_class WHERE oid = to_regclass($1)"
	rows, err := source.Collect(ctx, t, sql, source.Quote(table))
	return len(rows) > 0, len(rows) > 0 && rows[0][0].Data == source.Mark, err
}

var typeNames = map[value.Kind]string{
	value.Bool: "boolean", value.Int: "bigint", value.Float: "double precision", value.Text: "text", value.Binary: "bytea",
	value.Date: "date", value.Timestamp: "timestamp", value.Instant: "timestamptz", value.Decimal: "numeric", value.UUID: "uuid",
}

func (t transaction) Create(ctx context.Context, table string, columns []source.Column) error {
	var definitions []string
	for _, c := range columns {
		definitions = append(definitions, source.Quote(c.Name)+" "+typeNames[c.Kind])
	}
	create := "CREATE TABLE %[1]s (%[2]s); COMMENT ON TABLE %[1]s IS '%[3]s'"
	if _, ours, err := t.Inspect(ctx, table); err != nil {
		return err
	} else if ours {
		create = "DROP TABLE %[1]s; " + create
	}
	return t.exec(ctx, fmt.Sprintf(create, source.Quote(table), strings.Join(definitions, ", "), source.Mark))
}

var copyEscapes = strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\n", `\n`, "\r", `\r`, "\x00", "\uFFFD")

func (t transaction) Insert(ctx context.Context, table string, rows source.Batch) error {
	var text []byte
	for i := range rows.Rows() {
		for _, column := range rows {
			switch column.KindAt(i) {
			case value.Null:
				text = append(text, `\N`...)
			case value.Binary:
				text = hex.AppendEncode(append(text, `\\x`...), column.BytesAt(i))
			default:
				text = append(text, copyEscapes.Replace(column.At(i).String())...)
			}
			text = append(text, '\t')
		}
		text[len(text)-1] = '\n'
	}
	text, err := t.charset.encodeExactly(text)
	if err != nil {
		return err
	}
	if _, err := t.conn.Conn().PgConn().CopyFrom(ctx, bytes.NewReader(text), t.encode("COPY "+source.Quote(table)+" FROM STDIN")); err != nil {
		return queryError(ctx, err)
	}
	return nil
}
