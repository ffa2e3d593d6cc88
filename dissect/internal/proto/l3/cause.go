package l3

import (
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// TS 24.008 10.5.4.11.
var (
	causeLocation = field.Uint("gsm_a.dtap.location", "Location", field.Public).Bits(0x0f).Hex(2).Named(field.Names{
		0: "user", 1: "local private network", 2: "local public network", 3: "transit network", 4: "remote public network",
		5: "remote private network", 7: "international network", 10: "beyond an interworking point",
	})
	causeField = field.Uint("gsm_a.dtap.cause", "Cause", field.Public).Bits(0x7f).Hex(2).Headline(field.RankMessage).Named(field.Names{
		1: "unassigned number", 3: "no route to destination", 6: "channel unacceptable", 8: "operator determined barring",
		13: "call completed elsewhere", 16: "normal call clearing", 17: "user busy", 18: "no user responding",
		19: "user alerting, no answer", 21: "call rejected", 22: "number changed", 24: "rejected by a feature at the destination",
		25: "pre-emption", 26: "non-selected user clearing", 27: "destination out of order", 28: "invalid number format",
		29: "facility rejected", 30: "response to STATUS ENQUIRY", 31: "normal, unspecified", 34: "no circuit or channel available",
		38: "network out of order", 41: "temporary failure", 42: "switching equipment congestion", 43: "access information discarded",
		44: "requested circuit or channel not available", 47: "resources unavailable", 49: "quality of service unavailable",
		50: "requested facility not subscribed", 55: "incoming calls barred within the CUG", 57: "bearer capability not authorised",
		58: "bearer capability not presently available", 63: "service or option not available", 65: "bearer service not implemented",
		68: "ACM equal to or greater than ACMmax", 69: "requested facility not implemented",
		70: "only restricted digital information available", 79: "service or option not implemented",
		81: "invalid transaction identifier value", 87: "user not member of CUG", 88: "incompatible destination",
		91: "invalid transit network selection", 95: "semantically incorrect message", 96: "invalid mandatory information",
		97: "message type not implemented", 98: "message type not compatible with the protocol state",
		99: "information element not implemented", 100: "conditional information element error",
		101: "message not compatible with the protocol state", 102: "recovery on timer expiry", 111: "protocol error, unspecified",
		127: "interworking, unspecified",
	})
	ssDiagnostic = field.Uint("gsm_a.dtap.cause_ss_diagnostics", "SS diagnostic", field.Public).Bits(0x7f).Named(field.Names{
		1: "outgoing calls barred within the CUG", 2: "no CUG selected", 3: "unknown CUG index",
		4: "CUG index incompatible with the basic service", 5: "CUG call failure, unspecified", 6: "CLIR not subscribed",
		7: "CCBS possible", 8: "CCBS not possible",
	})
	diagnostics = field.Bytes("gsm_a.dtap.diagnostics", "Diagnostics", field.Hidden)

	cause = &element{def: field.Group("gsm_a.dtap.cause_element", "Cause"), decode: decodeCause}
)

func decodeCause(d *Decoder, value []byte) {
	at := 1
	if len(value) > 2 && value[0] < 0x80 {
		at = 2 // a recommendation octet follows
	}
	if !d.cx.Need(value, at+1, "Cause", "TS 24.008 10.5.4.11") {
		return
	}
	d.cx.Add(causeLocation, value[:1])
	d.cx.Add(causeField, value[at:at+1])
	number, rest := int64(value[at]&0x7f), value[at+1:]
	const normalClearing, normalUnspecified = 16, 31
	given := model.Cause{Protocol: "cc", Value: int(number), Name: causeField.Names[number], Routine: number == normalClearing || number == normalUnspecified}
	switch number {
	case 17, 29, 34, 50, 55, 69, 87:
		if len(rest) > 0 {
			d.cx.Add(ssDiagnostic, rest[:1])
			given.Diagnostic, rest = ssDiagnostic.Names[int64(rest[0]&0x7f)], rest[1:]
		}
	}
	d.cx.AddAny(diagnostics, rest)
	if d.Cause.Protocol == "" {
		d.Cause = given
	}
}
