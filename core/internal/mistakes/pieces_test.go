package mistakes

import (
	"strings"
	"testing"
)

func TestASplitThatLeavesListsOrAMarkIsFound(t *testing.T) {
	const pubMed = "Lee K, Wu J, Roy AB.\nWu J, Lee K; Some Group.\nRoy AB, Ek D Jr.\nWu J."
	for _, c := range []struct {
		cells, separator string
		want             listForm
	}{
		{pubMed, ";", listForm{",", ";", "."}},
		{pubMed, ",", listForm{",", ";", "."}},
		{"Lee K, Wu J\nWu J, Lee K; Some Group", ",", listForm{",", ";", ""}},
		{"Lee K., Wu J.-P.\nRoy A.B., van Os D.\nEk D.", ";", listForm{",", "", ""}},
		{"Lee, K., Wu, J.\nWu, J., Roy, A.B.\nEk, D.", ";", listForm{".,", "", "."}},
		{"Lee, K. and Wu, J.\nRoy, A. and Ek, D.", ";", listForm{" and ", "", ""}},
		{"Al Ng, Bo Ek, Cy Wu\nDi Os, Ed Li, Flo Oz\nGus Ha, Ida Ko, Jo Yu", "|", listForm{",", "", ""}},
		{"red, green, blue\nblue, pink, red\ngreen", ";", listForm{",", "", ""}},
		{"joins; views.\nviews; logs.", ";", listForm{";", "", "."}},

		{"Lee K., Wu J.\nWu J., Lee K.\nEk D.", ",", listForm{}},
		{"Lee, K.; Wu, J.\nWu, J; Roy, A.; Lee, K.\nEk, D., Jr.", ";", listForm{}},
		{"Li, Yang; Yang, Li\nYang, Li; Plato; King, Al, Jr.", ";", listForm{}},
		{"Li, Yang\nYang, Li\nPlato", ";", listForm{}},
		{"Lee, K.", ";", listForm{}},
		{"Ruiz Soto, Ana Maria; Gil Paz, Jose Luis\nDiaz Mora, Eva Luz", ";", listForm{}},
		{"Physics, Elm Univ, Oslo, Norway; Elm Univ, Oslo, Norway\nLaw, Elm Univ; Oak Inst, Lima, Peru", ";", listForm{}},
		{"Lee K, 2001, NATURE, V1, P2; Wu J, 1999, CELL\nLee K., Wu J., Joins, (2001)", ";", listForm{}},
		{"Mathematics; Mathematics, Applied\nPhysics, Atomic, Molecular & Chemical; Physics, Applied", ";", listForm{}},
		{"Acme; Bolt Inc.\nCog; Dyn Ltd.", ";", listForm{}},
		{"1;2;\n2;1;3;", ";", listForm{}},
	} {
		if got := judgeSplit(strings.Split(c.cells, "\n"), c.separator).form; got != c.want {
			t.Errorf("%q at %q: got %q, want %q", c.cells, c.separator, got, c.want)
		}
	}
}
