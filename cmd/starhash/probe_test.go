package main

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"starhash/captures"
)

func TestThePageOfProbesGivesACommandThatWorks(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.visit("/live")
	page.click(".sources a", "Probes")
	page.click("#make-token input", "")
	page.press("stp-1" + kb.Enter)
	page.see("#tokens", "stp-1")
	_, command, _ := strings.Cut(page.eval(`document.querySelector("#made-token pre").textContent`), " starhash ")
	sample, _ := captures.Samples()[1].Data()
	if code, _, says := execute(t, sample, append(strings.Fields(strings.Replace(command, "--interface eth0", "-", 1)), "--spool", t.TempDir())...); code != 0 {
		t.Fatalf("%s: %s", command, says)
	}
	page.see("#probes", "connected")
	page.eval("window.confirm = () => true")
	page.click("#tokens button", "Revoke")
	page.untilAPI("/api/probe-tokens", "body.total === 0")
}

func TestAProbeSaysWhatItsCommandLineLacks(t *testing.T) {
	t.Parallel()
	for args, want := range map[string]string{
		"-":                                     "--name",
		"--name a --to http://127.0.0.1:1":      "what to capture",
		"trace.pcap":                            "probe - < FILE",
		"- --name a/b --to http://127.0.0.1:1":  "a probe's name",
		"- --name a --to 127.0.0.1:1":           "must begin with",
		"- --name a --to x --site a.b":          "a site's name",
		"- --name a --to x --spool-budget 1KiB": "at least 1 MiB",
	} {
		if code, _, says := execute(t, nil, append([]string{"probe"}, strings.Fields(args)...)...); code != exitUsage || !strings.Contains(says, want) {
			t.Errorf("%s: exit %d, %s", args, code, says)
		}
	}
}
