package dissect_test

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/report/explain"
	. "starhash/internal/synth"
	"starhash/web"
)

var update = flag.Bool("update", false, "rewrite the golden files")

func TestSamplesTellTheirStories(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, file []byte) {
		capture, got := index(t, file), ""
		for _, tx := range transactions(capture) {
			flow, leg, err := explain.Load(capture, tx)
			if err != nil {
				t.Fatal(err)
			}
			if tx.Flow == tx.ID {
				got += "== " + tx.ID + " " + tx.IMSI + " " + tx.FlowOutcome + "\n" + web.Ticket(flow, leg) + "\n"
			}
		}
		path := filepath.Join("testdata", filepath.Base(t.Name())+".golden")
		if *update {
			if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, err := os.ReadFile(path)
		if diff := cmp.Diff(string(want), got); err != nil || diff != "" {
			t.Errorf("%v (refresh with -update)\n%s", err, diff)
		}
	})
}

func onA(components ...[]byte) func(*Network) {
	return func(n *Network) { n.Exchange([]Link{n.A(alice)}, nil, 0, components...) }
}

func TestRules(t *testing.T) {
	t.Parallel()
	cfu := Sequence(Octet(4, 0x21))
	interrogate, status := Invoke(1, 14, cfu), Result(1, 14, Octet(0x80, 4))
	password := Invoke(1, 17, Octet(4, 0x90))
	raised := map[string]bool{}
	for name, write := range map[string]func(*Network){
		"malformed":              onA(Hex("a1 20 02 01 01 02 01 0e"), status),
		"mistyped-parameter":     onA(Invoke(1, 14, Sequence()), Reject(1, 2)),
		"value-out-of-range":     onA(Invoke(1, 10, Sequence(Octet(4, 0x2a), Octet(0x85, 99))), Error(1, 36)),
		"unknown-invoke-id":      onA(interrogate, Result(2, 14, Octet(0x80, 4))),
		"duplicate-invoke-id":    onA(interrogate, Invoke(2, 18, Octet(0x0a, 0)), Invoke(1, 11, cfu), status),
		"unknown-linked-id":      onA(password, Linked(2, 9, 18, Octet(0x0a, 0)), Reject(2, 5), Error(1, 34)),
		"result-mismatch":        onA(interrogate, Result(1, 59, USSD("x"))),
		"unexpected-error":       onA(interrogate, Error(1, 21)),
		"wrong-direction":        onA(Invoke(1, 61, USSD("x")), Reject(1, 1)),
		"wrong-context":          onA(Invoke(1, 124), Reject(1, 1)),
		"multiple-components":    onA(append(Invoke(2, 14, cfu), interrogate...), status),
		"ss-status-inconsistent": onA(interrogate, Result(1, 14, Octet(0x80, 1))),
		"ussd-padding":           onA(Invoke(1, 59, USSD("*1#")), Result(1, 59, Sequence(Octet(4, 0x0f), TLV(4, Hex("31 d9 8c 56 b3 dd 00"))))),
		"password-sequence":      onA(WithPasswords(password, Result(1, 17, TLV(0x12, []byte("1234"))), "1111", "1234")...),
	} {
		if got := outline(index(t, record(write))); !strings.HasSuffix(got, " !"+name) || strings.Count(got, "!"+name) != strings.Count(got, "!") {
			t.Errorf("want only %s, got %q", name, got)
		}
		raised[name] = true
	}
	eachSample(t, func(t *testing.T, file []byte) {
		for _, tx := range transactions(index(t, file)) {
			for _, f := range tx.Findings {
				raised[f.Rule] = true
			}
		}
	})
	raised["decoder-fault"], raised["no-answer"] = true, true // by TestAPanicCostsOneFrame and TestSilence
	documented, err := os.ReadFile("../docs/rules.md")
	for _, rule := range dissect.Rules() {
		if !raised[rule.Name] || !bytes.Contains(documented, []byte("`"+rule.Name+"`")) {
			t.Errorf("%s has no test or no documentation (%v)", rule.Name, err)
		}
	}
}

// keep rewrites a capture with each packet as many times as count says.
func keep(t *testing.T, file []byte, count func(frame int, p *capfile.Packet) int) []byte {
	var kept bytes.Buffer
	reader, _ := capfile.NewReader(bytes.NewReader(file))
	out, _ := capfile.NewWriter(&kept)
	for frame, p := 1, new(capfile.Packet); reader.Next(p) == nil; frame++ {
		for range count(frame, p) {
			if err := out.Write(p); err != nil {
				t.Fatal(err)
			}
		}
	}
	return kept.Bytes()
}

