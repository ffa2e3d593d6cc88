package ss7

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

// The message types of Q.713 2.1.
const (
	connectionRequest = 0x01
	connectionConfirm = 0x02
	connectionRefused = 0x03
	released          = 0x04
	releaseComplete   = 0x05
	dataForm1         = 0x06
	dataForm2         = 0x07
	unitData          = 0x09
	unitDataService   = 0x0a
	inactivityTest    = 0x10
)

// The parameter names of Q.713 3.
const (
	destinationReference = 0x01
	sourceReference      = 0x02
	calledParty          = 0x03
	callingParty         = 0x04
	protocolClass        = 0x05
	segmenting           = 0x06
	sequencing           = 0x08
	credit               = 0x09
	releaseCause         = 0x0a
	returnCause          = 0x0b
	refusalCause         = 0x0e
	userData             = 0x0f
	segmentation         = 0x10
	hopCounter           = 0x11
	importance           = 0x12
)

const formatSpec = "Q.713 2.3"

// format is the shape of a message type (Q.713 4).
type format struct {
	name            string
	kind            byte
	fixed, variable []byte
	optional, long  bool
}

var (
	addressed = []byte{calledParty, callingParty, userData}
	formats   = [...]format{
		0x01: {"CR", connectionRequest, []byte{sourceReference, protocolClass}, []byte{calledParty}, true, false},
		0x02: {"CC", connectionConfirm, []byte{destinationReference, sourceReference, protocolClass}, nil, true, false},
		0x03: {"CREF", connectionRefused, []byte{destinationReference, refusalCause}, nil, true, false},
		0x04: {"RLSD", released, []byte{destinationReference, sourceReference, releaseCause}, nil, true, false},
		0x05: {"RLC", releaseComplete, []byte{destinationReference, sourceReference}, nil, false, false},
		0x06: {"DT1", dataForm1, []byte{destinationReference, segmenting}, []byte{userData}, false, false},
		0x07: {"DT2", dataForm1, []byte{destinationReference, sequencing}, []byte{userData}, false, false},
		0x09: {"UDT", unitData, []byte{protocolClass}, addressed, false, false},
		0x0a: {"UDTS", unitDataService, []byte{returnCause}, addressed, false, false},
		0x10: {"IT", inactivityTest, []byte{destinationReference, sourceReference, protocolClass, sequencing, credit}, nil, false, false},
		0x11: {"XUDT", unitData, []byte{protocolClass, hopCounter}, addressed, true, false},
		0x12: {"XUDTS", unitDataService, []byte{returnCause, hopCounter}, addressed, true, false},
		0x13: {"LUDT", unitData, []byte{protocolClass, hopCounter}, addressed, true, true},
		0x14: {"LUDTS", unitDataService, []byte{returnCause, hopCounter}, addressed, true, true},
	}
	fixedSizes = [...]int{
		destinationReference: 3, sourceReference: 3, protocolClass: 1, segmenting: 1, sequencing: 2, credit: 1,
		releaseCause: 1, returnCause: 1, refusalCause: 1, hopCounter: 1,
	}
)

func messageNames() field.Names {
	names := field.Names{0x08: "AK", 0x0b: "ED", 0x0c: "EA", 0x0d: "RSR", 0x0e: "RSC", 0x0f: "ERR"}
	for code, f := range formats {
		if f.name != "" {
			names[int64(code)] = f.name
		}
	}
	return names
}

var (
	sccpLayer = field.Protocol("sccp", "SCCP")
	sccpType  = field.Uint("sccp.message_type", "Message type", field.Structural).Hex(2).Named(messageNames()).Headline(field.RankLink)

	destinationField = field.Uint("sccp.dlr", "Destination reference", field.Structural).Sized(3, 3).Hex(6).Also("sccp.lr")
	sourceField      = field.Uint("sccp.slr", "Source reference", field.Structural).Sized(3, 3).Hex(6).Also("sccp.lr")
	returnField      = field.Uint("sccp.return_cause", "Return cause", field.Public).Hex(2).Headline(field.RankMessage).Named(field.Names{
		0: "no translation for an address of such nature", 1: "no translation for this address", 2: "subsystem congestion",
		3: "subsystem failure", 4: "unequipped user", 5: "MTP failure", 6: "network congestion", 7: "unqualified",
		8: "error in message transport", 9: "error in local processing", 10: "destination cannot reassemble", 11: "SCCP failure",
		12: "hop counter violation", 13: "segmentation not supported", 14: "segmentation failure",
	})
	octetFields = [...]*field.Def{
		protocolClass: field.Uint("sccp.class", "Protocol class", field.Public).Bits(0x0f).Hex(2),
		segmenting:    field.Uint("sccp.more", "More data", field.Structural).Bits(0x01).Hex(2).Named(field.YesNo),
		releaseCause:  field.Uint("sccp.release_cause", "Release cause", field.Public).Hex(2),
		returnCause:   returnField,
		refusalCause:  field.Uint("sccp.refusal_cause", "Refusal cause", field.Public).Hex(2),
		hopCounter:    field.Uint("sccp.hops", "Hop counter", field.Public).Hex(2),
		importance:    field.Uint("sccp.importance", "Importance", field.Public).Bits(0x07).Hex(2),
	}
	segmentationLayout = field.Layout{
		field.At(0, 1, field.Uint("sccp.segmentation.first", "First segment", field.Structural).Bits(0x80).Hex(2).Named(field.YesNo)),
		field.At(0, 1, field.Uint("sccp.segmentation.remaining", "Remaining segments", field.Structural).Bits(0x0f).Hex(2)),
		field.At(1, 3, field.Bytes("sccp.segmentation.reference", "Segmentation reference", field.Structural)),
	}
	otherParameter  = field.Bytes("sccp.parameter", "Parameter", field.Hidden)
	managementLayer = field.Protocol("sccpmg", "SCCP management")
	otherSubsystem  = field.Protocol("sccp.other_user", "Other SCCP user")
)

