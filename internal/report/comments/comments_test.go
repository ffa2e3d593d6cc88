package comments_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/report/comments"
	. "starhash/internal/synth"
	"starhash/internal/testenv"
)

// commented exports a dialogue that fails with an error which its operation does not allow.
func commented(t *testing.T, masked bool) []byte {
	var file, out bytes.Buffer
	n := NewNetwork(&file)
	n.Exchange(nil, n.MAP(Subscriber(1), 19), 0, Invoke(1, 59, USSD("*100*4821#")), Error(1, 38))
	capture := dissect.NewCapture(bytes.NewReader(file.Bytes()), dissect.Options{})
	if err := capture.Index(t.Context(), bytes.NewReader(file.Bytes()), nil); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := comments.Write(t.Context(), &out, dissect.Options{}, dir, func(w io.Writer) error {
		_, err := capture.Isolate(t.Context(), w, []int{0}, masked)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
	return out.Bytes()
}

func TestWiresharkShowsTheStoryAndTheFinding(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "tshark")
	command := exec.CommandContext(t.Context(), "tshark", "-n", "-r", "-", "-Y", "tcap", "-T", "fields", "-e", "frame.comment")
	command.Stdin = bytes.NewReader(commented(t, false))
	out, err := command.Output()
	if story, finding, _ := strings.Cut(string(out), "\n"); err != nil || !strings.Contains(story, "*100*4821#") || !strings.Contains(finding, "(unexpected-error, ") {
		t.Errorf("%q (%v)", out, err)
	}
}

func TestCommentsOfAMaskedExportHideWhatItHides(t *testing.T) {
	t.Parallel()
	if file := commented(t, true); !bytes.Contains(file, []byte("*100*xxxx#")) || bytes.Contains(file, []byte("4821")) || bytes.Contains(file, []byte(Subscriber(1).IMSI)) {
		t.Errorf("%q", file)
	}
}

func TestAStatedVerdictStaysBesideTheStory(t *testing.T) {
	t.Parallel()
	var file, commented bytes.Buffer
	n, ask := NewNetwork(&file), Invoke(1, 14, Sequence(Octet(4, 0x21)))
	n.MAP(Subscriber(0), 18).Send(true, Begins, ask)
	for i := range 5 {
		n.Wait(10 * time.Second)
		n.Exchange(nil, n.MAP(Subscriber(1+i), 18), 0, ask, Result(1, 14, Octet(0x80, 4)))
	}
	capture, release, err := dissect.Load(t.Context(), &file, dissect.Options{})
	if err != nil {
		t.Fatal(err)
	}
	err = comments.Write(t.Context(), &commented, dissect.Options{}, t.TempDir(), func(w io.Writer) error {
		return capture.Export(t.Context(), w, dissect.Selection{Transactions: []int{0}})
	})
	if err = errors.Join(err, release()); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"starhash verdict: unanswered after 50.", "starhash, from this file alone: Asked"} {
		if strings.Count(commented.String(), want) != 1 {
			t.Errorf("%q is not once in %q", want, commented.String())
		}
	}
}
