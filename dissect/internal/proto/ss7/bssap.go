package ss7

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
)

// TS 48.008 3.2.2.
const (
	handoverRequest = 0x10
	clearCommand    = 0x20
	commonID        = 0x2f
	paging          = 0x52
	completeLayer3  = 0x57

	causeIE  = 0x04
	imsiIE   = 0x08
	tmsiIE   = 0x09
	layer3IE = 0x17

	handoverSuccessful = 0x0b
)

var (
	bssapLayer = field.Protocol("bssap", "BSSAP")
	bssapType  = field.Uint("bssap.pdu_type", "Part", field.Structural).Hex(2).Named(field.Names{0: "management", 1: "direct transfer"})
	sapiField  = field.Uint("bssap.dlci.sapi", "SAPI", field.Public).Bits(0x07).Hex(2)

	bssmapLayer = field.Protocol("gsm_a.bssmap", "BSSMAP")
	bssmapType  = field.Uint("gsm_a.bssmap.msgtype", "Message type", field.Structural).Hex(2).Headline(field.RankMessage).Named(field.Names{
		0x01: "Assignment Request", 0x02: "Assignment Complete", 0x03: "Assignment Failure", handoverRequest: "Handover Request",
		0x11: "Handover Required", 0x12: "Handover Request Acknowledge", 0x13: "Handover Command", 0x14: "Handover Complete",
		0x16: "Handover Failure", 0x17: "Handover Performed", 0x1b: "Handover Detect", clearCommand: "Clear Command",
		0x21: "Clear Complete", 0x22: "Clear Request", 0x25: "SAPI n Reject", 0x26: "Confusion", commonID: "Common ID",
		0x30: "Reset", 0x31: "Reset Acknowledge", 0x32: "Overload", 0x40: "Block", 0x41: "Blocking Acknowledge", 0x42: "Unblock",
		0x43: "Unblocking Acknowledge", paging: "Paging", 0x53: "Cipher Mode Command", 0x54: "Classmark Update",
		0x55: "Cipher Mode Complete", 0x56: "Queuing Indication", completeLayer3: "Complete Layer 3 Information",
		0x58: "Classmark Request", 0x59: "Cipher Mode Reject",
	})
	bssmapCause = field.Uint("gsm_a.bssmap.cause", "Cause", field.Public).Bits(0x7f).Hex(2).Named(field.Names{
		0x00: "radio interface message failure", 0x01: "radio interface failure", 0x07: "O and M intervention", 0x09: "call control",
		0x0a: "radio interface failure, reversion to old channel", handoverSuccessful: "handover successful", 0x0c: "better cell",
		0x20: "equipment failure", 0x21: "no radio resource available", 0x60: "protocol error between BSS and MSC",
	})
	bssmapElements = [256]*field.Def{
		0x05: field.Bytes("gsm_a.bssmap.cell_identifier", "Cell identifier", field.Hidden),
		0x0a: field.Bytes("gsm_a.bssmap.encryption_information", "Encryption information", field.Hidden),
		0x0b: field.Bytes("gsm_a.bssmap.channel_type", "Channel type", field.Hidden),
		0x12: field.Bytes("gsm_a.bssmap.classmark2", "Classmark 2", field.Hidden),
		0x1a: field.Bytes("gsm_a.bssmap.cell_identifier_list", "Cell identifier list", field.Hidden),
		0x7c: field.Bytes("gsm_a.bssmap.transport_address", "Transport address", field.Hidden),
		0x7d: field.Bytes("gsm_a.bssmap.codec_list", "Speech codecs", field.Hidden),
	}
	otherElement = field.Bytes("gsm_a.bssmap.element", "Element", field.Unknown)

	// valueSizes holds the size, with the identifier, of each element that has no length octet.
	valueSizes = [256]int{
		0x01: 3, 0x02: 21, 0x0c: 2, 0x0d: 2, 0x0e: 2, 0x14: 2, 0x15: 2, 0x18: 2, 0x19: 2, 0x1b: 1, 0x1c: 2, 0x1d: 2, 0x21: 2, 0x22: 5,
		0x23: 2, 0x24: 2, 0x25: 2, 0x27: 2, 0x2b: 2, 0x2c: 2, 0x2d: 2, 0x2f: 2, 0x31: 2, 0x32: 2, 0x33: 2, 0x35: 1, 0x36: 1,
		0x38: 2, 0x39: 2, 0x3f: 2, 0x40: 2, 0x67: 2, 0x6a: 2, 0x7f: 5, 0x83: 17, 0x85: 1, 0x88: 2, 0x8f: 1, 0x90: 1,
	}
)

