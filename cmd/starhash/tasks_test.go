package main

import (
	"bufio"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"starhash/internal/synth"
)

const (
	chosenRow = `.row[aria-selected="true"]`
	// chromedp types a character even if its key's default was prevented.
	toFilter = "/" + kb.Backspace
)

func TestUploadReadAndOpenThePermalink(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.upload(network)
	page.click(".row.placed", "*#100#")
	page.see(".conversation", "Your extension is 4915550101")
	page.click(".conversation a", "Network")
	page.click(`.tree [data-name="gsm_map.ss.ussd_String"] > .line`, "Your extension is 4915550101")
	const selectedBytes = `[...document.querySelectorAll('.hex[data-source="1"] .octets .lit')].map(e => e.textContent).join('').startsWith('0419d9775d')`
	page.until(selectedBytes)

	other := page.newTab()
	other.visit(page.eval("location"))
	other.see(`.tree [aria-selected="true"]`, "Your extension is 4915550101")
	other.until(selectedBytes)
	other.see(chosenRow, "*#100#")
	other.click(`.hex[data-source="1"] .octets i`, "3b")
	other.see(`.tree [aria-selected="true"]`, "opCode")
}

func TestFromNothingToASampleAndItsFailures(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.visit("/")
	page.click(".card", "Recorded network")
	page.see("#count", "16 flows")
	page.inspect("list")

	page.click(".row.placed", "*#21#")
	page.see(chosenRow, "Um Abis A GSUP")
	page.see(".sentence", "The HLR refused")
	page.see(".rung.origin title", "HLR to MSC")
	page.see(".story .finding", "no release allows facilityNotSupported")
	page.inspect("transaction")

	page.press(toFilter + "**21*4930123456#" + kb.Enter)
	page.see("#count", "1 flow")
	page.press(kb.ArrowDown)
	page.see(".sentence", "The HLR refused: invalid mandatory information")
	page.eval("history.back()")
	page.see(".sentence", "facilityNotSupported")

	for name, text := range map[string]string{"Findings": "unexpected-error", "Statistics": "Outcomes of 16 flows", "About": "GSMTAP", "Subscribers": "2 subscribers"} {
		page.visit(strings.Split(page.eval("location.pathname"), "/t/")[0][:len("/c/0123456789")])
		page.click("[data-tab]", name)
		page.see("main", text)
		page.inspect(strings.ToLower(name))
	}
	page.visit("/")
	page.inspect("home")
}

func TestTheWorkbenchByKeyboardAlone(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.upload(network)
	page.press(kb.ArrowDown + kb.ArrowRight + kb.ArrowDown + kb.ArrowDown)
	page.see(chosenRow+".leg", "Abis")
	page.see(".bar h2", "Frame 952")
	page.press("a")
	page.see(".tree", "Your extension is")
	page.press(kb.Enter + kb.End + "f")
	page.until(`document.querySelector('#filter').value.startsWith('gsm_map.ussd_string == "Your')`)
	page.see("#count", "1 flow")

	page.press(toFilter + "tx.outc")
	page.see("#completions li:only-child", "tx.outcome")
	page.press(kb.ArrowDown + kb.Tab + " == ab")
	page.see("#completions li:only-child", "aborted")
	page.press(kb.ArrowDown + kb.Tab + " or tx.imsy" + kb.Enter)
	page.see("#filter-error mark", "tx.imsy")
	page.inspect("filter")

	page.press(kb.Escape + "t" + "t")
	page.see(".row time", "27.961845")
	page.press("?")
	page.see("dialog[open]", "Go to a frame")
	page.press(kb.Escape + "g1673" + kb.Enter)
	page.see(chosenRow, "facilityNotSupported")
	page.inspect("frame")
}

func largeCapture(tb testing.TB, load string, frames int) string {
	path := filepath.Join(tb.TempDir(), "large.pcapng")
	file, err := os.Create(path)
	if err != nil {
		tb.Fatal(err)
	}
	out := bufio.NewWriter(file)
	if err := errors.Join(synth.NewNetwork(out).Fill(synth.Loads[load], frames), out.Flush(), file.Close()); err != nil {
		tb.Fatal(err)
	}
	return path
}

func TestOneSubscriberAndTheSlowestCodeInALargeCapture(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.upload(largeCapture(t, "map", 360_000))
	page.until(`document.querySelector('#progress').hidden`)
	page.press(toFilter + "+49 1555 010-0003" + kb.Enter)
	page.see("#count", "3 flows")
	page.press(kb.ArrowDown)
	page.click(".meta a", synth.Subscriber(3).IMSI)
	page.see(".services", "+4915550000333")
	page.inspect("subscriber")

	page.click("[data-tab]", "Statistics")
	page.click(".figures th button", "Median")
	page.see(".figures tbody tr:first-child", "*130#")

	page.click("[data-tab]", "Frames")
	page.see("#count", "360,00")
	page.see(".row.placed", "")
	page.press(kb.End)
	page.see(chosenRow, "36000")
	page.press("g180000" + kb.Enter)
	page.see(chosenRow, "180000")
}

