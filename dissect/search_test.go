package dissect_test

import (
	"math"
	"strings"
	"testing"

	"starhash/captures"
	. "starhash/internal/synth"
)

func TestASearchFindsWhatItMeans(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		onA(Menu("*100#", "Payment failed")...)(n)
		onA(Invoke(1, 59, USSD("*33*1234#")), Error(1, 18))(n)
		onA(Invoke(1, 14, Sequence(Octet(4, 0x2a))), Result(1, 14, Octet(0x80, 4)))(n)
		dialogue := n.MAP(Subscriber(5), 18)
		dialogue.Send(true, Begins, Invoke(1, 12, Sequence(Octet(4, 0x21))))
		dialogue.Send(false, Ends, Error(1, 17))
		outgoingCall(Cause(31), notification(Octet(0x81, 0x91), Octet(0x84, 5)))(n)
		outgoingCall(Cause(17, 0x87))(n)
		onA(Menu("*101#", "Book a call 1 day ahead")...)(n)
	}))
	names := []string{"payment", "keys", "cfnry", "cfu", "barred", "busy", "book"}
	for typed, want := range map[string]string{
		"ussd": "payment keys book", "USSD": "payment keys book", "Call  Forwarding": "cfnry cfu", "call-forwarding": "cfnry cfu",
		"barring": "keys barred", "failed": "payment keys cfu barred", "failures": "keys cfu barred", "HLR": "cfu", "calls": "barred busy",
		"cfnry": "cfnry", "forwarding on no reply": "cfnry", "failed ussd": "keys", "failed at the HLR": "cfu", "failed on MAP": "cfu",
		"forwarding or barring": "keys cfnry cfu barred", "calls not failed": "busy", "ussd *100#": "payment", "ussd payment": "payment",
		"forwarding " + Subscriber(5).IMSI: "cfu", "user busy": "busy", "not active": "cfnry", "a call 1 day": "book",
		`"ussd"`: "", `"failed"`: "payment", "error": "keys cfu", "map": "cfu", "activateSS": "cfu", "gsup": "",
	} {
		positions, err := capture.MatchTransactions(t.Context(), mustParse(t, typed), 0, math.MaxInt)
		var found []string
		for _, position := range positions {
			found = append(found, names[position])
		}
		if got := strings.Join(found, " "); got != want || err != nil {
			t.Errorf("%s finds %q (%v), want %q", typed, got, err, want)
		}
	}
}

func TestASearchFindsAGeneration(t *testing.T) {
	t.Parallel()
	for _, sample := range captures.Samples() {
		wanted := map[string]map[string]int{
			"3g.pcapng": {"2g": 0, "3G": 6, "fallback": 3, "failed on 3G": 1}, "volte.pcapng": {"VoLTE": 6, "3g": 0}, "passwords.pcapng": {"2g": 10},
		}[sample.File]
		for typed, want := range wanted {
			file, _ := sample.Data()
			if found, err := index(t, file).MatchTransactions(t.Context(), mustParse(t, typed), 0, math.MaxInt); len(found) != want || err != nil {
				t.Errorf("%s finds %d in %s (%v), want %d", typed, len(found), sample.File, err, want)
			}
		}
	}
}

func TestASearchSaysHowItWasRead(t *testing.T) {
	t.Parallel()
	for typed, want := range map[string][2]string{
		"failed ussd": {"failed or refused, and USSD", "Try fewer words"},
		"fowarding":   {"a text, a request, an answer or a name with “fowarding”", "Did you mean “forwarding”?"},
		"+49 30 123":  {"a subscriber, other party, forwarding target or node whose number contains 4930123", "Try a shorter part"},
	} {
		if reading, advice := mustParse(t, typed).Search(); !strings.HasPrefix(reading, want[0]) || !strings.HasPrefix(advice, want[1]) {
			t.Errorf("%s: %q, %q", typed, reading, advice)
		}
	}
	if reading, advice := mustParse(t, "tcap").Search(); reading+advice != "" {
		t.Errorf("a filter is taken for a search: %q, %q", reading, advice)
	}
}
