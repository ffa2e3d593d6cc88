package smpp

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
)

const (
	optionHeaderSize = 4

	messagePayloadTag = 0x0424
	operationTag      = 0x0501
)

func octets(name, label string) *field.Def { return field.Bytes("smpp."+name, label, field.Hidden) }

func hiddenNumber(name, label string) *field.Def {
	return field.Uint("smpp."+name, label, field.Hidden)
}

var (
	optionTag    = field.Uint("smpp.opt_param_tag", "Tag", field.NoValue).Hex(4)
	optionLength = field.Uint("smpp.opt_param_len", "Length", field.NoValue)
	option       = field.Group("smpp.opt_param", "Optional parameter").Described(func(item *field.Item) string { return optionName(big.Uint16(item.Raw)) })

	vendorOption   = octets("vendor_op", "Vendor's value")
	reservedOption = octets("reserved_op", "Value")

	operationField = field.Uint("smpp.ussd_service_op", "USSD operation", field.Structural).Named(operationNames).Headline(field.RankMessage)
)

// options gives the fields of each optional parameter that is decoded (SMPP 3.4 5.3.2). Several fields share two or three octets.
var options = map[uint16][]*field.Def{
	0x0005: {number("dest_addr_subunit", "Destination subunit").Hex(2)},
	0x0006: {number("dest_network_type", "Destination network type").Hex(2)},
	0x0007: {number("dest_bearer_type", "Destination bearer type").Hex(2)},
	0x000d: {number("source_addr_subunit", "Source subunit").Hex(2)},
	0x000e: {number("source_network_type", "Source network type").Hex(2)},
	0x000f: {number("source_bearer_type", "Source bearer type").Hex(2)},
	0x0017: {hiddenNumber("qos_time_to_live", "Time to live")},
	0x0019: {number("payload_type", "Payload type")},
	0x001d: {text("additional_status_info_text", "Status text", field.Hidden)},
	0x001e: {text("receipted_message_id", "Receipted message ID", field.Hidden)},
	0x0201: {number("privacy_indicator", "Privacy")},
	0x0202: {octets("source_subaddress", "Source subaddress")},
	0x0203: {octets("dest_subaddress", "Destination subaddress")},
	0x0204: {number("user_message_reference", "Message reference").Sized(2, 2).Hex(4)},
	0x0205: {hiddenNumber("user_response_code", "User's response").Hex(2)},
	0x020a: {number("source_port", "Source port").Sized(2, 2).Hex(4)},
	0x020b: {number("destination_port", "Destination port").Sized(2, 2).Hex(4)},
	0x020c: {number("sar_msg_ref_num", "Reference of the segments").Sized(2, 2)},
	0x020d: {number("language_indicator", "Language")},
	0x020e: {number("sar_total_segments", "Segments")},
	0x020f: {number("sar_segment_seqnum", "Segment")},
	0x0210: {number("SC_interface_version", "Version").Named(versions)},
	0x0381: {octets("callback_num", "Call-back number")},
	0x0420: {number("dpf_result", "Delivery pending")},
	0x0421: {number("set_dpf", "Set delivery pending")},
	0x0422: {number("ms_availability_status", "Availability of the phone")},
	0x0423: {
		number("network_error.type", "Network type").Sized(3, 3).Bits(0xff0000),
		number("network_error.code", "Network error").Sized(3, 3).Bits(0x00ffff).Hex(4),
	},
	0x0425:       {number("delivery_failure_reason", "Reason of the failure")},
	0x0426:       {number("more_messages_to_send", "More messages").Named(field.YesNo)},
	0x0427:       {messageState},
	0x0428:       {number("congestion_state", "Congestion")},
	operationTag: {operationField},
	0x1380:       {number("its_reply_type", "Reply type")},
	0x1383: {
		number("its_session.number", "Session").Sized(2, 2).Bits(0xff00),
		number("its_session.sequence", "Sequence number in the session").Sized(2, 2).Bits(0x00fe).Hex(2),
		number("its_session.ind", "End of the session").Sized(2, 2).Bits(0x0001).Hex(2).Named(field.YesNo),
	},
}

func isVendors(tag uint16) bool { return tag >= 0x1400 && tag < 0x4000 }

func optionName(tag uint16) string {
	switch defs := options[tag]; {
	case defs != nil:
		return defs[0].Label
	case tag == messagePayloadTag:
		return messagePayload.Label
	case isVendors(tag):
		return "a vendor's own"
	}
	return "unknown"
}

// optionSize gives the size of the optional parameter that b begins, or 0 if b does not hold all of it.
func optionSize(b []byte) int {
	if len(b) < optionHeaderSize || optionHeaderSize+int(big.Uint16(b[2:])) > len(b) {
		return 0
	}
	return optionHeaderSize + int(big.Uint16(b[2:]))
}

// findOperation gives the value of ussd_service_op, or nil.
func findOperation(b []byte) []byte {
	for size := optionSize(b); size > 0; size = optionSize(b) {
		if big.Uint16(b) == operationTag && size == optionHeaderSize+1 {
			return b[optionHeaderSize:size]
		}
		b = b[size:]
	}
	return nil
}

func (p *pdu) readOptions(cx *decode.Context, b []byte) {
	for size := optionSize(b); size > 0; size = optionSize(b) {
		p.readOption(cx, b[:size])
		b = b[size:]
	}
	if len(b) == 0 {
		return
	}
	p.malformed(cx, "Expected an optional parameter that ends within the PDU, but its last %d bytes hold none.", len(b))
	cx.Add(field.Data, b)
	if len(b) >= optionHeaderSize {
		cx.Add(field.UnknownStructure, b[2:optionHeaderSize])
	}
}

func (p *pdu) readOption(cx *decode.Context, b []byte) {
	const longestNumber = 4
	tag, value := big.Uint16(b), b[optionHeaderSize:]
	if !cx.On() && tag != messagePayloadTag {
		return
	}
	cx.Open(option, b)
	defer cx.Close()
	cx.Add(optionTag, b[:2])
	cx.Add(optionLength, b[2:optionHeaderSize])
	structure := field.Structure
	switch defs := options[tag]; {
	case tag == messagePayloadTag:
		p.readMessage(cx, messagePayload, value)
	case defs != nil && (defs[0].Kind != field.KindNumber || len(value) <= longestNumber):
		for _, def := range defs {
			cx.AddAny(def, value)
		}
	case isVendors(tag):
		cx.AddAny(vendorOption, value)
		structure = field.UnknownStructure
	default:
		cx.AddAny(reservedOption, value)
		structure = field.UnknownStructure
	}
	cx.Add(structure, b[:optionHeaderSize])
}
