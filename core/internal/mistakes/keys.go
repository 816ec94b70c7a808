package mistakes

import (
	"fmt"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
)

const (
	// listSample is how many of a column's first values show whether its cells are lists.
	listSample  = 2000
	longestList = 100_000 // characters

	// spellingSample is how many are searched for two spellings of one value. It bounds the cost on a huge file, where
	// careless spelling shows early too.
	spellingSample  = 500_000
	longestSpelling = 200
)

// checkKeys looks at the values of the columns that ids and join keys are read from.
func (f *finder) checkKeys() {
	f.checkNanoseconds()
	keys := f.keys()
	for _, origins := range keys {
		for _, o := range origins {
			f.checkWholeList(o)
			f.checkSeparator(o)
		}
	}
	for _, o := range f.partsOfKeys() {
		f.checkWholeList(o)
	}
	if !f.Dialect.ReadsFiles() {
		return
	}
	for _, origins := range keys {
		for _, o := range origins {
			f.checkRoundedFloats(o)
		}
		f.checkSpellings(origins)
	}
}

// keys returns the origins of all the ids of each node type, and those of each join key. A cell that is also split is
// whole on purpose.
func (f *finder) keys() (keys [][]rule.Origin) {
	add := func(at int, origins []rule.Origin) {
		for _, o := range origins {
			if !slices.Contains(keys[at], o) {
				keys[at] = append(keys[at], o)
			}
		}
	}
	ofType := map[string]int{}
	for _, written := range f.Rules {
		r := f.Unfolded(written)
		for i, id := range written.Head[:written.IDs()] {
			if _, known := ofType[id.Type]; !known {
				ofType[id.Type], keys = len(keys), append(keys, nil)
			}
			if v := r.Head[i].Variable; !r.Body.Splits(v) {
				add(ofType[id.Type], v.Origins)
			}
		}
		for _, v := range r.Body.Mentions() {
			if r.Body.Where(func(l *rule.Literal) bool { return !isPinned(l) }).Joins(v) && !r.Body.Splits(v) && !v.Looped {
				keys = append(keys, nil)
				add(len(keys)-1, v.Origins)
			}
		}
	}
	return keys
}

// partsOfKeys returns the origins of the arguments of key, where that gives an id or a join key.
func (f *finder) partsOfKeys() (origins []rule.Origin) {
	for _, written := range f.Rules {
		r := f.Unfolded(written)
		body, ids := r.Body, rule.VariablesIn(r.Head[:written.IDs()]...)
		for _, l := range body {
			if v, from := l.Binder(); v != nil && from.Op == dsl.Key && (ids.Has(v) || body.Joins(v)) {
				for _, part := range from.Args {
					if part.Op == dsl.Variable && !body.Splits(part.Variable) {
						origins = append(origins, part.Variable.Origins...)
					}
				}
			}
		}
	}
	return origins
}

// checkSeparator finds cells that are split at one separator, although they are plainly lists with another, or whose last
// pieces keep the mark that closes each cell.
func (f *finder) checkSeparator(pieces rule.Origin) {
	o := rule.Origin{Table: pieces.Table, Column: pieces.Column}
	if pieces.Separator == "" || f.reported[pieces] || !f.mayHoldWords(o) {
		return
	}
	excerpt := func(s string) string { return rule.Excerpt(value.TextValue(s)) }
	separator, cell, isList := f.listIn(o)
	isOtherList := isList && (separator == "" || !strings.Contains(pieces.Separator, separator) && !isInProse(separator))
	verdict := f.splitOf(pieces)
	split := verdict.form.split
	var problem string
	switch {
	case isList && separator == "":
		split, problem = func(array *dsl.Expr) *dsl.Expr { return array }, "its cells are lists of another form, such as "+excerpt(cell)
	case verdict.list != "":
		problem = "some of its pieces still hold several values, such as " + excerpt(verdict.list)
	case isOtherList:
		split, problem = listForm{separator: separator}.split, "its cells are lists of another form, such as "+excerpt(cell)
	case verdict.marked != "":
		problem = fmt.Sprintf("its cells end with %q, which stays on their last pieces, so %s and %s are two values",
			verdict.form.mark, excerpt(verdict.marked), excerpt(strings.TrimSuffix(verdict.marked, verdict.form.mark)))
	default:
		return
	}
	f.reported[pieces] = true
	corrected := f.splitAnew(pieces, split)
	if corrected == nil && verdict.form.separator != "" {
		problem += ". If L is the cell, write " + split(variable("L")).String()
	}
	f.warn(f.readerOf(o), corrected, "%s is split at %q, but %s.", o, pieces.Separator, problem)
}

