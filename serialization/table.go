package serialization

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"graphgen/core/fault"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/core/work"
)

// Table is rows to write to a database.
type Table struct {
	// Columns give a name and a kind each. A column of text takes any value as its text, and one of floats takes any number.
	Columns []source.Column

	// Rows calls insert with one batch after another, so that no more than a batch is in memory.
	Rows func(insert func(source.Batch) error) error
}

// TableOptions control [WriteTable].
type TableOptions struct {
	Replace bool           // whether a table that was written under this name before may be replaced
	Dialect source.Dialect // of the database, which decides the values that it cannot hold
}

// WriteTable makes one table. As [Store] does, it refuses to replace a table that it did not make, and replaces its own only
// if asked to. NaN becomes NULL. Any other value that the database would change is an error.
func WriteTable(ctx context.Context, tx source.Transaction, name string, t Table, options TableOptions) error {
	if err := checkNames(name, t.Columns); err != nil {
		return err
	}
	if err := checkReplacing(ctx, tx, name, options.Replace); err != nil {
		return err
	}
	stage := work.Begin(ctx, "writing the table", 0)
	defer stage.End()
	if err := tx.Create(ctx, name, t.Columns); err != nil {
		return err
	}
	return t.Rows(func(batch source.Batch) (err error) {
		if len(batch) != len(t.Columns) || slices.ContainsFunc(batch, func(c *value.Column) bool { return c.Len() != batch.Rows() }) {
			return fault.New(fault.Argument, "a batch of rows must have %d columns of one length", len(t.Columns))
		}
		if batch.Rows() == 0 {
			return nil
		}
		fitted := make(source.Batch, len(batch))
		for j, values := range batch {
			if fitted[j], err = fitColumn(ctx, values, t.Columns[j], options.Dialect); err != nil {
				return err
			}
		}
		stage.Add(batch.Rows())
		return tx.Insert(ctx, name, fitted)
	})
}

func checkNames(table string, columns []source.Column) error {
	isValid := func(name string) bool {
		return name != "" && len(name) <= longestName && utf8.ValidString(name) && !strings.ContainsRune(name, 0)
	}
	if !isValid(table) {
		return fault.New(fault.Argument, "a table needs a name of 1 to %d bytes, not %q", longestName, table)
	}
	if len(columns) == 0 {
		return fault.New(fault.Argument, "a table needs at least one column")
	}
	for j, c := range columns {
		if !isValid(c.Name) {
			return fault.New(fault.Argument, "a column needs a name of 1 to %d bytes, not %q", longestName, c.Name)
		}
		if hasColumn(columns[:j], c.Name) {
			return fault.New(fault.Argument, "two columns would be called %q, in some letter case; rename one", c.Name)
		}
	}
	return nil
}

func hasColumn(columns []source.Column, name string) bool {
	return slices.ContainsFunc(columns, func(c source.Column) bool { return strings.EqualFold(c.Name, name) })
}

func checkReplacing(ctx context.Context, tx source.Transaction, name string, replace bool) error {
	switch exists, ours, err := tx.Inspect(ctx, name); {
	case err != nil || !exists:
		return err
	case !ours:
		return fault.New(fault.Source, "the database has a table %s that %s did not make; choose another name", name, fault.Product)
	case !replace:
		return fault.New(fault.Source, "the table %s has been written already; pass %s, or choose another name", name, fault.Term("replace: true"))
	}
	suffixes := []string{snapshotSuffix, nodesSuffix, edgesSuffix}
	at := slices.IndexFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(name, suffix) })
	if at < 0 {
		return nil
	}
	stored := strings.TrimSuffix(name, suffixes[at])
	for _, suffix := range suffixes {
		if _, ours, err := tx.Inspect(ctx, stored+suffix); err != nil || !ours {
			return err
		}
	}
	return fault.New(fault.Source, "the table %s is part of the graph that is stored as %q; choose another name", name, stored)
}

// fitColumn returns values in the kind of their column.
func fitColumn(ctx context.Context, values *value.Column, c source.Column, dialect source.Dialect) (*value.Column, error) {
	if err := work.Reserve(ctx, 4*values.Bytes(), "writing the table"); err != nil {
		return nil, err
	}
	if values.Kind() == value.Int && c.Kind == value.Int {
		return values, nil
	}
	fitted := &value.Column{}
	fitted.Grow(values.Len())
	for i := range values.Len() {
		cell := values.At(i)
		switch {
		case cell.Kind == value.Null || cell.Kind == value.Float && math.IsNaN(cell.Float()):
			cell = value.Value{}
		case cell.Kind == c.Kind:
		case c.Kind == value.Text:
			cell = value.TextValue(cell.String())
		case c.Kind == value.Float && cell.Kind.IsNumber():
			cell = value.FloatValue(cell.Float())
		case c.Kind == value.Decimal && cell.Kind == value.Int:
			cell = value.Value{Kind: value.Decimal, Data: cell.String()}
		default:
			return nil, fault.New(fault.Argument, "the column %q is of the type %s, but holds %s", c.Name, c.Kind, cell.Quoted())
		}
		if problem := unfit(cell, dialect); problem != "" {
			return nil, fault.New(fault.Source, "the column %q holds %s. Nothing was changed; replace that value", c.Name, problem)
		}
		fitted.Append(cell)
	}
	return fitted, nil
}

// unfit says why a database cannot hold a value as it is, or returns "" if it can.
func unfit(cell value.Value, dialect source.Dialect) string {
	switch {
	case cell.Kind == value.Text && !utf8.ValidString(cell.Data):
		return fmt.Sprintf("the text %.60q, which is not valid Unicode", cell.Data)
	case cell.Kind == value.Text && dialect == source.Postgres && strings.ContainsRune(cell.Data, 0):
		return fmt.Sprintf("the text %.60q, and PostgreSQL has no NUL character", cell.Data)
	case dialect != source.MySQL:
	case cell.Kind == value.Float && math.IsInf(cell.Float(), 0):
		return "an infinity, which MySQL does not have"
	case cell.Kind == value.Decimal:
		whole, fraction, _ := strings.Cut(strings.TrimPrefix(cell.Data, "-"), ".")
		if len(whole) > 35 || len(strings.TrimRight(fraction, "0")) > 30 {
			return fmt.Sprintf("%.70s, and MySQL keeps only 35 digits before the point and 30 after it", cell.Data)
		}
	}
	return ""
}
