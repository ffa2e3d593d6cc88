package csfb

import (
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
	"starhash/internal/service"
)

// The message types of TS 29.118 9.2, and the elements of 9.3.
const (
	pagingRequest        = 0x01
	pagingReject         = 0x02
	serviceRequest       = 0x06
	locationUpdateAccept = 0x0a
	serviceAbortRequest  = 0x17
	moCSFBIndication     = 0x18
	ueUnreachable        = 0x1f

	imsiIE             = 0x01
	tmsiIE             = 0x03
	mobileIdentityIE   = 0x0e
	serviceIndicatorIE = 0x20

	// smsIndicator marks a short message, which reaches the phone on LTE.
	smsIndicator = 2
)

func described(def *field.Def, describe func([]byte) string) *field.Def {
	return def.Described(func(item *field.Item) string { return describe(item.Raw) })
}

func nodeName(name, label string) *field.Def {
	return field.Text(name, label, field.Hidden, func(item *field.Item) string { return coding.APN(item.Raw) })
}

var (
	sgsLayer = field.Protocol("sgsap", "SGsAP")
	sgsType  = field.Uint("sgsap.msg_type", "Message type", field.Structural).Hex(2).Headline(field.RankMessage).Named(field.Names{
		pagingRequest: "PAGING-REQUEST", pagingReject: "PAGING-REJECT", serviceRequest: "SERVICE-REQUEST", 0x07: "DOWNLINK-UNITDATA",
		0x08: "UPLINK-UNITDATA", 0x09: "LOCATION-UPDATE-REQUEST", locationUpdateAccept: "LOCATION-UPDATE-ACCEPT",
		0x0b: "LOCATION-UPDATE-REJECT", 0x0c: "TMSI-REALLOCATION-COMPLETE", 0x0d: "ALERT-REQUEST", 0x0e: "ALERT-ACK", 0x0f: "ALERT-REJECT",
		0x10: "UE-ACTIVITY-INDICATION", 0x11: "EPS-DETACH-INDICATION", 0x12: "EPS-DETACH-ACK", 0x13: "IMSI-DETACH-INDICATION",
		0x14: "IMSI-DETACH-ACK", 0x15: "RESET-INDICATION", 0x16: "RESET-ACK", serviceAbortRequest: "SERVICE-ABORT-REQUEST",
		moCSFBIndication: "MO-CSFB-INDICATION", 0x1a: "MM-INFORMATION-REQUEST", 0x1b: "RELEASE-REQUEST", 0x1d: "STATUS",
		ueUnreachable: "UE-UNREACHABLE",
	})
	sgsElements = [256]*field.Def{
		0x02: nodeName("sgsap.vlr_name", "VLR name"),
		0x04: described(field.Bytes("gsm_a.lai", "Location area", field.Hidden), coding.Area),
		0x08: field.Uint("sgsap.sgs_cause", "Cause", field.Public).Headline(field.RankMessage).Named(field.Names{
			0: "normal, unspecified", 1: "IMSI detached for EPS services", 2: "IMSI detached for EPS and non-EPS services", 3: "IMSI unknown",
			4: "IMSI detached for non-EPS services", 5: "IMSI implicitly detached for non-EPS services", 6: "UE unreachable",
			7: "message not compatible with the protocol state", 8: "missing mandatory information element", 9: "invalid mandatory information",
			10: "conditional information element error", 11: "semantically incorrect message", 12: "message unknown",
			13: "fallback rejected by the user", 14: "UE temporarily unreachable",
		}),
		0x09: nodeName("sgsap.mme_name", "MME name"),
		0x15: field.Text("sgsap.imeisv", "IMEISV", field.Digits, func(item *field.Item) string { return coding.TBCD(item.Raw) }),
		0x16: field.Bytes("sgsap.nas_container", "Short message", field.Hidden),
		0x1c: field.Bytes("sgsap.cli", "Calling line", field.Hidden),
		0x1e: field.Uint("sgsap.lcs_indicator", "Location service", field.Public).Named(field.Names{1: "MT-LR"}),
		0x1f: ssCode,
		serviceIndicatorIE: field.Uint("sgsap.service_indicator", "Service", field.Public).
			Named(field.Names{1: "call or supplementary service", smsIndicator: "short message"}),
		0x22: field.Bytes("sgsap.classmark2", "Classmark 2", field.Public).Sized(3, 3),
		0x23: described(field.Bytes("sgsap.tai", "Tracking area", field.Hidden), func(b []byte) string { return coding.WithinPLMN(b, "TAC") }),
		0x24: described(field.Bytes("sgsap.ecgi", "Cell", field.Hidden), func(b []byte) string { return coding.WithinPLMN(b, "cell") }),
		0x25: field.Uint("sgsap.ue_emm_mode", "Mode of the phone", field.Public).Named(field.Names{0: "idle", 1: "connected"}),
	}
	otherElement = field.Bytes("sgsap.element", "Element", field.Unknown)

	ssCode = field.Uint("gsm_map.ss.ss_Code", "Supplementary service", field.Public).
		Described(func(item *field.Item) string { return service.Code(item.Number).Service().Words })

	sgsStages = map[byte]model.FallbackStage{
		pagingRequest: model.Paged, serviceRequest: model.Answered, moCSFBIndication: model.Dialled,
		pagingReject: model.Cancelled, ueUnreachable: model.Cancelled, serviceAbortRequest: model.Cancelled,
	}
)

