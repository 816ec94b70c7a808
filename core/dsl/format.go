package dsl

import (
	"regexp"
	"slices"
	"strings"

	"graphgen/core/value"
)

var bareName = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

// Spell writes the name of a table or a column as a query has to.
func Spell(name string) string {
	if bareName.MatchString(name) {
		return name
	}
	return quoted(name, `"`)
}

func quoted(text, mark string) string { return mark + strings.ReplaceAll(text, mark, mark+mark) + mark }

// String writes the rule on one line, in a form that means what it does. Messages use it to show a corrected rule.
func (r *Rule) String() string {
	var head, body []string
	for _, atom := range r.Atoms {
		body = append(body, atom.String())
	}
	for _, atom := range r.Negated {
		body = append(body, "not "+atom.String())
	}
	for _, condition := range slices.Concat(r.Conditions, r.Having) {
		text := condition.String()
		if word, rest, _ := strings.Cut(text, " "); strings.EqualFold(word, "not") { // a variable, which would read as a negation
			text = "(" + word + ") " + rest
		}
		body = append(body, text)
	}
	name := r.Name
	if r.isLoop {
		return name + " " + strings.Join(body, ", ") + "."
	}
	for _, f := range r.Head {
		text := f.Value.String()
		switch {
		case f.Type != "" && r.Name == NodesName:
			name += ":" + Spell(f.Type)
		case f.Type != "":
			text += ":" + Spell(f.Type)
		}
		if f.Name != "" && (f.Value.Op != Variable || f.Value.Name != f.Name) {
			text = Spell(f.Name) + " = " + text
		}
		head = append(head, text)
	}
	return name + "(" + strings.Join(head, ", ") + ") :- " + strings.Join(body, ", ") + "."
}

// String writes the atom as a query does.
func (a *Atom) String() string {
	text := Spell(a.Name)
	if a.Quoted {
		text = quoted(a.Name, `"`)
	}
	if a.Schema != "" {
		text = Spell(a.Schema) + "." + text
	}
	if a.Type != "" {
		text += ":" + Spell(a.Type)
	}
	args := make([]string, len(a.Args))
	for i, arg := range a.Args {
		args[i] = arg.Value.String()
		if arg.Column != "" {
			args[i] = Spell(arg.Column) + ": " + args[i]
		}
	}
	text += "(" + strings.Join(args, ", ") + ")"
	if a.Row != nil {
		text += " as " + a.Row.Name
	}
	return text
}

// String writes the expression as a query does.
func (e *Expr) String() string {
	args := make([]string, len(e.Args))
	for i, arg := range e.Args {
		args[i] = arg.String()
		if e.Op.IsArithmetic() && arg.Op.IsArithmetic() {
			args[i] = "(" + args[i] + ")"
		}
	}
	switch e.Op {
	case Variable:
		return e.Name
	case Wildcard:
		return "_"
	case Parameter:
		return "$" + e.Name
	case Constant:
		return formatConstant(e.Value)
	case Duration:
		return formatDuration(e.Value.Word)
	case IsNull, NotNull:
		return args[0] + " " + e.Op.Word()
	case In, NotIn:
		if len(args) == 2 && e.Args[1].Op == Parameter {
			return args[0] + " " + e.Op.Word() + " " + args[1]
		}
		return args[0] + " " + e.Op.Word() + " (" + strings.Join(args[1:], ", ") + ")"
	case CountAll, SumAll, AvgAll:
		if len(args) == 0 {
			return "count(*)"
		}
		if strings.HasPrefix(args[0], "-") { // which would subtract from a variable called all
			args[0] = "(" + args[0] + ")"
		}
		return e.Op.Word() + "(all " + args[0] + ")"
	}
	if _, isFunction := functions[e.Op]; isFunction {
		return e.Op.Word() + "(" + strings.Join(args, ", ") + ")"
	}
	return args[0] + " " + e.Op.Word() + " " + args[1]
}

func formatConstant(v value.Value) string {
	switch text := v.String(); {
	case v.Kind == value.Text:
		return quoted(text, "'")
	case v.Kind == value.Float && !strings.ContainsAny(text, ".e"):
		return text + ".0"
	default:
		return text
	}
}
