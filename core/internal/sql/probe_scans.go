package sql

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/intern"
	"graphgen/core/internal/rule"
	"graphgen/core/source"
	"graphgen/core/value"
	"graphgen/core/work"
)

// Where a source answers scans, the commonest probes are worked out here from the columns, which is faster than starting
// its SQL engine.

// read calls each with the rows of a statement.
func (p *Probe) read(s Statement, each func(source.Batch) error) {
	defer work.Begin(p.ctx, "looking at the data", 0).End()
	if err := s.Run(p.ctx, p.snapshot, each); err != nil {
		dsl.Abandon(err)
	}
}

// distinctTexts returns each text of a statement once, except those of over longest characters.
func (p *Probe) distinctTexts(s Statement, longest int) *value.Column {
	var texts intern.Dictionary
	var short value.Column
	var codes []uint32
	p.read(s, func(batch source.Batch) error {
		short.Reset()
		for i := range batch.Rows() {
			if text := batch[0].BytesAt(i); len(text) <= longest || utf8.RuneCount(text) <= longest {
				short.AppendBytes(value.Text, text)
			}
		}
		codes = slices.Grow(codes[:0], short.Len())[:short.Len()]
		return texts.Encode(p.ctx, &short, codes)
	})
	texts.Freeze()
	return &texts.Values
}

// scanShowsUnique reports whether a scan proves that no two rows of a body agree in some variables, and unless they are
// allowed, that none of those is NULL. False proves nothing.
func (p *Probe) scanShowsUnique(q *rule.Query, b rule.Body, by rule.Variables, keep repeats, allowsNulls bool) bool {
	if slices.ContainsFunc(by, func(v *rule.Variable) bool { return v.Domain.Equality != dialect.Exact }) {
		return false
	}
	s := statement(q, make([]value.Kind, len(by)), func(w *writer) string { return w.project(b, Plain(by), keep) })
	if _, isScan := s.scannerIn(p.snapshot); !isScan {
		return false
	}
	question := fmt.Sprint(s.SQL, allowsNulls)
	if unique, asked := p.unique[question]; asked {
		return unique
	}
	var rows intern.RowHashes
	var hasNulls bool
	var allDiffer bool
	defer work.Begin(p.ctx, "looking at the data", 0).End()
	err := s.Run(p.limited, p.snapshot, func(batch source.Batch) error {
		hasNulls = hasNulls || slices.ContainsFunc(batch, mayHoldNull)
		return rows.Add(p.limited, batch)
	})
	if err == nil {
		allDiffer, err = rows.AllDiffer(p.limited)
	}
	if fault.Is(err, fault.MemoryLimit) { // the source can answer in less memory
		allDiffer = false
	} else if err != nil {
		dsl.Abandon(err)
	}
	p.unique[question] = allDiffer && (allowsNulls || !hasNulls)
	return p.unique[question]
}

func mayHoldNull(column *value.Column) bool { return !column.Uniform() || column.Kind() == value.Null }
