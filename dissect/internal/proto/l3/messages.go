package l3

import (
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

type message struct {
	name      string
	from      model.Side
	act       model.Act
	event     Event
	mandatory []*element
	// implies is the request or the answer that the message type itself stands for, if any.
	implies *model.Component
	// rest, if set, takes the optional part without reading it.
	rest *field.Def
}

type protocol struct {
	transacts bool
	typeMask  byte
	typeField *field.Def
	messages  [256]*message
	optional  *[128]*element
}

const (
	up     = model.Uplink
	down   = model.Downlink
	either = model.UnknownSide
)

func msg(name string, from model.Side, mandatory ...*element) *message {
	return &message{name: name, from: from, mandatory: mandatory}
}

func (m *message) that(act model.Act) *message { m.act = act; return m }

// The requests of TS 24.083 are messages of their own, but pair like components.
var (
	hold     = &model.OperationType{Name: "hold", Invoker: model.ByMS, Scope: model.CallRelated}
	retrieve = &model.OperationType{Name: "retrieve", Invoker: model.ByMS, Scope: model.CallRelated}
)

func (m *message) as(kind model.ComponentKind, operation *model.OperationType) *message {
	m.implies = &model.Component{Kind: kind, Operation: operation, Implied: true, Fields: &model.ComponentFields{Whole: "gsm_a.dtap.msg_cc_type"}}
	return m
}

func (m *message) means(event Event) *message { m.event = event; return m }

func (m *message) then(rest *field.Def) *message { m.rest = rest; return m }

func newProtocol(short string, typeMask byte, transacts bool, optional *[128]*element, messages map[byte]*message) *protocol {
	p := &protocol{transacts: transacts, typeMask: typeMask, optional: optional}
	names := field.Names{}
	for code, m := range messages {
		p.messages[code], names[int64(code)] = m, m.name
	}
	p.typeField = field.Uint("gsm_a.dtap.msg_"+short+"_type", "Message type", field.Structural).
		Bits(uint64(typeMask)).Hex(2).Named(names).Headline(field.RankMessage)
	return p
}

var protocols = [16]*protocol{protocolSS: ss, protocolCC: cc, protocolMM: mm, protocolRR: rr}

// GSM 04.80 clause 2.
var ss = newProtocol("ss", 0x3f, true, &[128]*element{0x08: cause, 0x1c: facility, 0x7f: ssVersion}, map[byte]*message{
	0x2a: msg("RELEASE COMPLETE", either).that(model.Ends),
	0x3a: msg("FACILITY", either, facility),
	0x3b: msg("REGISTER", either).that(model.Opens),
})

// TS 24.008 9.3.
var cc = newProtocol("cc", 0x3f, true, &callElements, map[byte]*message{
	0x01: msg("ALERTING", either),
	0x02: msg("CALL PROCEEDING", down),
	0x03: msg("PROGRESS", down, progress),
	0x04: msg("CC-ESTABLISHMENT", down, hidden("setup_container", "Setup container", 0)),
	0x05: msg("SETUP", either).that(model.Opens),
	0x06: msg("CC-ESTABLISHMENT CONFIRMED", up),
	0x07: msg("CONNECT", either),
	0x08: msg("CALL CONFIRMED", up),
	0x09: msg("START CC", up),
	0x0b: msg("RECALL", down, publicOctet("recall_type", "Recall type"), facility),
	0x0e: msg("EMERGENCY SETUP", up).that(model.Opens),
	0x0f: msg("CONNECT ACKNOWLEDGE", either),
	0x10: msg("USER INFORMATION", either, userUser),
	0x13: msg("MODIFY REJECT", either, bearerCapability, cause),
	0x17: msg("MODIFY", either, bearerCapability),
	0x18: msg("HOLD", up).as(model.Invoke, hold),
	0x19: msg("HOLD ACKNOWLEDGE", down).as(model.Result, hold),
	0x1a: msg("HOLD REJECT", down, cause).as(model.Reject, hold),
	0x1c: msg("RETRIEVE", up).as(model.Invoke, retrieve),
	0x1d: msg("RETRIEVE ACKNOWLEDGE", down).as(model.Result, retrieve),
	0x1e: msg("RETRIEVE REJECT", down, cause).as(model.Reject, retrieve),
	0x1f: msg("MODIFY COMPLETE", either, bearerCapability),
	0x25: msg("DISCONNECT", either, cause).that(model.Clears),
	0x2a: msg("RELEASE COMPLETE", either).that(model.Ends),
	0x2d: msg("RELEASE", either).that(model.Clears),
	0x31: msg("STOP DTMF", up),
	0x32: msg("STOP DTMF ACKNOWLEDGE", down),
	0x34: msg("STATUS ENQUIRY", either),
	0x35: msg("START DTMF", up),
	0x36: msg("START DTMF ACKNOWLEDGE", down),
	0x37: msg("START DTMF REJECT", down, cause),
	0x39: msg("CONGESTION CONTROL", down, publicOctet("congestion_level", "Congestion level")),
	0x3a: msg("FACILITY", either, facility),
	0x3d: msg("STATUS", either, cause, callState),
	0x3e: msg("NOTIFY", either, publicOctet("notification", "Notification indicator")),
})

// TS 24.008 9.2.
var mm = newProtocol("mm", 0x3f, false, &[128]*element{0x13: locationArea, 0x17: mobileIdentity, 0x33: classmark2}, map[byte]*message{
	0x01: msg("IMSI DETACH INDICATION", up, classmark1, mobileIdentity).means(Connects),
	0x02: msg("LOCATION UPDATING ACCEPT", down, locationArea).means(Reallocates),
	0x04: msg("LOCATION UPDATING REJECT", down, rejectCause),
	0x08: msg("LOCATION UPDATING REQUEST", up, updatingType, locationArea, classmark1, mobileIdentity).means(Connects),
	0x11: msg("AUTHENTICATION REJECT", down),
	0x12: msg("AUTHENTICATION REQUEST", down, keySequence, hidden("rand", "RAND", 16)),
	0x14: msg("AUTHENTICATION RESPONSE", up, hidden("sres", "SRES", 4)),
	0x18: msg("IDENTITY REQUEST", down, identityType),
	0x19: msg("IDENTITY RESPONSE", up, mobileIdentity).means(Identifies),
	0x1a: msg("TMSI REALLOCATION COMMAND", down, locationArea, mobileIdentity).means(Reallocates),
	0x1b: msg("TMSI REALLOCATION COMPLETE", up),
	0x1c: msg("AUTHENTICATION FAILURE", up, rejectCause),
	0x21: msg("CM SERVICE ACCEPT", down),
	0x22: msg("CM SERVICE REJECT", down, rejectCause),
	0x23: msg("CM SERVICE ABORT", up),
	0x24: msg("CM SERVICE REQUEST", up, serviceType, classmark2, mobileIdentity).means(Requests),
	0x25: msg("CM SERVICE PROMPT", down).then(field.Data),
	0x28: msg("CM RE-ESTABLISHMENT REQUEST", up, keySequence, classmark2, mobileIdentity).means(Requests),
	0x29: msg("ABORT", down, rejectCause),
	0x30: msg("MM NULL", up),
	0x31: msg("MM STATUS", either, rejectCause),
	0x32: msg("MM INFORMATION", down).then(field.Data),
})

// TS 44.018 9.1.
var rr = newProtocol("rr", 0xff, false, nil, map[byte]*message{
	0x00: msg("SYSTEM INFORMATION TYPE 13", down),
	0x02: msg("SYSTEM INFORMATION TYPE 2bis", down),
	0x03: msg("SYSTEM INFORMATION TYPE 2ter", down),
	0x05: msg("SYSTEM INFORMATION TYPE 5bis", down),
	0x06: msg("SYSTEM INFORMATION TYPE 5ter", down),
	0x07: msg("SYSTEM INFORMATION TYPE 2quater", down),
	0x0d: msg("CHANNEL RELEASE", down, rrCause).means(Releases),
	0x10: msg("CHANNEL MODE MODIFY", down),
	0x12: msg("RR STATUS", either, rrCause),
	0x13: msg("CLASSMARK ENQUIRY", down),
	0x15: msg("MEASUREMENT REPORT", up),
	0x16: msg("CLASSMARK CHANGE", up, classmark2),
	0x17: msg("CHANNEL MODE MODIFY ACKNOWLEDGE", up),
	0x19: msg("SYSTEM INFORMATION TYPE 1", down),
	0x1a: msg("SYSTEM INFORMATION TYPE 2", down),
	0x1b: msg("SYSTEM INFORMATION TYPE 3", down),
	0x1c: msg("SYSTEM INFORMATION TYPE 4", down),
	0x1d: msg("SYSTEM INFORMATION TYPE 5", down),
	0x1e: msg("SYSTEM INFORMATION TYPE 6", down),
	0x21: msg("PAGING REQUEST TYPE 1", down),
	0x22: msg("PAGING REQUEST TYPE 2", down),
	0x24: msg("PAGING REQUEST TYPE 3", down),
	0x27: msg("PAGING RESPONSE", up, keySequence, classmark2, mobileIdentity).means(Connects),
	0x28: msg("HANDOVER FAILURE", up, rrCause).means(Moved),
	0x29: msg("ASSIGNMENT COMPLETE", up, rrCause).means(Moved),
	0x2b: msg("HANDOVER COMMAND", down, hidden("cell_description", "Cell description", 2), channelDescription).means(Moves).then(channelOptions),
	0x2c: msg("HANDOVER COMPLETE", up, rrCause).means(Moved),
	0x2d: msg("PHYSICAL INFORMATION", down),
	0x2e: msg("ASSIGNMENT COMMAND", down, channelDescription).means(Moves).then(channelOptions),
	0x2f: msg("ASSIGNMENT FAILURE", up, rrCause).means(Moved),
	0x32: msg("CIPHERING MODE COMPLETE", up),
	0x34: msg("GPRS SUSPENSION REQUEST", up),
	0x35: msg("CIPHERING MODE COMMAND", down),
	0x39: msg("IMMEDIATE ASSIGNMENT EXTENDED", down),
	0x3a: msg("IMMEDIATE ASSIGNMENT REJECT", down),
	0x3f: msg("IMMEDIATE ASSIGNMENT", down),
	0x60: msg("UTRAN CLASSMARK CHANGE", up),
})

// RRMessages names the RR message types.
func RRMessages() field.Names { return rr.typeField.Names }
