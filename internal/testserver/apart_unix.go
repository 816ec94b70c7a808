//go:build unix

package testserver

import (
	"os"
	"os/user"
	"strconv"
	"syscall"
)

// apart returns how to start a server in a process group of its own. The servers will not run as root, so root gives the
// server and its folder to the user nobody.
func apart(dir string) (attributes *syscall.SysProcAttr, asOtherUser bool, err error) {
	attributes = &syscall.SysProcAttr{Setpgid: true}
	if os.Geteuid() != 0 {
		return attributes, false, nil
	}
	nobody, err := user.Lookup("nobody")
	if err != nil {
		return nil, false, err
	}
	uid, _ := strconv.Atoi(nobody.Uid)
	gid, _ := strconv.Atoi(nobody.Gid)
	attributes.Credential = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	return attributes, true, os.Chown(dir, uid, gid)
}
