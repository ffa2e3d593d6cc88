package dissect_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
)

// overSIP writes a dialogue with one prompt, leaving to carry how each message travels.
func overSIP(carry func(n *Network, route packet.Route, message []byte)) func(*Network) {
	return func(n *Network) {
		s := n.IMS(alice)
		s.Carry = func(route packet.Route, message []byte) { carry(n, route, message) }
		s.Converse(nil, "*100#", "Which?", "1", "Done")
	}
}

const conversed = "ims ok" + dialled + "result" + prompted + "result"

var imsCases = map[string]transportCase{
	"SIP on TCP":  {overSIP((*Network).Stream), conversed},
	"SIP on SCTP": {overSIP(func(n *Network, route packet.Route, message []byte) { n.Chunk(route, 0, message) }), conversed},
	"SIP on UDP, after a keep-alive": {overSIP(func(n *Network, route packet.Route, message []byte) {
		n.Packet(route.AppendUDP(nil, append([]byte("\r\n"), message...)))
	}), conversed},
	"SIP on TCP, the first segment overtaken": {func(n *Network) {
		s := n.IMS(alice)
		s.Carry = func(route packet.Route, message []byte) {
			n.StreamSwapped(route, message[:300], message[300:])
			s.Carry = n.Stream
		}
		s.Converse(nil, "*100#", "Which?", "1", "Done")
	}, conversed},
}

func init() { maps.Copy(transportCases, imsCases) }

func TestAFlowRunsFromThePhoneToTheApplication(t *testing.T) {
	t.Parallel()
	capture := index(t, record(func(n *Network) {
		phone, application := n.IMS(alice), n.SMPP(2775)
		phone.Dial("*100#")
		phone.Accept(true)
		core := application.Dial(alice, "*100#", 0)
		n.Wait(7 * time.Second)
		application.Send(alice, PSSRResponse, "Your balance is 12.50 EUR.")
		core.Send(false, Ends, tell)
		phone.Tell(false, "BYE", USSDBody("Your balance is 12.50 EUR."))
	}))
	if got, want := outline(capture), "ims"+answered+"; map"+answered+"; smpp"+answered; got != want {
		t.Fatalf("got %q, want %q", got, want)
	}
	legs, story := capture.TransactionAt(0).Legs, storyOf(t, capture, 0).Sentence
	if !slices.Equal(legs, []int{0, 1, 2}) || !strings.Contains(story, "The application took 7.0") {
		t.Errorf("the legs are %v, and the story is %q", legs, story)
	}
}

func TestSIPSurvivesAnyTwoSegmentsSwapped(t *testing.T) {
	t.Parallel()
	// A segment that begins with a line end may as well be a keep-alive, and is read as one.
	for at := 1; at < 800; at++ {
		capture := index(t, record(overSIP(func(n *Network, route packet.Route, message []byte) {
			if at >= len(message)-len("SIP/2.0 ") || message[at] == '\r' || message[at] == '\n' {
				n.Stream(route, message)
			} else {
				n.StreamSwapped(route, message[:at], message[at:])
			}
		})))
		if got := outline(capture); got != conversed {
			t.Fatalf("swapped at %d: got %q", at, got)
		}
	}
}
