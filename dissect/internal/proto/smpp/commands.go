package smpp

import "starhash/dissect/internal/decode/field"

// The command IDs that the dialogues single out (SMPP 3.4 5.1.2.1).
const (
	submitSM  = 0x004
	deliverSM = 0x005
	dataSM    = 0x103
	// response is the bit that marks one. Alone, it is generic_nack.
	response    = 0x80000000
	genericNack = response
)

// command describes a request and its response. A body that is nil is not decoded.
type command struct {
	name                      string
	requestBody, responseBody []parameter
	unanswered                bool
}

var commands = map[uint32]command{
	0x001:     {name: "bind_receiver", requestBody: bindBody, responseBody: bindResponseBody},
	0x002:     {name: "bind_transmitter", requestBody: bindBody, responseBody: bindResponseBody},
	0x003:     {name: "query_sm", requestBody: queryBody, responseBody: queryResponseBody},
	submitSM:  {name: "submit_sm", requestBody: messageBody, responseBody: messageResponseBody},
	deliverSM: {name: "deliver_sm", requestBody: messageBody, responseBody: messageResponseBody},
	0x006:     {name: "unbind"},
	0x007:     {name: "replace_sm", requestBody: replaceBody},
	0x008:     {name: "cancel_sm", requestBody: cancelBody},
	0x009:     {name: "bind_transceiver", requestBody: bindBody, responseBody: bindResponseBody},
	0x00b:     {name: "outbind", requestBody: bindBody[:2], unanswered: true},
	0x015:     {name: "enquire_link"},
	0x021:     {name: "submit_multi"},
	0x102:     {name: "alert_notification", requestBody: alertBody, unanswered: true},
	dataSM:    {name: "data_sm", requestBody: dataBody, responseBody: messageResponseBody},
	0x111:     {name: "broadcast_sm", responseBody: messageResponseBody},
	0x112:     {name: "query_broadcast_sm", requestBody: queryBody, responseBody: messageResponseBody},
	0x113:     {name: "cancel_broadcast_sm"},
}

func commandNames() field.Names {
	names := field.Names{genericNack: "generic_nack"}
	for id, c := range commands {
		if names[int64(id)] = c.name; !c.unanswered {
			names[int64(id|response)] = c.name + "_resp"
		}
	}
	return names
}

// statusNames holds those of SMPP 3.4 5.1.3, and the ones for services that 5.0 adds.
var statusNames = field.Names{
	0x00: "ESME_ROK", 0x01: "ESME_RINVMSGLEN", 0x02: "ESME_RINVCMDLEN", 0x03: "ESME_RINVCMDID", 0x04: "ESME_RINVBNDSTS",
	0x05: "ESME_RALYBND", 0x06: "ESME_RINVPRTFLG", 0x07: "ESME_RINVREGDLVFLG", 0x08: "ESME_RSYSERR", 0x0a: "ESME_RINVSRCADR",
	0x0b: "ESME_RINVDSTADR", 0x0c: "ESME_RINVMSGID", 0x0d: "ESME_RBINDFAIL", 0x0e: "ESME_RINVPASWD", 0x0f: "ESME_RINVSYSID",
	0x11: "ESME_RCANCELFAIL", 0x13: "ESME_RREPLACEFAIL", 0x14: "ESME_RMSGQFUL", 0x15: "ESME_RINVSERTYP", 0x33: "ESME_RINVNUMDESTS",
	0x34: "ESME_RINVDLNAME", 0x40: "ESME_RINVDESTFLAG", 0x42: "ESME_RINVSUBREP", 0x43: "ESME_RINVESMCLASS", 0x44: "ESME_RCNTSUBDL",
	0x45: "ESME_RSUBMITFAIL", 0x48: "ESME_RINVSRCTON", 0x49: "ESME_RINVSRCNPI", 0x50: "ESME_RINVDSTTON", 0x51: "ESME_RINVDSTNPI",
	0x53: "ESME_RINVSYSTYP", 0x54: "ESME_RINVREPFLAG", 0x55: "ESME_RINVNUMMSGS", 0x58: "ESME_RTHROTTLED", 0x61: "ESME_RINVSCHED",
	0x62: "ESME_RINVEXPIRY", 0x63: "ESME_RINVDFTMSGID", 0x64: "ESME_RX_T_APPN", 0x65: "ESME_RX_P_APPN", 0x66: "ESME_RX_R_APPN",
	0x67: "ESME_RQUERYFAIL", 0xc0: "ESME_RINVOPTPARSTREAM", 0xc1: "ESME_ROPTPARNOTALLWD", 0xc2: "ESME_RINVPARLEN",
	0xc3: "ESME_RMISSINGOPTPARAM", 0xc4: "ESME_RINVOPTPARAMVAL", 0xfe: "ESME_RDELIVERYFAILURE", 0xff: "ESME_RUNKNOWNERR",
	0x100: "ESME_RSERTYPUNAUTH", 0x101: "ESME_RPROHIBITED", 0x102: "ESME_RSERTYPUNAVAIL", 0x103: "ESME_RSERTYPDENIED", 0x104: "ESME_RINVDCS",
}
