package main

import (
	"os"
	"strings"
	"testing"
)

func Example() {
	main()
	// Output:
	// Ann 0.20
	// Bo 0.29
	// Cy 0.39
	// Di 0.12
}

func TestTheManualShowsThisProgramAndItsOutput(t *testing.T) {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	page := read("../../docs/go.md")
	if !strings.Contains(page, "```go\n"+read("main.go")+"```\n") {
		t.Error("docs/go.md does not have the text of main.go")
	}

	_, output, _ := strings.Cut(read("main_test.go"), "// Output:\n")
	output, _, _ = strings.Cut(output, "}")
	if output = strings.ReplaceAll(output, "\t// ", ""); !strings.Contains(page, "```text\n"+output+"```\n") {
		t.Errorf("docs/go.md does not show the output:\n%s", output)
	}
}
