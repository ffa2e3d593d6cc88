package server

import (
	"net/url"
	"testing"

	"starhash/internal/synth"
)

func TestEachFigureOfTheAPIHasTheFilterForItsFlows(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	api := r.upload(sample("network.pcap"))
	report := r.json("GET", api+"/statistics", nil)
	report["rows"] = report["timeline"].(object)["rows"]
	for _, table := range []string{"services", "operations", "nodes", "errors", "findings", "rows"} {
		if len(report[table].([]any)) == 0 {
			t.Errorf("no %s", table)
		}
		for _, item := range report[table].([]any) {
			row := item.(object)
			if got := r.total(api + "/transactions?flows=true&filter=" + url.QueryEscape(row["filter"].(string))); float64(got) < row["flows"].(float64) ||
				table != "rows" && float64(got) != row["flows"] {
				t.Errorf("%v lists %d flows", row, got)
			}
		}
	}
	r.expect("GET", api+"/statistics?filter=tx.imsy==1", 400, "tx.imsi")
	r.expect("GET", pageOf(api)+"/statistics?filter=tx.imsy==1", 200, "nothing to count")
}

func TestTheAPIGivesServiceStatesAndMenus(t *testing.T) {
	t.Parallel()
	r, imsi := start(t, Config{}), synth.Subscriber(1).IMSI
	api := r.upload(sample("passwords.pcapng"))
	r.expect("GET", api+"/subscribers", 200, `"key":"`+imsi+`"`, `"flows":10,"failures":4`)
	r.expect("GET", api+"/subscribers/"+imsi, 200, `"code":42`, `"number":{"value":"+4930123","frame":`)
	r.expect("GET", api+"/subscribers/00101", 404, "no transaction of that subscriber")
	r.expect("GET", r.upload(record(synth.Bank))+"/menus", 200, `"code":"*150#"`, `"gaveUp":{"count":5`, `"choice":"2"`)
}

func TestAComparisonSaysWhatIsWrongWithItsLink(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	flow := pageOf(r.upload(sample("map.pcapng")))[len("/c/"):] + "-9"
	r.expect("GET", "/compare?a="+flow+"&b="+flow, 200, "do not differ")
	r.expect("GET", "/compare?a="+flow+"&filter=tx.imsy==1", 200, "did you mean")
	r.expect("GET", "/compare", 400, "names no flow")
	r.expect("GET", "/compare?a="+flow+"&b="+flow+"99", 404, "no transaction")
	r.expect("GET", "/compare?a="+flow+"&b=gone-1", 404, "may have been deleted")
}

func TestAMalformedFrameOutsideAnyTransactionIsAFinding(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	page := pageOf(r.upload(record(func(n *synth.Network) {
		n.Exchange(nil, n.MAP(synth.Subscriber(0), 19), 0, synth.Menu("*100#", "Done")...)
		n.SCCP(3, 5, true, synth.Hex("09 00 03 05 70 02 42 06 02 42 08")) // the pointer to the data leads beyond the end
	})))
	r.expect("GET", page+"/findings", 200, "Outside transactions", "List 1 frame", `href="`+page+`/f/3"`, "<td>malformed</td>")
	r.expect("GET", page+"/frames", 200, `aria-label="1 finding"`)
}

func TestAnUnknownColumnIsNamedAndLeftOut(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	r.expect("GET", pageOf(r.upload(sample("map.pcapng")))+"/frames?columns=tcap.otdi,tx.mmi", 200, "did you mean tcap.otid", `data-added="1"`, "<bdi>*#21#</bdi>")
}