// elementsFit tells whether b is a run of whole elements.
func elementsFit(b []byte) bool {
	for len(b) >= 2 && len(b) >= 2+int(b[1]) {
		b = b[2+int(b[1]):]
	}
	return len(b) == 0
}

// isSGsAP recognizes the messages that concern a subscriber, which all begin with the IMSI.
func isSGsAP(b []byte) bool {
	return len(b) > 3 && b[1] == imsiIE && b[2] >= 4 && b[2] <= 8 && b[3]&7 == 1 && sgsType.Names[int64(b[0])] != "" && elementsFit(b[1:])
}

func sgsap(cx *decode.Context, b []byte) {
	cx.ExportAs(b)
	cx.Layer(sgsLayer, b)
	if !cx.Need(b, 1, "message type", "TS 29.118 9.2") {
		return
	}
	cx.Add(sgsType, b[:1])
	subscriber, indicator := readElements(cx, b[1:])
	if subscriber.IMSI == 0 || !cx.Tracking() {
		return
	}
	if b[0] == pagingRequest || b[0] == locationUpdateAccept {
		cx.LearnTMSI(subscriber.TMSI, subscriber.IMSI, nil)
	}
	stage, matters := sgsStages[b[0]]
	if !matters || indicator == smsIndicator {
		return
	}
	sender, receiver := model.MME, model.MSC
	if stage == model.Paged {
		sender, receiver = receiver, sender
	}
	report(cx, model.FallbackSubject{IMSI: subscriber.IMSI}, model.FallbackStep{
		Stage: stage, Name: "SGsAP-" + sgsType.Names[int64(b[0])], From: model.IPNode(sender, cx.From.Addr()), To: model.IPNode(receiver, cx.To.Addr()),
	})
}

func readElements(cx *decode.Context, b []byte) (subscriber model.Identity, indicator byte) {
	// If a length is wrong, what looks like an element may be a part of another, which the mask must not keep.
	inStep := elementsFit(b) || cx.Missing > 0
	for first := true; len(b) > 0; first = false {
		if len(b) < 2 || len(b) < 2+int(b[1]) {
			cx.Malformed("TS 29.118 9.1", b, "Expected an element that fits the %d bytes that are left.", len(b))
			cx.Add(field.Data, b)
			break
		}
		tag, whole := b[0], b[:2+int(b[1])]
		value, def := whole[2:], sgsElements[tag]
		switch b = b[len(whole):]; {
		case tag == imsiIE && first:
			cx.Add(field.Structure, whole[:2])
			subscriber.IMSI = l3.DecodeIdentity(cx, value).IMSI
		case !inStep:
			cx.Value(otherElement, whole, value, 0)
		case tag == mobileIdentityIE:
			cx.Add(field.Structure, whole[:2])
			subscriber.TMSI = l3.DecodeIdentity(cx, value).TMSI
		case tag == tmsiIE && len(value) == 4:
			cx.Add(field.Structure, whole[:2])
			cx.Add(l3.TMSIField, value)
			subscriber.TMSI = model.NewTMSI(value)
		case def == nil || len(value) == 0 || def.Kind == field.KindNumber && len(value) != 1:
			cx.Value(otherElement, whole, value, 0)
		default:
			cx.Value(def, whole, value, def.NumberOf(value))
			if tag == serviceIndicatorIE {
				indicator = value[0]
			}
		}
	}
	return subscriber, indicator
}
