//go:build !unix

package testenv

import "testing"

// PostgreSQL skips the test, because the server is started only on Unix.
func PostgreSQL(tb testing.TB) string {
	tb.Skip("tests start PostgreSQL only on Unix")
	return ""
}
