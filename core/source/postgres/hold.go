package postgres

import (
	"context"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"graphgen/core/fault"
	"graphgen/core/source"
)

// TRUNCATE, and an ALTER TABLE that rewrites a table, make it look empty to a snapshot from before they committed. And
// statements always see the newest definitions. So the tables are locked before the snapshot's first read, which fixes its
// moment. LOCK does not count as a read.

// maxAttempts bounds how often a snapshot is begun again, because what cannot be locked that early changed just then.
const maxAttempts = 5

// listLockable says of each table whether LOCK takes it, and whether it reads no other.
const listLockable = `
SELECT c.relkind IN ('r', 'p', 'v') AND pg_catalog.has_table_privilege(c.oid, 'SELECT'), c.relkind = 'r' AND NOT c.relhassubclass` +
	namedTables + ` ORDER BY w.place`

// listChanged finds the tables that this transaction has touched, and that are not what its snapshot takes them for. The
// catalog is read as of the snapshot, while the functions see it as it is now. A new index does no harm, and nor does a new
// partition, whose rows the snapshot does not see.
const listChanged = `
SELECT CAST(CAST(l.relation AS regclass) AS text)
FROM pg_catalog.pg_locks l LEFT JOIN pg_catalog.pg_class c ON c.oid = l.relation
WHERE l.pid = pg_catalog.pg_backend_pid() AND l.locktype = 'relation' AND CASE
  WHEN pg_catalog.pg_index_has_property(l.relation, 'clusterable') IS NOT NULL THEN false
  WHEN pg_catalog.pg_partition_root(l.relation) <> l.relation AND c.relispartition IS NOT TRUE THEN c.oid IS NOT NULL
  ELSE c.oid IS NULL OR c.relfilenode <> 0 AND c.relfilenode <> pg_catalog.pg_relation_filenode(c.oid) END`

// Hold implements [source.Holder].
func (s *snapshot) Hold(ctx context.Context, names ...source.Name) error {
	if s.held || len(names) == 0 {
		return nil
	}
	s.held = true
	rows, err := s.collectAbout(ctx, listLockable, names)
	if err != nil {
		return err
	}
	var all, lockable []string
	simple := true
	for i, row := range rows {
		name := source.Quote(names[i].Schema) + "." + source.Quote(names[i].Name)
		isLockable, readsNoOther := row[0].Word != 0, row[1].Word != 0
		all = append(all, name)
		if isLockable {
			lockable = append(lockable, name)
		}
		simple = simple && isLockable && readsNoOther
	}
	for attempt := 1; ; attempt++ {
		err = s.beginAgain(ctx, lockable, all)
		if err == nil && !simple {
			err = s.checkUnchanged(ctx)
		}
		if err == nil {
			break
		}
		switch refusal, refused := errors.AsType[*pgconn.PgError](err); {
		case refused && refusal.Code == "42501" && lockable != nil: // a view's owner may read only some columns
			lockable, simple = nil, false
		case attempt >= maxAttempts, !errors.Is(err, errChanged) && (!refused || refusal.Code != "40P01"): // after a deadlock, it tries again
			return err
		}
	}
	s.watched = !simple
	return nil
}

// beginAgain starts a new transaction. Planning a query locks what LOCK does not take, such as a materialized view.
func (s *snapshot) beginAgain(ctx context.Context, lockable, all []string) error {
	if err := s.exec(ctx, "ROLLBACK; "+begin+s.charset.setting()); err != nil { // the names are read in that encoding
		return err
	}
	var statements string
	if lockable != nil {
		statements += "LOCK " + strings.Join(lockable, ", ") + " IN ACCESS SHARE MODE;"
	}
	for _, name := range all {
		statements += "SELECT FROM " + name + " LIMIT 0;"
	}
	return s.exec(ctx, statements)
}

var errChanged = errors.New("was reloaded, replaced or attached by another connection during the extraction")

// checkUnchanged is needed after each statement that may reach tables which were not locked in time: those that a view's
// functions read, and partitions that have been attached since.
func (s *snapshot) checkUnchanged(ctx context.Context) error {
	return s.read(ctx, listChanged, nil, func(b source.Batch) error {
		return fault.New(fault.Source, "the table %s %w, so the graph would be wrong. Try again.", b[0].At(0).Data, errChanged)
	})
}
