package csfb

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
	"starhash/dissect/internal/proto/radio"
)

// The protocol discriminator, the security headers (TS 24.301 9.3.1) and the message types (9.8) that matter here.
const (
	mobilityManagement = 7

	plain              = 0
	integrityProtected = 1
	newContext         = 3

	extendedServiceRequest = 0x4c
	serviceReject          = 0x4e
	csServiceNotification  = 0x64

	protectionSize = 6
	nasFormats     = "TS 24.301 9.1"
)

var (
	nasLayer      = field.Protocol("nas-eps", "LTE NAS")
	discriminator = field.Uint("gsm_a.L3_protocol_discriminator", "Protocol", field.Structural).Bits(0x0f).Hex(2).
			Named(field.Names{2: "EPS session management", mobilityManagement: "EPS mobility management"})
	securityHeader = field.Uint("nas_eps.security_header_type", "Security", field.Structural).Bits(0xf0).Headline(field.RankLink).Named(field.Names{
		plain: "plain", integrityProtected: "integrity protected", 2: "ciphered", newContext: "integrity protected with a new context",
		4: "ciphered with a new context", 5: "partly ciphered", 12: "SERVICE REQUEST",
	})
	protection = field.Layout{
		field.At(1, 4, field.Uint("nas_eps.msg_auth_code", "Authentication code", field.Hidden).Hex(8)),
		field.At(5, 1, field.Uint("nas_eps.seq_no", "Sequence number", field.Public)),
	}
	nasType = field.Uint("nas_eps.nas_msg_emm_type", "Message type", field.Structural).Hex(2).Headline(field.RankMessage).Named(field.Names{
		0x41: "ATTACH REQUEST", 0x42: "ATTACH ACCEPT", 0x43: "ATTACH COMPLETE", 0x44: "ATTACH REJECT", 0x45: "DETACH REQUEST", 0x46: "DETACH ACCEPT",
		0x48: "TRACKING AREA UPDATE REQUEST", 0x49: "TRACKING AREA UPDATE ACCEPT", 0x4a: "TRACKING AREA UPDATE COMPLETE",
		0x4b: "TRACKING AREA UPDATE REJECT", extendedServiceRequest: "EXTENDED SERVICE REQUEST", 0x4d: "CONTROL PLANE SERVICE REQUEST",
		serviceReject: "SERVICE REJECT", 0x4f: "SERVICE ACCEPT", 0x50: "GUTI REALLOCATION COMMAND", 0x51: "GUTI REALLOCATION COMPLETE",
		0x52: "AUTHENTICATION REQUEST", 0x53: "AUTHENTICATION RESPONSE", 0x54: "AUTHENTICATION REJECT", 0x55: "IDENTITY REQUEST",
		0x56: "IDENTITY RESPONSE", 0x5c: "AUTHENTICATION FAILURE", 0x5d: "SECURITY MODE COMMAND", 0x5e: "SECURITY MODE COMPLETE",
		0x5f: "SECURITY MODE REJECT", 0x60: "EMM STATUS", 0x61: "EMM INFORMATION", 0x62: "DOWNLINK NAS TRANSPORT", 0x63: "UPLINK NAS TRANSPORT",
		csServiceNotification: "CS SERVICE NOTIFICATION", 0x68: "DOWNLINK GENERIC NAS TRANSPORT", 0x69: "UPLINK GENERIC NAS TRANSPORT",
	})
	keySet      = field.Uint("nas_eps.emm.nas_key_set_id", "Key set", field.Public).Bits(0x70)
	serviceType = field.Uint("nas_eps.emm.service_type", "Service type", field.Public).Bits(0x0f).Headline(field.RankMessage).Named(field.Names{
		0: "originating fallback", 1: "terminating fallback", 2: "fallback for an emergency call", 8: "packet services",
	})
	response       = field.Uint("nas_eps.emm.csfb_resp", "Fallback", field.Public).Bits(0x03).Named(field.Names{0: "rejected", 1: "accepted"})
	pagingIdentity = field.Uint("nas_eps.emm.paging_id", "Paged by", field.Public).Bits(0x01).Named(field.Names{0: "IMSI", 1: "TMSI"})
	rejectCause    = field.Uint("nas_eps.emm.cause", "Cause", field.Public).Headline(field.RankMessage).Named(field.Names{
		3: "illegal UE", 6: "illegal ME", 7: "EPS services not allowed", 9: "UE identity cannot be derived", 10: "implicitly detached",
		18: "CS domain not available", 22: "congestion", 39: "CS service temporarily not available", 40: "no EPS bearer context activated",
	})
	nasElement = field.Bytes("nas_eps.element", "Element", field.Unknown)
)

