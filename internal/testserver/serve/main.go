// Command serve starts a throwaway server for the Python tests and benchmarks. It prints the server's URL, and stops it
// when standard input closes. Its arguments are settings, such as work_mem=64MB. If MariaDB is asked for and is not
// installed, it prints "missing".
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"

	"graphgen/internal/testserver"
)

var (
	mariaDB = flag.Bool("mariadb", false, "start MariaDB, not PostgreSQL")
	awkward = flag.Bool("awkward", false, "give MariaDB defaults that a client must not rely on")
)

type server interface {
	URL(database string) string
	Stop()
}

func main() {
	flag.Parse()
	s, database, err := start(context.Background(), flag.Args())
	if errors.Is(err, testserver.ErrNoMariaDB) {
		fmt.Println("missing")
		return
	}
	if err != nil {
		log.Fatal(err)
	}
	defer s.Stop()
	fmt.Println(s.URL(database))
	_, _ = io.Copy(io.Discard, os.Stdin)
}

func start(ctx context.Context, settings []string) (s server, database string, err error) {
	if !*mariaDB {
		s, err = testserver.StartPostgres(ctx, settings...)
		return s, "postgres", err
	}
	if *awkward {
		settings = append(settings, testserver.AwkwardMariaDB...)
	}
	s, err = testserver.StartMariaDB(ctx, settings...)
	return s, "mysql", err
}
