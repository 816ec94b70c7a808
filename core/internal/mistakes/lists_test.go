package mistakes

import (
	"strings"
	"testing"
)

func TestListsAreToldFromNamesAddressesAndTitles(t *testing.T) {
	const none = "none"
	for cells, want := range map[string]string{
		"Lee, K.; Wu, J.\nRoy, A.; Lee, K.":                                     ";",
		"Action|Drama\nDrama\nComedy|Drama|War":                                 "|",
		"Comedy,Drama\nDrama,Romance\nDrama\nAction,Comedy,Drama":               ",",
		"Lee, K. and Wu, J.\nWu, J. and Roy, A. and Lee, K.\nRoy, A.":           " and ",
		"A a, B b, C c, D d, E e, F f, G g\nH h, I i\nJ j":                      ",",
		`["a", "b"]` + "\n[]":                                                   "",
		"['a', 'b']\n['c']":                                                     "",
		"Li, Yang\nYang, Li\nSmith, John":                                       none,
		"Austin, TX\nBoston, MA\nLondon":                                        none,
		"1 Main St, Springfield, IL\nApt 4, 9 Elm St, Springfield, IL":          none,
		"Pride and Prejudice\nEmma\nWar and Peace\nGood, the Bad, The":          none,
		"Al Ng, Bo Ek\nCy Wu, Di van Os\nEd Li, Flo Oz\nGus Ha\nIda Ko":         ",",
		"San Jose, Costa Rica\nLa Cruz, Costa Rica\nLa Union, Costa Rica\nLima": none,
		"The cost of joins; a survey\nViews; or, the end of tables\nLogs":       none,
		"Bank of A; Bank of B\nBank of B; Bank of C":                            ";",
		"CA|94110\nNY|10001":                                                    none,
		"AT&amp;T\nB&amp;Q\nIBM":                                                none,
		"[deleted]\n[removed]":                                                  none,
	} {
		got, _, found := detectList(strings.Split(cells, "\n"))
		if !found {
			got = none
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", cells, got, want)
		}
	}
}
