package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

const madeLink = "document.querySelector('#made input').value"

// choose picks an option, or ticks a box, as a person would.
func (t *tab) choose(name, value string) {
	t.Helper()
	t.see("[name="+name+"]", "")
	t.eval(fmt.Sprintf(`(e => {
		if (e.type === 'checkbox') return e.click();
		e.value = %q;
		e.dispatchEvent(new Event('change', {bubbles: true}));
	})(document.querySelector('[name=%s]'))`, value, name))
}

// doubleClick clicks twice in one place. The second click waits until the first has made a script true.
func (t *tab) doubleClick(selector, text, between string) {
	t.Helper()
	t.see(selector, text)
	t.eval("addEventListener('click', e => sessionStorage.place = `${e.x} ${e.y}`, {once: true})")
	t.click(selector, text)
	t.until(between)
	var x, y float64
	if _, err := fmt.Sscan(t.eval("sessionStorage.place"), &x, &y); err != nil {
		t.Fatal(err)
	}
	// This counts what the second click sends, since a request that is not made cannot be waited for.
	t.eval("(sessionStorage.again = false, addEventListener('submit', () => sessionStorage.again = true))")
	t.do(chromedp.MouseClickXY(x, y, func(p *input.DispatchMouseEventParams) { p.ClickCount = 2 }))
	if t.eval("sessionStorage.again") != "false" {
		t.Errorf("the second click on %q sent a form", text)
	}
}

// openFlow shows a flow whose text only one subscriber was sent.
func (t *tab) openFlow() {
	t.Helper()
	t.upload(network)
	t.click(".row.placed", "*#100#")
	t.see(".conversation", "Your extension is 4915550101")
}

func TestBackOnTheSharePageSendsWhatIsShown(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.openFlow()
	page.click(".actions a", "Share…")
	page.see("[name=expiresIn] :checked", "In 30 days")
	page.choose("masked", "false")
	page.see(".banner", "Not masked")
	page.choose("masked", "true")
	page.see(".banner", "Masked:")
	page.eval("history.back()")
	page.see(".banner", "Not masked")
	page.see("[name=masked] :checked", "Everything, unmasked")

	page.eval("history.back()")
	page.see(".banner", "Masked:")
	page.see("[name=masked] :checked", "Masked")
	page.click("#create", "")
	page.see("#links", "masked")
	page.untilAPI("/api/shares", "body.total === 1 && body.items[0].masked && "+
		"Math.round((new Date(body.items[0].expires) - new Date(body.items[0].created)) / 864e5) === 30")
	page.see("#made", "Works until")

	// A browser may bring a page back as it was left, or the next preview may never arrive.
	const moveOn = "document.querySelector('[name=masked]').value = 'false'"
	page.eval("(" + moveOn + ", dispatchEvent(new PageTransitionEvent('pageshow', {persisted: true}))" + ")")
	page.see("[name=masked] :checked", "Masked")
	page.until("!document.querySelector('#share').ariaBusy")
	page.eval("(" + moveOn + ", document.querySelector('#create').click()" + ")")
	page.see(".banner", "Not masked")
	page.untilAPI("/api/shares", "body.total === 1")
}

func TestTheSharePageKeepsItsChoices(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.openFlow()
	page.click(".actions a", "Share…")
	page.choose("expiresIn", "3600")
	page.choose("hideText", "")
	page.see(".banner", "all text hidden")
	page.see("[name=expiresIn] :checked", "In an hour")
	page.choose("hideText", "")
	page.see(".banner", "Masked:")
	page.see(".conversation", strings.Repeat("x", 20))
	page.inspect("share-hidden")
	page.click(".rare label", "Your extension is xxxxxxxxxx")
	page.see(".conversation", "Your extension is xxxxxxxxxx")

	page.choose("expiresIn", "86400")
	page.click(".ladder a", "RELEASE COMPLETE")
	page.until("location.search.includes('frame=')")
	page.see("[name=expiresIn] :checked", "In a day")
	page.see(".conversation", "Your extension is xxxxxxxxxx")
	page.click("#create", "")
	page.see("#links", "chosen texts shown")
	page.inspect("share-texts")
	page.untilAPI("/api/shares", "Math.round((new Date(body.items[0].expires) - new Date(body.items[0].created)) / 36e5) === 24")
	page.visit(page.eval(madeLink))
	page.see(".conversation", "Your extension is xxxxxxxxxx")
}

func TestADoubleClickActsOnce(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.openFlow()
	page.click(".actions a", "Share…")
	page.doubleClick("#create", "", elementWith("#links", "Revoke"))
	page.untilAPI("/api/shares", "body.total === 1")

	// Here the second comes while the first is still on its way.
	page.until("!document.querySelector('#share').ariaBusy")
	sent := page.eval(`(() => {
		let sent = 0;
		const send = fetch;
		window.fetch = (...request) => (sent++, send(...request));
		for (const _ of [1, 2]) document.querySelector('#create').click();
		return sent;
	})()`)
	if sent != "1" {
		t.Errorf("two quick clicks sent %s requests", sent)
	}
	page.untilAPI("/api/shares", "body.total === 2")

	page.visit("/shares")
	page.doubleClick("button", "Revoke", "document.readyState === 'complete' && document.querySelectorAll('tbody tr').length === 1")
	page.untilAPI("/api/shares", "body.total === 1")

	page.visit("/probes")
	page.click("[name=probe]", "")
	page.press("north")
	page.doubleClick("button", "Make a token", elementWith("#tokens", "north"))
	page.untilAPI("/api/probe-tokens", "body.total === 1")
}

func TestAnOlderAboutTabSavesOnlyWhatChanged(t *testing.T) {
	t.Parallel()
	older := browse(t, serve(t))
	older.upload(network)
	api := strings.Replace(older.eval("location.pathname"), "/c/", "/api/captures/", 1)
	older.click("[data-tab]", "About")
	older.see("h2", "Settings")

	newer := older.newTab()
	newer.visit(older.eval("location"))
	newer.click("[name=note]", "")
	newer.press("Keep this")
	newer.click("[name=pinned]", "")
	newer.click("button", "Save")
	newer.untilAPI(api, "body.pinned")

	older.click("[name=name]", "")
	older.press(kb.End + " again" + kb.Enter)
	older.see("h1", "again")
	older.see("[name=note]", "Keep this")
	older.see("[name=pinned]:checked", "")
}

func TestCancelDropsTheNamesOfNodes(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.openFlow()
	for _, cancel := range []func(){func() { page.click("dialog button", "Cancel") }, func() { page.press(kb.Escape) }} {
		page.click("button", "Name nodes…")
		page.click("dialog[open] input", "")
		page.press("Wrong")
		page.until("document.querySelector('#name-nodes input').value === 'Wrong'")
		cancel()
		page.until("!document.querySelector('dialog[open]') && document.querySelector('#name-nodes input').value === ''")
	}
}
