package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"starhash/internal/synth"
)

func TestTheListAloneTellsWhereCallsAreForwarded(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.visit("/")
	page.click(".card", "Forwarding and barring")
	page.see(".row.placed", "Wrong password, the third in a row")
	page.inspect("answers")

	page.press(toFilter + "call forwarding" + kb.Enter)
	page.see("#count", "3 flows")
	page.see("#filter-reading", "Read as: call forwarding")
	row := page.eval(elementWith(".row.placed", "*#61#") + ".innerText")
	if !strings.Contains(row, "Ask about forwarding on no reply") || !strings.Contains(row, "Active for speech, to +4930123 after 20 s") {
		t.Errorf("the row reads %q", row)
	}

	page.press(toFilter + "fowarding" + kb.Enter)
	page.see("#empty", "Did you mean “forwarding”?")
	page.inspect("empty-search")

	page.visit("/")
	page.click(".card", "Multiparty calls")
	page.see(".row.placed:has(.outcome.refused)", "Refused by barring of outgoing calls")
	page.inspect("calls")
}

// twoDays holds a USSD dialogue before midnight, and one after it whose answer ends in zero padding.
func twoDays() []byte {
	var file bytes.Buffer
	n, phone := synth.NewNetwork(&file), synth.Subscriber(1)
	n.Now = time.Date(2026, 3, 2, 23, 59, 0, 0, time.UTC)
	n.Exchange([]synth.Link{n.A(phone)}, n.MAP(phone, 19), 0, synth.Menu("*100#", "3.10 EUR")...)
	n.Wait(2 * time.Minute)
	padded := synth.Sequence(synth.Octet(4, 0x0f), synth.TLV(4, synth.Hex("31 d9 8c 56 b3 dd 00")))
	n.Exchange([]synth.Link{n.A(phone)}, nil, 0, synth.Invoke(1, 59, synth.USSD("*101#")), synth.Result(1, 59, padded))
	return file.Bytes()
}

func TestRowsShowTheDateAndAHint(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "days.pcapng")
	if err := os.WriteFile(path, twoDays(), 0o600); err != nil {
		t.Fatal(err)
	}
	page := browse(t, serve(t))
	page.upload(path)
	page.see(".row.placed", "2026-03-02 23:59:00")
	page.click(".row.placed:has(.flag.hint)", "2026-03-03 00:01:0")
	page.see(".story .finding.hint", "ussd-padding")
	page.inspect("hint")
}
