package notation_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"graphgen/core/internal/notation"
)

// FuzzWrittenValues checks that whatever fits a notation is converted to something that every database reads.
func FuzzWrittenValues(f *testing.F) {
	for _, seed := range []string{
		"($1,300.25)", "1 250,5 €", "kr. 12,34", "12,34,567.5-", "-1.5e3", "Rs. .5", "14. März 2020", "3/14/20 9:05:01.5pm +01:00",
		"March 14th, 2020 at 9:05", "20200314", "2020年3月14日", "Sat Mar 14 09:05:01 utc 2020", "14 de março de 2020", "1 мая 2020",
	} {
		f.Add(seed)
	}
	var numbers []writtenNumber
	for _, mark := range []string{".", ","} {
		n := notation.Number{Mark: mark}
		numbers = append(numbers, writtenNumber{n, regexp.MustCompile(n.Pattern()), regexp.MustCompile(n.Digits())})
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) || strings.TrimSpace(text) == "" || len(text) > 100 {
			return
		}
		for _, n := range numbers {
			n.check(t, text)
		}
		for _, candidate := range notation.TimesLike(text) {
			checkTime(t, candidate, text)
		}
	})
}

type writtenNumber struct {
	notation.Number
	pattern, digits *regexp.Regexp
}

func (n writtenNumber) check(t *testing.T, text string) {
	if !n.pattern.MatchString(text) {
		return
	}
	plain := n.digits.ReplaceAllString(text, "$1")
	for _, mark := range n.GroupMarks() {
		plain = strings.ReplaceAll(plain, mark, "")
	}
	plain = strings.Replace(plain, n.Mark, ".", 1)
	if _, err := strconv.ParseFloat(plain, 64); err != nil && !strings.Contains(err.Error(), "out of range") {
		t.Errorf("%q with the mark %q became %q", text, n.Mark, plain)
	}
}

var (
	iso          = regexp.MustCompile(notation.ISO)
	groupNumbers = regexp.MustCompile(`\$([1-9])`)
)

func checkTime(t *testing.T, written notation.Time, text string) {
	if !regexp.MustCompile(written.Pattern()).MatchString(text) {
		return
	}
	converted := strings.ToLower(text)
	for _, month := range written.Months() {
		converted = strings.ReplaceAll(converted, month.Name, month.Number)
	}
	for _, step := range written.Rewrites() {
		pattern := regexp.MustCompile(step.Pattern)
		if match := pattern.FindStringSubmatchIndex(converted); match != nil {
			replacement := groupNumbers.ReplaceAllString(step.Replacement, "$${$1}")
			converted = string(pattern.ExpandString([]byte(converted[:match[0]]), replacement, converted, match)) + converted[match[1]:]
		}
	}
	if !iso.MatchString(converted) {
		t.Errorf("%q as %+v became %q", text, written, converted)
	}
}
