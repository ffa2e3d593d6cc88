package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	cdplog "github.com/chromedp/cdproto/log"
	cdpnetwork "github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"starhash/internal/testenv"
)

// tab is a browser tab. Any console error, and any request to another origin, fails the test.
type tab struct {
	testing.TB
	site
	ctx context.Context
}

// browse starts a browser with a profile of its own.
func browse(tb testing.TB, s site) *tab {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(tb, "chromium", "chromium-browser", "google-chrome")),
		chromedp.WindowSize(1440, 900), chromedp.DisableGPU, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, cancel := chromedp.NewExecAllocator(context.Background(), options...)
	tb.Cleanup(cancel)
	page := (&tab{tb, s, ctx}).newTab()
	if s.signIn != "" {
		page.visit(s.signIn)
	}
	return page
}

func (t *tab) newTab() *tab {
	ctx, cancel := chromedp.NewContext(t.ctx)
	t.Cleanup(cancel)
	listen := func(event any) {
		switch event := event.(type) {
		case *runtime.EventExceptionThrown:
			t.Errorf("exception: %v", event.ExceptionDetails)
		case *cdplog.EventEntryAdded:
			isAway := t.restarts && event.Entry.Source == cdplog.EntrySourceNetwork
			if event.Entry.Level == cdplog.EntryLevelError && !isAway {
				t.Errorf("console: %s %s", event.Entry.Text, event.Entry.URL)
			}
		case *cdpnetwork.EventRequestWillBeSent:
			if !strings.HasPrefix(event.Request.URL, t.origin) && !strings.HasPrefix(event.Request.URL, "data:") {
				t.Errorf("a request left for %s", event.Request.URL)
			}
		}
	}
	_, err := chromedp.Call(ctx, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	if err = errors.Join(err, chromedp.Listen(ctx, listen)); err != nil {
		t.Fatal(err)
	}
	return &tab{t.TB, t.site, ctx}
}

func (t *tab) do(actions ...chromedp.Action[chromedp.Void]) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.ctx, time.Minute)
	defer cancel()
	if err := chromedp.Do(ctx, actions...); err != nil {
		t.Fatal(err)
	}
}

func (t *tab) visit(address string) {
	t.Helper()
	t.do(chromedp.Navigate(t.origin + strings.TrimPrefix(address, t.origin)))
}

func (t *tab) eval(script string) (text string) {
	text, _ = chromedp.Run(t.ctx, chromedp.Evaluate[string]("String("+script+")")) // fails while a page is loading
	return text
}

// until waits for a script to be true. The page tries it before each repaint.
func (t *tab) until(script string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.ctx, time.Minute)
	defer cancel()
	wait := chromedp.Evaluate[bool](`(async () => {
		for (;;) {
			try { if (`+script+`) return true; } catch {}
			await new Promise(requestAnimationFrame);
		}
	})()`, chromedp.EvalAwaitPromise)
	for ctx.Err() == nil {
		// A navigation ends the wait with an error, and it begins again in the new page.
		if _, err := chromedp.Run(ctx, wait); err == nil {
			return
		}
	}
	t.Fatalf("never true: %s\n%s\n%.1500s", script, t.eval("location"), t.eval("document.body.innerText"))
}

// untilAPI waits for a script to be true of the JSON, named body, that a route gives.
func (t *tab) untilAPI(route, script string) {
	t.Helper()
	address, _ := json.Marshal(route)
	t.until(fmt.Sprintf("(body => %s)(await (await fetch(%s)).json())", script, address))
}

// elementWith gives a script that finds an element by its selector and a part of its text.
func elementWith(selector, text string) string {
	quoted, _ := json.Marshal([]string{selector, text})
	return fmt.Sprintf("(([s, t]) => document.readyState === 'complete' && [...document.querySelectorAll(s)].find(e => e.textContent.includes(t)))(%s)", quoted)
}

// see waits for an element that holds a text.
func (t *tab) see(selector, text string) {
	t.Helper()
	t.until(elementWith(selector, text))
}

