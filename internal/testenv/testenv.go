// Package testenv lets tests ask for programs that a machine may lack, and run them.
package testenv

import (
	"os"
	"os/exec"
	"testing"
	"time"
)

// Program gives the path of the first of the named programs that is installed. If none
// is, the test is skipped with a notice, or fails if STARHASH_REQUIRE_TOOLS is set.
func Program(tb testing.TB, names ...string) string {
	tb.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	if os.Getenv("STARHASH_REQUIRE_TOOLS") != "" {
		tb.Fatalf("%s is not installed", names[0])
	}
	// Without -v, go test hides the output of a package that passes, so the notice goes straight to the terminal.
	if terminal, err := os.OpenFile("/dev/tty", os.O_WRONLY, 0); err == nil {
		_, _ = terminal.WriteString("SKIP " + tb.Name() + ": " + names[0] + " is not installed\n")
		_ = terminal.Close()
	}
	tb.Skipf("%s is not installed", names[0])
	return ""
}

// Until fails the test unless a condition becomes true. The limit only keeps a failing test from hanging.
func Until(tb testing.TB, what string, condition func() bool) {
	tb.Helper()
	for began := time.Now(); !condition(); time.Sleep(50 * time.Millisecond) {
		if time.Since(began) > 3*time.Minute {
			tb.Fatalf("gave up waiting until %s", what)
		}
	}
}
