// Package testserver starts a throwaway PostgreSQL or MariaDB on loopback, for tests and benchmarks.
package testserver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// product says how to run one kind of server.
type product struct {
	name string

	// supervisor is a shell script that runs the server until its standard input closes, which happens however the
	// parent ends. It gets what locate found, the server's folder, its port, and then the arguments for the server.
	supervisor string

	locate func(ctx context.Context, dir string, asOtherUser bool) (string, error)

	ready    string   // what the log says once the server can be used
	failures []string // what it says if the server never will
}

// process is a running server.
type process struct {
	Port    int
	command *exec.Cmd
	leash   io.Closer
}

func (p *process) start(ctx context.Context, kind product, args []string) error {
	dir, err := os.MkdirTemp("", "graphgen-"+strings.ToLower(kind.name)+"-")
	if err != nil {
		return err
	}
	if err = p.launch(ctx, kind, dir, args); err == nil {
		if err = await(ctx, kind, dir); err != nil {
			p.Stop()
		}
	}
	if err != nil {
		return errors.Join(err, os.RemoveAll(dir))
	}
	return nil
}

func (p *process) launch(ctx context.Context, kind product, dir string, args []string) error {
	attributes, asOtherUser, err := apart(dir)
	if err != nil {
		return err
	}
	located, err := kind.locate(ctx, dir, asOtherUser)
	if err != nil {
		return err
	}
	if p.Port, err = freePort(ctx); err != nil {
		return err
	}
	log, err := os.Create(filepath.Join(dir, "log"))
	if err != nil {
		return err
	}
	defer log.Close()
	args = append([]string{"-c", kind.supervisor, "sh", located, dir, strconv.Itoa(p.Port)}, args...)
	p.command = exec.CommandContext(context.WithoutCancel(ctx), "sh", args...)
	p.command.Dir, p.command.Stdout, p.command.Stderr = dir, log, log
	p.command.SysProcAttr = attributes
	if p.leash, err = p.command.StdinPipe(); err != nil {
		return err
	}
	return p.command.Start()
}

// Stop ends the server and removes its files.
func (p *process) Stop() {
	_ = p.leash.Close()
	_ = p.command.Wait()
}

func await(ctx context.Context, kind product, dir string) error {
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(20 * time.Millisecond) {
		log, _ := os.ReadFile(filepath.Join(dir, "log"))
		says := func(words string) bool { return strings.Contains(string(log), words) }
		switch {
		case says(kind.ready):
			return nil
		case slices.ContainsFunc(kind.failures, says), time.Now().After(deadline), ctx.Err() != nil:
			return fmt.Errorf("%s did not start:\n%s", kind.name, log)
		}
	}
}

func freePort(ctx context.Context) (int, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}
