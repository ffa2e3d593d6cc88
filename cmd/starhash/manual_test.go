package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"
	"github.com/google/go-cmp/cmp"
)

func TestTheExamplesInTheDocsPrintWhatTheyShow(t *testing.T) {
	t.Parallel()
	example, word := regexp.MustCompile("(?s)```console\n\\$ starhash ([^\n]*)\n(.*?)```"), regexp.MustCompile(`'[^']*'|\S+`)
	pages, _ := filepath.Glob("../../docs/*.md") // the pattern is well formed
	examples := 0
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range example.FindAllStringSubmatch(string(text), -1) {
			args := word.FindAllString(strings.ReplaceAll(match[1], " captures/", " ../../captures/"), -1)
			for i := range args {
				args[i] = strings.Trim(args[i], "'")
			}
			code, out, says := execute(t, nil, args...)
			if diff := cmp.Diff(match[2], out); code != 0 || diff != "" {
				t.Errorf("%s: starhash %s: exit %d %s\n%s", page, match[1], code, says, diff)
			}
			examples++
		}
	}
	if examples == 0 {
		t.Error("the docs have no examples")
	}
}

// TestTheManualsWalkThrough takes the steps of docs/walkthrough.md, and its pictures.
func TestTheManualsWalkThrough(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.visit("/")
	page.click(".card", "USSD applications")
	page.see("#count", "6 flows")
	page.untilAPI("/api/history", "body.total === 6")

	page.visit("/")
	page.click(".history-search input", "")
	page.press("01555 0100044" + kb.Enter)
	page.see("table.flows .result", "application")
	page.picture("search", 1100, 350)

	page.click("table.flows td", "*150#")
	page.see(".sentence", "The application had not answered after 20.0 s")
	page.click(".ladder a", "deliver_sm PSSR")
	page.see(".inspector h2", "Frame 34")
	page.inspect("smpp")
	page.picture("story", 1320, 800)
	flow := page.eval("location")

	page.click("[data-tab]", "Statistics")
	page.click(".figures td[data-label=error] a", "2")
	page.see("#count", "2 flows")
	page.eval("history.back()")
	page.see(".figures", "*150#")
	page.picture("statistics", 1280, 490)

	page.visit(flow)
	page.click(".actions a", "Share…")
	page.click("#create", "Create link")
	page.until("document.querySelector('#made input').value.includes('/s/')")
	page.picture("share", 1280, 650)
	page.visit(page.eval("document.querySelector('#made input').value"))
	page.see(".sentence", "Dialled *150*x#")
	if strings.Contains(page.eval("document.body.innerText"), "0100044") {
		t.Error("the link shows the customer's number")
	}
}

// TestTheManualsFirstPicture also audits a ladder of each newer interface.
func TestTheManualsFirstPicture(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	for _, c := range []struct{ name, sample, row, node string }{
		{"iuh", "3G and fallback", "*140#", "HNB-GW"}, {"fallback", "3G and fallback", "*#21#", "MME"},
		{"ims", "USSD on VoLTE", "*101*", "CSCF"}, {"ut", "Settings on VoLTE", "*331#", "XCAP server"},
		{"network", "Recorded network", "*#21#", "BTS"},
	} {
		page.visit("/")
		page.click(".card", c.sample)
		page.click(".row.placed", c.row)
		page.see(".ladder .role", c.node)
		page.inspect(c.name)
	}
	page.picture("workbench", 1400, 940)
}
