package dissect_test

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
	. "starhash/internal/synth"
	"starhash/web"
)

// rowAndStory gives the first flow of a capture as "keys | request | answer | outcome culprit", and its sentence.
func rowAndStory(t *testing.T, write func(*Network)) (row, story string) {
	t.Helper()
	capture := index(t, record(write))
	flow, leg, err := explain.Load(capture, capture.TransactionAt(0))
	if err != nil {
		t.Fatal(err)
	}
	var legs []*dissect.Transaction
	for _, leg := range flow {
		legs = append(legs, leg.Transaction)
	}
	line := web.LineOf(legs...)
	return strings.TrimSpace(strings.Join([]string{line.Keys, line.Request, line.Answer, line.Outcome + " " + line.Culprit}, " | ")), explain.Tell(flow, leg).Sentence
}

func TestRowsSayWhatWasAskedAndAnswered(t *testing.T) {
	t.Parallel()
	code := func(ss byte, more ...[]byte) []byte { return Sequence(Octet(4, ss), slices.Concat(more...)) }
	forwarded := func(basic byte) []byte {
		return Sequence(Octet(0x83, basic), Octet(0x84, 7), TLV(0x85, Number("4930123")), Octet(0x87, 20))
	}
	for want, components := range map[string][][]byte{
		"*#61# | Ask about forwarding on no reply | Active for speech and fax, to +4930123 after 20 s; provisioned but not active for asynchronous data | ok": {
			Invoke(1, 14, code(0x2a)), Result(1, 14, TLV(0xa3, forwarded(0x10), Sequence(Octet(0x82, 0x50), Octet(0x84, 4)), forwarded(0x60))),
		},
		"**61*+4930123*11*20# | Register forwarding on no reply to +4930123 after 20 s, for speech | Registered | ok": {
			Invoke(1, 10, code(0x2a, Octet(0x83, 0x10), TLV(0x84, Number("4930123")), Octet(0x85, 20))), Result(1, 10),
		},
		"*#21# | Ask about call forwarding unconditional | Registered, to +4930123 | ok": {Invoke(1, 14, code(0x21)), Result(1, 14, TLV(0x81, Number("4930123")))},
		"*#33# | Ask about barring of all outgoing calls | Active for speech and short messages | ok": {
			Invoke(1, 14, code(0x92)), Result(1, 14, TLV(0xa2, Octet(0x83, 0x10), Octet(0x83, 0x20))),
		},
		"*#31# | Ask about calling line identification restriction | Active; the number is shown by default | ok": {
			Invoke(1, 14, code(0x12)), Result(1, 14, TLV(0xa4, Octet(4, 5), Octet(0x0a, 2))),
		},
		"**752# | Register precedence and pre-emption with default priority 2 | Registered; default priority 2 | ok": {
			Invoke(1, 10, code(0xa1, Octet(0x87, 2))), Result(1, 10, TLV(0xa3, Octet(4, 0xa1), Octet(2, 2))),
		},
		"| Register precedence and pre-emption with default priority A | Registered | ok": {Invoke(1, 10, code(0xa1, Octet(0x87, 6))), Result(1, 10)},
		"**88*3# | Register multicall with up to 3 bearers | Registered | ok":             {Invoke(1, 10, code(0x45, Octet(0x88, 3))), Result(1, 10)},
		"*#37# | Ask about completion of calls to a busy subscriber | Active; 1 call-back booked, to +4930123 | ok": {
			Invoke(1, 14, code(0x43)), Result(1, 14, TLV(0xa4, Octet(4, 5), TLV(0xa2, Sequence(Octet(0x80, 1), TLV(0x81, Number("4930123")))))),
		},
		"#37*2# | Cancel call-back 2 | Cancelled | ok":  {Invoke(1, 77, Sequence(Octet(0x80, 0x43), Octet(0x81, 2))), Result(1, 77)},
		"#37# | Cancel all call-backs | Cancelled | ok": {Invoke(1, 77, Sequence(Octet(0x80, 0x43))), Result(1, 77)},
		"**03*330# | Change the password for all call barring | Password changed | ok": WithPasswords(
			Invoke(1, 17, Octet(4, 0x90)), Result(1, 17, TLV(0x12, []byte("1234"))), "1111", "1234", "1234"),
		"**33# | Register barring of all outgoing calls | The operation is not allowed here | error network": {
			Invoke(1, 10, code(0x92, TLV(0x84, Number("1234")))), Error(1, 16),
		},
		"*21# | Activate call forwarding unconditional | Another service conflicts with it: barring of all incoming calls is active | error network": {
			Invoke(1, 12, code(0x21)), Error(1, 20, Sequence(Octet(0x81, 0x9a), Octet(0x84, 5))),
		},
		"| Ask about a service | Rejected: the parameter has the wrong type | rejected network": {Invoke(1, 14, Sequence()), Reject(1, 2)},
		"| *100# | Bye | ok": Menu("*100#", "Choose", "1", "Bye"),
	} {
		if got, _ := rowAndStory(t, onA(components...)); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

// outgoingCall is one to +4930123 that the network clears with the elements.
func outgoingCall(clearing ...[]byte) func(*Network) {
	return func(n *Network) {
		link := n.A(alice)
		link.Send(true, CC(0, true, 0x05, Hex("04 01 a0"), TLV(0x5e, Number("4930123"))))
		link.Send(false, CC(0, false, 0x25, clearing...))
		link.Send(true, CC(0, true, 0x2d))
		link.Send(false, CC(0, false, ReleaseComplete))
	}
}

// incomingCall is one whose SETUP has the elements, and also names the subscriber's own number.
func incomingCall(elements ...[]byte) func(*Network) {
	return func(n *Network) {
		link := n.A(alice)
		link.Send(false, CC(0, true, 0x05, slices.Concat(elements...), TLV(0x5e, Number(alice.MSISDN))))
		link.Send(true, CC(0, false, ReleaseComplete))
	}
}

func notification(parts ...[]byte) []byte { return Facility(Invoke(1, 16, Sequence(parts...))) }

// returnedAnswer is a dialogue whose last message comes back to the HLR.
func returnedAnswer(n *Network) {
	dialogue := n.MAP(alice, 19)
	dialogue.Send(true, Begins, Invoke(1, 59, USSD("*100#")))
	end := dialogue.TCAP(false, Ends, Result(1, 59, USSD("3.10 EUR")))
	msc, hlr := Parties(false)
	n.SCCP(3, 5, false, UDT(msc, hlr, end))
	returned := UDT(hlr, msc, end)
	returned[0], returned[1] = 0x0a, 1
	n.SCCP(3, 5, true, returned)
}

// silence is a request that gets no answer while another dialogue, so much later, does.
func silence(later time.Duration) func(*Network) {
	return func(n *Network) {
		request := Invoke(1, 14, Sequence(Octet(4, 0x21)))
		n.A(alice).Send(true, SS(true, Register, Facility(request), Hex("7f 01 00")))
		n.MAP(alice, 18).Send(true, Begins, request)
		n.Wait(later)
		n.Exchange([]Link{n.A(Subscriber(5))}, n.MAP(Subscriber(5), 19), 0, Menu("*100#", "Bye")...)
	}
}

func TestStoriesAreTrue(t *testing.T) {
	t.Parallel()
	name := func(alternative []byte) []byte {
		return notification(Octet(0x81, 0x19), TLV(0xb4, TLV(0xa0, alternative)))
	}
	compressed := Sequence(Octet(4, 0x60), TLV(4, Hex("01 02")))
	for _, c := range []struct {
		write      func(*Network)
		row, story string
	}{
		{
			outgoingCall(Cause(17, 0x87)), "| Call to +4930123 | User busy (CCBS possible) | ok",
			"An outgoing call to +4930123. The called party was busy, and a call-back could be booked.",
		},
		{
			outgoingCall(Cause(8)), "| Call to +4930123 | Refused: operator determined barring | refused network",
			"An outgoing call to +4930123. The network refused the call: operator determined barring.",
		},
		{
			outgoingCall(Cause(31), notification(Octet(0x81, 0x91), Octet(0x84, 5))), "| Call to +4930123 | Refused by barring of outgoing calls | refused network",
			"An outgoing call to +4930123. The network refused the call: barring of outgoing calls applies.",
		},
		{
			incomingCall(name(TLV(0x81)), TLV(0x5c, Number("4930123"))), "| Call from +4930123 | The caller's name is withheld | ok",
			"An incoming call from +4930123: the caller's name is withheld.",
		},
		{
			incomingCall(name(TLV(0xa3, Octet(0x80, 0x0f), Octet(0x81, 1), Octet(0x82, 'A')))), "| Incoming call | The caller's name is withheld | ok",
			"An incoming call: the caller's name is withheld.",
		},
		{
			incomingCall(notification(Octet(0x81, 0x29), Octet(0x85, 1))), "| Incoming call | Forwarded here from another number (forwarding on busy) | ok",
			"An incoming call: forwarded here from another number (forwarding on busy).",
		},
		{
			onA(Invoke(1, 59, compressed), Result(1, 59, compressed)), "| Dial a USSD code | Ended without a text | ok",
			"Dialled a code that cannot be read; the answer had no text to show.",
		},
		{
			func(n *Network) {
				link, dialogue, request := n.A(alice), n.MAP(alice, 19), Invoke(1, 59, USSD("*100#"))
				link.Send(true, SS(true, Register, Facility(request), Hex("7f 01 00")))
				dialogue.Send(true, Begins, request)
				prompt := Invoke(2, 60, USSD("Choose"))
				dialogue.Send(false, Continues, prompt)
				link.Send(false, SS(false, FacilityMessage, Facility(prompt)))
				link.Send(true, SS(true, ReleaseComplete))
				dialogue.Send(true, Aborts, nil)
			},
			"| *100# | Ended without an answer | aborted phone", "Dialled *100# and was sent 1 prompt. The phone ended it with an operation unanswered.",
		},
		{
			func(n *Network) {
				n.Exchange([]Link{n.A(alice)}, n.MAP(alice, 19), 0, Invoke(1, 59, USSD("*100#")), Error(1, 34))
			},
			"| *100# | System failure | error HLR", "Dialled *100#. The HLR refused: system failure (systemFailure).",
		},
		{
			onA(Invoke(1, 59, USSD("*100#")), Result(2, 59, USSD("Hello"))),
			"| *100# | Ended without an answer | unanswered network", "Dialled *100#. The network ended it with an operation unanswered.",
		},
		{
			returnedAnswer, "| *100# | Undelivered: no translation for this address | aborted",
			"Dialled *100#. The answer came back undelivered: no translation for this address.",
		},
		{
			silence(40 * time.Second), "*#21# | Ask about call forwarding unconditional | No answer after 40 s | unanswered HLR",
			"Asked about call forwarding unconditional. No answer came in 40 s; the last node seen to get the request was the HLR (" + HLRTitle + ").",
		},
		{
			silence(4 * time.Second), "*#21# | Ask about call forwarding unconditional | No answer yet after 4 s | open",
			"Asked about call forwarding unconditional. At the latest frame it had waited 4 s for an answer from the HLR (" + HLRTitle + ").",
		},
	} {
		row, story := rowAndStory(t, c.write)
		fraction := regexp.MustCompile(`\.\d+ s`)
		if row, story = fraction.ReplaceAllString(row, " s"), fraction.ReplaceAllString(story, " s"); row != c.row || story != c.story {
			t.Errorf("got  %s\n     %s\nwant %s\n     %s", row, story, c.row, c.story)
		}
	}
}

// Every operation is tried without its parameter and with an empty one, answered in each way.
func TestNoSentenceHasAHole(t *testing.T) {
	t.Parallel()
	hole := regexp.MustCompile(`^$|^[ ,.:]|  | [,.:;]|[ ,:;]$|\(\)|“”|:\.| (to|for|about|of|from)\.?$`)
	for code := range byte(128) {
		for _, parameter := range [][]byte{nil, Sequence()} {
			for _, answer := range [][]byte{TLV(0xa2, Octet(2, 1), Sequence(Octet(2, code), parameter)), Error(1, code, parameter), Reject(1, code)} {
				capture := index(t, record(onA(Invoke(1, code, parameter), answer)))
				flow, leg, err := explain.Load(capture, capture.TransactionAt(0))
				if err != nil {
					t.Fatal(err)
				}
				for _, words := range []string{leg.Request, leg.Answer, explain.Tell(flow, leg).Sentence} {
					if hole.MatchString(words) {
						t.Errorf("code %d, answer %x: %q", code, answer, words)
					}
				}
			}
		}
	}
}

func TestAScanGivesTheWordsOfTheIndex(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, file []byte) {
		capture := index(t, file)
		_, err := dissect.ScanTransactions(t.Context(), bytes.NewReader(file), dissect.Query{Reuse: true}, func(got *dissect.Transaction) error {
			if want := capture.TransactionAt(got.Position); got.Request != want.Request || got.Answer != want.Answer || got.FailedAt != want.FailedAt {
				t.Errorf("%s: %q, %q at %v; indexed: %q, %q at %v", got.ID, got.Request, got.Answer, got.FailedAt, want.Request, want.Answer, want.FailedAt)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	})
}

func TestAFindingCitesWhatDefinesItsType(t *testing.T) {
	t.Parallel()
	for want, write := range map[string]func(*Network){
		"TS 29.002 17.7":    func(n *Network) { n.MAP(alice, 1).Send(true, Begins, Invoke(1, 2, Sequence())) },
		"GSM 04.80 annex A": incomingCall(Facility(Invoke(1, 125, Sequence(Octet(0x80, 0x71), TLV(0xa1, Octet(0x81, 0xff)))))),
		"TS 29.002 17.6": func(n *Network) {
			dialogue := n.MAP(alice, 18)
			dialogue.Send(true, Begins, Invoke(1, 14, Sequence(Octet(4, 0x21))))
			dialogue.Send(false, Ends, Error(1, 21))
		},
	} {
		if findings := index(t, record(write)).TransactionAt(0).Findings; len(findings) == 0 || findings[0].Spec != want {
			t.Errorf("want a finding that cites %s, got %+v", want, findings)
		}
	}
}
