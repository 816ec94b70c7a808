package postgres

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgtype"

	"graphgen/core/source/internal/decode"
	"graphgen/core/value"
)

// bufferedFrontend reads the socket in large pieces. pgx's own 8 kB make a system call every few hundred rows.
func bufferedFrontend(r io.Reader, w io.Writer) *pgproto3.Frontend {
	return pgproto3.NewFrontend(bufio.NewReaderSize(r, readBuffer), w)
}

// kinds lists the types that do not arrive as text.
var kinds = map[uint32]value.Kind{
	pgtype.BoolOID: value.Bool, pgtype.Int2OID: value.Int, pgtype.Int4OID: value.Int, pgtype.Int8OID: value.Int,
	pgtype.Float4OID: value.Float, pgtype.Float8OID: value.Float, pgtype.NumericOID: value.Decimal,
	pgtype.DateOID: value.Date, pgtype.TimestampOID: value.Timestamp, pgtype.TimestamptzOID: value.Instant,
	pgtype.UUIDOID: value.UUID, pgtype.ByteaOID: value.Binary,
}

func kindOf(oid uint32) value.Kind {
	if kind, ok := kinds[oid]; ok {
		return kind
	}
	return value.Text
}

// decoder reads one result column straight from the wire.
type decoder value.Kind

func decodersFor(fields []pgconn.FieldDescription) (decoders []decoder, formats []int16) {
	for _, field := range fields {
		kind, format := kindOf(field.DataTypeOID), int16(pgtype.BinaryFormatCode)
		if kind == value.Text || kind == value.Decimal {
			format = pgtype.TextFormatCode
		}
		decoders, formats = append(decoders, decoder(kind)), append(formats, format)
	}
	return decoders, formats
}

// PostgreSQL counts time from 2000-01-01.
const (
	epochDays         = 10957
	epochMicroseconds = epochDays * 86400 * 1e6
)

func (d decoder) append(column *value.Column, data []byte) {
	switch kind := value.Kind(d); {
	case data == nil:
		column.AppendWord(value.Null, 0)
	case kind == value.Int || kind == value.Bool:
		column.AppendWord(kind, integer(data))
	case kind.HasBytes():
		column.AppendBytes(kind, data)
	case kind == value.Date:
		column.AppendWord(kind, integer(data)+epochDays)
	case kind != value.Float:
		column.AppendWord(kind, min(integer(data), math.MaxInt64-epochMicroseconds)+epochMicroseconds) // 'infinity' stays last
	case len(data) == 8:
		column.AppendWord(kind, integer(data))
	default:
		column.Append(value.FloatValue(decode.Widen(math.Float32frombits(binary.BigEndian.Uint32(data)))))
	}
}

func integer(data []byte) int64 {
	switch len(data) {
	case 4:
		return int64(int32(binary.BigEndian.Uint32(data)))
	case 8:
		return int64(binary.BigEndian.Uint64(data))
	case 2:
		return int64(int16(binary.BigEndian.Uint16(data)))
	default:
		return int64(data[0])
	}
}
