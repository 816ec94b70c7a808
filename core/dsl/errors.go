package dsl

import (
	"fmt"
	"strings"
	"unicode"

	"graphgen/core/fault"
)

// Errorf returns a [fault.Query] error that shows the line of the query at pos, with a caret under the place.
func (p *Program) Errorf(pos Pos, format string, args ...any) error {
	err := fault.New(fault.Query, "line %d, column %d: %s\n%s",
		pos.Line, pos.Column, fmt.Sprintf(format, args...), excerpt(p.Text, pos))
	err.Line, err.Column = pos.Line, pos.Column
	return err
}

// excerpt cuts a long line down to the part around the caret.
func excerpt(text string, pos Pos) string {
	const reach = 70
	line := []rune(strings.Split(text, "\n")[pos.Line-1])
	caret := min(pos.Column-1, len(line))
	if end := caret + reach; end < len(line) {
		line = append(line[:end], []rune("...")...)
	}
	if start := caret - reach; start > 0 {
		line, caret = append([]rune("..."), line[start:]...), reach+len("...")
	}
	shown := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, string(line))
	return "    " + shown + "\n    " + strings.Repeat(" ", caret) + "^"
}

// Hint returns a sentence to add to a message about an unknown name: the candidate that it most resembles, or else a
// list of the candidates, which are called what.
func Hint(name, what string, candidates []string) string {
	const listed = 12
	if best, ok := fault.Closest(name, candidates); ok {
		return fmt.Sprintf(" Did you mean %s?", best)
	}
	switch {
	case len(candidates) == 0:
		return ""
	case len(candidates) > listed:
		return fmt.Sprintf(" The %s are %s and %d more.", what, strings.Join(candidates[:listed], ", "), len(candidates)-listed)
	default:
		return fmt.Sprintf(" The %s are %s.", what, strings.Join(candidates, ", "))
	}
}

// refusal carries an error up from deep in a recursive pass.
type refusal struct{ err error }

// Refuse abandons the pass that [Catch] guards, with an error as from [Program.Errorf].
func (p *Program) Refuse(pos Pos, format string, args ...any) {
	Abandon(p.Errorf(pos, format, args...))
}

// Abandon ends the pass that [Catch] guards, with the given error.
func Abandon(err error) { panic(refusal{err}) }

// Catch turns [Program.Refuse] and [Abandon] into the error of the function that defers it. Compiler passes
// stop at their first error, and would otherwise be mostly the passing up of it.
func Catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case refusal:
		*err = cause.err
	default:
		panic(cause)
	}
}
