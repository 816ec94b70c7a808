// Package english inflects the words of messages.
package english

import "fmt"

// Plural writes a count of things: "1 column", "2 columns".
func Plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
