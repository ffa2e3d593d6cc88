package server

import (
	"fmt"
	"net/url"
	"path"
	"runtime"
	"strings"
	"testing"

	"starhash/internal/synth"
)

// longMenu is one USSD dialogue of so many messages on A and on MAP.
func longMenu(messages int) []byte {
	texts := []string{"*100#"}
	for len(texts) < messages {
		texts = append(texts, fmt.Sprint("Text ", len(texts)))
	}
	return record(func(n *synth.Network) {
		const ussdContext = 19
		phone := synth.Subscriber(1)
		n.Exchange([]synth.Link{n.A(phone)}, n.MAP(phone, ussdContext), 0, synth.Menu(texts...)...)
	})
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// It is not parallel, because it counts the bytes that are allocated.
func TestNoRouteIsQuadraticInATransactionsLength(t *testing.T) {
	// Each core reads a transaction once for itself, and a longer capture is shared among more of them.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	r := start(t, Config{})
	short, long := r.upload(longMenu(400)), r.upload(longMenu(1600))
	r.awaitBacklog()
	frames := func(filter string) string { return "API/frames?limit=1&filter=" + url.QueryEscape(filter) }
	for _, route := range []string{
		"PAGE/findings", "PAGE/statistics", "PAGE/menus", "PAGE/subscribers/" + synth.Subscriber(1).IMSI, "PAGE/f/300",
		"PAGE/rows?view=frames&columns=tx.text&sort=field:tx.text", "PAGE/rows?view=frames&sort=summary",
		frames("tx.id"), frames(`tx.text contains "x" || count(tx.op) < 3 || tx.text == gsm_map.ussd_string`),
		frames("tcap.srt.end"), frames("failed menu"),
		"API/frames?limit=10000", "API/download?format=csv", "API/download?filter=tx.id", "API/download?comments=true",
		"API/download?masked=true", "API/transactions?filter=" + url.QueryEscape("tx.text == tx.op || _ws.expert"),
	} {
		cost := func(capture string) uint64 {
			address := strings.NewReplacer("API", capture, "PAGE", pageOf(capture)).Replace(route)
			return allocatedBy(func() { r.must("GET", address, nil) })
		}
		if few, many := cost(short), cost(long); many > 7*few {
			t.Errorf("%s: four times the messages take %d bytes instead of %d", route, many, few)
		}
	}
	for filter, want := range map[string]int{
		`tx.text == "Text 7" && tcap`: 1600, `count(tx.text) == 1600 && tcap`: 1600, `tx.text == gsm_map.ussd_string && tcap`: 1600,
		`all tx.text contains "Text"`: 0,
	} {
		if got := r.total(long + "/frames?filter=" + url.QueryEscape(filter)); got != want {
			t.Errorf("%s finds %d frames, not %d", filter, got, want)
		}
	}
}

// It is not parallel either.
func TestALiveListTestsALongTransactionOnceForEachChange(t *testing.T) {
	cost := func(prompts int) uint64 {
		r := start(t, Config{})
		defer r.stop()
		capture, list := r.livePath(), r.livePath()+"/frames?limit=1&filter="+url.QueryEscape(`count(tx.text) == `+fmt.Sprint(2*prompts+1))
		all := datagrams(record(func(n *synth.Network) {
			link := n.Um(synth.Subscriber(1))
			link.Send(true, synth.SS(true, synth.Register, synth.Facility(synth.Invoke(1, 59, synth.USSD("*100#")))))
			for range prompts {
				link.Send(false, synth.SS(false, synth.FacilityMessage, synth.Facility(synth.Invoke(2, 60, synth.USSD("?")))))
				link.Send(true, synth.SS(true, synth.FacilityMessage, synth.Facility(synth.Result(2, 60, synth.USSD("1")))))
			}
		}))
		const last = 10
		r.send(all[:len(all)-last])
		r.awaitFrames(capture, len(all)-last)
		before := r.total(list)
		r.send(all[len(all)-last:])
		r.awaitFrames(capture, len(all))
		return allocatedBy(func() {
			if after := r.total(list); before != 0 || after < 2*prompts {
				t.Errorf("%s lists %d frames, and then %d", path.Base(list), before, after)
			}
		})
	}
	if few, many := cost(40), cost(160); many > 7*few {
		t.Errorf("four times the messages take %d bytes instead of %d", many, few)
	}
}
