package smpp

import (
	"bytes"
	"slices"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

// parameter is a mandatory one: a string that ends in NUL, or an octet that its fields share.
type parameter []*field.Def

func text(name, label string, privacy field.Privacy) *field.Def {
	return field.Text("smpp."+name, label, privacy, func(item *field.Item) string { return coding.Latin(bytes.TrimSuffix(item.Raw, []byte{0})) })
}

func number(name, label string) *field.Def { return field.Uint("smpp."+name, label, field.Public) }

var (
	numberTypes = field.Names{
		0: "unknown", 1: "international", 2: "national", 3: "network specific", 4: "subscriber number", 5: "alphanumeric", 6: "abbreviated",
	}
	numberingPlans = field.Names{
		0: "unknown", 1: "E.164", 3: "X.121", 4: "F.69", 6: "E.212", 8: "national", 9: "private", 10: "ERMES", 14: "IP", 18: "WAP client",
	}
)

// address gives the three parameters of one.
func address(prefix, label string, digits *field.Def) []parameter {
	return []parameter{
		{number(prefix+"_ton", label+" type of number").Hex(2).Named(numberTypes)},
		{number(prefix+"_npi", label+" numbering plan").Hex(2).Named(numberingPlans)},
		{digits},
	}
}

var (
	sourceAddress      = text("source_addr", "Source address", field.NumberText)
	destinationAddress = text("destination_addr", "Destination address", field.NumberText)
	source             = address("source_addr", "Source", sourceAddress)
	destination        = address("dest_addr", "Destination", destinationAddress)

	systemID     = parameter{text("system_id", "System ID", field.HiddenText)}
	serviceType  = parameter{text("service_type", "Service type", field.Words).Knowing("USSD CMT CPT VMN VMA WAP CBS GUTS")}
	messageID    = parameter{text("message_id", "Message ID", field.HiddenText)}
	deliveryTime = parameter{text("schedule_delivery_time", "Scheduled delivery", field.HiddenText).Blanked('0')}
	validity     = parameter{text("validity_period", "Validity period", field.HiddenText).Blanked('0')}
	cannedID     = parameter{number("sm_default_msg_id", "Predefined message")}
	messageState = number("message_state", "Message state").Named(field.Names{
		0: "scheduled", 1: "en route", 2: "delivered", 3: "expired", 4: "deleted", 5: "undeliverable", 6: "accepted", 7: "unknown", 8: "rejected", 9: "skipped",
	})
	features = number("esm.submit.features", "GSM features").Bits(0xc0).Hex(2).
			Named(field.Names{0: "none", 1: "user data header", 2: "reply path", 3: "user data header and reply path"})
	class = parameter{
		features,
		number("esm.submit.msg_type", "Message type").Bits(0x3c).Hex(2).Named(field.Names{
			0: "default", 1: "delivery receipt", 2: "delivery acknowledgement", 4: "user acknowledgement", 6: "conversation abort", 8: "intermediate notification",
		}),
		number("esm.submit.msg_mode", "Messaging mode").Bits(0x03).Hex(2).Named(field.Names{0: "default", 1: "datagram", 2: "transaction", 3: "store and forward"}),
	}
	receipts = parameter{
		number("regdel.notif", "Intermediate notification").Bits(0x10).Hex(2).Named(field.YesNo),
		number("regdel.acks", "Acknowledgements").Bits(0x0c).Hex(2).Named(field.Names{0: "none", 1: "of delivery", 2: "by the user", 3: "both"}),
		number("regdel.receipt", "Delivery receipt").Bits(0x03).Hex(2).Named(field.Names{0: "none", 1: "always", 2: "on failure", 3: "on success"}),
	}
	dataCoding = number("data_coding", "Data coding").Hex(2).Named(field.Names{
		0: "the gateway's default", 1: "IA5", 2: "octets", latin1: "Latin-1", 4: "octets", 5: "JIS", 6: "Cyrillic", 7: "Hebrew", ucs2: "UCS-2",
		unspecifiedLanguage: "GSM default alphabet",
	})
	// messageLength is followed by the message itself.
	messageLength = field.Uint("smpp.sm_length", "Message length", field.Structural)
)

// The bodies of SMPP 3.4 clause 4.
var (
	bindBody = slices.Concat([]parameter{
		systemID, {text("password", "Password", field.Password)}, {text("system_type", "System type", field.HiddenText)},
		{number("interface_version", "Version").Named(versions)},
	}, address("addr", "Address", text("address_range", "Address range", field.HiddenText)))
	bindResponseBody = []parameter{systemID}

	messageBody = slices.Concat([]parameter{serviceType}, source, destination, []parameter{
		class, {number("protocol_id", "Protocol ID").Hex(2)}, {number("priority_flag", "Priority").Hex(2)}, deliveryTime, validity, receipts,
		{number("replace_if_present_flag", "Replace if present").Hex(2).Named(field.YesNo)}, {dataCoding}, cannedID, {messageLength},
	})
	dataBody            = slices.Concat([]parameter{serviceType}, source, destination, []parameter{class, receipts, {dataCoding}})
	messageResponseBody = []parameter{messageID}

	queryBody         = slices.Concat([]parameter{messageID}, source)
	queryResponseBody = []parameter{messageID, {text("final_date", "Final date", field.HiddenText)}, {messageState}, {number("error_code", "Error code")}}
	cancelBody        = slices.Concat([]parameter{serviceType, messageID}, source, destination)
	replaceBody       = slices.Concat(queryBody, []parameter{deliveryTime, validity, receipts, cannedID, {messageLength}})
	alertBody         = slices.Concat(source, address("esme_addr", "ESME", text("esme_addr", "ESME address", field.NumberText)))

	versions = field.Names{0x33: "3.3", 0x34: "3.4", 0x50: "5.0"}
)

// readBody reads the mandatory parameters, and then the optional ones.
func (p *pdu) readBody(cx *decode.Context) {
	rest, known := p.bytes[headerSize:], commands[p.command&^response]
	parameters := known.requestBody
	if p.command&response != 0 {
		parameters = known.responseBody
	}
	// A response may leave its body out (SMPP 3.4 4.4.2).
	if parameters == nil || len(rest) == 0 && p.command&response != 0 {
		cx.AddAny(field.Data, rest)
		return
	}
	var message []byte
	for _, defs := range parameters {
		value, size := rest[:min(1, len(rest))], 1
		if defs[0].Kind == field.KindText {
			value = beforeNUL(rest)
			size = len(value) + 1
		} else if defs[0] == messageLength && len(rest) > 0 {
			size += int(rest[0])
		}
		if size > len(rest) {
			p.malformed(cx, "Expected the parameter %s, but the PDU ends before it does.", defs[0].Name)
			cx.AddAny(field.Data, rest)
			return
		}
		if cx.On() {
			defs.show(cx, value)
		}
		switch defs[0] {
		case sourceAddress:
			p.source = value
		case destinationAddress:
			p.destination = value
		case features:
			p.hasUserDataHeader = value[0]&0x40 != 0
		case dataCoding:
			p.coding = value[0]
		case messageLength:
			message = rest[1:size]
		}
		rest = rest[size:]
	}
	if p.command == submitSM || p.command == deliverSM || p.command == dataSM {
		p.operation = findOperation(rest)
	}
	p.readMessage(cx, shortMessage, message)
	p.readOptions(cx, rest)
}

func (defs parameter) show(cx *decode.Context, value []byte) {
	for _, def := range defs {
		cx.AddAny(def, value)
	}
	if defs[0].Privacy == field.NumberText && cx.Wants(field.Opaque) && !isNumber(value) {
		cx.Add(field.Opaque, value) // two aliases must stay two subscribers
	}
}

func isNumber(address []byte) bool {
	return !slices.ContainsFunc(bytes.TrimPrefix(address, []byte("+")), func(c byte) bool { return c < '0' || c > '9' })
}

// beforeNUL keeps the capacity of b, by which the tree locates it.
func beforeNUL(b []byte) []byte {
	if end := bytes.IndexByte(b, 0); end >= 0 {
		return b[:end]
	}
	return b
}

// malformed blames the whole body. Its parameters have no tags, so any of them may have been read out of step.
func (p *pdu) malformed(cx *decode.Context, format string, args ...any) {
	cx.Overrun("SMPP 3.4 3.2", field.Misfit{Header: p.bytes[headerSize:]}, format, args...)
}
