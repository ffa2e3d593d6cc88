package main

import (
	"bytes"
	"encoding/hex"
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"starhash/internal/synth"
)

// hostileText sets a terminal's title, clears it in two ways, reverses the line, and breaks XML.
const hostileText = "é\x1b]0;x\x07\x1b[2J\u009b2J\u202e\x08\ufffe<&"

var hostileComponent = hex.EncodeToString(synth.Invoke(1, 59, synth.USSD(hostileText)))

// hostileCapture holds one dialogue, transaction 1, with hostileText in both directions.
func hostileCapture(t *testing.T) []byte {
	var file bytes.Buffer
	n := synth.NewNetwork(&file)
	n.Exchange(nil, n.GSUP(synth.Subscriber(1)), time.Millisecond, synth.Menu(hostileText, hostileText)...)
	if n.Err != nil {
		t.Fatal(n.Err)
	}
	return file.Bytes()
}

// checkInert fails unless output shows hostileText with none of its unsafe characters.
func checkInert(t *testing.T, what, output string) {
	t.Helper()
	if strings.ContainsAny(output, "\x1b\x07\x08\u009b\u202e\ufffe") || !utf8.ValidString(output) || !strings.Contains(output, `é\`) {
		t.Errorf("%s: %.600q", what, output)
	}
}

// textCommands print hostileText in a format that people read, often through a pager.
var textCommands = []string{
	"transactions -", "frames -", "frames - --tree", "frames - -e gsm_map.ussd_string -e tx.text",
	"ladder - 1", "ladder - 1 --format svg", "decode " + hostileComponent,
}

func TestTextFormatsAreEscapedInAPipeToo(t *testing.T) {
	t.Parallel()
	for _, command := range textCommands {
		_, out, _ := execute(t, hostileCapture(t), strings.Fields(command)...)
		checkInert(t, command, out)
	}
}

func TestMessagesEscapeWhatTheyQuote(t *testing.T) {
	t.Parallel()
	text := hostileText + "\x9b"
	for _, args := range [][]string{
		{"transactions", text},
		{"transactions", "-", "--" + text},
		{"transactions", "-", "-Y", "tcap == " + text},
		{"transactions", "-", "-d", text},
		{"frames", "-", "-e", text},
		{"ladder", "-", text},
		{"export", "-", "-o", "missing/" + text},
		{text},
	} {
		_, _, says := execute(t, hostileCapture(t), args...)
		checkInert(t, args[0], says)
	}
}

func TestAFilterFaultIsUnderlinedAfterAnEscape(t *testing.T) {
	t.Parallel()
	_, _, says := execute(t, nil, "transactions", "-", "-Y", "tcap\t&& tx.imsy")
	if want := "\n  tcap\\t&& tx.imsy\n           ^^^^^^^\n"; !strings.HasSuffix(says, want) {
		t.Errorf("got %q, want it to end in %q", says, want)
	}
}

func TestCSVInAPipeHoldsTheTextUnchanged(t *testing.T) {
	t.Parallel()
	if _, out, _ := execute(t, hostileCapture(t), "transactions", "-", "--format", "csv"); !strings.Contains(out, ","+hostileText+",") {
		t.Errorf("%q", out)
	}
}

func TestTheLadderIsWellFormedXML(t *testing.T) {
	t.Parallel()
	_, out, _ := execute(t, hostileCapture(t), "ladder", "-", "1", "--format", "svg")
	var err error
	for decoder := xml.NewDecoder(strings.NewReader(out)); err == nil; {
		_, err = decoder.Token()
	}
	if !errors.Is(err, io.EOF) || out == "" {
		t.Errorf("%v in %q", err, out)
	}
}