func TestPartialAndRepeatedTrafficRaisesNothing(t *testing.T) {
	t.Parallel()
	menu := Menu("*150#", "Choose", "1", "Again", "2", "Done")
	change := WithPasswords(Invoke(1, 17, Octet(4, 0x90)), Result(1, 17, TLV(0x12, []byte("1234"))), "1111", "1234", "1234")
	file := record(func(n *Network) {
		n.Exchange([]Link{n.Um(alice), n.Abis(alice), n.A(alice)}, n.MAP(alice, 19), 0, menu...)
		n.Exchange([]Link{n.Um(alice), n.A(alice)}, n.GSUP(alice), 0, change...)
	})
	whole := index(t, file)
	variants := map[string][]byte{
		"twice":    keep(t, file, func(int, *capfile.Packet) int { return 2 }),
		"downlink": keep(t, file, func(_ int, p *capfile.Packet) int { return map[bool]int{true: 1}[p.Data[9] == 17 && p.Data[32] == 0] }),
		"inwards": keep(t, file, func(_ int, p *capfile.Packet) int {
			return map[bool]int{true: 1}[p.Data[9] != 17 && p.Data[15] < p.Data[19]]
		}),
	}
	if got := outline(index(t, variants["twice"])); got != outline(whole) {
		t.Errorf("captured twice: %s\nonce: %s", got, outline(whole))
	}
	for cut := range whole.Summary().Frames {
		variants["from "+strings.Repeat("+", cut)] = keep(t, file, func(frame int, _ *capfile.Packet) int { return min(max(frame-cut, 0), 1) })
		variants["to "+strings.Repeat("+", cut)] = keep(t, file, func(frame int, _ *capfile.Packet) int { return min(max(cut-frame, 0), 1) })
	}
	for name, variant := range variants {
		if got := outline(index(t, variant)); strings.Contains(got, "!") || strings.Contains(got, "unanswered") || strings.Contains(got, "aborted") {
			t.Errorf("%s (%d): %s", strings.TrimRight(name, "+"), strings.Count(name, "+"), got)
		}
	}
}

func flowIDs(capture *dissect.Capture) (ids []string) {
	for _, tx := range transactions(capture) {
		ids = append(ids, tx.Flow)
	}
	return ids
}

func TestTwoPhonesWithTheSameBytesAtOnce(t *testing.T) {
	t.Parallel()
	for context, want := range map[byte][]string{19: {"5", "6", "6", "5"}, 0: {"5", "6", "7", "8"}} {
		capture := index(t, record(func(n *Network) {
			for _, link := range []Link{n.A(alice), n.A(bob)} {
				link.Send(true, register)
			}
			n.MAP(bob, context).Send(true, Begins, Invoke(7, 59, USSD("*100#")))
			n.MAP(alice, context).Send(true, Begins, ask)
		}))
		if got := flowIDs(capture); !cmp.Equal(got, want) {
			t.Errorf("context %d: flows %v, want %v", context, got, want)
		}
	}
}

func TestALoneAnonymousLegJoinsByContent(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) { n.Exchange([]Link{n.A(alice)}, n.MAP(alice, 0), 0, ask, tell) }))
	if got := flowIDs(capture); !cmp.Equal(got, []string{"3", "3"}) {
		t.Errorf("flows %v", got)
	}
}

func TestEndings(t *testing.T) {
	t.Parallel()
	const request = "processUnstructuredSS-Request"
	for want, ending := range map[string]func(*Network, Link){
		"a open " + request + "=unknown":          func(*Network, Link) {},
		"a aborted " + request + "=unanswered":    func(_ *Network, link Link) { link.Close() },
		"a unanswered " + request + "=unanswered": func(_ *Network, link Link) { link.Send(false, SS(false, ReleaseComplete)) },
		"a open " + request + "=unknown; a ok " + request + "=result": func(n *Network, link Link) {
			n.Wait(16 * time.Minute)
			link.Send(false, complete)
		},
	} {
		if got := outline(index(t, record(func(n *Network) {
			link := n.A(alice)
			link.Send(false, Hex("05 21"))
			link.Send(true, register)
			ending(n, link)
		}))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestProbesNeverMix(t *testing.T) {
	t.Parallel()
	one := record(func(n *Network) { n.Exchange([]Link{n.Um(alice)}, nil, 0, ask, tell) })
	var both bytes.Buffer
	reader, _ := capfile.NewReader(bytes.NewReader(one))
	out, _ := capfile.NewWriter(&both)
	for p := new(capfile.Packet); reader.Next(p) == nil; {
		for _, p.Probe = range []string{"north", "south"} {
			if err := out.Write(p); err != nil {
				t.Fatal(err)
			}
			p.Time += int64(time.Hour) // its clock is off
		}
	}
	if got := outline(index(t, both.Bytes())); got != "um"+answered+"; um"+answered {
		t.Error(got)
	}
}
