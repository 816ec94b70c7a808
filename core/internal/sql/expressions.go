package sql

import (
	"strings"

	"graphgen/core/dsl"
	"graphgen/core/internal/dialect"
	"graphgen/core/internal/rule"
	"graphgen/core/value"
)

const (
	// maxExpression bounds the SQL of one value, which doubles with each of X1 = X0 + X0, X2 = X1 + X1, ...
	maxExpression = 50_000

	// longList is the length from which a list is bound as one value. Databases limit the number of parameters.
	longList = 64

	// WeightResolution is the least difference that a threshold on a newman weight sees. Those weights are sums of
	// fractions, whose last digits depend on the order of adding.
	WeightResolution = 1e-9
)

// value returns the SQL for a term that is not a condition.
func (w *writer) value(t *rule.Term, in bindings) dialect.Expr {
	if written, ok := in.arguments[t]; ok {
		return written
	}
	switch {
	case t.Op == dsl.Variable:
		return in.variables[t.Variable]
	case t.Op == dsl.Constant:
		return w.operand(t, w.DomainOf(t), in)
	case t.Op == dsl.Duration:
		return dialect.Expr{SQL: w.Dialect.Typed(w.bind(t.Value.Word), t.Value, dialect.Integers), Domain: dialect.Durations, NotNull: true}
	case t.Op.IsAggregate():
		return in.aggregates[t.NormalForm()]
	}
	result := dialect.Expr{Domain: w.DomainOf(t), NotNull: t.Op == rule.Digest}
	result.SQL = w.namingLongArguments(t, result.Domain, in)
	if len(result.SQL) > maxExpression {
		w.Refuse(t.Pos, "with its variables written out, this expression is over %d characters of SQL, which is the limit.", maxExpression)
	}
	return result
}

// namingLongArguments writes a call so that no long argument is repeated, however often the call's SQL uses it.
func (w *writer) namingLongArguments(t *rule.Term, result dialect.Domain, in bindings) string {
	type long struct {
		name, mark string
		value      dialect.Expr
	}
	var longs []long
	arguments := map[*rule.Term]dialect.Expr{}
	for _, arg := range t.Args {
		if arg.Op == dsl.Constant {
			continue
		}
		e := w.value(arg, in)
		if len(e.SQL) >= dialect.LongValue {
			name := w.alias()
			longs = append(longs, long{name: name, mark: argumentMark + name + argumentMark, value: e})
			e.SQL = argumentMark + name + argumentMark
		}
		arguments[arg] = e
	}
	in.arguments = arguments
	sql := w.call(t, result, in)
	for _, l := range longs {
		if strings.Count(sql, l.mark) > 1 {
			sql = w.Dialect.Let(l.name, l.value, strings.ReplaceAll(sql, l.mark, l.name))
		} else {
			sql = strings.Replace(sql, l.mark, l.value.SQL, 1)
		}
	}
	return sql
}

func (w *writer) call(t *rule.Term, result dialect.Domain, in bindings) string {
	switch t.Op {
	case dsl.Add, dsl.Subtract, dsl.Multiply, dsl.Divide:
		return w.arithmetic(t, in)
	case dsl.Abs, dsl.Sqrt, dsl.Ln, dsl.Exp, dsl.Pow, dsl.Round, dsl.Floor:
		return w.numeric(t, result, in)
	case dsl.Number:
		return w.readNumber(t, result, in)
	case dsl.Date, dsl.Timestamp, dsl.Year, dsl.Month, dsl.Day, dsl.Hour, dsl.Trunc:
		if rule.HasFormat(t) {
			return w.readTime(t, result, in)
		}
		return w.temporal(t, result, in)
	case rule.Digest:
		return w.Dialect.Digest(w.value(t.Args[0], in))
	case dsl.Coalesce:
		return w.coalesce(t, result, in)
	default:
		return w.textual(t, in)
	}
}

func (w *writer) coalesce(t *rule.Term, result dialect.Domain, in bindings) string {
	args := make([]string, len(t.Args))
	var zeros []string
	for i, arg := range t.Args {
		e := w.operand(arg, result, in)
		if result.Kind == value.Decimal && !w.Dialect.MayHold(result, value.Float) && e.Domain == result {
			zeros = append(zeros, "CASE WHEN 1 = 0 THEN "+e.SQL+" ELSE 0 END")
		}
		switch {
		case e.Domain == result:
			args[i] = e.SQL
		case result == dialect.Floats:
			args[i] = w.float(w.quantify(e, result))
		case result.IsNumber():
			args[i] = w.quantify(e, result).SQL
		default:
			args[i] = w.coerce(e, result).SQL
		}
	}
	if len(zeros) > 1 { // coalesce may round decimals to the scale of the widest type, but a sum has the greatest scale
		for i := range args {
			args[i] += " + " + strings.Join(zeros, " + ")
		}
	}
	return "coalesce(" + strings.Join(args, ", ") + ")"
}

// operand is [writer.value] for a term that meets a value of the given domain, to which a constant is converted.
func (w *writer) operand(t *rule.Term, meets dialect.Domain, in bindings) dialect.Expr {
	if t.Op != dsl.Constant {
		return w.value(t, in)
	}
	constant, d := w.Convert(t, meets)
	return dialect.Expr{SQL: w.Dialect.Typed(w.bind(dialect.Argument(constant)), constant, d), Domain: d, NotNull: true}
}

// comparable returns two values in one domain. The term is what compares them.
func (w *writer) comparable(t *rule.Term, a, b dialect.Expr) (dialect.Expr, dialect.Expr) {
	d, ok := w.Dialect.Unify(a.Domain, b.Domain)
	if !ok {
		w.refuseComparison(t, a.Domain, b.Domain)
	}
	return w.coerce(a, d), w.coerce(b, d)
}

func (w *writer) refuseComparison(t *rule.Term, a, b dialect.Domain) {
	if a.IsDuration() || b.IsDuration() {
		example := strings.Replace(w.SuchAs(t), ", such as", " Here the values are such as", 1)
		w.Refuse(t.Pos, "%s cannot be compared with %s. %s%s%s", a, b, w.AdviceOnTimes(t, a, b), example, w.AdviceOnEmptyColumn(t))
	}
	if a.IsNumber() && b.Kind.IsTime() || b.IsNumber() && a.Kind.IsTime() {
		w.Refuse(t.Pos, "%s cannot be compared with %s.%s", a, b, w.AdviceOnNumberAsTime(t))
	}
	w.Refuse(t.Pos, "%s cannot be compared with %s.", a, b)
}

func (w *writer) coerce(v dialect.Expr, to dialect.Domain) dialect.Expr {
	return dialect.Expr{SQL: w.Dialect.Coerce(v, to), Domain: to, NotNull: v.NotNull}
}
