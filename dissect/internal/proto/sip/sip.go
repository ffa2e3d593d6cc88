// Package sip decodes SIP (RFC 3261), and follows the dialogs that carry USSD
// (TS 24.390). All other SIP is shown as frames, and keeps no state, except
// that a registration ties a subscriber's numbers to the IMSI.
package sip

import (
	"math"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
)

var (
	layer          = field.Protocol("sip", "SIP")
	continuation   = field.Bytes("sip.continuation", "Continuation", field.HiddenText).Headline(field.RankAdaptation).Described(describeContinuation)
	resentField    = field.Uint("sip.resend", "Sent again", field.NoValue).Named(field.YesNo)
	originalField  = field.Uint("sip.resend-original", "First sent in frame", field.NoValue)
	messageResent  = decode.NewDecision("the SIP message was sent before on this hop")
	messageRelayed = decode.NewDecision("the SIP message was seen on another hop")
	messageMeaning = decode.NewDecision("the SIP message belongs to a USSD dialog")
)

func describeContinuation(item *field.Item) string {
	if lineEnds(item.Raw) == len(item.Raw) {
		return "[keep-alive]"
	}
	return "[no start of a message]"
}

// transport is how a message came.
type transport uint8

const (
	datagram transport = iota
	stream
	// pasted text has often had its line ends changed, so its Content-Length is not relied on.
	pasted
)

// Decoder holds the dialogs and registrations of a first pass.
type Decoder struct {
	dialogs container.Table[dialogKey, *dialog]
	ended   container.DelayQueue[*dialog]
	// imsis holds the IMSI that each number was last registered with.
	imsis container.Table[model.Digits, model.DirectoryEntry]
	// message and delivered are reused for each message.
	message   message
	delivered model.Message
}

// Register adds SIP over UDP, TCP and SCTP, and as pasted text.
func Register(r *decode.Registry) {
	d := new(Decoder)
	d.imsis.Limit, d.imsis.Life = model.DirectorySize, math.MaxInt64
	r.Remember(func() []memory.Topic {
		return []memory.Topic{memory.Of("sip registration", &d.imsis, decode.CodeDirectoryEntry)}
	})
	over := func(t transport) func(*decode.Context, []byte) {
		return func(cx *decode.Context, b []byte) { d.decode(cx, b, t) }
	}
	r.Add(decode.Protocol{
		Name: "sip", Over: decode.OverUDP, Ports: model.IMS.UDPPorts, Recognize: beginsMessage, Decode: over(datagram),
		Dissectors: []string{"sip", "sip.udp", "sip.tcp"}, Detect: decode.CertainIf(beginsMessage),
	})
	r.Add(decode.Protocol{
		Name: "sip", Label: "SIP", Over: decode.OverTCP, Ports: model.IMS.TCPPorts, Recognize: beginsMessage, Framer: framer{}, Decode: over(stream),
	})
	// SCTP keeps messages apart, as UDP does (RFC 4168 5.1).
	r.Add(decode.Protocol{Name: "sip", Over: decode.OverSCTP, Ports: model.IMS.UDPPorts, Recognize: beginsMessage, Decode: over(datagram)})
	r.Add(decode.Protocol{Name: "sip", PasteOrder: 5, Resembles: beginsMessage, Decode: over(pasted)})
}

func (d *Decoder) decode(cx *decode.Context, b []byte, over transport) {
	cx.BeginPDU(b)
	cx.Layer(layer, b)
	cx.Add(field.Printable, b)
	if cx.Tracking() {
		cx.Traffic(path(cx, &cx.From, &cx.To))
	}
	// Some phones put a keep-alive in front of a message.
	if rest := b[lineEnds(b):]; beginsMessage(rest) {
		b = rest
	} else {
		if cx.AddAny(continuation, b); over == pasted {
			cx.Malformed("RFC 3261 7", b, "Expected a request line or a status line.")
		}
		return
	}
	m, out := &d.message, &d.delivered
	m.read(b, over)
	*out = model.Message{Components: out.Components[:0]}
	var seen sighting
	if cx.Tracking() {
		d.learnRegistration(cx, m)
		seen = d.follow(cx, m, over, out)
	}
	if cx.On() {
		m.showHead(cx)
	}
	for _, fault := range m.faults {
		cx.Malformed(fault.spec, fault.at, "%s", fault.text)
	}
	meant := unpackMeaning(cx.Decide(messageMeaning, seen.meaning.pack()))
	if over == pasted {
		meant = m.likelyMeaning()
	}
	parameter := 0
	if cx.On() {
		parameter = m.showBody(cx, meant)
	}
	if !meant.inDialog {
		return
	}
	original := cx.DecideFrame(messageResent, seen.original)
	if out.Resent = original != 0; out.Resent {
		cx.MarkRepeat(b)
		cx.Number(resentField, b[:0], 1)
		cx.Number(originalField, b[:0], int64(original))
	} else if over != pasted {
		cx.Number(resentField, b[:0], 0)
	}
	out.Relayed = cx.Relayed(messageRelayed, b, seen.relayed) || out.Resent
	m.describe(cx, meant, seen.key, parameter, out)
	if cx.Deliver(out); seen.ends {
		cx.Release(out.Conn, false)
	}
}
