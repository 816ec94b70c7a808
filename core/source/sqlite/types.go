package sqlite

import (
	"strings"
	"time"

	"graphgen/core/graph"
)

// declaredKinds is in the order of SQLite's rules of affinity, followed by the names that it treats as numeric.
var declaredKinds = []struct {
	part string
	kind graph.Kind
}{
	{"INT", graph.Int},
	{"CHAR", graph.Text},
	{"CLOB", graph.Text},
	{"TEXT", graph.Text},
	{"BLOB", graph.Binary},
	{"REAL", graph.Float},
	{"FLOA", graph.Float},
	{"DOUB", graph.Float},
	{"BOOL", graph.Bool},
	{"DATETIME", graph.Timestamp},
	{"TIMESTAMP", graph.Timestamp},
	{"DATE", graph.Date},
	{"NUM", graph.Decimal},
	{"DEC", graph.Decimal},
}

func kindOf(declared string) graph.Kind {
	declared = strings.ToUpper(declared)
	for _, d := range declaredKinds {
		if strings.Contains(declared, d.part) {
			return d.kind
		}
	}
	return graph.Null
}

// parseTime reads the ISO 8601 text in which SQLite keeps times, if the column is declared to hold them.
func parseTime(declared graph.Kind, text []byte) (graph.Value, bool) {
	if declared != graph.Date && declared != graph.Timestamp {
		return graph.Value{}, false
	}
	iso := strings.Replace(string(text), " ", "T", 1)
	for _, layout := range []string{time.DateOnly, "2006-01-02T15:04:05", "2006-01-02T15:04", time.RFC3339} {
		t, err := time.Parse(layout, iso)
		switch {
		case err != nil:
		case layout == time.RFC3339:
			return graph.Value{Kind: graph.Instant, Word: t.UnixMicro()}, true
		case layout == time.DateOnly && declared == graph.Date:
			return graph.Value{Kind: graph.Date, Word: t.Unix() / (24 * 60 * 60)}, true
		default:
			return graph.Value{Kind: graph.Timestamp, Word: t.UnixMicro()}, true
		}
	}
	return graph.Value{}, false
}
