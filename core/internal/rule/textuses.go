package rule

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/fault"
	"graphgen/core/internal/dialect"
	"graphgen/core/value"
)

// TextOrder is a place where a database's text column is compared as text, although all its values are numbers or times.
type TextOrder struct {
	Rule     *dsl.Rule
	Variable *Variable
	Function dsl.Op // what reads it as it was probably meant
}

// textUses finds where one rule uses text as numbers or times, and wraps those uses in their readings.
type textUses struct {
	*Query
	rule *Rule

	// blamesData makes a refusal an error of the source. Programs catch it as one where a column meets a constant.
	blamesData bool
}

func (u textUses) refuse(t *Term, format string, args ...any) {
	pos := cmp.Or(t.Pos, u.rule.Source.Pos)
	if u.blamesData {
		dsl.Abandon(fault.New(fault.Source, "line %d: %s", pos.Line, fmt.Sprintf(format, args...)))
	}
	u.Refuse(pos, format, args...)
}

// inTerm changes a value or a condition in place.
func (u textUses) inTerm(t *Term) {
	for _, arg := range t.Args {
		u.inTerm(arg)
	}
	switch t.Op {
	case dsl.Add, dsl.Subtract:
		for i := range t.Args {
			u.demand(&t.Args[i], true)
			u.readPlainNumbers(&t.Args[i])
		}
	case dsl.Multiply, dsl.Divide, dsl.Abs, dsl.Sqrt, dsl.Ln, dsl.Exp, dsl.Pow, dsl.Round, dsl.Floor:
		for i := range t.Args {
			u.demand(&t.Args[i], false)
		}
	case dsl.Sum, dsl.SumAll, dsl.Avg, dsl.AvgAll:
		u.demand(&t.Args[0], false)
		u.asVariable(&t.Args[0])
	case dsl.ValuedCosine:
		for end := range 2 {
			u.demand(&t.Args[end], false)
			u.asVariable(&t.Args[end])
		}
	case dsl.Min, dsl.Max:
		u.suggest(&t.Args[0], false)
		u.suggest(&t.Args[0], true)
		u.asVariable(&t.Args[0])
	case dsl.Number:
		if r := u.sure(t.Args[0], false, len(t.Args) == 1); r.op != "" {
			*t = *r.of(t.Args[0])
		}
	case dsl.Date, dsl.Timestamp, dsl.Year, dsl.Month, dsl.Day, dsl.Hour, dsl.Trunc:
		if r := u.sure(t.Args[0], true, t.Op == dsl.Trunc || len(t.Args) == 1); r.op != "" && !r.plain {
			t.Args[0] = r.of(t.Args[0])
		}
	case dsl.Each, dsl.Element, dsl.NotElement:
		t.Args[1] = u.splitIfPython(t.Args[1])
	case dsl.In, dsl.NotIn:
		if len(t.Args) > 1 {
			u.inComparison(t, 0)
		}
	default:
		if t.Op.IsComparison() {
			u.inComparison(t, 0)
			u.inComparison(t, 1)
		}
	}
}

// sure returns the reading of a term if one is wanted, and refuses the query if there are several.
func (u textUses) sure(t *Term, times, wanted bool) reading {
	if !wanted {
		return reading{}
	}
	r := u.readingOf(t, times)
	if r.doubt != "" {
		u.refuse(t, "the text of %s is ambiguous: %s", t.Variable.Origins[0], fmt.Sprintf(r.doubt, t.Variable))
	}
	return r
}

// demand reads a text that has to be a number, or perhaps a time. A database in which any column may hold a number reads
// plain ones by itself, and finds a misfit only in the rows that the query uses.
func (u textUses) demand(t **Term, orTime bool) {
	if (*t).Op != dsl.Variable {
		return
	}
	v, r := (*t).Variable, u.sure(*t, false, true)
	isLoose := u.Dialect.MayHold(v.Domain, value.Int)
	if r.op == "" && orTime {
		misfit := r.misfit
		r = u.sure(*t, true, true)
		r.misfit = cmp.Or(misfit, r.misfit)
	}
	switch {
	case r.op == dsl.Number && r.plain && isLoose:
	case r.op != "":
		*t = r.of(*t)
	case r.misfit.Kind != value.Null && !isLoose:
		u.refuseMisfit(*t, r)
	}
}

// readPlainNumbers reads the text that [textUses.demand] leaves to SQLite, which would compare it with a computed number as
// text. Sums read it in the same way, so that both ends of T >= S - 1, T <= S + 1 are alike.
func (u textUses) readPlainNumbers(t **Term) {
	if v := (*t).Variable; v == nil || v.Domain.Kind != value.Text {
		return
	}
	if r := u.readingOf(*t, false); r.op != "" {
		*t = r.of(*t)
	}
}

func (u textUses) refuseMisfit(t *Term, r reading) {
	advice := ""
	if u.Dialect.ReadsFiles() {
		advice = fmt.Sprintf(" If it stands for a missing value in a CSV file, give %s the option %s.", fault.CSVReader, fault.Term("Null: "+r.misfit.Quoted()))
	}
	u.refuse(t, "%s is used as numbers or times, but its value %s cannot be read as the others are.%s "+
		"If the rule excludes that value, name the notation of the others, as in number(X, '.') or date(X, '%%d/%%m/%%Y').",
		t.Variable.Origins[0], Excerpt(r.misfit), advice)
}

