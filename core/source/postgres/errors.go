package postgres

import (
	"context"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"graphgen/core/fault"
	"graphgen/core/internal/convention"
)

// remedies are by SQLSTATE.
var remedies = map[string]string{
	"28P01": "Check the password, which can also come from PGPASSWORD or ~/.pgpass.",
	"28000": "Check the user name, and that the server's pg_hba.conf lets it in from this machine.",
	"3D000": "Check the database's name.",
	"42501": "Ask for SELECT on it.",
	"57014": "If that is the server's statement_timeout, raise it for this role.",
	"40001": "A replica cancels long reads; try again, or raise its max_standby_streaming_delay.",
	"22003": "A number is too large or too small for its type. Exclude the row, or multiply an integer by 1.0 to compute with floats.",
	"22021": "If the database has the encoding SQL_ASCII, name that of its text in the address, as in client_encoding=LATIN1.",
	"22008": "Check the units, or exclude the row.",
	"22012": "Exclude the rows with a divisor of zero.",
}

func connectError(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	remedy := "Check that the server is running, and that the host and port are right."
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		remedy = remedies[refusal.Code]
	}
	// pgx lists each attempt on a line of its own, and most differ only in whether they used TLS.
	lines := strings.Split(err.Error(), "\n\t")
	if len(lines) > 2 {
		lines = []string{lines[0], lines[len(lines)-1]}
	}
	return fault.New(fault.Source, "PostgreSQL: %s. %s", strings.Join(lines, " "), remedy)
}

func queryError(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.SeverityUnlocalized != "FATAL" {
		if _, message, raised := strings.Cut(refusal.Message, convention.Raised); raised {
			return fault.New(fault.Source, "%s", strings.TrimSuffix(message, `"`))
		}
		if strings.Contains(refusal.Message, `"und-x-icu"`) {
			return fault.New(fault.Source, "upper needs ICU, which this PostgreSQL lacks, or cannot use in the encoding of this database. "+
				"Write lower, which follows the database's own rules, or use a server with ICU and the encoding UTF8.")
		}
		return fault.New(fault.Source, "PostgreSQL: %w. %s", refusal, strings.TrimSpace(remedies[refusal.Code]+" "+refusal.Hint))
	}
	return fault.New(fault.Source, "the connection to PostgreSQL was lost: %w. Try again: the next call reconnects.", err)
}
