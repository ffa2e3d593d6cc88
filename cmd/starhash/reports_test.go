package main

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"starhash/internal/synth"
)

func writeFile(tb testing.TB, name string, content []byte) string {
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func writeCapture(tb testing.TB, name string, write func(*synth.Network)) string {
	var file bytes.Buffer
	write(synth.NewNetwork(&file))
	return writeFile(tb, name, file.Bytes())
}

func TestNameANodeAndImportMore(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.upload("../../captures/map.pcapng")
	page.click(".row.placed", "*#21#")
	page.click(".actions button", "Name nodes")
	page.click("dialog[open] label", synth.HLRTitle)
	page.press("HLR Berlin")
	page.inspect("name-nodes")
	page.press(kb.Enter)
	page.see(".ladder .role", "HLR Berlin")
	flow := page.eval("location")

	page.click(".site a", "Nodes")
	page.see("#named", "HLR Berlin")
	sheet := writeFile(t, "nodes.csv", []byte("Name;IP;Prefix\r\nSTP Köln Nord;192.0.2.4;\r\nOur network;;49155\r\n"))
	page.do(chromedp.SetUploadFiles(chromedp.CSS("#import-nodes"), []string{sheet}))
	page.see("#import-status", "Imported 2 names")
	page.see("#named", "STP Köln Nord")
	page.inspect("nodes")

	page.visit(flow)
	page.see(".ladder .role", "STP Köln Nord")
	page.see(".ladder .role", "Our network")
	page.inspect("named")
	page.click("[data-tab]", "Statistics")
	page.click(".figures a", "HLR Berlin")
	page.see("#count", "7 flows")
}

func TestCompareAFailureWithASuccessFromAnotherCapture(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	forward := func(subscriber int, number string, answer []byte) func(*synth.Network) {
		return func(n *synth.Network) {
			p, request := synth.Subscriber(subscriber), synth.Sequence(synth.Octet(4, 0x21), synth.TLV(0x84, synth.Number(number)))
			n.Exchange([]synth.Link{n.A(p)}, n.MAP(p, 18), 0, synth.Invoke(1, 10, request), answer)
		}
	}
	page.upload(writeCapture(t, "works.pcapng", forward(1, "4930123", synth.Result(1, 10))))
	works := strings.TrimPrefix(page.eval("location.pathname"), "/c/")
	page.upload(writeCapture(t, "fails.pcapng", forward(2, "030123", synth.Error(1, 36))))
	page.click(".row.placed", "")
	page.click(".actions a", "Compare")
	page.see("main", "No other flow matches")
	page.eval(`(e => { e.value = "` + works + `"; e.dispatchEvent(new Event("change", {bubbles: true})) })(document.querySelector("select"))`)
	page.see("tbody", synth.Subscriber(1).IMSI)
	page.inspect("compare-choose")
	page.click("tbody a", "Compare")
	page.see(".sentence", "forwardedToNumber is “+030123” on the left and “+4930123” on the right")

	other := page.newTab()
	other.visit(page.eval("location"))
	other.see("#first", "+4930123")
	other.inspect("compare")
}

func TestFindTheMenuWhereMostPeopleLeave(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.upload(writeCapture(t, "bank.pcapng", synth.Bank))
	page.click("[data-tab]", "Menus")
	page.see(".menu-map .banner", "Enter your PIN:”, where 6 of 10")
	for _, typed := range []string{"Grace", "4821"} {
		if strings.Contains(page.eval("document.body.textContent"), typed) {
			t.Errorf("the map shows %q", typed)
		}
	}
	page.inspect("menus")
	page.click(".most-left a", "4 gave up")
	page.see("#count", "4 flows")
}

func TestFilesChosenTogetherAreOneCapture(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	menus, _ := filepath.Abs("../../captures/ussd-menus.pcapng")
	page.visit("/")
	page.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{menus, writeCapture(t, "map.pcapng", func(n *synth.Network) {
		n.Exchange([]synth.Link{n.Um(synth.Subscriber(9))}, nil, 0, synth.Menu("*999#", "Done")...)
	})}))
	page.see("#count", "8 flows")
	page.see(".capture-name", "ussd-menus and 1 more")
	page.click("[data-tab]", "Menus")
	page.see(".codes", "*999#")
	page.inspect("menus-many")
}

func TestAnyFieldBecomesAColumnThatTheAddressKeeps(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.upload("../../captures/map.pcapng")
	page.click(".row.placed", "*#21#")
	page.click(".tree .line", "invokeID")
	page.click(".bar button", "Add as column")
	page.see(chosenRow+" .added", "1")
	page.click("summary", "View")
	page.click(".menu button", "Add a column")
	page.press("e212.imsi" + kb.Enter)
	page.see(chosenRow+" .added", synth.Subscriber(0).IMSI)

	other := page.newTab()
	other.visit(page.eval("location"))
	other.see(chosenRow+" .added", synth.Subscriber(0).IMSI)
	other.inspect("columns")
	other.click("[data-column] button", "e212.imsi")
	other.click(`[aria-sort="ascending"] button`, "e212.imsi")
	other.see(`[aria-sort="descending"]`, "e212.imsi")
	other.eval(`document.querySelector("#list").scrollTop = 0`)
	other.see("#line-0", synth.Subscriber(1).IMSI)
	other.click(`[data-column="e212.imsi"] [data-remove-column]`, "")
	other.until(`location.search.includes("columns=gsm_old.invokeID") && !location.search.includes("imsi")`)
}

func TestALiveRequestWaitsOnAndAWrongClockIsNamed(t *testing.T) {
	t.Parallel()
	page := browse(t, serve(t))
	page.visit("/live")
	var packets bytes.Buffer
	network := synth.NewNetwork(&packets)
	network.Now = time.Now().Add(time.Hour)
	synth.Loads["unfinished"](network, 0)
	request, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, page.origin+"/api/live/probes/north", &packets)
	response, err := http.DefaultClient.Do(request)
	if err != nil || response.Body.Close() != nil {
		t.Fatal(err)
	}
	page.see("#dashboard .banner", "The clock of probe north")
	page.click(".row.placed", "*100#")
	page.see(".sentence", "*100#")
	for _, selector := range []string{".sentence", chosenRow} {
		text := `document.querySelector('` + selector + `').textContent`
		page.until(`/\d s/.test(` + text + `) && (window.before = ` + text + `)`)
		page.until(text + ` !== window.before`)
	}
	page.inspect("waiting")
}
