//go:build unix

package testenv

import (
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
	debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/pg_ctl") // not on the PATH there
	control := Program(tb, append([]string{"pg_ctl"}, debian...)...)
	dir, err := os.MkdirTemp("", "postgres")
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = os.RemoveAll(dir) })
	account := serverAccount(tb, dir)
	run := func(args ...string) {
		command := exec.Command(control, append(args, "-D", filepath.Join(dir, "data"))...)
		command.Dir, command.SysProcAttr = dir, &syscall.SysProcAttr{Credential: account}
		if output, err := command.CombinedOutput(); err != nil {
			tb.Fatalf("pg_ctl %s: %v\n%s", args[0], err, output)
		}
	}
	run("init", "-o", "--no-sync --auth=trust --username=test --encoding=UTF8 --no-locale")
	run("start", "-l", filepath.Join(dir, "log"), "-o", "-c listen_addresses= -c fsync=off -k "+dir)
	tb.Cleanup(func() { run("stop", "-m", "immediate") })
	return "postgres://test@/postgres?host=" + url.QueryEscape(dir)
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
