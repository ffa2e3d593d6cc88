package server

import (
	"net/url"
	"strings"
	"testing"

	"starhash/internal/synth"
)

func TestANameShowsEverywhereButInMaskedLinks(t *testing.T) {
	t.Parallel()
	r := start(t, Config{})
	api := r.upload(sample("map.pcapng"))
	count := func(list, filter string) int { return r.total(api + list + "?filter=" + url.QueryEscape(filter)) }
	// Results from before the naming must not be reused.
	r.expect("GET", pageOf(api)+"/statistics", 200)
	if count("/transactions", `tx.node == "HLR <Berlin>"`) != 0 {
		t.Error("a name matches before it is given")
	}
	r.must("POST", "/api/nodes", []byte("Name;Address\nHLR <Berlin>;"+synth.HLRTitle+"\nSTP Mainz;192.0.2.4\nCore;PC 3"))
	check := func() {
		t.Helper()
		r.expect("GET", pageOf(api)+"/statistics", 200, "HLR &lt;Berlin&gt;")
		r.expect("GET", pageOf(api)+"/t/9", 200, "HLR &lt;Berlin&gt;</text>", "STP Mainz</text>", "3 (Core)")
		r.expect("GET", api+"/transactions/9/ladder", 200, "HLR <Berlin>")
		r.expect("GET", api+"/transactions/9", 200, `"name":"HLR `)
		r.expect("GET", pageOf(api)+"/frames", 200, "STP Mainz")
		for _, filter := range []string{`tx.node == "HLR <Berlin>"`, `tx.flow_node contains "Berlin"`, `node.name == "STP Mainz"`, "berlin"} {
			if got := count("/transactions", filter); got != 7 {
				t.Errorf("%s matches %d transactions", filter, got)
			}
		}
		if got, want := count("/frames", `node.name == "Core"`), count("/frames", "mtp3.pc == 3"); got != want || want == 0 {
			t.Errorf("%d frames have the name, and %d the point code", got, want)
		}
	}
	check()
	r.stop()
	r = start(t, r.config)
	check()

	masked, _ := r.share(api, "9", "")
	for _, path := range []string{masked, masked + "/download", pageOf(api) + "/t/9/share"} {
		if body := r.must("GET", path, nil); strings.Contains(body, "Berlin") || strings.Contains(body, "Mainz") {
			t.Errorf("%s has a name", path)
		}
	}
	unmasked, _ := r.share(api, "9", `{"masked": false}`)
	r.expect("GET", unmasked, 200, "STP Mainz")

	r.must("PUT", "/api/nodes", []byte(`{"address": "192.0.2.4"}`))
	if count("/transactions", `node.name == "STP Mainz"`) != 0 || r.total("/api/nodes") != 2 {
		t.Error("a removed name is still there")
	}
}
