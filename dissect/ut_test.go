package dissect_test

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/report/subscriber"
	"starhash/internal/service"
	. "starhash/internal/synth"
)

const (
	diversion       = "communication-diversion"
	outgoingBarring = "outgoing-communication-barring"
	waiting         = "communication-waiting"
	deactivated     = "<rule-deactivated/>"
	barringPassword = "7391"
)

var (
	waitingPath    = XCAPPath("+"+alice.MSISDN, waiting)
	forwardingRule = RuleSelector(diversion, "r1")
	forwardingPath = XCAPPath(alice.IMSI, forwardingRule)
	barringPath    = XCAPPath("+"+alice.MSISDN+":"+barringPassword, RuleSelector(outgoingBarring, "r2"))
	toVoicemail    = ForwardTo("sip:+4915557391826@example.net;user=phone")
)

func overUt(write func(u *Ut)) func(*Network) {
	return func(n *Network) { write(n.Ut(8181)) }
}

var deactivation = Rule("r2", deactivated, "<allow>false</allow>")

// putOvertaken writes a PUT whose response comes after the first bytes of its body.
func putOvertaken(u *Ut, status string, bodyFollows bool, headers ...string) {
	request := HTTP("PUT "+barringPath+" HTTP/1.1", deactivation, headers...)
	cut := len(request) - len(deactivation) + len("<cp:")
	u.Stream(u.Route, request[:cut])
	u.Respond(status, "")
	if bodyFollows {
		u.Stream(u.Route, request[cut:])
	}
}

var utCases = map[string]transportCase{
	"Ut, an empty first try and chunks": {overUt(func(u *Ut) {
		u.Authenticated("PUT", forwardingPath, Rule("r1", "<busy/>"+deactivated, toVoicemail), Chunked)
		u.Respond("100 Continue", "")
		u.Respond("200 OK", "")
	}), "ut ok deactivateSS=result"},
	"Ut, a second try on another connection": {func(n *Network) {
		first, second := n.Ut(80), n.Ut(80)
		first.Request("GET", forwardingPath, "")
		first.Respond("401 Unauthorized", "", Challenge)
		first.Close(true, false)
		n.Wait(29 * time.Second)
		second.Request("GET", forwardingPath, "", Credentials)
		second.Respond("200 OK", Rule("r1", "", toVoicemail), Chunked)
	}, "ut ok interrogateSS=result"},
	"Ut, a second try too late, and one without credentials": {overUt(func(u *Ut) {
		u.Request("GET", waitingPath, "")
		u.Respond("401 Unauthorized", "", Challenge)
		u.Wait(31 * time.Second)
		u.Request("GET", waitingPath, "", Credentials)
		u.Respond("401 Unauthorized", "", Challenge)
		u.Request("GET", waitingPath, "")
		u.Respond("304 Not Modified", "")
	}), "ut error interrogateSS=error; ut error interrogateSS=error; ut ok interrogateSS=result"},
	"Ut, pipelined among other HTTP": {overUt(func(u *Ut) {
		u.Request("GET", "/index.html", "")
		u.Request("DELETE", forwardingPath, "")
		u.Request("PUT", barringPath, Rule("r2", "", "<allow>false</allow>"))
		u.Stream(u.Route.Reverse(), []byte("HTTP/1.1 200 OK\r\nContent-Type: image/png\r\nContent-Length: 2100\r\n\r\n"+strings.Repeat("x", 2100)))
		u.Respond("404 Not Found", "")
		u.Respond("201 Created", "")
	}), "ut error eraseSS=error; ut ok activateSS=result"},
	"Ut, a challenge before the body": {overUt(func(u *Ut) {
		putOvertaken(u, "401 Unauthorized", true)
		u.Request("PUT", barringPath, deactivation, Credentials)
		u.Respond("200 OK", "")
	}), "ut ok deactivateSS=result"},
	"Ut, refusals before the body": {overUt(func(u *Ut) {
		putOvertaken(u, "403 Forbidden", true)
		u.Request("PUT", barringPath, deactivation)
		u.Respond("401 Unauthorized", "", Challenge)
		putOvertaken(u, "409 Conflict", true, Credentials)
		putOvertaken(u, "100 Continue", true)
		u.Respond("200 OK", "")
		u.Close(true, false)
	}), "ut error =error; ut error deactivateSS=error; ut ok deactivateSS=result"},
	"Ut, connections that end": {func(n *Network) {
		for _, end := range []struct{ byServer, reset bool }{{true, false}, {false, true}, {false, false}} {
			u := n.Ut(80)
			u.Request("GET", waitingPath, "")
			u.Close(end.byServer, end.reset)
		}
	}, "ut aborted interrogateSS=unanswered; ut aborted interrogateSS=unanswered; ut open interrogateSS=unknown"},
}

