package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// executeOnTerminal runs a command with its output on a pseudo-terminal, and gives what arrives there.
func executeOnTerminal(t *testing.T, in []byte, args ...string) string {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skipf("there are no pseudo-terminals: %v", err)
	}
	defer screen.Close()
	if err := unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0); err != nil {
		t.Fatal(err)
	}
	number, err := unix.IoctlGetUint32(int(screen.Fd()), unix.TIOCGPTN)
	if err != nil {
		t.Fatal(err)
	}
	terminal, err := os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Fatal(err)
	}
	go func() {
		defer terminal.Close()
		run(t.Context(), args, bytes.NewBuffer(in), terminal, terminal)
	}()
	shown, _ := io.ReadAll(screen) // ends with EIO once the terminal is closed
	return string(shown)
}

func TestNoFormatDrivesATerminal(t *testing.T) {
	t.Parallel()
	commands := append([]string{"decode --format json " + hostileComponent, "frames - --tree --format json"}, textCommands...)
	for _, command := range []string{"transactions -", "frames -", "frames - -e gsm_map.ussd_string"} {
		commands = append(commands, command+" --format csv", command+" --format json")
	}
	for _, command := range commands {
		checkInert(t, command, executeOnTerminal(t, hostileCapture(t), strings.Fields(command)...))
	}
}

func TestAnExportIsNotWrittenToATerminal(t *testing.T) {
	t.Parallel()
	if shown := executeOnTerminal(t, hostileCapture(t), "export", "-"); !strings.Contains(shown, "name a file with -o") {
		t.Errorf("%q", shown)
	}
}

func TestALadderShowsRightToLeftTextWithoutEscapes(t *testing.T) {
	t.Parallel()
	_, id, _ := execute(t, nil, "frames", "../../captures/ussd-menus.pcapng", "-Y", `tx.mmi == "*120#"`, "-e", "tx.id")
	id, _, _ = strings.Cut(id, "\n")
	if shown := executeOnTerminal(t, nil, "ladder", "../../captures/ussd-menus.pcapng", id); !strings.Contains(shown, "“رصيدك") {
		t.Errorf("%q", shown)
	}
}
