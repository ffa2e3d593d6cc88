// Package ss7 decodes SIGTRAN and MTP, SCCP, and SCCP's users: TCAP with MAP, and BSSAP.
package ss7

import (
	"encoding/binary"
	"iter"
	"strings"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/proto/l3"
	"starhash/dissect/internal/reassembly"
)

// The SCTP payload identifiers of the adaptation layers.
const (
	m2ua = 2
	m3ua = 3
	sua  = 4
	m2pa = 5
)

const commonHeaderSize = 8

var big = binary.BigEndian

// Decoder holds the connections and dialogues of a first pass.
type Decoder struct {
	units    decode.History
	label    label
	sccp     sccpMessage
	segments reassembly.Assemblies

	l3          l3.Decoder
	connections container.Table[reference, *terminal]
	halves      container.Table[uint64, recentHalves]
	// earlierPeers holds the pairings of halves that an earlier recording made, for the copies from it.
	earlierPeers container.Table[reference, reference]
	released     container.DelayQueue[*connection]

	tcap tcapMessage
	// memos is nil outside a first pass.
	memos *memos
	dialogueState
}

// adaptation is a layer with the common header of RFC 4666 3.1.
type adaptation struct {
	layer, length, parameter *field.Def
	header                   field.Layout
	// types holds the field of the message type for each class, since the class gives the types their names.
	types [256]*field.Def
}

var (
	messageClasses = field.Names{
		0: "management", 1: "transfer", 2: "network management", 3: "ASP state", 4: "ASP traffic", 6: "MTP2 user",
		7: "connectionless", 8: "connection-oriented", 9: "routing key", 10: "interface identifier", 11: "M2PA",
	}
	// messageTypes lists those of each class from type 0 on (RFC 4666 3.1.2, RFC 3868 3.1.3, RFC 3331 3.1.4, RFC 4165 2.1.4).
	messageTypes = map[int]string{
		0: "ERR NTFY", 1: "- DATA", 2: "- DUNA DAVA DAUD SCON DUPU DRST", 3: "- ASPUP ASPDN BEAT ASPUP_ACK ASPDN_ACK BEAT_ACK",
		4: "- ASPAC ASPIA ASPAC_ACK ASPIA_ACK", 7: "- CLDT CLDR", 8: "- CORE COAK COREF RELRE RELCO RESCO RESRE CODT CODA COERR COIT",
		6: "- DATA ESTAB_REQ ESTAB_CONF REL_REQ REL_CONF REL_IND STATE_REQ STATE_CONF STATE_IND DATA_RETR_REQ DATA_RETR_CONF DATA_RETR_IND " +
			"DATA_RETR_COMP_IND CONG_IND DATA_ACK",
		9: "- REG_REQ REG_RSP DEREG_REQ DEREG_RSP", 10: "- REG_REQ REG_RSP DEREG_REQ DEREG_RSP", 11: "- USER_DATA LINK_STATUS",
	}
	adaptations = [...]*adaptation{
		m2ua: declareAdaptation("m2ua", "M2UA", "message_class", "message_type", "message_length"),
		m3ua: declareAdaptation("m3ua", "M3UA", "message_class", "message_type", "message_length"),
		sua:  declareAdaptation("sua", "SUA", "message_class", "message_type", "message_length"),
		m2pa: declareAdaptation("m2pa", "M2PA", "class", "type", "length"),
	}
	byClass = [...]uint32{1: m3ua, 6: m2ua, 7: sua, 8: sua, 11: m2pa}

	m3uaLabel = field.Layout{
		field.At(0, 4, field.Uint("m3ua.protocol_data_opc", "Originating point code", field.Structural).Also("mtp3.opc", "mtp3.pc")),
		field.At(4, 4, field.Uint("m3ua.protocol_data_dpc", "Destination point code", field.Structural).Also("mtp3.dpc", "mtp3.pc")),
		field.At(8, 1, field.Uint("m3ua.protocol_data_si", "Service", field.Structural).Named(services).Headline(field.RankAdaptation)),
		field.At(9, 1, field.Uint("m3ua.protocol_data_ni", "Network indicator", field.Structural).Also("mtp3.ni")),
		field.At(11, 1, field.Uint("m3ua.protocol_data_sls", "Link selection", field.Structural).Also("mtp3.sls")),
	}
	routingContext = field.Uint("m3ua.routing_context", "Routing context", field.Public).Sized(4, 4)
	m2paSequence   = field.Layout{
		field.At(9, 3, field.Uint("m2pa.bsn", "Backward sequence number", field.Public)),
		field.At(13, 3, field.Uint("m2pa.fsn", "Forward sequence number", field.Public)),
	}
)