// management is what a BSSMAP message says.
type management struct {
	kind     byte
	cause    byte
	identity model.Identity
}

// isBSSAP tells whether the length octet of TS 48.006 9.3 fits.
func isBSSAP(b []byte) bool {
	return len(b) > 2 && (b[0] == 0 && int(b[1]) == len(b)-2 || b[0] == 1 && int(b[2]) == len(b)-3)
}

// bssap reads a message, with any layer 3 that it carries.
func (d *Decoder) bssap(cx *decode.Context, b []byte) decode.Signal {
	const spec = "TS 48.006 9.3"
	cx.Layer(bssapLayer, b)
	cx.Add(bssapType, b[:1])
	size := 2 + int(b[0]&1)
	var m management
	var message []byte
	if cx.Need(b, size+1, "BSSAP", spec) {
		body := b[size:]
		cx.Add(field.Structure, b[size-1:size])
		if length := int(b[size-1]); length > len(body) || length == 0 {
			cx.Overrun(spec, field.BareLength(b[size-1:size], length-len(body)), "Expected a length of %d, but it is %d.", len(body), length)
		} else {
			cx.AddAny(field.Data, body[length:])
			body = body[:length]
		}
		if b[0]&1 == 1 {
			cx.Add(sapiField, b[1:2])
			message = body
		} else {
			m, message = bssmap(cx, body)
		}
	}
	d.l3.Decode(cx, message)
	signal := decode.Signal{Sender: m.sender(), Releases: m.kind == clearCommand, HandedOver: m.cause == handoverSuccessful, Layer3: &d.l3}
	if m.kind == commonID || m.kind == handoverRequest {
		signal.Identity = m.identity
	}
	return signal
}

func bssmap(cx *decode.Context, b []byte) (m management, message []byte) {
	cx.Layer(bssmapLayer, b)
	cx.Add(bssmapType, b[:1])
	m.kind = b[0]
	for rest := b[1:]; len(rest) > 0; {
		start, size := 1, valueSizes[rest[0]]
		if size == 0 && len(rest) > 1 {
			start, size = 2, 2+int(rest[1])
		}
		// Later releases add elements of fixed size, so a misfit is no proof of damage.
		if size == 0 || size > len(rest) {
			cx.Add(field.Data, rest)
			break
		}
		if rest[0] == layer3IE || rest[0] == imsiIE || rest[0] == tmsiIE || rest[0] == causeIE {
			cx.Add(field.Structure, rest[:start])
		}
		switch whole, value := rest[:size], rest[start:size]; {
		case rest[0] == layer3IE && m.kind == completeLayer3 && message == nil:
			message = value
		case rest[0] == imsiIE:
			m.identity.IMSI = l3.DecodeIdentity(cx, value).IMSI
		case rest[0] == tmsiIE && len(value) == 4:
			cx.Add(l3.TMSIField, value)
			m.identity.TMSI = model.NewTMSI(value)
		case rest[0] == causeIE && len(value) == 1:
			cx.Add(bssmapCause, value)
			m.cause = value[0]
		case bssmapElements[rest[0]] != nil:
			cx.Value(bssmapElements[rest[0]], whole, value, 0)
		default:
			cx.Value(otherElement, whole, value, 0)
		}
		rest = rest[size:]
	}
	if m.kind == paging && m.identity.IMSI != 0 && cx.Tracking() {
		cx.LearnTMSI(m.identity.TMSI, m.identity.IMSI, nil)
	}
	return m, message
}

// sender gives the side that sends the message, if only one may.
func (m management) sender() model.Side {
	switch m.kind {
	case 0x01, handoverRequest, 0x13, clearCommand, commonID, 0x53, 0x58:
		return model.Downlink
	case 0x02, 0x03, 0x11, 0x12, 0x14, 0x17, 0x21, 0x22, 0x55, completeLayer3:
		return model.Uplink
	}
	return model.UnknownSide
}
