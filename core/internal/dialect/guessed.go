package dialect

import (
	"graphgen/core/source"
	"graphgen/core/value"
)

// guessed is [standard] for a database that reads files, where the type of a column may be a guess: the same ids can be
// numbers in one file and text in another.
type guessed struct{ standard }

// DomainOf takes varchar as plain text, since there is no char(n) for it to meet.
func (g guessed) DomainOf(c source.Column) Domain {
	d := g.standard.DomainOf(c)
	if d.Name == varcharType {
		return Texts
	}
	return d
}

func (g guessed) ReadsFiles() bool { return true }

// Unify compares text with any other value as text.
func (g guessed) Unify(a, b Domain) (Domain, bool) {
	if d, ok := g.standard.Unify(a, b); ok {
		return d, true
	}
	return Texts, a.Kind == value.Text || b.Kind == value.Text
}

// Sortable knows that plain text is compared byte by byte.
func (g guessed) Sortable(e Expr) (string, bool) {
	if e.Domain == Texts {
		return e.SQL, true
	}
	return g.standard.Sortable(e)
}

// OrderedAgainst reads text as numbers or times, where it is ordered against one. A file's "1,250" or "14/03/2020" then
// fails to convert, which is better than being put in alphabetical order.
func (g guessed) OrderedAgainst(e Expr, constant value.Value) Expr {
	switch _, isTime := convert(constant, value.Timestamp); {
	case e.Domain != Texts:
		return e
	case constant.Kind.IsNumber():
		return Expr{SQL: g.Coerce(e, Floats), Domain: Floats, NotNull: e.NotNull}
	case isTime:
		return Expr{SQL: g.readTime(e.SQL), Domain: Timestamps}
	default:
		return e
	}
}

// respellFloat mends the text of a float, which these databases write as inf, as nan, or with 16 digits before its point.
func (g guessed) respellFloat(text string) string {
	text = g.Rewrite(text, "^(-?[0-9])([0-9]{15})[.](.*)", "$1.$2$3e+15")
	return g.Rewrite(g.Rewrite(text, "inf", "Infinity"), "-?nan", "NaN")
}
