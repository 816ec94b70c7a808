package pycore_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var bindable = regexp.MustCompile(`^(bool|int64|float64|string|\[\](byte|u?int(8|16|32|64)|float(32|64)))$`)

func TestFacadeStaysWithinWhatGopyBinds(t *testing.T) {
	files, _ := filepath.Glob("*.go")
	functions := 0
	for _, name := range files {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		if strings.HasSuffix(name, "_test.go") || !ast.FileExports(file) {
			continue
		}
		for _, declaration := range file.Decls {
			f, ok := declaration.(*ast.FuncDecl)
			if !ok || f.Recv != nil || f.Type.TypeParams != nil {
				t.Fatalf("%s exports something other than a plain function", name)
			}
			functions++
			results := typeNames(f.Type.Results)
			if n := len(results); n > 0 && results[n-1] == "error" {
				results = results[:n-1]
			}
			if len(results) > 1 {
				t.Errorf("%s has several results", f.Name)
			}
			for _, typ := range append(typeNames(f.Type.Params), results...) {
				if !bindable.MatchString(typ) {
					t.Errorf("%s uses %s", f.Name, typ)
				}
			}
		}
	}
	if functions == 0 {
		t.Error("found no function to check")
	}
}

func typeNames(fields *ast.FieldList) (names []string) {
	if fields == nil {
		return nil
	}
	for _, field := range fields.List {
		for range max(len(field.Names), 1) {
			names = append(names, types.ExprString(field.Type))
		}
	}
	return names
}