// splitAnew returns the rules that split a column into some pieces, changed so that they split it in another way. There are
// none if the separator is a parameter, or if one rule reads the cells and another splits them.
func (f *finder) splitAnew(pieces rule.Origin, split func(cell *dsl.Expr) *dsl.Expr) (corrected []*dsl.Rule) {
	for _, written := range f.Statements() {
		r := written.Clone()
		var cells []string
		f.eachColumn(r, func(_ *dsl.Atom, arg *dsl.Argument, column rule.Origin) {
			if column.Table == pieces.Table && column.Column == pieces.Column && arg.Value.Op == dsl.Variable {
				cells = append(cells, arg.Value.Name)
			}
		})
		r.Walk(func(e *dsl.Expr) {
			if e.Op == dsl.Split && slices.Contains(cells, e.Args[0].Name) && e.Args[1].Value == value.TextValue(pieces.Separator) {
				*e = *split(e.Args[0])
			}
		})
		if r.String() != written.String() {
			corrected = append(corrected, r)
		}
	}
	return corrected
}

// checkWholeList finds a list, or text that plainly holds several values, that is used as one id or one key.
func (f *finder) checkWholeList(o rule.Origin) {
	if o.Separator != "" || f.reported[o] || slices.ContainsFunc(o.Table.Keys, func(key []int) bool { return slices.Equal(key, []int{o.Column}) }) {
		return
	}
	_, isList := f.Dialect.ElementOf(o.Domain())
	separator, example := "", ""
	if !isList && f.mayHoldWords(o) {
		var cell string
		separator, cell, isList = f.listIn(o)
		example = ", such as " + rule.Excerpt(value.TextValue(cell))
	}
	if !isList {
		return
	}
	f.reported[o] = true
	corrected := f.rebound(o, "L", func(v, cell *dsl.Expr) *dsl.Expr {
		if separator != "" {
			cell = call(dsl.Split, cell, text(separator))
		}
		return call(dsl.Element, v, cell)
	})
	advice := "To split it, write:"
	if separator != "" {
		advice = "A title or other prose needs no split, though a column of ids is a safer key. To split a list, write:"
	}
	f.warn(f.readerOf(o), corrected, "each cell of %s holds several values%s, but is used whole as one id or key. %s", o.String(), example, advice)
}

// rebound returns the rules that bind a variable to a column, changed so that the column binds a new variable and a
// condition gets the old one from that.
func (f *finder) rebound(o rule.Origin, stem string, condition func(v, cell *dsl.Expr) *dsl.Expr) (corrected []*dsl.Rule) {
	for _, written := range f.Statements() {
		r := written.Clone()
		f.eachColumn(r, func(_ *dsl.Atom, arg *dsl.Argument, column rule.Origin) {
			if column == o && arg.Value.Op == dsl.Variable {
				cell := variable(freshName(r, stem))
				r.Conditions = append(r.Conditions, condition(arg.Value, cell))
				arg.Value = cell
			}
		})
		if len(r.Conditions) > len(written.Conditions) {
			corrected = append(corrected, r)
		}
	}
	return corrected
}

func textsOf(column *value.Column) (texts []string) {
	for i := range column.Len() {
		if column.KindAt(i) == value.Text {
			texts = append(texts, string(column.BytesAt(i)))
		}
	}
	slices.Sort(texts) // the example in a message does not depend on the order of the rows
	return texts
}

// checkRoundedFloats finds ids that were too long for a float, and were rounded when they were read as one.
func (f *finder) checkRoundedFloats(o rule.Origin) {
	if o.Domain().Kind != value.Float || f.reported[o] {
		return
	}
	exact := float64(1 << 53)
	if o.Domain() != dialect.Floats {
		exact = 1 << 24
	}
	if example, found := f.probe.Beyond(f.Query, o, exact); found {
		f.reported[o] = true
		f.warn(f.readerOf(o), nil, "%s is used as an id or a key, but holds floats that are too large to be exact, such as %s. "+
			"Different ids may have been rounded to one. %s.", o.String(), example, fault.ReadExactly)
	}
}

// checkNanoseconds finds ids that are finer than a graph can hold.
func (f *finder) checkNanoseconds() {
	for _, written := range f.Rules {
		for _, id := range f.Unfolded(written).Head[:written.IDs()] {
			if id.Variable.Domain.HasNanoseconds() {
				f.warn(written, nil, "an id is a time with nanoseconds, but a graph keeps only microseconds, so times within one "+
					"microsecond are one node. Pass the column as integers to keep them apart.")
			}
		}
	}
}

// readerOf returns the first rule that reads a column.
func (f *finder) readerOf(o rule.Origin) (reader *dsl.Rule) {
	for _, r := range slices.Backward(f.Statements()) {
		f.eachColumn(r, func(_ *dsl.Atom, _ *dsl.Argument, column rule.Origin) {
			if column.Table == o.Table && column.Column == o.Column {
				reader = r
			}
		})
	}
	return reader
}
