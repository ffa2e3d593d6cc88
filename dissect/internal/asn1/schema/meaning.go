package schema

import (
	"fmt"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
	"starhash/internal/service"
)

// Fact marks a value that the correlator or a phrase needs.
type Fact uint8

// The facts.
const (
	NoFact Fact = iota
	FactIMSI
	FactMSISDN
	FactScheme
	FactCoded // a text in the last coding scheme that is not the USSD string
	FactUSSD
	FactUserData
	FactSSCode
	FactSSStatus
	FactTeleservice
	FactBearerService
	// FactNumber is the number that calls are forwarded or deflected to, or that is to be called back.
	FactNumber
	FactNoReplyTime
	FactGuidance
	// FactFeature begins the state of a service for one basic service, or one call-back.
	FactFeature
	FactRestriction
	FactDefaultPriority
	FactHighestPriority
	FactBearers
	FactSubscribedBearers
	FactCallBackIndex
	FactCallBack
	FactBarringCause
	FactPasswordCause
	// The facts from here on are those of a notification.
	FactForwardingNotice
	FactWaitingNotice
	FactHoldNotice
	FactConferenceNotice
	FactGroupNotice
	FactRestrictionNotice
	FactTransferNotice
	FactNameShown
	FactNameWithheld
	FactNameUnavailable
	FactBearersNotice
)

var factsByIdentifier = map[string]Fact{
	"msisdn": FactMSISDN, "forwardedToNumber": FactNumber, "longForwardedToNumber": FactNumber, "deflectedToNumber": FactNumber,
	"b-subscriberNumber": FactNumber, "ForwardingFeature": FactFeature, "CallBarringFeature": FactFeature, "CCBS-Feature": FactFeature,
	"cliRestrictionOption": FactRestriction, "defaultPriority": FactDefaultPriority, "maximumEntitledPriority": FactHighestPriority,
	"nbrUser": FactBearers, "nbrSB": FactSubscribedBearers, "ccbs-Index": FactCallBackIndex, "ccbs-Feature": FactCallBack,
	"callBarringCause": FactBarringCause, "CallBarringCause": FactBarringCause, "PW-RegistrationFailureCause": FactPasswordCause,
	"ss-Notification": FactForwardingNotice, "callIsWaiting-Indicator": FactWaitingNotice, "callOnHold-Indicator": FactHoldNotice,
	"mpty-Indicator": FactConferenceNotice, "cug-Index": FactGroupNotice, "clirSuppressionRejected": FactRestrictionNotice,
	"ect-CallState": FactTransferNotice, "namePresentationAllowed": FactNameShown, "namePresentationRestricted": FactNameWithheld,
	"nameUnavailable": FactNameUnavailable, "multicall-Indicator": FactBearersNotice,
}

// as overrides the fact of a field whose identifier means something else in another type.
func (f Field) as(fact Fact) Field {
	f.Fact = fact
	return f
}

// meaning says how people read a primitive type.
type meaning struct {
	fact Fact
	// privacy is that of a string of octets. Numbers and flags are public.
	privacy field.Privacy
	declare func(*field.Def)
	bits    field.Layout
	// asParameter holds Wireshark's names for the type as a whole parameter.
	asParameter []string
}

func described(privacy field.Privacy, read func([]byte) string) *meaning {
	return &meaning{privacy: privacy, declare: describe(read)}
}

func describe(read func([]byte) string) func(*field.Def) {
	return func(d *field.Def) { d.Described(ofRaw(read)) }
}

// firstOctet adapts a reader of one octet.
func firstOctet(read func(byte) string) func([]byte) string {
	return func(octets []byte) string {
		if len(octets) == 0 {
			return ""
		}
		return read(octets[0])
	}
}

func named(values names) *meaning {
	return described(field.Public, firstOctet(func(octet byte) string { return values.Of(int64(octet)) }))
}

func scaled(divisor float64, unit string) *meaning {
	return &meaning{declare: func(d *field.Def) {
		d.Described(func(item *field.Item) string { return fmt.Sprintf("%g%s", float64(item.Number)/divisor, unit) })
	}}
}

func text(name string, read func([]byte) string) func(*field.Def) {
	return func(d *field.Def) {
		d.Described(ofRaw(read)).AlsoAs(field.Alias{Name: name, Kind: field.KindText, Value: ofRaw(read)})
	}
}

