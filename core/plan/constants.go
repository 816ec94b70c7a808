package plan

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"graphgen/core/graph"
)

var (
	decimalPattern = regexp.MustCompile(`^-?[0-9]+(\.[0-9]+)?$`)
	truthValues    = map[string]bool{
		"true": true, "t": true, "yes": true, "1": true, "false": false, "f": false, "no": false, "0": false,
	}
	timeLayouts = []struct {
		layout string
		kind   graph.Kind
	}{
		{time.DateOnly, graph.Date},
		{time.DateTime, graph.Timestamp},
		{"2006-01-02 15:04", graph.Timestamp},
		{"2006-01-02 15:04:05Z07:00", graph.Instant},
		{"2006-01-02 15:04:05Z07", graph.Instant},
	}
)

// convert returns a constant in the type of what it meets, and the domain to give it in SQL. A number that the type
// cannot hold stays as it is, so that X < 1.5 means the same for an integer as on paper.
func (p *planner) convert(t *term, meets domain) (graph.Value, domain) {
	v, ok := convertValue(t.value, meets.kind)
	switch {
	case v.Kind == graph.Text && strings.ContainsRune(v.Data, 0):
		p.Refuse(t.pos, "text cannot contain a NUL character.")
	case !ok && !p.dialect.looselyTyped:
		p.Refuse(t.pos, "%s cannot be converted to %s, the type of what it is compared with.", graph.ID{Key: t.value}, meets)
	case !ok:
		v = t.value
	}
	if v.Kind == meets.kind || meets.kind == graph.Null && meets.name != "" {
		return v, meets
	}
	return v, domain{kind: v.Kind}
}

func convertValue(v graph.Value, to graph.Kind) (graph.Value, bool) {
	switch {
	case v.Kind == to || to == graph.Null:
		return v, true
	case to == graph.Text && v.Kind == graph.Float:
		return graph.TextValue(strconv.FormatFloat(v.Float(), 'f', -1, 64)), true
	case to == graph.Text:
		return graph.TextValue(v.String()), true
	case to == graph.Bool:
		truth, ok := truthValues[strings.ToLower(v.String())]
		return graph.BoolValue(truth), ok
	case to.IsNumber():
		return toNumber(v, to)
	case isTime(to) && v.Kind == graph.Text:
		return parseTime(v.Data, to)
	case to == graph.UUID && v.Kind == graph.Text:
		id, err := uuid.Parse(v.Data)
		return graph.Value{Kind: graph.UUID, Data: string(id[:])}, err == nil
	case to == graph.Binary && v.Kind == graph.Text:
		return graph.Value{Kind: graph.Binary, Data: v.Data}, true
	default:
		return v, isTime(to) && isTime(v.Kind)
	}
}

func toNumber(v graph.Value, to graph.Kind) (graph.Value, bool) {
	if v.Kind == graph.Text {
		text := strings.TrimSpace(v.Data)
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			v = graph.IntValue(n)
		} else if decimalPattern.MatchString(text) {
			v = graph.Value{Kind: graph.Decimal, Data: text}
		} else if x, err := strconv.ParseFloat(text, 64); err == nil {
			v = graph.FloatValue(x)
		}
	}
	switch x := v.Float(); {
	case !v.Kind.IsNumber():
		return v, false
	case to == graph.Float:
		return graph.FloatValue(x), true
	case v.Kind == graph.Bool:
		return graph.IntValue(v.Word), true
	case v.Kind == graph.Float && to == graph.Decimal && math.Abs(x) < 1e18 && math.Abs(x) > 1e-18:
		return graph.Value{Kind: graph.Decimal, Data: strconv.FormatFloat(x, 'f', -1, 64)}, true
	default:
		return v, true
	}
}

func isTime(kind graph.Kind) bool {
	return kind == graph.Date || kind == graph.Timestamp || kind == graph.Instant
}

// parseTime reads ISO 8601. A time without a zone that meets a column with one is in UTC.
func parseTime(text string, to graph.Kind) (graph.Value, bool) {
	for _, format := range timeLayouts {
		at, err := time.Parse(format.layout, strings.Replace(strings.TrimSpace(text), "T", " ", 1))
		if err != nil {
			continue
		}
		if kind := max(format.kind, to); kind != graph.Date {
			return graph.Value{Kind: kind, Word: at.UnixMicro()}, true
		}
		return graph.Value{Kind: graph.Date, Word: at.Unix() / (24 * 60 * 60)}, true
	}
	return graph.Value{}, false
}

// scale returns how many digits a decimal has after its point.
func scale(v graph.Value) int {
	_, fraction, _ := strings.Cut(v.Data, ".")
	return len(fraction)
}
