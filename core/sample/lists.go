package sample

import (
	"context"

	"graphgen/core/internal/mistakes"
)

// List is a column whose cells hold several values each.
type List struct {
	Column    string `msgpack:"column"`
	Separator string `msgpack:"separator"` // empty for the database's own arrays, and for those of JSON
}

// Lists returns those of a request's columns that plainly hold lists, as a warning would say of them.
func (s *Sampler) Lists(ctx context.Context, r Request) (lists []List, err error) {
	columns, err := s.Read(ctx, r)
	for i, cells := range columns {
		column := r.Columns[i]
		if _, isArray := s.dialect.ElementOf(s.dialect.DomainOf(column)); isArray {
			lists = append(lists, List{Column: column.Name})
		} else if separator, found := mistakes.Separator(cells); found {
			lists = append(lists, List{Column: column.Name, Separator: separator})
		}
	}
	return lists, err
}
