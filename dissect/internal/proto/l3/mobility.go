package l3

import (
	"encoding/binary"
	"strconv"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

var identityTypes = field.Names{0: "none", 1: "IMSI", 2: "IMEI", 3: "IMEISV", 4: "TMSI"}

// MMCauses names the reject causes of TS 24.008 10.5.3.6 and 10.5.5.14, which GSUP uses too.
var MMCauses = field.Names{
	2: "IMSI unknown in HLR", 3: "illegal MS", 4: "IMSI unknown in VLR", 5: "IMEI not accepted", 6: "illegal ME",
	7: "GPRS services not allowed", 8: "GPRS and other services not allowed", 9: "MS identity cannot be derived",
	10: "implicitly detached", 11: "PLMN not allowed", 12: "location area not allowed", 13: "roaming not allowed in this location area",
	14: "GPRS not allowed in this PLMN", 15: "no suitable cells in location area", 16: "MSC temporarily not reachable",
	17: "network failure", 20: "MAC failure", 21: "synch failure", 22: "congestion", 23: "GSM authentication unacceptable",
	32: "service option not supported", 33: "requested service option not subscribed", 34: "service option temporarily out of order",
	38: "call cannot be identified", 95: "semantically incorrect message", 96: "invalid mandatory information",
	97: "message type not implemented", 98: "message type not compatible with the protocol state",
	99: "information element not implemented", 100: "conditional information element error",
	101: "message not compatible with the protocol state", 111: "protocol error, unspecified",
}

// TS 24.008 10.5.1 and 10.5.3.
var (
	keySequence  = octet(field.Uint("gsm_a.dtap.ciphering_key_sequence_number", "Key sequence number", field.Public).Bits(0x07))
	identityType = octet(field.Uint("gsm_a.dtap.type_of_identity", "Identity asked for", field.Public).Bits(0x07).Named(identityTypes))
	rejectCause  = octet(field.Uint("gsm_a.dtap.rej_cause", "Reject cause", field.Public).Named(MMCauses).Headline(field.RankMessage))
	updatingType = octet(field.Uint("gsm_a.dtap.updating_type", "Updating type", field.Public).Bits(0x03).
			Named(field.Names{0: "normal", 1: "periodic", 2: "IMSI attach"}))
	serviceType = octet(field.Uint("gsm_a.dtap.service_type", "Service type", field.Public).Bits(0x0f).Named(field.Names{
		1: "call", 2: "emergency call", 4: "short message", 8: "supplementary service", 9: "voice group call",
		10: "voice broadcast call", 11: "location services",
	}))
	classmark1 = publicOctet("classmark1", "Classmark 1")
	classmark2 = public("classmark2", "Classmark 2", 3, // GSM 04.80 3.7.1
		field.At(1, 1, field.Uint("gsm_a.SS_screening_indicator", "SS screening indicator", field.Public).Bits(0x30).Named(field.Names{
			0: "phase 1", 1: "ellipsis notation and phase 2 errors", 2: "for future use, read as 1", 3: "for future use, read as 1",
		})))
	locationArea = &element{size: 5, def: field.Bytes("gsm_a.lai", "Location area", field.Hidden).
			Described(func(item *field.Item) string { return coding.Area(item.Raw) })}
	mobileIdentity = &element{def: field.Group("gsm_a.mobile_identity", "Mobile identity"), decode: func(d *Decoder, value []byte) {
		d.Identity = DecodeIdentity(d.cx, value)
	}}

	imsiField   = identityDigits("e212.imsi", "IMSI")
	imeiField   = identityDigits("gsm_a.imei", "IMEI")
	imeisvField = identityDigits("gsm_a.imeisv", "IMEISV")
	// TMSIField is a TMSI of four octets.
	TMSIField = field.Uint("3gpp.tmsi", "TMSI", field.TMSI).Also("gsm_a.tmsi").
			Described(func(item *field.Item) string { return "0x" + model.NewTMSI(item.Raw).String() })
)

func identityDigits(name, label string) *field.Def {
	return field.Text(name, label, field.MobileIdentity, func(item *field.Item) string {
		return strconv.Itoa(int(item.Raw[0]>>4)) + coding.TBCD(item.Raw[1:])
	})
}

// DecodeIdentity reads the value of a mobile identity (TS 24.008 10.5.1.4).
func DecodeIdentity(cx *decode.Context, value []byte) (identity model.Identity) {
	if len(value) == 0 {
		return identity
	}
	switch kind := value[0] & 7; {
	case kind == 1 && value[0] < 0xa0:
		if cx.Add(imsiField, value); !cx.ReachesCut(value) {
			identity.IMSI = coding.AppendTBCD(model.Digits(0).Then(value[0]>>4), value[1:])
		}
	case kind == 2:
		cx.Add(imeiField, value)
	case kind == 3:
		cx.Add(imeisvField, value)
	case kind == 4 && len(value) == 5:
		cx.Add(field.Structure, value[:1])
		cx.Add(TMSIField, value[1:])
		identity.TMSI = model.NewTMSI(value[1:])
	default:
		cx.Add(field.Data, value)
	}
	return identity
}

// TS 44.018 10.5.2.
var (
	rrCause = octet(field.Uint("gsm_a.rr.RRcause", "RR cause", field.Public).Named(field.Names{
		0: "normal event", 1: "abnormal, unspecified", 2: "channel unacceptable", 3: "timer expired", 4: "no activity on the radio path",
		5: "pre-emptive release", 8: "timing advance out of range", 9: "channel mode unacceptable", 10: "frequency not implemented",
		65: "call already cleared", 111: "protocol error, unspecified",
	}))
	channelOptions = field.Bytes("gsm_a.rr.channel_options", "Further channel parameters", field.HiddenAfterFirst)
	carrier        = field.Uint("gsm_a.rr.single_channel_arfcn", "ARFCN", field.Public).Sized(2, 2).Bits(0x03ff)

	channelDescription = &element{
		def: field.Group("gsm_a.rr.channel_description", "Channel description"), size: 3,
		layout: field.Layout{
			field.At(0, 1, field.Uint("gsm_a.rr.channel_type", "Channel", field.Public).Bits(0xf8).Described(DescribeChannel)),
			field.At(0, 1, field.Uint("gsm_a.rr.timeslot", "Timeslot", field.Public).Bits(0x07)),
			field.At(1, 1, field.Uint("gsm_a.rr.hopping", "Hopping", field.Public).Bits(0x10).Named(field.YesNo)),
		},
		decode: func(d *Decoder, value []byte) {
			if len(value) < 3 {
				d.Event = NoEvent
				return
			}
			d.Target = Channel{Slot: SlotOf(value[0]), ARFCN: hopping}
			if value[1]&0x10 == 0 {
				d.cx.Add(carrier, value[1:])
				d.Target.ARFCN = binary.BigEndian.Uint16(value[1:]) & 0x3ff
			}
		},
	}
)
