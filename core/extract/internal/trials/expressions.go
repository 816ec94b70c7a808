package trials

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// forms are the ways to compute a value of each kind. A word in braces stands for an operand.
var forms = map[kind][]string{
	integer: {
		"abs({integer})", "floor({integer})", "round({integer})", "length({text})", "coalesce({integer}, 0)",
		"coalesce({integer}, {integer})", "year({time})", "month({time})", "day({time})", "hour({timestamp})",
		"({integer} + {integer})", "({integer} * 2 - 1)",
	},
	float: {
		"abs({float})", "floor({float})", "round({float})", "coalesce({float}, 0.5)", "({float} * {integer})",
		"({integer} / 4)", "({float} + {float})",
	},
	measure: {
		"sqrt({number})", "ln({number})", "exp({number} / 1000)", "pow({number}, 2)", "pow({number}, 0.5)", "pow({number}, -1)",
		"round({float}, 1)", "({duration} / 1 hour)", "({dayCount} / 1 week)", "({number} / {number})",
	},
	text: {
		"upper({text})", "lower(concat({integer}, 'B'))", "trim({padded})", "substr({text}, 2)", "substr({text}, -2)", "substr({text}, {small}, {small})",
		"substr({any}, 1, 1)", "replace({text}, 'a', 'A')", "replace({text}, '*', '')", "concat({any}, '*', {text})",
		"concat({any})", "key({any}, {text})", "key({any})", "coalesce({text}, 'a')",
	},
	date: {
		"date({timestamp})", "date({iso})", "trunc({date}, {period})", "({date} + {small})", "({date} - 4 days)",
		"({date} + {small} weeks)", "coalesce({date}, date('2020-01-01'))",
	},
	timestamp: {
		"timestamp({date})", "timestamp({iso})", "trunc({timestamp}, {period})", "trunc({timestamp}, 'hour')",
		"({timestamp} + {length})", "({timestamp} - {length})", "({date} + 90 seconds)", "({timestamp} + {small} hours)",
	},
	duration: {
		"({timestamp} - {timestamp})", "({timestamp} - {date})", "abs({duration})", "({duration} + {length})",
		"(({timestamp} - {timestamp}) * 2)", "(({timestamp} - {date}) / 2)", "({small} minutes)",
	},
	dayCount: {"({date} - {date})", "({date} - date('2020-01-03'))", "abs({dayCount})"},
}

// expression returns a variable, or a value computed from variables by at most depth functions inside each other.
func (b *body) expression(k kind, depth int) string {
	if samples[k] != nil && (depth <= 0 || b.oneIn(2)) {
		return b.some(k).name
	}
	return b.computed(k, depth)
}

// computed is like expression, but applies at least one function to a value of any kind that has some.
func (b *body) computed(k kind, depth int) string {
	if forms[k] == nil {
		return b.some(k).name
	}
	form := pick(b.dice, forms[k]...)
	for depth < 0 && strings.Contains(form, "{duration}") {
		form = pick(b.dice, forms[k]...)
	}
	return b.fill(form, depth)
}

// fill writes a form with operands in its braces.
func (b *body) fill(form string, depth int) string {
	var written strings.Builder
	for part := range strings.SplitSeq(form, "}") {
		before, operand, found := strings.Cut(part, "{")
		written.WriteString(before)
		if found {
			written.WriteString(b.operand(operand, depth-1))
		}
	}
	return written.String()
}

func (b *body) operand(word string, depth int) string {
	switch word {
	case "small":
		return pick(b.dice, "-3", "0", "1", "2", "coalesce("+b.some(integer).name+", 1)")
	case "period":
		return pick(b.dice, "'day'", "'week'", "'week'", "'month'", "'quarter'", "'year'")
	case "length":
		return b.length()
	case "iso":
		return b.some(isoText).name
	}
	kinds := map[string][]kind{
		"integer": {integer}, "float": {float}, "text": {text}, "date": {date}, "timestamp": {timestamp},
		"duration": {duration}, "dayCount": {dayCount}, "number": {integer, float}, "time": {date, timestamp},
		"padded": {textPieces}, "any": {integer, integer, text, date, timestamp, float},
	}[word]
	k := pick(b.dice, kinds...)
	if forms[k] == nil {
		return b.some(k).name
	}
	return b.expression(k, depth)
}

// length returns a constant duration.
func (b *body) length() string {
	if !b.oneIn(3) && b.wanted != durationParameter {
		return pick(b.dice, "90 seconds", "1 hour", "1.5 hours", "30 minutes", "4 days", "1 week", "1000 milliseconds")
	}
	name := fmt.Sprint("d", len(b.trial.Durations))
	b.trial.Durations[name] = pick(b.dice, 90*time.Second, time.Hour, 4*24*time.Hour)
	b.uses(durationParameter)
	return "$" + name
}

// computable has the kinds that have forms, each about as often as it should be drawn.
var computable = []kind{integer, integer, text, text, text, float, date, timestamp, measure, measure, duration, dayCount}

func formsWith(k kind, start string) []string {
	return slices.DeleteFunc(slices.Clone(forms[k]), func(form string) bool { return !strings.HasPrefix(form, start) })
}

// computedCondition adds a comparison, a binding or an atom that holds a form with the given start.
func (b *body) computedCondition(start string) {
	k := pick(b.dice, computable...)
	for len(formsWith(k, start)) == 0 {
		k = pick(b.dice, computable...)
	}
	computed, order := b.fill(pick(b.dice, formsWith(k, start)...), 2), pick(b.dice, "<", "<=", ">", ">=")
	switch n := b.IntN(6); {
	case n == 0:
		b.addf("%s is %snull", computed, pick(b.dice, "", "not ", "not "))
	case k == measure:
		b.addf("%s %s %s", computed, order, pick(b.dice, "0.37", "1.0013", "1.71"))
	case k == duration:
		b.addf("%s %s %s", computed, b.comparison(), b.length())
	case k == dayCount:
		b.addf("%s %s %s", computed, b.comparison(), pick(b.dice, "4", "4 days", "0", "36 hours", "2 weeks"))
	case n == 1:
		b.addf("%s = %s", b.fresh(k).name, computed)
	case n == 2:
		rel, args := b.place(variable{computed, k})
		b.addf("%s%s", pick(b.dice, "", "not "), b.write(rel, args))
	case n == 3:
		b.addf("%s %s %s", computed, b.comparison(), b.expression(k, 1))
	default:
		b.addf("%s %s %s", computed, b.comparison(), b.constant(k))
	}
}