// click uses the mouse on the middle of an element that holds a text.
func (t *tab) click(selector, text string) {
	t.Helper()
	t.see(selector, text)
	var x, y float64
	where := t.eval("(e => { e.scrollIntoView({block: 'nearest'}); const r = e.getBoundingClientRect(); return `${r.x + r.width / 2} ${r.y + r.height / 2}` })(" + elementWith(selector, text) + ")")
	if _, err := fmt.Sscan(where, &x, &y); err != nil {
		t.Fatalf("%s %q has no place: %v", selector, text, err)
	}
	t.do(chromedp.MouseClickXY(x, y))
}

func (t *tab) press(keys string) {
	t.Helper()
	t.do(chromedp.KeyEvent(keys))
}

func (t *tab) upload(path string) {
	t.Helper()
	absolute, _ := filepath.Abs(path)
	t.visit("/")
	t.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{absolute}))
	t.see(".row.placed", "")
}

// audit finds what a screen reader cannot name, text below WCAG AA contrast, text that spills out of its cell or ladder, and a page wider than its window.
const audit = `(() => {
	const faults = [], seen = e => e.checkVisibility() && !e.closest('.unseen, .skip, :disabled');
	const light = c => c.match(/[\d.]+/g).slice(0, 3).map(v => v / 255).map(v => v <= .04045 ? v / 12.92 : ((v + .055) / 1.055) ** 2.4)
		.reduce((sum, v, i) => sum + v * [.2126, .7152, .0722][i], .05);
	for (const e of document.querySelectorAll('body *')) {
		if (!seen(e)) continue;
		if (e.matches('a, button, input, select, textarea, progress, [role=tree], [role=treegrid], [role=separator]') &&
			!(e.ariaLabel || e.labels?.length || e.matches('a, button') && e.textContent.trim())) faults.push('unnamed ' + e.outerHTML.slice(0, 80));
		if (e.matches('td, th') && e.scrollWidth > e.clientWidth + 1) faults.push('spills out of its cell: ' + e.outerHTML.slice(0, 80));
		if (e.matches('.ladder .label') && e.getBoundingClientRect().right > e.ownerSVGElement.getBoundingClientRect().right + 1) faults.push('cut off: ' + e.textContent);
		if (![...e.childNodes].some(n => n.nodeType === 3 && n.data.trim())) continue;
		let behind = e;
		while (getComputedStyle(behind).backgroundColor === 'rgba(0, 0, 0, 0)') behind = behind.parentElement;
		const ratio = light(getComputedStyle(e)[e instanceof SVGElement ? 'fill' : 'color']) / light(getComputedStyle(behind).backgroundColor);
		if (ratio < 4.5 && 1 / ratio < 4.5) faults.push('contrast of ' + e.outerHTML.slice(0, 80));
	}
	if (document.documentElement.scrollWidth > innerWidth) faults.push('the page scrolls sideways');
	return faults.slice(0, 3).join('\n');
})()`

// inspect audits the page in light and dark, wide and narrow. If STARHASH_SCREENSHOTS names a folder, it saves each there.
func (t *tab) inspect(name string) {
	t.Helper()
	for _, view := range []struct {
		scheme        string
		width, height int64
	}{{"dark", 390, 1400}, {"light", 390, 1400}, {"dark", 1440, 900}, {"light", 1440, 900}} {
		t.do(chromedp.EmulateViewport(view.width, view.height))
		scheme := emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: view.scheme}}}
		if _, err := chromedp.Call(t.ctx, emulation.SetEmulatedMedia, scheme); err != nil {
			t.Fatal(err)
		}
		if faults := t.eval(audit + " || 'none'"); faults != "none" {
			t.Errorf("%s, %s, %d wide: %s", name, view.scheme, view.width, faults)
		}
		if folder := os.Getenv("STARHASH_SCREENSHOTS"); folder != "" {
			image, err := chromedp.Run(t.ctx, chromedp.CaptureScreenshot())
			path := filepath.Join(folder, fmt.Sprintf("%s-%s-%d.png", name, view.scheme, view.width))
			if err = errors.Join(err, os.WriteFile(path, image, 0o644)); err != nil {
				t.Error(err)
			}
		}
	}
}
