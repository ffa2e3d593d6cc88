package ss7

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

func oid(item *field.Item) string { return ber.FormatOID(item.Raw) }

// standardOIDSize is that of MAP's contexts and of the abstract syntaxes of TCAP and MAP.
const standardOIDSize = 7

// mapContexts begins the name of every MAP application context: 0.4.0.0.1.0.
var mapContexts = []byte{4, 0, 0, 1, 0}

func describeContext(item *field.Item) string {
	if name, ok := bytes.CutPrefix(item.Raw, mapContexts); ok && len(name) == 2 && schema.Contexts[int64(name[0])] != "" {
		return fmt.Sprintf("%s-v%d (%s)", schema.Contexts[int64(name[0])], name[1], oid(item))
	}
	return oid(item)
}

// The dialogue portion of Q.773 4.2.3.
var (
	dialoguePortion = field.Group("tcap.dialoguePortion", "dialoguePortion")
	abstractSyntax  = field.Text("tcap.oid", "direct-reference", field.Public, oid).Sized(standardOIDSize, standardOIDSize)
	dialoguePDUs    = [...]*field.Def{
		0: field.Group("tcap.dialogueRequest", "dialogueRequest"), 1: field.Group("tcap.dialogueResponse", "dialogueResponse"),
		4: field.Group("tcap.dialogueAbort", "dialogueAbort"),
	}
	protocolVersion = field.Bytes("tcap.protocol_version", "protocol-version", field.Public).Sized(1, 2)
	contextName     = field.Text("tcap.application_context_name", "application-context-name", field.Public, oid).
			Sized(standardOIDSize, standardOIDSize).Described(describeContext)
	dialogueResult = field.Uint("tcap.result", "result", field.Public).Named(field.Names{0: "accepted", 1: "reject-permanent"})
	abortSource    = field.Uint("tcap.abort_source", "abort-source", field.Public).Named(field.Names{0: "dialogue-service-user", 1: "dialogue-service-provider"})
	diagnostics    = [...]*field.Def{
		1: field.Uint("tcap.dialogue_service_user", "dialogue-service-user", field.Public).
			Named(field.Names{0: "null", 1: "no-reason-given", 2: "application-context-name-not-supported"}),
		2: field.Uint("tcap.dialogue_service_provider", "dialogue-service-provider", field.Public).
			Named(field.Names{0: "null", 1: "no-reason-given", 2: "no-common-dialogue-portion"}),
	}
	userInformation = field.Group("tcap.user_information", "user-information")
)

// portion is what a dialogue portion says.
type portion struct {
	// user is unknown unless there is an application context.
	user             application
	present, refused bool
	cause            model.Cause
	subscriber       model.Identity
}

// userOf tells the user by the name of an application context.
func userOf(context []byte) application {
	const firstCAP = 50
	switch name, standard := bytes.CutPrefix(context, mapContexts); {
	case standard && len(name) == 2 && name[0] < firstCAP && name[1] < 3:
		return olderMAP
	case standard && len(name) == 2 && name[0] < firstCAP:
		return currentMAP
	case bytes.HasPrefix(context, mapContexts[:4]):
		return camel
	}
	return otherApplication
}

// read fills in an empty portion.
func (p *portion) read(cx *decode.Context, e *ber.Element) {
	p.present = true
	e.Open(dialoguePortion)
	p.externals(cx, e, false)
	cx.Close()
}

// externals reads a run of EXTERNALs (X.690 8.18). The one of a dialogue portion
// wraps a dialogue PDU, and those of its user information a MAP dialogue PDU.
func (p *portion) externals(cx *decode.Context, run *ber.Element, ofUser bool) {
	var outer, e, pdu ber.Element
	for outer.Enter(run); outer.Next(); {
		if outer.Tag != ber.External {
			outer.Unknown()
			continue
		}
		outer.Accept()
		isMAP := false
		for e.Enter(&outer); e.Next(); {
			switch wraps := e.Tag == ber.Context && e.Unwrap(&pdu); {
			case e.Tag == ber.OID:
				isMAP = ofUser && string(e.Content()) == mapDialogueSyntax
				e.Record(abstractSyntax, 0)
			case !wraps:
				e.Unknown()
			case !ofUser:
				p.dialogue(cx, &pdu)
			case isMAP:
				p.mapDialogue(cx, &pdu)
			default:
				pdu.Unknown()
			}
		}
	}
}

// dialogue reads a request, a response or an abort (Q.773 4.2.3).
// It calls externals back, so its cursors would be allocated if it were inlined into that loop.
//
//go:noinline
func (p *portion) dialogue(cx *decode.Context, pdu *ber.Element) {
	kind := pdu.Tag ^ ber.Application
	if kind >= ber.Tag(len(dialoguePDUs)) || dialoguePDUs[kind] == nil {
		pdu.Unknown()
		return
	}
	pdu.Open(dialoguePDUs[kind])
	var e, inner ber.Element
	for e.Enter(pdu); e.Next(); {
		switch number := e.Tag ^ ber.Context; {
		case number == 0 && kind == 4:
			p.cause = causeOf("dialogue", abortSource, integer(abortSource, &e))
		case number == 0:
			e.Record(protocolVersion, 0)
		case number == 30:
			e.Open(userInformation)
			p.externals(cx, &e, true)
			cx.Close()
		case number > 3 || !e.Unwrap(&inner):
			e.Unknown()
		case number == 1:
			p.user = userOf(inner.Content())
			inner.Record(contextName, 0)
		case number == 2:
			p.refused = integer(dialogueResult, &inner) != 0
		default:
			p.diagnostic(&inner)
		}
	}
	cx.Close()
}

