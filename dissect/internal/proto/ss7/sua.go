package ss7

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

// The parameter tags of RFC 3868 3.10.
const (
	suaRoutingContext       = 0x0006
	suaSource               = 0x0102
	suaDestination          = 0x0103
	suaSourceReference      = 0x0104
	suaDestinationReference = 0x0105
	suaCause                = 0x0106
	suaSequence             = 0x0107
	suaData                 = 0x010b
	suaSegmentation         = 0x0117
	suaTitle                = 0x8001
	suaPointCode            = 0x8002
	suaSubsystem            = 0x8003
)

// suaKinds gives the SCCP message that each class and type stands for.
var suaKinds = map[[2]byte]byte{
	{7, 1}: unitData, {7, 2}: unitDataService, {8, 1}: connectionRequest, {8, 2}: connectionConfirm,
	{8, 3}: connectionRefused, {8, 4}: released, {8, 5}: releaseComplete, {8, 8}: dataForm1, {8, 11}: inactivityTest,
}

var (
	suaContextField     = field.Uint("sua.routing_context", "Routing context", field.Public).Sized(4, 4)
	suaSourceField      = field.Uint("sua.source_reference_number", "Source reference", field.Structural).Sized(4, 4)
	suaDestinationField = field.Uint("sua.destination_reference_number", "Destination reference", field.Structural).Sized(4, 4)
)

func (d *Decoder) decodeSUA(cx *decode.Context, class, kind byte, b []byte) {
	d.label, d.sccp = label{}, sccpMessage{kind: suaKinds[[2]byte{class, kind}]}
	m := &d.sccp
	for p := range parameters(cx, b) {
		tag, value := p.tag(), p.value()
		switch isWord := len(value) == 4; {
		case tag == suaSource && len(value) >= 4:
			m.calling = suaAddress(cx, callingFields, p)
		case tag == suaDestination && len(value) >= 4:
			m.called = suaAddress(cx, calledFields, p)
		case tag == suaData && m.kind != 0 && m.data == nil:
			m.data = value
		case tag == suaRoutingContext && isWord:
			cx.Value(suaContextField, p, value, int64(big.Uint32(value)))
		case tag == suaSourceReference && isWord:
			m.source = big.Uint32(value)
			cx.Value(suaSourceField, p, value, int64(m.source))
		case tag == suaDestinationReference && isWord:
			m.destination = big.Uint32(value)
			cx.Value(suaDestinationField, p, value, int64(m.destination))
		case tag == suaCause && isWord && m.kind == unitDataService:
			d.parameter(cx, returnCause, value[3:])
		case tag == suaSequence && isWord:
			d.parameter(cx, segmenting, value[2:3])
		case tag == suaSegmentation && isWord:
			d.parameter(cx, segmentation, value)
		default:
			cx.Value(adaptations[sua].parameter, p, value, 0)
		}
	}
	if m.kind != 0 {
		d.dispatch(cx)
	}
}

// suaAddress shows an address under SCCP's names, so that one filter serves both.
func suaAddress(cx *decode.Context, f *addressFields, outer parameter) (a address) {
	cx.Open(f.group, outer)
	cx.Add(field.Structure, outer.value()[:4]) // the routing and address indicators
	for p := range parameters(cx, outer.value()[4:]) {
		switch tag, value := p.tag(), p.value(); {
		case tag == suaTitle && len(value) > 8 && value[4] > 0:
			count := int(value[4])
			cx.Add(field.Structure, value[3:8])
			digits, odd := value[8:min(8+(count+1)/2, len(value))], count%2 == 1
			a.title = titleOf(digits, odd)
			f.showDigits(cx, digits, odd)
		case tag == suaPointCode && len(value) == 4:
			a.pointCode = big.Uint32(value)
			cx.Add(f.pointCode, value)
		case tag == suaSubsystem && len(value) == 4:
			a.ssn = value[3]
			cx.Add(f.ssn, value[3:])
		default:
			cx.Value(adaptations[sua].parameter, p, value, 0)
		}
	}
	cx.Close()
	return a
}
