package convention

import (
	"strings"

	"graphgen/core/value"
)

const (
	declarationStart = "/* columns: "
	declarationEnd   = " */ "
)

// DeclareKinds puts the kinds of a statement's columns in a comment before it, for a driver whose database has fewer types
// than there are kinds. Null leaves a column as the database gives it.
func DeclareKinds(sql string, kinds []value.Kind) string {
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = kind.String()
	}
	return declarationStart + strings.Join(names, ", ") + declarationEnd + sql
}

// DeclaredKinds returns what [DeclareKinds] put before a statement, or nil.
func DeclaredKinds(sql string) (kinds []value.Kind) {
	rest, declared := strings.CutPrefix(sql, declarationStart)
	if !declared {
		return nil
	}
	names, _, _ := strings.Cut(rest, declarationEnd)
	for name := range strings.SplitSeq(names, ", ") {
		kind := value.Binary
		for kind > value.Null && kind.String() != name {
			kind--
		}
		kinds = append(kinds, kind)
	}
	return kinds
}