func init() { maps.Copy(transportCases, utCases) }

func TestUtReadsInTheWordsOfGSM(t *testing.T) {
	t.Parallel()
	const restriction, number = "originating-identity-presentation-restriction", "+4915557391826"
	timer := "<NoReplyTimer>20</NoReplyTimer>"
	for _, c := range []struct{ method, selector, body, response, want string }{
		{"GET", forwardingRule, "", Rule("r1", "", toVoicemail), "*#21#|Ask about call forwarding unconditional|Active, to " + number},
		{"GET", forwardingRule, "", Rule("r1", "<busy/>"+deactivated, toVoicemail), "*#67#|Ask about forwarding on busy|Registered but not active, to " + number},
		{"GET", diversion, "", Service(diversion, Ruleset(Rule("a", deactivated, toVoicemail), Rule("b", "<busy/>", toVoicemail))),
			"|Ask about all call forwarding|Only forwarding on busy to " + number + " is active"},
		{"GET", waiting + "/@active", "", "false", "*#43#|Ask about call waiting|Provisioned but not active"},
		{"GET", restriction, "", Service(restriction, "<default-behaviour>presentation-restricted</default-behaviour>"),
			"*#31#|Ask about calling line identification restriction|Active; the number is hidden by default"},
		{"PUT", diversion, Service(diversion, timer, Ruleset(Rule("r1", "<no-answer/>", toVoicemail))), "",
			"**61*" + number + "**20#|Register forwarding on no reply to " + number + " after 20 s|Registered"},
		{"PUT", forwardingRule, Rule("r1", "<media>audio</media>", ForwardTo("tel:+49-30-123")), "",
			"**21*+4930123*11#|Register call forwarding unconditional to +4930123, for speech|Registered"},
		{"PUT", forwardingRule, Rule("r1", "<not-registered/>", ForwardTo("sip:mail:secret@example.net")), "",
			"|Register forwarding when not registered to mail@example.net|Registered"},
		{"PUT", forwardingRule, Rule("r1", "<busy/>"+deactivated, ForwardTo("")), "", "##67#|Erase forwarding on busy|Erased"},
		{"PUT", forwardingRule + "/cp:conditions", "<cp:conditions><not-reachable/></cp:conditions>", "", "*62#|Activate forwarding when not reachable|Activated"},
		{"PUT", diversion + "/NoReplyTimer", timer, "", "|Register a time of 20 s for forwarding on no reply|Registered"},
		{"PUT", waiting + "/@active", "false", "", "#43#|Deactivate call waiting|Deactivated"},
		{"DELETE", forwardingRule, "", "", "|Erase a rule of call forwarding|Erased"},
	} {
		tx := index(t, record(overUt(func(u *Ut) {
			u.Authenticated(c.method, XCAPPath("+"+alice.MSISDN, c.selector), c.body)
			u.Respond("200 OK", c.response)
		}))).TransactionAt(0)
		if got := tx.MMI + "|" + tx.Request + "|" + tx.Answer; got != c.want {
			t.Errorf("%s %s:\n got %s\nwant %s", c.method, c.selector, got, c.want)
		}
	}
}

func TestAnyPartOfAPathMayBePercentEncoded(t *testing.T) {
	t.Parallel()
	path := ""
	for _, character := range []byte(XCAPPath("+"+alice.MSISDN+":"+barringPassword, waiting))[1:] {
		path += fmt.Sprintf("%%%02X", character)
	}
	file := record(overUt(func(u *Ut) {
		u.Authenticated("GET", "/"+path, "")
		u.Respond("200 OK", Service(waiting))
	}))
	masked := maskAll(t, file, dissect.MaskOptions{})
	before, after := index(t, file).TransactionAt(0), index(t, masked).TransactionAt(0)
	if before.MSISDN != alice.MSISDN || before.MMI != "*#43#" || after.MMI != before.MMI || after.Outcome != "ok" || bytes.Contains(masked, []byte("%37%33%39%31")) {
		t.Errorf("%+v\nmasked: %+v", before, after)
	}
}