func resemblesNAS(b []byte) bool {
	if len(b) > protectionSize && b[0] == integrityProtected<<4|mobilityManagement {
		b = b[protectionSize:]
	}
	return len(b) > 1 && b[0] == mobilityManagement && nasType.Names[int64(b[1])] != ""
}

// nas reads a message that a phone logged. What is ciphered stays as it is.
func nas(cx *decode.Context, b []byte) {
	cx.Layer(nasLayer, b)
	if b = plainPart(cx, b); b == nil {
		return
	}
	cx.Add(nasType, b[1:2])
	phone, mme := model.Node{Role: model.MS}, model.Node{Role: model.MME}
	step, matters, body := model.FallbackStep{Name: nasType.Names[int64(b[1])], From: mme, To: phone}, true, b[2:]
	switch {
	case b[1] == extendedServiceRequest:
		step.From, step.To = phone, mme
		step.Stage, matters = readServiceRequest(cx, body)
	case b[1] == csServiceNotification && cx.Need(body, 1, "paging identity", "TS 24.301 8.2.9"):
		step.Stage = model.Paged
		cx.Add(pagingIdentity, body[:1])
		readOptional(cx, body[1:])
	case b[1] == serviceReject && cx.Need(body, 1, "cause", "TS 24.301 8.2.24"):
		step.Stage = model.Cancelled
		cx.Add(rejectCause, body[:1])
		cx.AddAny(field.Data, body[1:])
	default:
		matters = false
		cx.AddAny(field.Data, body)
	}
	if matters {
		report(cx, model.FallbackSubject{Log: radio.Log(cx)}, step)
	}
}

// plainPart reads the headers, and gives the plain message of mobility management in b, or nil.
func plainPart(cx *decode.Context, b []byte) []byte {
	for outermost := true; len(b) > 0; outermost = false {
		cx.Add(discriminator, b[:1])
		if b[0]&0xf != mobilityManagement {
			cx.AddAny(field.Data, b[1:])
			return nil
		}
		cx.Add(securityHeader, b[:1])
		switch security := b[0] >> 4; {
		case security == plain && cx.Need(b, 2, "header", nasFormats):
			return b
		case outermost && (security == integrityProtected || security == newContext) && cx.Need(b, protectionSize, "security header", nasFormats):
			cx.Lay(b, protection)
			b = b[protectionSize:]
		default:
			cx.AddAny(field.Data, b[1:])
			return nil
		}
	}
	return nil
}

// readServiceRequest reads an extended one (TS 24.301 8.2.15), and tells whether it concerns a fallback.
func readServiceRequest(cx *decode.Context, b []byte) (stage model.FallbackStage, matters bool) {
	const spec, terminating, lastFallback = "TS 24.301 8.2.15", 1, 4
	if !cx.Need(b, 2, "service type and M-TMSI", spec) || !cx.Need(b[2:], int(b[1]), "M-TMSI", spec) {
		cx.AddAny(field.Data, b)
		return stage, false
	}
	cx.Add(keySet, b[:1])
	cx.Add(serviceType, b[:1])
	cx.Add(field.Structure, b[1:2])
	end := 2 + int(b[1])
	l3.DecodeIdentity(cx, b[2:end])
	switch service, rejected := b[0]&0xf, readOptional(cx, b[end:]); {
	case service == terminating && rejected:
		return model.Cancelled, true
	case service == terminating:
		return model.Answered, true
	default:
		return model.Dialled, service <= lastFallback // 9.9.3.27 has the unused values read as originating
	}
}

// readOptional reads the optional elements of either message, and tells whether they reject the fallback.
func readOptional(cx *decode.Context, b []byte) (rejected bool) {
	const responseIE, ssCodeIE, lcsIndicatorIE = 0xb, 0x61, 0x62
	for len(b) > 0 {
		start, size := 2, 2
		switch {
		case b[0] >= 0x80:
			start, size = 0, 1
		case b[0] == ssCodeIE || b[0] == lcsIndicatorIE:
			start = 1
		case len(b) > 1:
			size += int(b[1])
		}
		if !cx.Need(b, size, "optional element", nasFormats) {
			cx.Add(field.Data, b)
			break
		}
		switch whole, value := b[:size], b[start:size]; {
		case b[0]>>4 == responseIE:
			cx.Add(response, whole)
			rejected = response.NumberOf(whole) == 0
		case b[0] == ssCodeIE:
			cx.Value(ssCode, whole, value, int64(value[0]))
		default:
			cx.Value(nasElement, whole, value, 0)
		}
		b = b[size:]
	}
	return rejected
}
