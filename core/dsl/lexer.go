package dsl

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind int

const (
	endToken tokenKind = iota
	wordToken
	numberToken
	stringToken // in single quotes
	quotedToken // in double quotes: a name or a string, depending on where it stands
	parameterToken
	symbolToken
)

type token struct {
	Pos
	kind       tokenKind
	text       string // without quotes or "$"
	start, end int    // in bytes
}

func (t token) is(symbol string) bool { return t.kind == symbolToken && t.text == symbol }

func (t token) isKeyword(word string) bool {
	return t.kind == wordToken && strings.EqualFold(t.text, word)
}

func (t token) isName() bool { return t.kind == wordToken || t.kind == quotedToken }

// Longer symbols come before their prefixes.
var symbols = []string{":-", "!=", "<>", "<=", ">=", "==", "(", ")", "[", "]", ",", ".", ":", "=", "<", ">", "+", "-", "*", "/"}

// A full stop belongs to a number only when a digit follows it; otherwise it ends the rule.
var numberPattern = regexp.MustCompile(`^[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?`)

type lexer struct {
	*Program
	at  int
	pos Pos
}

// tokenize returns the tokens of the program's text, of which the last is an endToken just after the one before.
func tokenize(p *Program) []token {
	l := &lexer{Program: p, pos: Pos{Line: 1, Column: 1}}
	var tokens []token
	for {
		after := l.pos
		l.skipBlanks()
		if l.rest() == "" {
			return append(tokens, token{Pos: after, start: l.at, end: l.at})
		}
		t := token{Pos: l.pos, start: l.at}
		t.kind, t.text = l.scan()
		t.end = l.at
		tokens = append(tokens, t)
	}
}

func (l *lexer) rest() string { return l.Text[l.at:] }

// take consumes n bytes and returns them.
func (l *lexer) take(n int) string {
	text := l.rest()[:n]
	for _, r := range text {
		l.pos.Column++
		if r == '\n' {
			l.pos = Pos{Line: l.pos.Line + 1, Column: 1}
		}
	}
	l.at += n
	return text
}

func (l *lexer) takeWhile(accept func(rune) bool) string {
	return l.take(len(l.rest()) - len(strings.TrimLeftFunc(l.rest(), accept)))
}

func (l *lexer) skipBlanks() {
	for {
		l.takeWhile(unicode.IsSpace)
		if rest := l.rest(); !strings.HasPrefix(rest, "%") && !strings.HasPrefix(rest, "#") && !strings.HasPrefix(rest, "//") {
			return
		}
		l.takeWhile(func(r rune) bool { return r != '\n' })
	}
}

func inWord(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func (l *lexer) scan() (tokenKind, string) {
	start := l.pos
	first, _ := utf8.DecodeRuneInString(l.rest())
	switch {
	case first >= '0' && first <= '9':
		number := l.take(len(numberPattern.FindString(l.rest())))
		if tail := l.takeWhile(inWord); tail != "" {
			l.Refuse(start, `%s is not a number. A name that starts with a digit needs double quotes: "%[1]s".`, number+tail)
		}
		return numberToken, number
	case inWord(first):
		return wordToken, l.takeWhile(inWord)
	case first == '\'':
		return stringToken, l.quoted("'")
	case first == '"':
		return quotedToken, l.quoted(`"`)
	case first == '$':
		l.take(1)
		name := l.takeWhile(inWord)
		if name == "" {
			l.Refuse(start, "a parameter needs a name, as in $year.")
		}
		return parameterToken, name
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(l.rest(), symbol) {
			return symbolToken, l.take(len(symbol))
		}
	}
	l.Refuse(start, "unexpected character %q.%s", first, adviceOn(first))
	return endToken, ""
}

// quoted reads text between quotes, in which a doubled quote stands for one.
func (l *lexer) quoted(quote string) string {
	start := l.pos
	var parts []string
	for strings.HasPrefix(l.rest(), quote) {
		l.take(1)
		length := strings.Index(l.rest(), quote)
		if length < 0 {
			l.Refuse(start, "this %s is never closed. To put one inside the text, double it.", quote)
		}
		parts = append(parts, l.take(length))
		l.take(1)
	}
	text := strings.Join(parts, quote)
	if strings.ContainsRune(text, 0) {
		l.Refuse(start, "text cannot contain a NUL character.")
	}
	return text
}

func adviceOn(r rune) string {
	switch r {
	case '‘', '’', '“', '”', '`':
		return ` Use straight quotes: 'text' or "Some Name".`
	case ';', '|':
		return " A rule ends with a full stop. For alternatives, write several rules with the same head."
	case '&':
		return " Separate the parts of a body with commas."
	case '!', '\\', '~':
		return " Negation is written: not Table(X)."
	case 0, utf8.RuneError:
		return " The text seems to have been decoded with the wrong encoding."
	default:
		return ""
	}
}
