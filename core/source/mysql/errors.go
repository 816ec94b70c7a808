package mysql

import (
	"context"
	"crypto/tls"
	"errors"
	"slices"
	"strings"

	client "github.com/go-sql-driver/mysql"

	"graphgen/core/fault"
	"graphgen/core/internal/convention"
)

// outOfRange is the number of the error that an overflow gives. See [convention.RaisedVariable].
const outOfRange = 1690

// connectionEnded has the errors with which a server closes a connection.
var connectionEnded = []uint16{1053, 1152, 1927, 4031}

const (
	tryAgain    = "Another connection changed a table's definition while it was being read; try again."
	askForRight = "Ask for SELECT to read a table, and for CREATE, INSERT, ALTER and DROP to store a graph."
	raiseLimit  = "Raise the server's max_allowed_packet."
	otherSet    = "A column's character set lacks one of the characters that it is compared with. " +
		"Convert the column to utf8mb4, or compare concat(X, '') exactly."
)

// remedies are by the server's error number.
var remedies = map[uint16]string{
	1040: "The server has too many connections; try again later.",
	1044: "Check the database's name, and ask for SELECT on it.",
	1045: "Check the user name and the password, which can also come from MYSQL_PWD.",
	1046: "Name a database in the address, as in mysql://user@host/database.",
	1049: "Check the database's name.",
	1130: "Ask for an account that may connect from this machine.",
	1698: "That account may be one that logs in through the socket: add ?unix_socket=/run/mysqld/mysqld.sock.",
	3159: "Add ?ssl_mode=required.",

	1142: askForRight, 1143: askForRight,
	1146: tryAgain, 1213: tryAgain, 1412: tryAgain,
	1153: raiseLimit, 1301: raiseLimit,
	1300: otherSet, 1977: otherSet, 3854: otherSet,
	1038: "Raise the server's sort_buffer_size.",
	1205: "Another connection holds a lock on the table; try again.",
	1290: "Store the graph on a server that can be written to.",
	1441: "Times must lie between the years 1 and 9999.",
	1969: "Raise max_statement_time for this user.",
	3024: "Raise the server's max_execution_time.",
	3699: "Raise the server's regexp_time_limit.",
}

func connectError(ctx context.Context, a *address, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	remedy := "Check that the server is running, and that the host and port, or the socket, are right."
	if refusal, ok := errors.AsType[*client.MySQLError](err); ok {
		remedy = remedies[refusal.Number]
	} else if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		remedy = "Give the authority's certificate as ssl_ca. If the certificate names another host, use ssl_mode=verify_ca."
	} else if errors.Is(err, client.ErrNoTLS) {
		remedy = "Turn TLS on in the server, or use ssl_mode=preferred."
	} else if errors.Is(err, client.ErrCleartextPassword) {
		err, remedy = errors.New("this account needs its password in clear text"), "Add allow_cleartext_passwords=true, and verify TLS."
	}
	return fault.New(fault.Source, "cannot connect to %s: %v. %s", a.label, err, remedy)
}

func (c *connection) queryError(ctx context.Context, err error) error {
	refusal, ok := errors.AsType[*client.MySQLError](err)
	if errors.Is(err, client.ErrPktTooLarge) {
		return fault.New(fault.Source, "a statement is too large for %s. Use a shorter list of values.", c.flavour.name)
	}
	if !ok || slices.Contains(connectionEnded, refusal.Number) {
		return fault.New(fault.Source, "the connection to %s was lost: %w. Try again: the next call reconnects.", c.flavour.name, err)
	}
	if refusal.Number == outOfRange {
		rows, err := c.collect(ctx, "SELECT "+convention.RaisedVariable)
		if err == nil && rows[0][0].Data != "" {
			return fault.New(fault.Source, "%s", strings.TrimPrefix(rows[0][0].Data, convention.Raised))
		}
	}
	return fault.New(fault.Source, "%s: %w. %s", c.flavour.name, refusal, remedies[refusal.Number])
}

// isUnreadable reports whether an error is that of a table which this user may not read, or of a view that is broken.
func isUnreadable(err error) bool {
	refusal, ok := errors.AsType[*client.MySQLError](err)
	return ok && slices.Contains([]uint16{1142, 1143, 1356, 1446, 1449}, refusal.Number)
}
