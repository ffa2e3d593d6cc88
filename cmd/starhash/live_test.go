package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"starhash/internal/synth"
)

// restartingSite runs a server that begins a recording for each batch of packets. restart stops it, and starts it on the same address.
func restartingSite(t *testing.T) (s site, restart func()) {
	restarts := make(chan string)
	s = startSite(t, func(ctx context.Context, args []string, out io.Writer) int {
		args = append(args, "--rotate-size", "100")
		for {
			running, stop := context.WithCancel(ctx)
			exit := make(chan int)
			go func() { exit <- run(running, args, nil, out, os.Stderr) }()
			select {
			case code := <-exit:
				stop()
				return code
			case address := <-restarts:
				stop()
				<-exit
				args = append(args, "--listen", address)
			}
		}
	})
	s.restarts, s.signIn = true, <-s.printed
	return s, func() { restarts <- strings.TrimPrefix(s.origin, "http://") }
}

func TestTheLivePageGoesOnThroughRotationsAndARestart(t *testing.T) {
	t.Parallel()
	s, restart := restartingSite(t)
	page := browse(t, s)
	var written bytes.Buffer
	n := synth.NewNetwork(&written)
	n.Now = time.Now()
	n.Attach(synth.Subscriber(1))
	// Each part is sent after the file's header, which ends before its first packet.
	header := slices.Clone(written.Bytes()[:bytes.Index(written.Bytes(), []byte{6, 0, 0, 0})])
	written.Next(len(header))
	send := func() {
		page.post("/api/live/probes/lab", io.MultiReader(bytes.NewReader(header), &written))
		page.untilAPI("/api/live", "body.queued === 0")
		n.Wait(5 * time.Second)
	}
	dial := func(subscriber int, code string) {
		n.Exchange([]synth.Link{n.Um(synth.Subscriber(subscriber))}, nil, 0, synth.Menu(code, "Done")...)
	}
	expectFlows := func(count int) {
		t.Helper()
		page.until(fmt.Sprintf(`document.querySelector("#count").textContent === "%d flows" && document.querySelectorAll(".extent .row").length === %[1]d`, count))
		page.until(fmt.Sprintf(`/\b%d\b/.test(document.querySelector("#dashboard .charts").textContent)`, count))
	}
	const selected = `.row[aria-selected="true"]`

	page.visit("/live")
	page.eval("window.stayed = true")
	dial(2, "*102#")
	waiting := n.Um(synth.Subscriber(1))
	waiting.Send(true, synth.SS(true, synth.Register, synth.Facility(synth.Invoke(1, 59, synth.USSD("*101#")))))
	send()
	expectFlows(3)
	page.click(".row", "*101#")
	page.see(".story", "*101#")

	dial(3, "*103#")
	send()
	expectFlows(4)
	page.see(selected, "*101#")

	page.untilAPI("/api/live", "(window.before = body.capture)")
	restart()
	page.until(`document.querySelector("#bench").dataset.capture !== window.before`)
	expectFlows(4)
	page.see(selected, "open")

	waiting.Send(false, synth.SS(false, synth.ReleaseComplete, synth.Facility(synth.Result(1, 59, synth.USSD("Worth the wait")))))
	waiting.Close()
	dial(4, "*104#")
	send()
	expectFlows(5)
	page.see(selected, "Worth the wait")
	page.see(selected, synth.Subscriber(1).MSISDN)
	page.see(".story", "Worth the wait")
	page.inspect("live-rotated")

	// The rows of all recordings are sorted and filtered as one list.
	page.click("[data-sort]", "Request")
	page.click("[data-sort]", "Request")
	page.until(`/104#.*103#.*102#.*101#/s.test(document.querySelector(".extent").textContent)`)
	page.click(".row", "*102#")
	page.see(".story", "*102#")
	page.click("#filter", "")
	page.press(`tx.mmi == "*101#" || tx.mmi == "*103#"` + kb.Enter)
	page.see("#count", "2 flows")
	if page.eval("window.stayed") != "true" {
		t.Error("the page was loaded anew")
	}
	page.visit("/live")
	expectFlows(5)
}