func TestUtFeedsTheServiceStates(t *testing.T) {
	t.Parallel()
	capture := index(t, sample(t, "ut.pcapng"))
	profile, err := subscriber.Describe(capture, []int{0, 1, 3, 4})
	if err != nil {
		t.Fatal(err)
	}
	for code, want := range map[service.Code]string{
		0x21: "yes operative +4915550100777", 0x29: "yes operative +4915550100999", 0x2a: "yes no +4915550100999",
		0x41: "not applicable operative ", 0x93: "  ", // barring was refused
	} {
		v := profile.State[code][subscriber.AnyGroup]
		if got := v.Registered.Value + " " + v.Active.Value + " " + v.Number.Value; got != want {
			t.Errorf("%s is %q, want %q", code.Service().Name, got, want)
		}
	}
	if found := matchingFrames(t, capture, `tx.mmi == "*#21#"`); !slices.Equal(found, []int{9, 10, 11, 12}) {
		t.Errorf("*#21# finds the frames %v", found)
	}
}

func TestARefusalIsPairedWithARequestWhoseBodyNeverComes(t *testing.T) {
	t.Parallel()
	file := record(overUt(func(u *Ut) {
		putOvertaken(u, "403 Forbidden", false, "Expect: 100-continue")
		u.Close(true, false)
	}))
	masked := maskAll(t, file, dissect.MaskOptions{})
	for _, each := range [][]byte{file, masked} {
		tx := index(t, each).TransactionAt(0)
		if tx.Request != "Change a rule of outgoing call barring" || tx.Operations[0].Error != "http-403" || tx.MSISDN == "" {
			t.Errorf("%+v", tx)
		}
	}
	if bytes.Contains(masked, []byte(barringPassword)) || bytes.Contains(masked, []byte(alice.MSISDN)) {
		t.Errorf("the mask leaves %q", masked)
	}
}

func TestAnEarlyResponseIsPairedAcrossRotations(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"Ut, a challenge before the body", "Ut, refusals before the body"} {
		packets := fromProbe("north", packetsOf(t, record(utCases[name].write)))
		for seed := range uint64(10) {
			checkCuts(t, packets, 3, rand.New(rand.NewPCG(seed, 1)))
		}
	}
}

func TestADeletedRuleLeavesNoStateThatMayBeStale(t *testing.T) {
	t.Parallel()
	for status, want := range map[string]string{"200 OK": "", "404 Not Found": "operative"} {
		capture := index(t, record(overUt(func(u *Ut) {
			u.Request("PUT", forwardingPath, Rule("r1", "", toVoicemail))
			u.Respond("200 OK", "")
			u.Request("PUT", XCAPPath(alice.IMSI, waiting+"/@active"), "true")
			u.Respond("200 OK", "")
			u.Request("DELETE", forwardingPath, "")
			u.Respond(status, "")
		})))
		profile, err := subscriber.Describe(capture, []int{0, 1, 2})
		if err != nil {
			t.Fatal(err)
		}
		active := func(code service.Code) string { return profile.State[code][subscriber.AnyGroup].Active.Value }
		if active(0x21) != want || active(0x41) != "operative" {
			t.Errorf("after %s, forwarding is %q and call waiting %q", status, active(0x21), active(0x41))
		}
	}
}

func TestNothingRepeatsTheBarringPassword(t *testing.T) {
	t.Parallel()
	for _, path := range []string{
		barringPath, strings.ReplaceAll(barringPath, ":7", "%3A7"), "/other/users/sip:+49:" + barringPassword + "@example.net/index",
		"/simservs.ngn.etsi.org/users/tel:+49155:" + barringPassword + "/simservs.xml",
	} {
		file := record(overUt(func(u *Ut) {
			u.Authenticated("PUT", path, "<cp:rule><"+barringPassword)
			u.Respond("409 "+barringPassword, `<xcap-error><constraint-failure phrase="Not `+barringPassword+`"/></xcap-error>`, "X-Echo: "+path)
		}))
		capture, said := index(t, file), ""
		for position, tx := range transactions(capture) {
			said += fmt.Sprint(tx.Request, tx.Answer, tx.MMI, tx.MSISDN, tx.Findings, storyOf(t, capture, position))
		}
		for number := range capture.Summary().Frames {
			frame, err := capture.Frame(number+1, false)
			if err != nil {
				t.Fatal(err)
			}
			said += frame.Summary
		}
		if masked := maskAll(t, file, dissect.MaskOptions{}); strings.Contains(said+string(masked), barringPassword) {
			t.Errorf("with %s, it is in %s or in %q", path, said, masked)
		}
	}
}