// suggest reads a text where the use would also make sense for text, such as max(X), if its values are formatted as
// numbers or as times. It reports whether it did.
func (u textUses) suggest(t **Term, times bool) bool {
	r := u.readingOf(*t, times)
	couldBeCodes := len(r.args) > 0 && (strings.Contains(r.args[0], "%y") || r.args[0] == "%Y%m%d") // 1.2.10 may be a version
	return !r.plain && !couldBeCodes && (r.op != "" || r.doubt != "" && times) && u.apply(t, times)
}

// apply reads a text where that changes an answer which has a meaning of its own. The types of a file are guesses, so its
// text is read. A database's column that was declared as text stays text, with a warning.
func (u textUses) apply(t **Term, times bool) bool {
	if u.Dialect.ReadsFiles() || u.isDeclaredTime((*t).Variable) {
		*t = u.sure(*t, times, true).of(*t)
		return true
	}
	found := TextOrder{Rule: u.rule.Source, Variable: (*t).Variable, Function: dsl.Number}
	if times {
		found.Function = cmp.Or(u.readingOf(*t, times).op, dsl.Date)
	}
	u.TextOrders = append(u.TextOrders, found)
	return false
}

// inComparison reads one side of a comparison, if the other shows it to be a number or a time.
func (u textUses) inComparison(t *Term, side int) {
	text, other := &t.Args[side], t.Args[1-side]
	if (*text).Op != dsl.Variable || len((*text).Variable.Origins) == 0 || (*text).Variable.Domain.Kind != value.Text && !u.isDeclaredTime((*text).Variable) {
		return
	}
	if other.Op == dsl.Constant {
		u.againstConstant(t, text, other)
		return
	}
	if !t.Op.IsOrdering() {
		return
	}
	isColumn := other.Op == dsl.Variable && len(other.Variable.Origins) > 0
	switch d := u.DomainOf(other); {
	case isColumn && (d.Kind == value.Text || u.isDeclaredTime(other.Variable)) && !u.rule.ComparesEnds(t):
		for _, times := range []bool{false, true} {
			if r := u.readingOf(other, times); (r.op != "" || r.doubt != "") && u.suggest(text, times) {
				t.Args[1-side] = u.sure(other, times, true).of(other)
				return
			}
		}
	case d.IsNumber():
		u.demand(text, false)
		if !isColumn {
			u.readPlainNumbers(text)
		}
	case d.Kind.IsTime():
		if r := u.sure(*text, true, true); r.op != "" {
			*text = r.of(*text)
		}
	}
}

func (u textUses) againstConstant(t *Term, text **Term, constant *Term) {
	u.blamesData = true
	_, asTime, _ := dialect.Constant(u.Dialect, constant.Value, dialect.Dates)
	isNumber := constant.Value.Kind.IsNumber() && constant.Value.Kind != value.Bool
	if isNumber || asTime.Kind.IsTime() {
		switch r := u.readingOf(*text, !isNumber); {
		case r.plain && (!isNumber || !t.Op.IsOrdering() || u.Dialect.ReadsFiles()): // the dialect knows how to compare these
		case r.op != "" || r.doubt != "":
			u.apply(text, !isNumber)
		case r.misfit.Kind != value.Null && t.Op.IsOrdering() && u.Dialect.ReadsFiles() && !r.nearlyPlain:
			u.refuseMisfit(*text, r)
		}
		return
	}
	// D < '14/03/2020', where the constant is written as the column is.
	if constant.Value.Kind != value.Text || !t.Op.IsOrdering() || !strings.ContainsAny(constant.Value.Data, "0123456789") {
		return
	}
	for _, times := range []bool{false, true} {
		r := u.readingOf(*text, times)
		fits := r.doubt != "" || r.op != "" && regexp.MustCompile(r.test).MatchString(constant.Value.Data)
		if fits && u.suggest(text, times) {
			t.Args[slices.Index(t.Args, constant)] = r.of(constant)
			return
		}
	}
}

// asVariable gives a computed value a variable of its own, as the argument of an aggregate and a field of the head need.
func (u textUses) asVariable(t **Term) {
	if (*t).Op != dsl.Variable {
		v := &Variable{Domain: u.DomainOf(*t)}
		u.rule.Body = append(u.rule.Body, Define(v, *t))
		*t = Use(v)
	}
}

// inHead changes the aggregates, the conditions on them, and the property that algorithms use as the weight.
func (u textUses) inHead() {
	for _, t := range slices.Concat(u.rule.Head, u.rule.Having) {
		u.inTerm(t)
	}
	for i, field := range u.rule.Source.Head {
		isWeight := u.rule.Source.Name == dsl.EdgesName && i >= 2 && field.Name == "weight"
		if isWeight && u.Dialect.ReadsFiles() && u.suggest(&u.rule.Head[i], false) {
			u.asVariable(&u.rule.Head[i])
		}
	}
}