func (p *portion) diagnostic(source *ber.Element) {
	if source.Tag != ber.Context|1 && source.Tag != ber.Context|2 {
		source.Unknown()
		return
	}
	var value ber.Element
	if !source.Unwrap(&value) {
		value = *source
	}
	def := diagnostics[source.Tag^ber.Context]
	if reason := integer(def, &value); p.refused {
		p.cause = causeOf("dialogue", def, reason)
	}
}

func mapDialogueField(kind field.Kind, name string, privacy field.Privacy) *field.Def {
	return field.New(kind, "gsm_map.dialogue."+strings.ReplaceAll(name, "-", "_"), name, privacy)
}

func mapDialoguePDU(name string) *field.Def {
	return mapDialogueField(field.KindGroup, name, field.NoValue)
}

const mapDialogueSyntax = "\x04\x00\x00\x01\x01\x01\x01"

// TS 29.002 17.4.
var (
	mapDialoguePDUs = [...]*field.Def{
		mapDialoguePDU("map-open"), mapDialoguePDU("map-accept"), mapDialoguePDU("map-close"),
		mapDialoguePDU("map-refuse"), mapDialoguePDU("map-userAbort"), mapDialoguePDU("map-providerAbort"),
	}
	mapReferences = [...]*field.Def{
		schema.DeclareAddress(mapDialogueField(field.KindBytes, "destinationReference", field.AddressOrIMSI)),
		schema.DeclareAddress(mapDialogueField(field.KindBytes, "originationReference", field.Address)),
		// Ericsson's nodes add these two to MAP-OpenInfo.
		schema.DeclareAddress(mapDialogueField(field.KindBytes, "ericssonMsisdn", field.Address)),
		schema.DeclareAddress(mapDialogueField(field.KindBytes, "ericssonVlrNumber", field.Address)),
	}
	refuseReason = mapDialogueField(field.KindNumber, "reason", field.Public).
			Named(field.Names{0: "noReasonGiven", 1: "invalidDestinationReference", 2: "invalidOriginatingReference"})
	providerAbortReason = mapDialogueField(field.KindNumber, "map-ProviderAbortReason", field.Public).Named(field.Names{0: "abnormalDialogue", 1: "invalidPDU"})
	userAbortReasons    = [...]*field.Def{
		2: mapDialogueField(field.KindNumber, "resourceUnavailable", field.Public).
			Named(field.Names{0: "shortTermResourceLimitation", 1: "longTermResourceLimitation"}),
		3: mapDialogueField(field.KindNumber, "applicationProcedureCancellation", field.Public).Named(field.Names{
			0: "handoverCancellation", 1: "radioChannelRelease", 2: "networkPathRelease", 3: "callRelease",
			4: "associatedProcedureFailure", 5: "tandemDialogueRelease", 6: "remoteOperationsFailure",
		}),
	}
	userAbortChoice = mapDialogueField(field.KindNumber, "map-UserAbortChoice", field.Public).Named(field.Names{
		0: "userSpecificReason", 1: "userResourceLimitation", 2: "resourceUnavailable", 3: "applicationProcedureCancellation",
	})
)

func (p *portion) mapDialogue(cx *decode.Context, pdu *ber.Element) {
	const open, refuse, userAbort, providerAbort = 0, 3, 4, 5
	kind := pdu.Tag ^ ber.Context
	if kind >= ber.Tag(len(mapDialoguePDUs)) {
		pdu.Unknown()
		return
	}
	pdu.Open(mapDialoguePDUs[kind])
	var e ber.Element
	for e.Enter(pdu); e.Next(); {
		switch number := e.Tag ^ ber.Context; {
		case kind == open && number < ber.Tag(len(mapReferences)) && e.Len() > 0 && !e.Constructed:
			if e.Record(mapReferences[number], 0); !cx.ReachesCut(e.Content()) {
				p.noteReference(number, e.Content())
			}
		case kind == refuse && e.Tag == ber.Enumerated:
			p.refused = true
			p.cause = causeOf("dialogue", refuseReason, integer(refuseReason, &e))
		case kind == providerAbort && e.Tag == ber.Enumerated:
			p.cause = causeOf("dialogue", providerAbortReason, integer(providerAbortReason, &e))
		case kind == userAbort && number < 4 && e.Len() < 2:
			e.Record(userAbortChoice, int64(number))
			p.cause = causeOf("dialogue", userAbortChoice, int64(number))
			if def := userAbortReasons[number]; def != nil && e.Len() == 1 {
				cx.Add(def, e.Content())
				p.cause.Diagnostic = def.Names.Of(int64(e.Content()[0]))
			}
		default:
			e.Unknown()
		}
	}
	cx.Close()
}

// noteReference takes the subscriber from an address in MAP-open.
func (p *portion) noteReference(tag ber.Tag, address []byte) {
	const destinationReference, originationReference, ericssonMSISDN = 0, 1, 2
	digits := coding.Pack(address[1:])
	// Many nodes mark the IMSI in the destination reference as an ordinary number. Phone numbers are shorter.
	isIMSI := address[0]&0xf == coding.PlanLandMobile || tag == destinationReference && digits.Len() == coding.IMSIDigits
	switch {
	case isIMSI && tag <= originationReference:
		p.subscriber.IMSI = cmp.Or(p.subscriber.IMSI, digits)
	case tag == destinationReference, tag == ericssonMSISDN:
		p.subscriber.MSISDN = digits
	}
}
