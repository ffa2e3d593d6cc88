// Package testenv lets tests ask for programs that a machine may lack.
package testenv

import (
	"os"
	"os/exec"
	"testing"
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