// code declares a one-octet code that filters compare as a number or by name.
func code(name, words func(octet byte) string) func(*field.Def) {
	values := names{}
	for octet := range 256 {
		values[int64(octet)] = name(byte(octet))
	}
	return func(d *field.Def) {
		d.Kind = field.KindNumber
		d.Named(values).Described(func(item *field.Item) string {
			if octet := byte(item.Number); name(octet) != words(octet) {
				return name(octet) + ", " + words(octet)
			}
			return name(byte(item.Number))
		})
	}
}

func basicService(fact Fact, kind service.Basic) *meaning {
	return &meaning{fact: fact, privacy: field.Public, declare: code(
		func(octet byte) string { return (kind | service.Basic(octet)).Name() },
		func(octet byte) string { return (kind | service.Basic(octet)).Words() },
	)}
}

func flag(name, label string, mask uint64) field.Slot {
	return field.At(0, 1, field.Uint(name, label, field.Public).Bits(mask).Named(field.YesNo))
}

// DeclareAddress makes a field read as an AddressString, under Wireshark's names for what it holds.
func DeclareAddress(d *field.Def) *field.Def {
	digitsIf := func(applies func(kind byte) bool) field.Format {
		return func(item *field.Item) string {
			if len(item.Raw) == 0 || !applies(item.Raw[0]) {
				return ""
			}
			return coding.TBCD(item.Raw[1:])
		}
	}
	isMSISDN := func(kind byte) bool { return kind&0x7f == 0x10|coding.PlanISDN }
	isIMSI := func(kind byte) bool { return kind&0xf == coding.PlanLandMobile }
	isOther := func(kind byte) bool { return !isMSISDN(kind) && !isIMSI(kind) }
	return d.Described(ofRaw(coding.Address)).
		AlsoAs(field.Alias{Name: "e164.msisdn", Kind: field.KindText, Value: digitsIf(isMSISDN)}).
		AlsoAs(field.Alias{Name: "e212.imsi", Kind: field.KindText, Value: digitsIf(isIMSI)}).
		AlsoAs(field.Alias{Name: "gsm_map.address.digits", Kind: field.KindText, Value: digitsIf(isOther)})
}

var declareSSCode = code(
	func(octet byte) string { return service.Code(octet).Service().Name },
	func(octet byte) string { return service.Code(octet).Service().Words },
)

// Identities and places.
var (
	plain   = &meaning{privacy: field.Hidden}
	setting = &meaning{privacy: field.Public}
	imsi    = &meaning{fact: FactIMSI, privacy: field.IMSI, declare: text("e212.imsi", coding.TBCD)}
	imei    = &meaning{privacy: field.Digits, declare: text("gsm_a.imei", coding.TBCD)}
	tmsi    = &meaning{privacy: field.TMSI}
	digits  = described(field.Digits, coding.TBCD)
	address = &meaning{privacy: field.Address, declare: func(d *field.Def) { DeclareAddress(d) }, bits: field.Layout{
		field.At(0, 1, field.Uint("gsm_map.number_kind", "Kind of number", field.Public).Hex(2).
			Described(ofRaw(firstOctet(coding.DescribeNumberKind)))),
	}}
	locationNumber = described(field.Hidden, func(octets []byte) string { // Q.763 3.30
		if len(octets) < 3 {
			return fmt.Sprintf("%x", octets)
		}
		number := coding.TBCD(octets[2:])
		return number[:min(len(number), 2*len(octets[2:])-int(octets[0]>>7))]
	})
	area         = described(field.Hidden, coding.Area)
	areaCode     = described(field.Hidden, func(octets []byte) string { return fmt.Sprintf("LAC 0x%x", octets) })
	trackingArea = described(field.Hidden, func(octets []byte) string { return coding.WithinPLMN(octets, "TAC") })
	radioCell    = described(field.Hidden, func(octets []byte) string { return coding.WithinPLMN(octets, "cell") })
	position     = described(field.HiddenAfterFirst, coding.Position)
	geodetic     = described(field.Hidden, coding.Geodetic)
	apn          = &meaning{privacy: field.Hidden, declare: text("gsm_map.apn_str", coding.APN)}
	ipAddress    = described(field.Hidden, coding.IP)
	plainText    = described(field.Password, coding.Latin)
	minutes      = scaled(1, " min")
	category     = named(names{0x0a: "ordinary subscriber", 0x0b: "priority subscriber", 0x0c: "data call", 0x0d: "test call", 0x0f: "payphone"})
	pdpType      = described(field.Public, func(octets []byte) string {
		if name, ok := map[string]string{"\xf1\x21": "IPv4", "\xf1\x57": "IPv6", "\xf1\x8d": "IPv4v6", "\xf0\x01": "PPP"}[string(octets)]; ok {
			return name
		}
		return fmt.Sprintf("%x", octets)
	})
)

