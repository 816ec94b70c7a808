package dsl

import (
	"math"
	"slices"
	"strconv"
	"time"

	"graphgen/core/internal/english"
	"graphgen/core/value"
)

// units are what can follow a number, from the longest to the shortest.
var units = []struct {
	name   string
	length time.Duration
}{
	{"week", 7 * 24 * time.Hour}, {"day", 24 * time.Hour}, {"hour", time.Hour},
	{"minute", time.Minute}, {"second", time.Second}, {"millisecond", time.Millisecond},
}

// longestDuration is in microseconds. It is about 10,000 years, so a time plus a duration stays far from overflowing.
const longestDuration = 3.2e17

func unitOf(t token) time.Duration {
	for _, unit := range units {
		if t.isKeyword(unit.name) || t.isKeyword(unit.name+"s") {
			return unit.length
		}
	}
	return 0
}

func isUnit(t token) bool { return unitOf(t) > 0 }

// quantity parses a value and the unit that may follow it: 90 seconds, $n days. Nothing else puts a word after a value,
// so the units stay usable as names.
func (p *parser) quantity() *Expr {
	e, next := p.primary(), p.peek(0)
	if !isUnit(next) {
		if e.Op == Constant && slices.ContainsFunc([]string{"month", "months", "year", "years"}, next.isKeyword) {
			p.Refuse(next.Pos, "months and years differ in length, so they are no durations. Write a number of days, "+
				"or compare trunc(T, 'month') or year(T).")
		}
		return e
	}
	unit := unitOf(p.next()).Microseconds()
	if e.Op != Constant || e.Value.Kind == value.Bool || !e.Value.Kind.IsNumber() {
		return p.node(next.Pos, Multiply, e, &Expr{Pos: next.Pos, Op: Duration, Value: value.IntValue(unit)})
	}
	microseconds := math.Round(e.Value.Float() * float64(unit))
	if math.Abs(microseconds) > longestDuration {
		p.Refuse(e.Pos, "this duration is over 10,000 years, which is the limit.")
	}
	return &Expr{Pos: e.Pos, Op: Duration, Value: value.IntValue(int64(microseconds))}
}

// formatDuration writes microseconds in the longest unit that divides them.
func formatDuration(microseconds int64) string {
	for _, unit := range units {
		if length := unit.length.Microseconds(); microseconds%length == 0 {
			return english.Plural(int(microseconds/length), unit.name)
		}
	}
	return strconv.FormatFloat(float64(microseconds)/1e6, 'f', -1, 64) + " seconds"
}
