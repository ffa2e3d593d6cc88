package server

import (
	"strings"
	"testing"

	. "starhash/internal/synth"
)

func TestANoteIsOnEveryLegAndOutlastsTheOneItWasWrittenOn(t *testing.T) {
	t.Parallel()
	r, phone := start(t, Config{}), Subscriber(1)
	api := r.upload(record(func(n *Network) {
		n.Exchange([]Link{n.A(phone)}, n.GSUP(phone), 0, Menu("*100#", "Done")...)
	}))
	legs := r.items(api + "/transactions")
	radio, core := legs[0].(object)["id"].(string), legs[1].(object)["id"].(string)
	expectNote := func(text string, on ...string) {
		t.Helper()
		for _, id := range on {
			r.expect("GET", pageOf(api)+"/t/"+id, 200, `dir="auto">`+text+"</p>")
		}
		if notes := r.items(api + "/notes"); len(notes) != 1 || notes[0].(object)["transaction"] != on[0] {
			t.Errorf("the notes are %v", notes)
		}
	}
	decodeAs := func(rules string) {
		r.must("PATCH", api, []byte(`{"decodeAs": [`+rules+`]}`))
		r.items(api + "/transactions") // waits for the new index
	}
	r.must("PUT", api+"/transactions/"+radio+"/note", []byte(`{"text": "First"}`))
	expectNote("First", radio, core)

	decodeAs(`"sctp.port==2905,none"`)
	r.expect("GET", api+"/transactions/"+radio, 404)
	expectNote("First", core)
	r.must("PUT", api+"/transactions/"+core+"/note", []byte(`{"text": "Second"}`))
	decodeAs("")
	expectNote("Second", core, radio)

	r.must("PUT", api+"/transactions/"+radio+"/note", []byte(`{"text": ""}`))
	if r.total(api+"/notes") != 0 {
		t.Error("the note cannot be removed from another leg")
	}
}

func TestNotesThatWereWrittenOnTwoLegsShowTogether(t *testing.T) {
	t.Parallel()
	r := start(t, Config{Data: copyOfFolder(t, "links-48bc5bb")})
	const api = "/api/captures/uckgwyaezn"
	if r.total(api+"/transactions") == 0 || r.total(api+"/notes") != 2 {
		t.Fatal("the capture or a note is gone")
	}
	for _, id := range []string{"4", "5"} {
		if page := r.must("GET", pageOf(api)+"/t/"+id, nil); !strings.Contains(page, "On the radio side\n\nOn MAP") {
			t.Errorf("leg %s lacks a note", id)
		}
	}
}
