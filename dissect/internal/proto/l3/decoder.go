// Package l3 decodes layer 3 of the radio interface (TS 24.007): SS and call
// control in full, and as much of MM and RR as tells the subscriber and the channel.
package l3

import (
	"bytes"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// Event is what a message means for its connection.
type Event uint8

// The events.
const (
	NoEvent Event = iota
	// Requests is a service request, which may come on a connection in use.
	Requests
	// Connects is any other first message of a connection.
	Connects
	Identifies
	Reallocates
	// Moves sends the MS to the channel Target, and Moved is its first message there.
	Moves
	Moved
	Releases
)

// Decoder holds the last message that it decoded.
type Decoder struct {
	model.Message
	// Transacts tells an SS or call control message.
	Transacts bool
	Event     Event
	Identity  model.Identity
	Target    Channel
	cx        *decode.Context
	// called and calling hold the values of those elements.
	called, calling []byte
}

var layer = field.Protocol("gsm_a.dtap", "GSM layer 3")

const (
	protocolCC = 3
	protocolMM = 5
	protocolRR = 6
	protocolSS = 11
	fill       = 0x2b
	formats    = "TS 24.007 11.2"
)

var (
	discriminator = field.Uint("gsm_a.L3_protocol_discriminator", "Protocol", field.Structural).Bits(0x0f).Hex(2).
			Also("gsm_a.dtap.protocol_discriminator").Named(field.Names{
		0: "group call control", 1: "broadcast call control", 2: "EPS session management", 3: "call control",
		5: "mobility management", 6: "radio resources", 7: "EPS mobility management", 8: "GPRS mobility management",
		9: "short messages", 10: "GPRS session management", 11: "supplementary services", 12: "location services", 15: "tests",
	})
	transactionHeader = field.Layout{
		field.At(0, 1, field.Uint("gsm_a.dtap.ti_flag", "Transaction flag", field.Structural).Bits(0x80).
			Named(field.Names{0: "from the originator", 1: "to the originator"})),
		field.At(0, 1, field.Uint("gsm_a.dtap.tio", "Transaction identifier", field.Structural).Bits(0x70)),
	}
	extendedTI     = field.Uint("gsm_a.dtap.tie", "Extended transaction identifier", field.Structural).Bits(0x7f)
	sequenceNumber = field.Uint("gsm_a.dtap.seq_no", "Send sequence number", field.Public).Bits(0xc0)
	otherProtocol  = field.Bytes("gsm_a.dtap.undecoded", "Not decoded", field.Hidden).Headline(field.RankMessage).
			Described(func(item *field.Item) string { return discriminator.Names.Of(item.Number) + " message" })
)

// isFill tells whether b holds nothing but the fill octets of TS 44.006 5.2.
func isFill(b []byte) bool {
	return len(b) == 0 || b[0] == fill && bytes.Count(b, []byte{fill}) == len(b)
}

// Plausible tells whether b begins like a message that this package knows.
func Plausible(b []byte) bool {
	p, typeAt := protocolOf(b)
	return p != nil && typeAt < len(b) && p.messages[b[typeAt]&p.typeMask] != nil
}

func protocolOf(b []byte) (p *protocol, typeAt int) {
	if len(b) < 2 || protocols[b[0]&0xf] == nil {
		return nil, 0
	}
	p = protocols[b[0]&0xf]
	switch {
	case !p.transacts && b[0]>>4 != 0: // TS 24.007 11.2.3.1.1: the skip indicator
		return nil, 0
	case p.transacts && b[0]&0x70 == 0x70:
		return p, 2
	}
	return p, 1
}

// Decode reads a message, replacing the last.
func (d *Decoder) Decode(cx *decode.Context, b []byte) {
	components := d.Components[:0]
	*d = Decoder{}
	d.cx, d.Components, d.Side, d.Likely = cx, components, model.UnknownSide, model.UnknownSide
	if isFill(b) {
		cx.AddAny(field.Padding, b)
		return
	}
	cx.Layer(layer, b)
	cx.Add(discriminator, b[:1])
	p, typeAt := protocolOf(b)
	if !cx.Need(b, max(typeAt+1, 2), "layer 3 header", formats) {
		return
	}
	if p == nil {
		cx.Number(otherProtocol, b[1:], int64(b[0]&0xf))
		return
	}
	if p.transacts {
		d.transactionIdentifier(b[:typeAt])
	}
	messageType := b[typeAt : typeAt+1]
	cx.Add(p.typeField, messageType)
	if p.typeMask != 0xff {
		cx.Add(sequenceNumber, messageType)
	}
	m := p.messages[b[typeAt]&p.typeMask]
	if m == nil {
		cx.AddAny(field.Data, b[typeAt+1:])
		return
	}
	d.Name, d.Act, d.Event, d.Likely, d.Transacts = m.name, m.act, m.event, m.from, p.transacts
	d.elements(p, m, b[typeAt+1:])
	if !p.transacts {
		return
	}
	d.Header, d.HeaderField = cx.Place(messageType), p.typeField.Name
	if len(d.Components) > 0 {
		d.inspectComponents()
	}
	if m.implies != nil {
		d.Components = append(d.Components, *m.implies)
		d.Components[len(d.Components)-1].At = d.Header
	} else if m.act == model.Continues {
		d.Cause.Routine = true // as in STATUS, which ends nothing
	}
}

func (d *Decoder) transactionIdentifier(b []byte) {
	d.cx.Lay(b, transactionHeader)
	d.Call, d.TI, d.FromOriginator = b[0]&0xf == protocolCC, b[0]>>4&7, b[0] < 0x80
	if len(b) > 1 {
		d.cx.Add(extendedTI, b[1:])
		d.TI = b[1] & 0x7f
	}
}

func (d *Decoder) inspectComponents() {
	if !d.Call && len(d.Components) > 1 {
		d.cx.FaultAt(rule.MultipleComponents, "", facility.def, d.Components[1].At,
			"Expected one component in a call-independent message, but it has %d.", len(d.Components))
	}
	if d.Likely == model.UnknownSide {
		d.Likely = d.Components[0].Sender()
	}
}

// Decoded is for decode.Layer3.
func (d *Decoder) Decoded() (m *model.Message, transacts bool) { return &d.Message, d.Transacts }

// Deliver applies the last message to its connection and hands it up. Outside
// the first pass, and for a repeat, conn is nil.
func (d *Decoder) Deliver(conn *model.Conn, side model.Side) {
	cx := d.cx
	if conn != nil && !d.Relayed {
		cx.See(conn, side)
		switch d.Event {
		case Requests, Connects, Identifies:
			cx.Identify(conn, d.Identity)
		case Reallocates:
			cx.LearnTMSI(d.Identity.TMSI, conn.IMSI, conn.Dependencies)
			cx.Identify(conn, d.Identity)
		case Moves, Moved:
			cx.NeededBy(conn)
		case Releases:
			cx.NeededBy(conn)
			cx.Release(conn, true)
		}
	}
	if d.Transacts {
		d.Conn, d.Side = conn, side
		if d.Call && d.Act == model.Opens && conn != nil {
			d.Party = d.otherParty(side)
		}
		cx.Deliver(&d.Message)
	}
}

// Register adds bare layer 3, as people paste it.
func Register(r *decode.Registry) {
	var d Decoder
	r.Add(decode.Protocol{Name: "l3", PasteOrder: 60, Resembles: Plausible, Decode: func(cx *decode.Context, b []byte) {
		d.Decode(cx, b)
		d.Deliver(nil, model.UnknownSide)
	}})
}
