package main

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"starhash/internal/testenv"
)

func TestAnotherAccountGetsInOnlyByThePrintedAddress(t *testing.T) {
	t.Parallel()
	curl := testenv.Program(t, "curl")
	if os.Geteuid() != 0 {
		t.Skip("only root can act as another account")
	}
	s := serve(t)
	statusFor := func(account uint32, args ...string) string {
		command := exec.CommandContext(t.Context(), curl, append([]string{"-qso", os.DevNull, "--noproxy", "*", "-w", "%{http_code} %{url_effective}"}, args...)...)
		command.Dir, command.SysProcAttr = "/", &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: account, Gid: account}}
		out, err := command.Output()
		if err != nil {
			t.Fatal(err)
		}
		return strings.Replace(string(out), s.origin, "", 1)
	}
	const root, nobody = 0, 65534
	for _, c := range [][2]string{
		{statusFor(root, s.origin+"/api/captures"), "200 /api/captures"},
		{statusFor(nobody, s.origin+"/api/captures"), "401 /api/captures"},
		{statusFor(nobody, "-L", "-b", "", s.origin+"/"), "200 /signin?next=%2F"},
		{statusFor(nobody, "-L", "-b", "", s.signIn), "200 /"},
	} {
		if c[0] != c[1] {
			t.Errorf("%s, want %s", c[0], c[1])
		}
	}
}