// sccpMessage is a message of SCCP or of SUA.
type sccpMessage struct {
	kind                      byte
	called, calling           address
	source, destination       uint32
	more                      bool
	data, segmentation, cause []byte
}

// bareSCCP reads a message that has no routing label. The tags of an exported PDU may stand in for one.
func (d *Decoder) bareSCCP(cx *decode.Context, b []byte) {
	if d.label = (label{}); cx.Tags.HasPointCodes {
		d.label.setCodes(cx.Tags.Origin, cx.Tags.Destination)
	}
	d.decodeSCCP(cx, b)
}

func (d *Decoder) decodeSCCP(cx *decode.Context, b []byte) {
	cx.Layer(sccpLayer, b)
	if !cx.Need(b, 1, "message type", formatSpec) {
		return
	}
	cx.Add(sccpType, b[:1])
	f := formatOf(b)
	if f == nil {
		cx.AddAny(field.Data, b[1:])
		return
	}
	d.sccp = sccpMessage{}
	d.sccp.kind = f.kind
	at, ok := d.recallOrReadHeader(cx, f, b)
	if !ok {
		return
	}
	if f.endsInData() {
		if d.sccp.data = f.variableAt(cx, b, at, userData); d.sccp.data == nil {
			return
		}
		at += f.pointerSize()
	}
	if f.optional {
		d.optionalPart(cx, f, b, at)
	}
	d.dispatch(cx)
}

// header reads the parameters that come before the data, and gives the offset of the next pointer.
func (d *Decoder) header(cx *decode.Context, f *format, b []byte) (at int, ok bool) {
	at = 1
	for _, name := range f.fixed {
		size := fixedSizes[name]
		if !cx.Need(b[at:], size, "fixed parameter", formatSpec) {
			return 0, false
		}
		d.parameter(cx, name, b[at:at+size])
		at += size
	}
	for _, name := range f.variable {
		if name == userData {
			break
		}
		value := f.variableAt(cx, b, at, name)
		if value == nil {
			return 0, false
		}
		if d.parameter(cx, name, value); cx.Masking {
			f.hideIfOutOfStep(cx, b, at, value)
		}
		at += f.pointerSize()
	}
	return at, true
}

func (d *Decoder) optionalPart(cx *decode.Context, f *format, b []byte, pointer int) {
	if cx.Masking {
		f.markStructure(cx, b, pointer, nil)
	}
	start := f.target(b, pointer)
	if start == 0 || start >= len(b) {
		return
	}
	for rest := b[start:]; len(rest) > 1 && rest[0] != 0 && cx.Need(rest, 2+int(rest[1]), "optional parameter", formatSpec); rest = rest[2+int(rest[1]):] {
		cx.Add(field.Structure, rest[:2])
		d.parameter(cx, rest[0], rest[2:2+int(rest[1])])
	}
	if cx.Masking {
		f.hideIfOutOfStep(cx, b, pointer, b[start:])
	}
}

func (d *Decoder) parameter(cx *decode.Context, name byte, value []byte) {
	switch m := &d.sccp; {
	case name == calledParty:
		m.called = d.address(cx, calledFields, value)
	case name == callingParty:
		m.calling = d.address(cx, callingFields, value)
	case name == userData && m.data == nil:
		m.data = value
	case name == destinationReference && len(value) == 3:
		m.destination = littleEndian24(value)
		cx.Number(destinationField, value, int64(m.destination))
	case name == sourceReference && len(value) == 3:
		m.source = littleEndian24(value)
		cx.Number(sourceField, value, int64(m.source))
	case name == segmentation && len(value) == 4:
		m.segmentation = value
		cx.Lay(value, segmentationLayout)
	case name == sequencing && len(value) == 2:
		m.more = value[1]&1 != 0
		cx.Add(octetFields[segmenting], value[1:])
	case len(value) == 1 && int(name) < len(octetFields) && octetFields[name] != nil:
		cx.Add(octetFields[name], value)
		m.more = m.more || name == segmenting && value[0]&1 != 0
		if name == returnCause {
			m.cause = value
		}
	default:
		cx.AddAny(otherParameter, value)
	}
}
