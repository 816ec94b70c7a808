package plugins_test

import (
	"fmt"
	"log"
	"maps"
	"slices"

	"graphgen/plugins"
)

func ExampleStarter() {
	files, command, err := plugins.Starter(plugins.Go)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Sorted(maps.Keys(files)))
	fmt.Println(command)
	// Output:
	// [README.md go.mod graphgen/graph.go graphgen/vertex.go main.go]
	// GOOS=wasip1 GOARCH=wasm go build -buildmode=c-shared -o plugin.wasm .
}