func TestWatchAReplayAndShareAFailure(t *testing.T) {
	t.Parallel()
	s := serveWithToken(t, "sesame")
	page := browse(t, s)
	page.visit("/live")
	page.inspect("signin")
	page.click("input[name=token]", "")
	page.press("sesame" + kb.Enter)
	page.see(".guide", "QCSuper")
	page.inspect("live-empty")
	if code, _, says := execute(t, nil, "replay", network, "--to", s.gsmtap, "--rate", "1500"); code != 0 {
		t.Fatal(says)
	}
	page.see(".row.placed", "Hello from the test network")
	page.see("#dashboard", "unexpected-error")
	page.inspect("live")

	page.click(".row.placed", "*#100#")
	page.see(".conversation", "Your extension is")
	page.see("#follow:not([hidden])", "")
	permalink := page.newTab()
	permalink.visit(page.eval("location"))
	permalink.see(".sentence", "Your extension is")

	permalink.click(".row.placed", "*999#")
	permalink.see(".sentence", "*999#")
	permalink.click(".actions a", "Share")
	permalink.click("#create", "")
	permalink.until(`document.querySelector('#made input').value`)
	permalink.inspect("preview")

	stranger := browse(t, s)
	stranger.visit(permalink.eval(`document.querySelector('#made input').value`))
	stranger.see(".sentence", "Dialled *999#. The network refused")
	if strings.Contains(stranger.eval("document.body.textContent"), "001010000000101") {
		t.Error("the shared page shows the IMSI")
	}
	stranger.inspect("shared")
	permalink.visit("/shares")
	permalink.inspect("links")
	permalink.click("button", "Revoke")
	permalink.see("main", "No links yet")
}

func TestPasteALineFromALog(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.visit("/decode")
	page.click("textarea", "")
	page.press("0B 7B 1C 0D A1 0B 02 01 05 02 01 0E 30 03 04 01 2" + kb.Tab + kb.Enter)
	page.see("[role=alert]", "line 1, column 49")
	page.click("textarea", "")
	page.press(kb.End + "1" + kb.Tab + kb.Enter)
	page.see(".bar h2", "Read as l3")
	page.visit(page.eval("location"))
	page.see("main", "*#21#")
	page.inspect("decode")
}

// BenchmarkFiveMillionFrames gives what a user waits for, in milliseconds.
func BenchmarkFiveMillionFrames(b *testing.B) {
	page, path := browse(b, serve(b)), largeCapture(b, "map", 5_000_000)
	timed := func(name string, action func()) {
		began := time.Now()
		action()
		b.ReportMetric(float64(time.Since(began).Milliseconds()), name+"-ms")
	}
	for b.Loop() {
		page.visit("/")
		page.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{path}))
		page.until(`location.pathname !== '/' || document.querySelector('progress').value === 1`)
		timed("first-rows", func() { page.see(".row.placed", "") })
		timed("index", func() { page.until(`document.querySelector('#progress').hidden`) })
		page.press(kb.ArrowDown)
		page.see(".bar h2", "Frame 1")
		// The page times each key until its tree appears, because chromedp's own delay is as long as that.
		page.eval(`(window.took = [], addEventListener('keydown', key => window.pressed = key.timeStamp),
			new MutationObserver(() => took.push(performance.now() - pressed)).observe(document.querySelector('#inspector'), {childList: true}))`)
		for _, key := range "npnpn" {
			time.Sleep(300 * time.Millisecond) // the pace of a person reading
			page.press(string(key))
		}
		page.until("took.length === 5")
		took, _ := strconv.ParseFloat(page.eval("took.sort((a, b) => a - b)[2]"), 64)
		b.ReportMetric(took, "tree-ms")
		page.visit(strings.Split(page.eval("location.pathname"), "/t/")[0] + "/frames")
		page.see(".row.placed", "")
		timed("last-row", func() { page.press(kb.End); page.see(chosenRow, "500000") })
		page.press(toFilter + `gsm_map.ussd_string contains "*101*"`)
		timed("first-matches", func() {
			page.press(kb.Enter)
			page.see(".row.placed:nth-child(3)", "*101*")
			page.see("#count", "so far")
		})
		timed("whole-filter", func() { page.until(`document.querySelector('#progress').hidden`) })
	}
}

func TestRowsOnAPhoneShowTheirWordsWholeAndDoNotOverlap(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.upload(network)
	page.do(chromedp.EmulateViewport(390, 844))
	page.until(`(rows => rows[0].bottom === rows[1].top && rows[0].height > 48)([...document.querySelectorAll('.row.placed')].map(e => e.getBoundingClientRect()))`)
	for _, text := range []string{"Ask about call forwarding unconditional", "Aborted: invalid mandatory information"} {
		page.until("(e => e.scrollWidth <= e.clientWidth)(" + elementWith(".row.placed > span", text) + " || null)")
	}
	page.click(".row.placed .twisty", "")
	page.until(elementWith(".row.leg > span", "Abis") + ".checkVisibility()")
}
