package main

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestSigningOutEndsTheOtherTabToo(t *testing.T) {
	t.Parallel()
	first := browse(t, serveWithToken(t, "sesame"))
	first.visit("/")
	first.click("input[name=token]", "")
	first.press("sesame" + kb.Enter)
	first.see("button", "Sign out")
	first.upload("../../captures/map.pcapng")
	second := first.newTab()
	second.visit(first.eval("location"))
	second.click(".row.placed", "")
	second.see("[role=treeitem]", "")
	first.click("button", "Sign out")
	first.see("h1", "Sign in")
	second.see("h1", "Sign in")
	if address := second.eval("location"); !strings.Contains(address, "/signin?next=%2Fc%2F") {
		t.Error(address)
	}
}
