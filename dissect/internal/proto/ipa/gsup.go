package ipa

import (
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/component"
	"starhash/dissect/internal/proto/l3"
)

const (
	ssRequest = 0x20
	ssError   = 0x21
	ssResult  = 0x22

	imsiIE    = 0x01
	causeIE   = 0x02
	msisdnIE  = 0x08
	sessionIE = 0x30
	stateIE   = 0x31
	ssInfoIE  = 0x35

	stateBegin = 1
	stateEnd   = 3
)

// gsupMessages names the types: the two low bits tell a request, an error and a result.
func gsupMessages() field.Names {
	names := field.Names{0x34: "E Prepare Handover Request", 0x4e: "E Routing Error"}
	for base, procedure := range map[int64]string{
		0x04: "Update Location", 0x08: "Send Authentication Info", 0x0c: "Purge MS", 0x10: "Insert Subscriber Data",
		0x14: "Delete Subscriber Data", 0x1c: "Location Cancellation", ssRequest: "SS", 0x24: "MO Forward SM",
		0x28: "MT Forward SM", 0x2c: "Ready for SM", 0x30: "Check IMEI",
	} {
		names[base], names[base+1], names[base+2] = procedure+" Request", procedure+" Error", procedure+" Result"
	}
	names[0x0b] = "Authentication Failure Report"
	return names
}

func gsupDigits(name, label string, privacy field.Privacy, skip int) *field.Def {
	return field.Text(name, label, privacy, func(item *field.Item) string { return coding.TBCD(item.Raw[min(skip, len(item.Raw)):]) })
}

var (
	gsupLayer = field.Protocol("gsup", "GSUP")
	gsupType  = field.Uint("gsup.msg_type", "Message type", field.Structural).Named(gsupMessages()).Headline(field.RankMessage)

	gsupElements = [256]*field.Def{
		imsiIE:    gsupDigits("e212.imsi", "IMSI", field.IMSI, 0),
		causeIE:   field.Uint("gsup.cause", "Cause", field.Public).Hex(2).Named(l3.MMCauses).Headline(field.RankMessage),
		0x03:      field.Bytes("gsup.auth_tuple", "Authentication tuple", field.Hidden),
		0x04:      field.Group("gsup.pdp_info_complete", "PDP info complete"),
		0x05:      field.Bytes("gsup.pdp_info", "PDP info", field.Hidden),
		0x06:      field.Uint("gsup.cancel_type", "Cancellation type", field.Public).Named(field.Names{0: "update", 1: "withdrawn"}),
		0x07:      field.Group("gsup.freeze_ptmsi", "Freeze P-TMSI"),
		msisdnIE:  gsupDigits("e164.msisdn", "MSISDN", field.Address, 1),
		0x09:      gsupDigits("gsup.hlr_number", "HLR number", field.Address, 1),
		0x0a:      field.Uint("gsup.msg_class", "Message class", field.Public).Named(field.Names{1: "subscriber management", 2: "SMS", 3: "USSD", 4: "inter-MSC"}),
		0x20:      field.Bytes("gsup.rand", "RAND", field.Hidden),
		0x26:      field.Bytes("gsup.auts", "AUTS", field.Hidden),
		0x28:      field.Uint("gsup.cn_domain", "Core network domain", field.Public).Named(field.Names{1: "PS", 2: "CS"}),
		sessionIE: field.Uint("gsup.session_id", "Session ID", field.Structural).Sized(4, 4).Hex(8),
		stateIE:   field.Uint("gsup.session_state", "Session state", field.Structural).Named(field.Names{stateBegin: "BEGIN", 2: "CONTINUE", stateEnd: "END"}),
		ssInfoIE:  field.Group("gsup.ss_info", "SS info"),
		0x40:      field.Uint("gsup.sm_rp_mr", "Short message reference", field.Public),
		0x41:      field.Bytes("gsup.sm_rp_da", "Short message destination", field.Hidden),
		0x42:      field.Bytes("gsup.sm_rp_oa", "Short message origin", field.Hidden),
		0x43:      field.Bytes("gsup.sm_rp_ui", "Short message", field.Hidden),
		0x50:      gsupDigits("gsm_a.imei", "IMEI", field.Address, 1),
		0x51:      field.Uint("gsup.imei_check_res", "IMEI check", field.Public).Named(field.Names{0: "accepted", 1: "refused"}),
		0x60:      field.Bytes("gsup.source_name", "Source name", field.Hidden),
		0x61:      field.Bytes("gsup.dest_name", "Destination name", field.Hidden),
	}
	unknownElement = field.Bytes("gsup.unknown", "unknown", field.Unknown)
)

type sessionKey struct {
	imsi      model.Digits
	id, probe uint32
}

func (k sessionKey) hash() uint64 {
	return digest.Pair(uint64(k.imsi), uint64(k.id)<<32|uint64(k.probe))
}

type session struct {
	model.Conn
	key    sessionKey
	relays decode.RelayDetector
	// opener and peer hash the two ends of the link that the session was first seen on.
	opener, peer uint64
	ended        bool
}

var sessionRelayed = decode.NewDecision("the GSUP message was seen on another hop")

// resemblesGSUP looks for the IMSI, which comes first in every message.
func resemblesGSUP(b []byte) bool { return len(b) > 8 && b[1] == imsiIE && b[2] <= 8 }

// isGSUP is stricter than resemblesGSUP: the type must be known, and the elements must fill the message.
func isGSUP(b []byte) bool {
	at := 1
	for at+1 < len(b) {
		at += 2 + int(b[at+1])
	}
	return resemblesGSUP(b) && gsupType.Names[int64(b[0])] != "" && b[2] >= 7 && at == len(b)
}