func declareAdaptation(name, label, class, kind, length string) *adaptation {
	a := &adaptation{
		layer: field.Protocol(name, label), parameter: field.Bytes(name+".parameter_value", "Parameter", field.Hidden),
		length: field.Uint(name+"."+length, "Length", field.Structural).Sized(4, 4),
		header: field.Layout{field.At(2, 1, field.Uint(name+"."+class, "Class", field.Structural).Named(messageClasses))},
	}
	declareType := func() *field.Def {
		return field.Uint(name+"."+kind, "Type", field.Structural).Headline(field.RankAdaptation)
	}
	unnamed := declareType()
	for class := range a.types {
		if a.types[class] = unnamed; messageTypes[class] == "" {
			continue
		}
		names := field.Names{}
		for code, word := range strings.Fields(messageTypes[class]) {
			if word != "-" {
				names[int64(code)] = word
			}
		}
		a.types[class] = declareType().Named(names)
	}
	return a
}

// adaptationOf gives the layer that a message's own header shows, or 0.
func adaptationOf(b []byte) uint32 {
	if len(b) < commonHeaderSize || b[0] != 1 || b[1] != 0 || int(b[2]) >= len(byClass) || (int(big.Uint32(b[4:]))+3)&^3 != (len(b)+3)&^3 {
		return 0
	}
	return byClass[b[2]]
}

// userMessage reads a whole SCTP user message of an adaptation layer.
func (d *Decoder) userMessage(cx *decode.Context, ppid uint32, b []byte) {
	cx.ExportAs(b)
	a := adaptations[ppid]
	cx.Layer(a.layer, b)
	cx.Lay(b, a.header)
	if !cx.Need(b, commonHeaderSize, "common header", "RFC 4666 3.1") {
		return
	}
	cx.Add(a.types[b[2]], b[3:4])
	cx.Add(a.length, b[4:commonHeaderSize])
	cx.Add(field.Structure, b[:1]) // the version
	switch class, kind, body := b[2], b[3], b[commonHeaderSize:]; {
	case ppid == m3ua && class == 1 && kind == 1, ppid == m2ua && class == 6 && kind == 1:
		d.transfer(cx, a, body)
	case ppid == sua && (class == 7 || class == 8):
		d.decodeSUA(cx, class, kind, body)
	case ppid == m2pa && kind == 1 && len(body) > 9:
		cx.Lay(b, m2paSequence)
		d.mtp3(cx, body[9:]) // after the sequence numbers and the priority
	default:
		cx.AddAny(field.Data, body)
	}
}

// parameter is a tag, length and value of RFC 4666 3.2.
type parameter []byte

func (p parameter) tag() uint16 { return big.Uint16(p) }

func (p parameter) value() []byte { return p[4:] }

// parameters gives those in b.
func parameters(cx *decode.Context, b []byte) iter.Seq[parameter] {
	return func(yield func(parameter) bool) {
		for at := 0; at < len(b); {
			rest, length := b[at:], 0
			if len(rest) >= 4 {
				length = int(big.Uint16(rest[2:]))
			}
			if length < 4 || length > len(rest) {
				if length = len(rest); !badParameter(cx, rest) {
					return
				}
			}
			cx.Add(field.Structure, rest[:4])
			if at += (length + 3) &^ 3; !yield(rest[:length]) {
				return
			}
		}
	}
}

// badParameter reports one whose length does not fit, and tells whether it has a header at least.
func badParameter(cx *decode.Context, b []byte) bool {
	const spec = "RFC 4666 3.2"
	if !cx.Need(b, 4, "parameter", spec) {
		return false
	}
	length := int(big.Uint16(b[2:]))
	misfit := field.Misfit{Header: b[:4], Length: b[2:4], Excess: length - len(b)}
	cx.Overrun(spec, misfit, "Expected a parameter length of 4 to %d, but it is %d.", len(b), length)
	return true
}

func (d *Decoder) transfer(cx *decode.Context, a *adaptation, b []byte) {
	const draftData, context, m3uaData, m2uaData, m2uaPrioritized = 0x0002, 0x0006, 0x0210, 0x0300, 0x0301
	var data parameter
	for p := range parameters(cx, b) {
		switch tag := p.tag(); {
		case data == nil && (tag == m3uaData || tag == m2uaData || tag == m2uaPrioritized || tag == draftData):
			data = p
		case tag == context && len(p) == 8:
			cx.Value(routingContext, p, p.value(), int64(big.Uint32(p.value())))
		default:
			cx.Value(a.parameter, p, p.value(), 0)
		}
	}
	if data == nil {
		return
	}
	switch value := data.value(); data.tag() {
	case m3uaData:
		if cx.Lay(value, m3uaLabel); cx.Need(value, 12, "routing label", "RFC 4666 3.3.1") {
			d.label.setCodes(big.Uint32(value), big.Uint32(value[4:]))
			d.user(cx, value[8], value[12:])
		}
	case m2uaData, draftData:
		d.mtp3(cx, value)
	case m2uaPrioritized:
		d.mtp3(cx, value[min(1, len(value)):])
	}
}
