package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"starhash/internal/synth"
)

func (t *tab) post(route string, body io.Reader) {
	response, err := http.Post(t.origin+route, "application/octet-stream", body)
	if err != nil {
		t.Error(err)
		return
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		t.Errorf("%s: %s", route, response.Status)
	}
}

func TestFindByPhoneNumberAFailureOfTwentyRotationsAgo(t *testing.T) {
	t.Parallel()
	page := browse(t, startSite(t, func(ctx context.Context, args []string, out io.Writer) int {
		return run(ctx, append(args, "--rotate-size", "100", "--disk-budget", "24KiB"), nil, out, os.Stderr)
	}))
	page.visit("/")
	const rotations = 20
	caller := synth.Subscriber(503)
	stream, probe := io.Pipe()
	var sending sync.WaitGroup
	sending.Go(func() { page.post("/api/live/probes/lab", stream) })
	n := synth.NewNetwork(probe)
	// Only the location update shows the caller's number.
	synth.Loads["map"](n, 503)
	n.Exchange([]synth.Link{n.A(caller)}, n.MAP(caller, 19), 40*time.Millisecond, synth.Invoke(1, 59, synth.USSD("*101*55443322#")), synth.Error(1, 34))
	for i := range rotations + 1 {
		n.Wait(time.Hour)
		synth.Loads["core"](n, i)
		synth.Loads["um"](n, 100+i)
		page.untilAPI("/api/live", fmt.Sprintf("body.packets === %d && body.queued === 0 && (window.recording = body.capture) !== %q", n.Frames, page.eval("window.recording")))
	}
	_ = probe.Close()
	sending.Wait()
	page.untilAPI("/api/history", fmt.Sprint("body.total === ", 2+2*(rotations+1)))

	page.click(".history-search input", "")
	page.inspect("history-home")
	page.press("+49 1555 0100503" + kb.Enter)
	page.see(".flows tbody tr", "*101#")
	page.until("document.querySelectorAll('.flows tbody tr').length === 2")
	page.inspect("history-search")
	page.click(".flows td", "error")
	page.see(".banner", "The packets are gone")
	page.see(".operations", "systemFailure")
	if text := page.eval("document.body.innerText"); strings.Contains(text, "55443322") {
		t.Error("the page shows what was typed after the code")
	}
	page.inspect("history-gone")
	page.click("a", caller.IMSI)
	page.see(".facts", caller.MSISDN)
}

func TestZoomIntoTheHistoryInLocalTimeAndSearchItsPackets(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	if _, err := chromedp.Call(page.ctx, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: "Asia/Tokyo"}); err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	n := synth.NewNetwork(&file)
	for i := range 700 {
		synth.Loads["core"](n, i%70)
		n.Wait(time.Duration(1+i%90/10) * time.Minute)
	}
	page.post("/api/captures?name=days.pcapng", &file)
	page.visit("/history")
	page.untilAPI("/api/history", "body.total === 700")
	page.visit("/history")
	page.see("p", "700 flows")
	page.inspect("history-all")
	rows := "document.querySelectorAll('.flows tbody tr').length"
	first := page.eval(rows)
	page.click("[data-more]", "Show older flows")
	page.until(rows + " === 2 * " + first)

	page.click("nav a", "Statistics")
	page.see("figcaption", "700 flows")
	page.eval("(zone.value = 'Asia/Tokyo', zone.dispatchEvent(new Event('change')))")
	page.see(".axis", "2026-03-02 18:00")
	page.inspect("history-statistics")
	var left, width, y float64
	if _, err := fmt.Sscan(page.eval("(r => `${r.x} ${r.width} ${r.bottom - 5}`)(document.querySelector('.zoomable svg').getBoundingClientRect())"), &left, &width, &y); err != nil {
		t.Fatal(err)
	}
	for _, event := range []input.DispatchMouseEventParams{
		{Type: "mousePressed", X: left + width/4, ClickCount: 1}, {Type: "mouseMoved", X: left + width/3}, {Type: "mouseMoved", X: left + width/2}, {Type: "mouseReleased", X: left + width/2, ClickCount: 1},
	} {
		event.Y, event.Button, event.Buttons = y, "left", 1
		if _, err := chromedp.Call(page.ctx, input.DispatchMouseEvent, event); err != nil {
			t.Fatal(err)
		}
	}
	page.until(`location.pathname === '/history/statistics' && /^Outcomes of 1\d\d flows/.test(document.querySelector('.shares figcaption').textContent)`)
	page.click(".figures a", "*999#")
	page.see(".flows th", "Asia/Tokyo")
	page.until("[...document.querySelectorAll('.flows tbody tr')].every(row => row.textContent.includes('*999#'))")

	page.visit("/history?filter=topped+up")
	page.see(".empty", "Nothing matches")
	page.click("a", "Search the packets too")
	page.until(rows + " === 100")
	page.click(".flows a", synth.Subscriber(64).IMSI)
	page.see("p", "10 flows in all captures")
	page.visit("/history/subscribers/" + synth.Subscriber(2).IMSI)
	page.inspect("history-subscriber")
	page.click(".services a", "yes")
	page.see(".sentence", "forwarding")
}
