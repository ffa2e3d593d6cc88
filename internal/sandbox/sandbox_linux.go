// Package sandbox runs a test in Linux namespaces of its own, where it may mount a disk or use the network freely.
package sandbox

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"syscall"
	"testing"
)

const (
	insideVariable = "STARHASH_IN_SANDBOX"
	refusedText    = "the sandbox cannot be set up:"
)

// Enter runs the test again in a child process with new namespaces, given as CLONE_NEW flags. It returns
// true in the child. In the parent it reports the child's result and returns false, and the test must then return.
func Enter(t *testing.T, namespaces uintptr) bool {
	t.Helper()
	if os.Getenv(insideVariable) != "" {
		return true
	}
	child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), insideVariable+"=1")
	child.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | namespaces,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	switch out, err := child.CombinedOutput(); {
	case err == nil:
	case errors.As(err, new(*exec.ExitError)) && !bytes.Contains(out, []byte(refusedText)):
		t.Errorf("%s", out)
	default:
		t.Skipf("this system gives the test no namespaces of its own: %v %s", err, out)
	}
	return false
}

// Refused ends a test in the child because the system did not allow its set-up. The parent then skips the test.
func Refused(t *testing.T, err error) {
	t.Helper()
	t.Fatal(refusedText, err)
}