// Supplementary services.
var (
	teleservice   = basicService(FactTeleservice, 0)
	bearerService = basicService(FactBearerService, service.Bearer)
	ssCode        = &meaning{fact: FactSSCode, privacy: field.Structural, asParameter: []string{"gsm_map.ss_Code"}, declare: func(d *field.Def) {
		declareSSCode(d.Headline(field.RankMessage))
	}}
	ssStatus = &meaning{
		fact: FactSSStatus, privacy: field.Public, asParameter: []string{"gsm_map.ss.ss_Status"},
		declare: describe(firstOctet(func(octet byte) string { return service.Status(octet).String() })),
		bits: field.Layout{
			flag("gsm_map.ss_status_q_bit", "Q, quiescent", 8), flag("gsm_map.ss_status_p_bit", "P, provisioned", 4),
			flag("gsm_map.ss_status_r_bit", "R, registered", 2), flag("gsm_map.ss_status_a_bit", "A, active", 1),
		},
	}
	forwardingOptions = &meaning{privacy: field.Public, bits: field.Layout{
		flag("gsm_map.notification_to_forwarding_party", "Notify the forwarding party", 0x80),
		flag("gsm_map.redirecting_presentation", "Present the redirecting number", 0x40),
		flag("gsm_map.notification_to_calling_party", "Notify the calling party", 0x20),
		field.At(0, 1, field.Uint("gsm_map.forwarding_reason", "Forwarding reason", field.Public).Bits(0x0c).Hex(2).
			Named(names{0: "not reachable", 1: "busy", 2: "no reply", 3: "unconditional"})),
	}}
	notification = &meaning{privacy: field.Public, bits: field.Layout{
		flag("gsm_ss.outgoing_call_forwarded", "The outgoing call was forwarded", 4),
		flag("gsm_ss.incoming_call_forwarded", "An incoming call was forwarded elsewhere", 2),
		flag("gsm_ss.forwarded_call", "This is a forwarded call", 1),
	}}
	cugRestrictions = named(names{0: "within the group only", 1: "with outgoing access", 2: "with incoming access", 3: "with incoming and outgoing access"})
	alertingPattern = named(names{0: "level 0", 1: "level 1", 2: "level 2", 4: "category 1", 5: "category 2", 6: "category 3", 7: "category 4", 8: "category 5"})
	noReplyTime     = &meaning{fact: FactNoReplyTime, declare: scaled(1, " s").declare}
	guidance        = &meaning{fact: FactGuidance, asParameter: []string{"gsm_map.getPassword"}}
	password        = &meaning{privacy: field.Password, declare: text("gsm_map.currentPassword", coding.Latin)}
	codingScheme    = &meaning{fact: FactScheme, privacy: field.Structural, declare: describe(firstOctet(coding.DescribeScheme))}
	codedName       = &meaning{fact: FactCoded, privacy: field.CodedText, declare: func(d *field.Def) { d.Described(codedText) }}
	ussd            = typed(FactUSSD, "gsm_map.ussd_string")
	userData        = typed(FactUserData, "gsm_ss.user_data")
)

func typed(fact Fact, name string) *meaning {
	return &meaning{fact: fact, privacy: field.CodedText, declare: func(d *field.Def) {
		d.Headline(field.RankMessage).AlsoAs(field.Alias{Name: name, Kind: field.KindText, Value: codedText})
		d.Described(func(item *field.Item) string {
			if coding.AlphabetOf(byte(item.Number)) == coding.Compressed {
				return fmt.Sprintf("%d bytes of compressed text", len(item.Raw))
			}
			return codedText(item)
		})
	}}
}

// The charge advice information of GSM 04.80 4.4.3, in the units of TS 22.024.
var (
	e1 = scaled(10, " units per time interval")
	e2 = scaled(10, " s per time interval")
	e3 = scaled(100, " home units per local unit")
	e4 = scaled(10, " units at once")
	e5 = scaled(10, " units per data interval")
	e6 = scaled(1, " segments per data interval")
	e7 = scaled(10, " s for the first time interval")
)
