//go:build !unix

package testserver

import (
	"errors"
	"syscall"
)

func apart(string) (attributes *syscall.SysProcAttr, asOtherUser bool, err error) {
	return nil, false, errors.New("the servers are started by a Unix shell; run the tests with -short")
}
