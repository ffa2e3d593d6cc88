//go:build unix

package testenv

import (
	"net"
	"net/url"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
)

// PostgreSQL starts an empty database server that only this test can reach, and returns its URL.
func PostgreSQL(tb testing.TB) string {
	tb.Helper()
	url, _ := PostgreSQLDaemon(tb, nil)
	return url
}

// PostgreSQLDaemon is PostgreSQL for a test that disturbs the server. It also writes files, by name, into the server's data folder.
func PostgreSQLDaemon(tb testing.TB, files map[string]string, moreArgs ...string) (string, *Daemon) {
	tb.Helper()
	debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/pg_ctl") // not on the PATH there
	control, err := filepath.EvalSymlinks(Program(tb, append([]string{"pg_ctl"}, debian...)...))
	if err != nil {
		tb.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "postgres") // a socket's path must be short
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = os.RemoveAll(dir) })
	account := serverAccount(tb, dir)
	tool := func(name string, args ...string) *exec.Cmd {
		command := exec.Command(filepath.Join(filepath.Dir(control), name), args...)
		command.Dir, command.SysProcAttr = dir, &syscall.SysProcAttr{Credential: account}
		return command
	}
	if output, err := tool("initdb", "-D", "data", "--no-sync", "--auth=trust", "--username=test", "--encoding=UTF8", "--no-locale").CombinedOutput(); err != nil {
		tb.Fatalf("initdb: %v\n%s", err, output)
	}
	for name, content := range files {
		path := filepath.Join(dir, "data", name)
		if err = os.WriteFile(path, []byte(content), 0o600); err == nil && account != nil {
			err = os.Chown(path, int(account.Uid), int(account.Gid))
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	_, port, _ := net.SplitHostPort(FreeAddress(tb))
	args := append([]string{"-D", "data", "-p", port, "-k", dir, "-c", "listen_addresses=", "-c", "fsync=off"}, moreArgs...)
	// SIGQUIT ends every process of the server without a checkpoint, so the next start recovers as from a crash.
	server := newDaemon(tb, "database", syscall.SIGQUIT, func() *exec.Cmd { return tool("postgres", args...) })
	Until(tb, "PostgreSQL is ready", func() bool { return tool("pg_isready", "-h", dir, "-p", port, "-U", "test").Run() == nil })
	return "postgres://test@/postgres?port=" + port + "&host=" + url.QueryEscape(dir), server
}

// serverAccount returns nil, except for root, as whom PostgreSQL does not run. It then gives the folder to the user postgres.
func serverAccount(tb testing.TB, dir string) *syscall.Credential {
	if os.Geteuid() != 0 {
		return nil
	}
	account, err := user.Lookup("postgres")
	if err != nil {
		tb.Fatal(err)
	}
	uid, _ := strconv.Atoi(account.Uid) // numbers on every Unix
	gid, _ := strconv.Atoi(account.Gid)
	if err := os.Chown(dir, uid, gid); err != nil {
		tb.Fatal(err)
	}
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}
