package mysql

import (
	"database/sql/driver"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"graphgen/core/source/internal/decode"
	"graphgen/core/value"
)

// kinds lists the types that do not arrive as text, by the names that the catalog and the driver have for them.
var kinds = map[string]value.Kind{
	"tinyint": value.Int, "smallint": value.Int, "mediumint": value.Int, "int": value.Int, "bigint": value.Int,
	"year": value.Int, "bit": value.Int, "float": value.Float, "double": value.Float, "decimal": value.Decimal,
	"date": value.Date, "datetime": value.Timestamp, "timestamp": value.Instant, "uuid": value.UUID,

	"binary": value.Binary, "varbinary": value.Binary, "tinyblob": value.Binary, "blob": value.Binary,
	"mediumblob": value.Binary, "longblob": value.Binary, "vector": value.Binary,
	"geometry": value.Binary, "point": value.Binary, "linestring": value.Binary, "polygon": value.Binary,
	"multipoint": value.Binary, "multilinestring": value.Binary, "multipolygon": value.Binary,
	"geometrycollection": value.Binary, "geomcollection": value.Binary,
}

func kindOf(typeName string) value.Kind {
	if kind, ok := kinds[typeName]; ok {
		return kind
	}
	return value.Text
}

// decoder reads one result column.
type decoder struct {
	kind value.Kind
	bits bool // the bytes are those of a number, the highest first
}

// decodersFor follows the declared kinds where there are any. The server has no truth values, forgets that a computed time
// is in UTC, and makes a decimal of integers that are partly unsigned. So a decimal is an integer unless it is declared
// or has digits after the point.
func decodersFor(rows driver.Rows, declared []value.Kind) []decoder {
	decoders := make([]decoder, len(rows.Columns()))
	for i := range decoders {
		name := strings.ToLower(rows.(driver.RowsColumnTypeDatabaseTypeName).ColumnTypeDatabaseTypeName(i))
		d := decoder{kind: kindOf(strings.TrimPrefix(name, "unsigned ")), bits: name == "bit"}
		if d.kind == value.Decimal {
			d.kind = value.Int
		}
		if i < len(declared) && declared[i] != value.Null {
			d.kind = declared[i]
		}
		decoders[i] = d
	}
	return decoders
}

func (d decoder) append(column *value.Column, cell driver.Value) {
	switch v := cell.(type) {
	case int64:
		d.appendInteger(column, v)
	case []byte:
		d.appendBytes(column, v)
	case float64:
		column.Append(value.FloatValue(v))
	case float32:
		column.Append(value.FloatValue(decode.Widen(v)))
	case time.Time:
		d.appendTime(column, v)
	default:
		column.AppendWord(value.Null, 0)
	}
}

func (d decoder) appendInteger(column *value.Column, n int64) {
	switch d.kind {
	case value.Bool:
		column.Append(value.BoolValue(n != 0))
	case value.Decimal:
		column.AppendBytes(value.Decimal, strconv.AppendInt(nil, n, 10))
	default:
		column.AppendWord(value.Int, n)
	}
}

func (d decoder) appendBytes(column *value.Column, data []byte) {
	if d.bits {
		var n uint64
		for _, b := range data {
			n = n<<8 | uint64(b)
		}
		data = strconv.AppendUint(nil, n, 10)
	}
	switch d.kind {
	case value.Int, value.Bool:
		if n, err := strconv.ParseInt(string(data), 10, 64); err == nil {
			d.appendInteger(column, n)
		} else { // it has a fraction, or needs all 64 bits
			column.AppendBytes(value.Decimal, data)
		}
	case value.UUID:
		if id, err := uuid.ParseBytes(data); err == nil {
			column.AppendBytes(value.UUID, id[:])
		} else {
			column.AppendBytes(value.Text, data)
		}
	case value.Decimal, value.Binary:
		column.AppendBytes(d.kind, data)
	default:
		column.AppendBytes(value.Text, data)
	}
}

func (d decoder) appendTime(column *value.Column, at time.Time) {
	if d.kind == value.Date {
		column.AppendWord(value.Date, at.Unix()/(24*60*60))
	} else {
		column.AppendWord(d.kind, at.UnixMicro())
	}
}
