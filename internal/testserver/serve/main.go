//go:build unix

// Command serve starts a throwaway PostgreSQL for the Python tests and benchmarks. It prints the server's URL, and
// stops it when standard input closes. Its arguments are settings, such as work_mem=64MB.
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"graphgen/internal/testserver"
)

func main() {
	server, err := testserver.Start(context.Background(), os.Args[1:]...)
	if err != nil {
		log.Fatal(err)
	}
	defer server.Stop()
	fmt.Println(server.URL("postgres"))
	_, _ = io.Copy(io.Discard, os.Stdin)
}
