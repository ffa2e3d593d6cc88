package smpp

import (
	"bytes"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

// Values of data_coding (SMPP 3.4 5.2.19). Gateways also pass on the coding scheme of the USSD string (TS 23.038 5).
const (
	latin1              = 0x03
	ucs2                = 0x08
	unspecifiedLanguage = 0x0f
	ucs2Scheme          = 0x48
	withMessageClass    = 0xf0
)

// schemeOf gives the USSD coding scheme that reads a message as its data_coding says, if there is one.
func schemeOf(dataCoding byte) (scheme byte, readable bool) {
	switch {
	case dataCoding == ucs2, dataCoding == ucs2Scheme:
		return ucs2Scheme, true
	case dataCoding <= 4, dataCoding == unspecifiedLanguage, dataCoding == coding.IA5, dataCoding&^7 == withMessageClass:
		return coding.IA5, true
	}
	return 0, false
}

func messageField(name, label string) *field.Def {
	read := func(item *field.Item) string { return coding.USSD(byte(item.Number), item.Raw) }
	return field.Bytes(name, label, field.CodedText).Described(read).AlsoAs(field.Alias{Name: "smpp.message_text", Kind: field.KindText, Value: read})
}

var (
	shortMessage   = messageField("smpp.message", "Message")
	messagePayload = messageField("smpp.message_payload", "Message payload")
	// unreadMessages stand for those two where the coding is not known.
	unreadMessages = map[*field.Def]*field.Def{shortMessage: octets("message", shortMessage.Label), messagePayload: octets("message_payload", messagePayload.Label)}
	userDataHeader = field.Bytes("gsm_sms_ud.udh", "User data header", field.HiddenAfterFirst)
)

// readMessage reads short_message or message_payload. Where a PDU has both, the later counts.
func (p *pdu) readMessage(cx *decode.Context, def *field.Def, b []byte) {
	if p.hasUserDataHeader && len(b) > 0 && int(b[0]) < len(b) {
		size := 1 + int(b[0])
		cx.Add(userDataHeader, b[:size])
		b = b[size:]
	}
	scheme, readable := schemeOf(p.coding)
	if len(b) == 0 {
		return
	}
	if !readable {
		cx.Add(unreadMessages[def], b)
		return
	}
	if mayBePacked(p.coding) && !p.hasUserDataHeader && isPacked(b) {
		scheme = packedScheme
	}
	if p.operation != nil {
		if step := steps[p.operation[0]]; step.dials() {
			cx.Add(field.DialledText, b)
		} else if step.operation != nil && step.sender == application {
			cx.Add(field.NetworkText, b)
		}
	}
	cx.Number(def, b, int64(scheme))
	// Some gateways count the NUL that ends a C string.
	p.text, p.scheme = b, scheme
	if scheme == coding.IA5 {
		p.text = bytes.TrimSuffix(b, []byte{0})
	}
}

// ussdText gives the text of a PDU that has been read.
func (p *pdu) ussdText() string {
	if p.coding != latin1 {
		return coding.USSD(p.scheme, p.text)
	}
	characters := make([]rune, len(p.text))
	for i, octet := range p.text {
		characters[i] = rune(octet)
	}
	return string(characters)
}
