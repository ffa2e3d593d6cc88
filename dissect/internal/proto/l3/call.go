package l3

import (
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// The optional elements of call control (TS 24.008 10.5.4), by identifier.
var callElements = [128]*element{
	0x04: bearerCapability,
	0x08: cause,
	0x15: public("cc_capabilities", "Call control capabilities", 2),
	0x19: public("alerting_pattern", "Alerting pattern", 1),
	0x1b: facility, 0x1c: facility, 0x1d: facility,
	0x1e: progress,
	0x24: public("auxiliary_states", "Auxiliary states", 1,
		field.At(0, 1, field.Uint("gsm_a.dtap.hold_auxiliary_state", "Hold", field.Public).Bits(0x0c).
			Named(field.Names{0: "idle", 1: "hold request", 2: "call held", 3: "retrieve request"})),
		field.At(0, 1, field.Uint("gsm_a.dtap.multi_party_auxiliary_state", "Multiparty", field.Public).Bits(0x03).
			Named(field.Names{0: "idle", 1: "MPTY request", 2: "call in MPTY", 3: "split request"}))),
	0x2c: {size: 1, def: field.Text("gsm_a.dtap.keypad_information", "Keypad", field.Password, func(item *field.Item) string {
		return coding.Latin(item.Raw)
	})},
	0x2d: public("stream_identifier", "Stream identifier", 1),
	0x2e: public("emergency_category", "Emergency category", 1),
	0x2f: public("network_cc_capabilities", "Network call control capabilities", 1),
	0x34: octet(field.Uint("gsm_a.dtap.signal_value", "Signal", field.Public).Hex(2).Named(field.Names{
		0: "dial tone on", 1: "ring back tone on", 2: "intercept tone on", 3: "network congestion tone on", 4: "busy tone on",
		5: "confirm tone on", 6: "answer tone on", 7: "call waiting tone on", 8: "off-hook warning tone on",
		0x3f: "tones off", 0x4f: "alerting off",
	})),
	0x3a: {def: field.Uint("gsm_a.dtap.cause_of_no_cli", "Cause of no CLI", field.Public).Hex(2).Named(field.Names{
		0: "unavailable", 1: "rejected by the user", 2: "interaction with another service", 3: "payphone",
	})},
	0x40: capability("codec_list", "Supported codecs"),
	0x41: capability("backup_bearer_capability", "Backup bearer capability"),
	0x4c: partyNumber("connected", "conn_num", "Connected number", either),
	0x4d: hidden("connected_subaddress", "Connected subaddress", 0),
	0x5c: partyNumber("calling", "clg_party_bcd_num", "Calling party", down),
	0x5d: hidden("calling_subaddress", "Calling party subaddress", 0),
	0x5e: partyNumber("called", "cld_party_bcd_num", "Called party", up),
	0x6d: hidden("called_subaddress", "Called party subaddress", 0),
	0x74: partyNumber("redirecting", "red_party_bcd_num", "Redirecting party", down),
	0x75: hidden("redirecting_subaddress", "Redirecting party subaddress", 0),
	0x7b: public("allowed_actions", "Allowed actions", 1),
	0x7c: capability("low_layer_compatibility", "Low layer compatibility"),
	0x7d: public("high_layer_compatibility", "High layer compatibility", 3),
	0x7e: userUser,
	0x7f: ssVersion,
}

var (
	userUser         = &element{def: field.Bytes("gsm_a.dtap.user_user", "User-user", field.HiddenAfterFirst)}
	bearerCapability = capability("bearer_capability", "Bearer capability",
		field.At(0, 1, field.Uint("gsm_a.dtap.itc", "Transfer capability", field.Public).Bits(0x07).Hex(2).Named(field.Names{
			0: "speech", 1: "unrestricted digital", 2: "3.1 kHz audio", 3: "group 3 fax", 5: "other", 7: "alternate speech and fax",
		})))
	progress = public("progress_indicator", "Progress indicator", 2,
		field.At(1, 1, field.Uint("gsm_a.dtap.progress_description", "Progress", field.Public).Bits(0x7f).Named(field.Names{
			1: "not end-to-end ISDN", 2: "destination is not ISDN", 3: "origin is not ISDN", 4: "returned to the ISDN",
			8: "in-band information available", 32: "end-to-end ISDN", 64: "queueing",
		})))
	callState = octet(field.Uint("gsm_a.dtap.call_state", "Call state", field.Public).Bits(0x3f).Named(field.Names{
		0: "null", 1: "call initiated", 3: "call proceeding", 4: "call delivered", 6: "call present", 7: "call received",
		8: "connect request", 9: "call confirmed", 10: "active", 11: "disconnect request", 12: "disconnect indication", 19: "release request",
	}))

	numberKind = field.Uint("gsm_a.dtap.number_kind", "Kind of number", field.Public).Hex(2).
			Described(func(item *field.Item) string { return coding.DescribeNumberKind(byte(item.Number)) })
	presentation = field.Layout{
		field.At(1, 1, field.Uint("gsm_a.dtap.present_ind", "Presentation", field.Public).Bits(0x60).Hex(2).
			Named(field.Names{0: "allowed", 1: "restricted", 2: "not available due to interworking"})),
		field.At(1, 1, field.Uint("gsm_a.dtap.screening_ind", "Screening", field.Public).Bits(0x03).Hex(2).Named(field.Names{
			0: "user-provided, not screened", 1: "user-provided, verified", 2: "user-provided, failed", 3: "network-provided",
		})),
	}
)

// numberStart skips the kind of number, and the presentation if the extension bit announces it.
func numberStart(value []byte) int {
	if len(value) > 1 && value[0] < 0x80 {
		return 2
	}
	return min(len(value), 1)
}

// dialledNumber reads the value of a party's number.
func dialledNumber(value []byte) string {
	number := coding.TBCD(value[numberStart(value):])
	if number != "" && coding.International(value[0]) {
		return "+" + number
	}
	return number
}

// otherParty gives the number that a SETUP names for the call's far end: the called party if the MS sends it, and else the caller.
func (d *Decoder) otherParty(sender model.Side) string {
	if sender == model.UnknownSide {
		sender = d.Likely
	}
	number := d.calling
	if sender == model.Uplink {
		number = d.called
	}
	if d.cx.ReachesCut(number) {
		return ""
	}
	return dialledNumber(number)
}

// partyNumber declares a number in the form of TS 24.008 10.5.4.9. Finding it suggests the sender.
func partyNumber(party, digitsName, label string, sender model.Side) *element {
	digits := field.Text("gsm_a.dtap."+digitsName, "Digits", field.Digits, func(item *field.Item) string { return coding.TBCD(item.Raw) })
	group := field.Group("gsm_a.dtap."+party+"_party", label).Described(func(item *field.Item) string {
		return dialledNumber(item.Raw[2:])
	})
	return &element{def: group, decode: func(d *Decoder, value []byte) {
		start := numberStart(value)
		d.cx.AddAny(numberKind, value[:min(start, 1)])
		d.cx.Lay(value[:start], presentation)
		d.cx.AddAny(digits, value[start:])
		switch party {
		case "called":
			d.called = value
		case "calling":
			d.calling = value
		}
		// The network may name the called party too, but only after the caller.
		if d.Likely == either {
			d.Likely = sender
		}
	}}
}
