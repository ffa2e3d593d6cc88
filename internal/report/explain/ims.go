package explain

import (
	"strings"

	"starhash/dissect"
)

// isResponse tells a response of SIP, whose name begins with its status.
func isResponse(m *dissect.Message) bool { return strings.IndexAny(m.Name, "123456") == 0 }

// authorInIMS gives the node that a message stems from. A proxy makes responses of its own, but no requests.
func authorInIMS(leg *Leg, m *dissect.Message) dissect.Endpoint {
	switch {
	case m.From.Role != "CSCF" || isResponse(m):
		return m.From
	case m.To == leg.From:
		return leg.To
	case m.To == leg.To:
		return leg.From
	}
	return m.From
}

// timedOutInIMS tells that a dialog's INVITE had no response at all before its sender gave up.
func (leg *Leg) timedOutInIMS() bool {
	return leg.Interface == "ims" && leg.waits() && leg.Outcome == "unanswered"
}

const timedOutReason = "Not even a provisional response came, and after 32 s the sender gives up (RFC 3261 17.1.1.2). " +
	"The request or its responses are lost on the way, as large INVITEs are where IP fragments are dropped, or the node is down."

// ending gives the message that ended a leg. In SIP, responses and acknowledgements follow it.
func (leg *Leg) ending() *dissect.Message {
	for i := range leg.Messages {
		if m := &leg.Messages[i]; leg.Interface == "ims" && (m.Name == "BYE" || m.Name == "CANCEL") {
			return m
		}
	}
	return &leg.Messages[len(leg.Messages)-1]
}