// gsup reads a message of Osmocom's Generic Subscriber Update Protocol.
func (d *Decoder) gsup(cx *decode.Context, b []byte) {
	cx.Layer(gsupLayer, b)
	if !cx.Need(b, 1, "message type", "GSUP") {
		return
	}
	cx.Add(gsupType, b[:1])
	m := &d.message
	*m = model.Message{Components: m.Components[:0], Name: gsupType.Names[int64(b[0])]}
	m.Digest, m.Header, m.HeaderField = uint32(b[0]), cx.Place(b[:1]), gsupType.Name
	key, msisdn, state := sessionKey{probe: cx.Probe}, model.Digits(0), int64(0)
	for rest := b[1:]; len(rest) > 0 && cx.Need(rest, 2, "element", "GSUP"); {
		size := 2 + int(rest[1])
		if size > len(rest) {
			if rest[0] != ssInfoIE || cx.Missing == 0 {
				misfit := field.Misfit{Header: rest[:2], Length: rest[1:2], Excess: size - len(rest)}
				cx.WrongLength("GSUP", field.Malformed, misfit, "Expected an element of %d bytes, but only %d are left.", size-2, len(rest)-2)
			}
			size = len(rest)
		}
		whole, value, def := rest[:size], rest[2:size], gsupElements[rest[0]]
		if rest = rest[size:]; def == nil || def.Kind == field.KindNumber && len(value) > 4 {
			cx.Value(unknownElement, whole, value, 0)
			continue
		}
		number := def.NumberOf(value)
		if whole[0] == ssInfoIE {
			cx.Add(field.Structure, whole[:2])
			cx.Open(def, whole)
			m.Components, m.Digest = component.Decode(cx, value, component.Current, m.Components), digest.Bytes(m.Digest, value)
			cx.Close()
			continue
		}
		if cx.Value(def, whole, value, number); cx.ReachesCut(value) && (whole[0] == imsiIE || whole[0] == msisdnIE) {
			continue
		}
		switch whole[0] {
		case imsiIE:
			key.imsi = coding.Pack(value)
		case msisdnIE:
			msisdn = coding.Pack(value[min(1, len(value)):])
		case sessionIE:
			key.id = uint32(number)
		case stateIE:
			state, m.Digest = number, digest.Bytes(m.Digest, whole)
		case causeIE:
			m.Cause = model.Cause{Protocol: "gsup", Value: int(number), Name: l3.MMCauses[number]}
		}
	}
	if cx.Tracking() {
		cx.LearnMSISDN(key.imsi, msisdn)
		if !d.directions.Get(cx.Hop()) {
			d.directions.Put(cx, cx.Hop(), true)
		}
	}
	if b[0] < ssRequest || b[0] > ssResult {
		return
	}
	switch {
	case b[0] == ssError:
		m.Act = model.Aborts
	case state == stateBegin:
		m.Act = model.Opens
	case state == stateEnd:
		m.Act = model.Ends
	}
	if cx.Tracking() {
		d.session(cx, key, m)
	}
	m.Relayed = cx.Relayed(sessionRelayed, b, m.Relayed)
	cx.Deliver(m)
}

// session finds the session of a message, which the HLR may relay to an external USSD server.
func (d *Decoder) session(cx *decode.Context, key sessionKey, m *model.Message) {
	now, common := cx.State.Now, cx.State.Common.Now
	for old, due := d.ended.Due(common); due; old, due = d.ended.Due(common) {
		if d.sessions.Get(old.key.hash()) == old {
			d.sessions.Delete(old.key.hash())
		}
	}
	from, to := cx.Ends()
	s := d.sessions.Get(key.hash())
	if s != nil {
		// When the peer relays a message to a third node, it does so for the opener. All else that the opener did not send is an answer.
		if from != s.opener && (from != s.peer || to == s.opener) {
			m.Side = model.Downlink
		}
		m.Relayed = s.relays.Observe(m.Digest, cx.Hop(), m.Side, now)
	}
	if s == nil || !m.Relayed && (s.ended || m.Act == model.Opens) {
		s = newSession(cx, key, m)
		s.opener, s.peer, m.Side = from, to, model.Uplink
		s.Paths = [2]uint64{decode.Hop(from, to), decode.Hop(to, from)}
		s.Seen[model.Downlink] = d.directions.Get(decode.Hop(to, from))
		s.relays.Observe(m.Digest, cx.Hop(), m.Side, now)
		d.sessions.Put(cx, key.hash(), s)
	}
	s.Seen[m.Side], m.Conn = true, &s.Conn
	if !s.ended && (m.Act == model.Ends || m.Act == model.Aborts) {
		s.ended = true
		d.ended.Add(common+model.RelayWindow, s)
	}
}

func newSession(cx *decode.Context, key sessionKey, m *model.Message) *session {
	hlrPort := model.GSUP.TCPPorts[0]
	sender, receiver := model.MSC, model.HLR
	if cx.From.Port == hlrPort || cx.To.Port != hlrPort && len(m.Components) > 0 && m.Components[0].Sender() == model.Downlink {
		sender, receiver = receiver, sender
	}
	return &session{key: key, Conn: model.Conn{ConnInfo: model.ConnInfo{
		Interface: model.GSUP, OverStream: true, Identity: model.Identity{IMSI: key.imsi},
		Ends: [2]model.Node{model.IPNode(sender, cx.From.Addr()), model.IPNode(receiver, cx.To.Addr())},
	}}}
}
