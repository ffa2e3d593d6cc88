package ss7

import (
	"bytes"
	"fmt"
	"strings"

	"starhash/dissect/internal/ber"
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/schema"
)

func oid(item *field.Item) string { return ber.FormatOID(item.Raw) }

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
	abstractSyntax  = field.Text("tcap.oid", "direct-reference", oid)
	dialoguePDUs    = [...]*field.Def{
		0: field.Group("tcap.dialogueRequest", "dialogueRequest"), 1: field.Group("tcap.dialogueResponse", "dialogueResponse"),
		4: field.Group("tcap.dialogueAbort", "dialogueAbort"),
	}
	protocolVersion = field.Bytes("tcap.protocol_version", "protocol-version").Masked(field.Public)
	contextName     = field.Text("tcap.application_context_name", "application-context-name", oid).Described(describeContext)
	dialogueResult  = field.Uint("tcap.result", "result").Named(field.Names{0: "accepted", 1: "reject-permanent"})
	abortSource     = field.Uint("tcap.abort_source", "abort-source").Named(field.Names{0: "dialogue-service-user", 1: "dialogue-service-provider"})
	diagnostics     = [...]*field.Def{
		1: field.Uint("tcap.dialogue_service_user", "dialogue-service-user").
			Named(field.Names{0: "null", 1: "no-reason-given", 2: "application-context-name-not-supported"}),
		2: field.Uint("tcap.dialogue_service_provider", "dialogue-service-provider").
			Named(field.Names{0: "null", 1: "no-reason-given", 2: "no-common-dialogue-portion"}),
	}
	userInformation = field.Group("tcap.user_information", "user-information")
)

// portion is what a dialogue portion says.
type portion struct {
	// user is unknown unless there is an application context.
	user       application
	refused    bool
	cause      pass.Cause
	subscriber pass.Identity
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

// external reads an EXTERNAL (X.690 8.18) and hands on the value that it wraps.
func external(cx *pass.Context, b []byte, value func(cx *pass.Context, syntax []byte, e ber.Element)) {
	var outer, e ber.Element
	for ber.Next(&cx.Tree, &b, &outer) {
		if outer.Tag != ber.External {
			ber.Unknown(&cx.Tree, &outer)
			continue
		}
		var syntax []byte
		for rest := outer.Content; ber.Next(&cx.Tree, &rest, &e); {
			if e.Tag == ber.OID {
				syntax = e.Content
				cx.Value(abstractSyntax, e.Whole, e.Content, 0)
			} else if e.Tag == ber.Context && unwrap(&e) {
				value(cx, syntax, e)
			} else {
				ber.Unknown(&cx.Tree, &e)
			}
		}
	}
}

// unwrap replaces an explicit tag by the one element within it.
func unwrap(e *ber.Element) bool {
	var inner ber.Element
	if rest := e.Content; !e.Constructed || !ber.Intact(&rest, &inner) || len(rest) > 0 {
		return false
	}
	*e = inner
	return true
}

// dialogue reads a request, a response or an abort (Q.773 4.2.3).
func (p *portion) dialogue(cx *pass.Context, _ []byte, pdu ber.Element) {
	kind := pdu.Tag ^ ber.Application
	if kind >= ber.Tag(len(dialoguePDUs)) || dialoguePDUs[kind] == nil {
		ber.Unknown(&cx.Tree, &pdu)
		return
	}
	cx.Open(dialoguePDUs[kind], pdu.Whole)
	var e ber.Element
	for rest := pdu.Content; ber.Next(&cx.Tree, &rest, &e); {
		switch number := e.Tag ^ ber.Context; {
		case number == 0 && kind == 4:
			p.cause = causeOf("dialogue", abortSource, integer(cx, abortSource, &e))
		case number == 0:
			cx.Value(protocolVersion, e.Whole, e.Content, 0)
		case number == 1 && unwrap(&e):
			p.user = userOf(e.Content)
			cx.Value(contextName, e.Whole, e.Content, 0)
		case number == 2 && unwrap(&e):
			p.refused = integer(cx, dialogueResult, &e) != 0
		case number == 3 && unwrap(&e) && (e.Tag == ber.Context|1 || e.Tag == ber.Context|2):
			def := diagnostics[e.Tag^ber.Context]
			if unwrap(&e); p.refused {
				p.cause = causeOf("dialogue", def, integer(cx, def, &e))
			} else {
				integer(cx, def, &e)
			}
		case number == 30:
			cx.Open(userInformation, e.Whole)
			external(cx, e.Content, p.mapDialogue)
			cx.Close()
		default:
			ber.Unknown(&cx.Tree, &e)
		}
	}
	cx.Close()
}

func mapDialogueField(name string) (filterName, label string) {
	return "gsm_map.dialogue." + strings.ReplaceAll(name, "-", "_"), name
}

// TS 29.002 17.4.
var (
	mapDialogueSyntax = []byte{4, 0, 0, 1, 1, 1, 1}
	mapDialoguePDUs   = [...]*field.Def{
		field.Group(mapDialogueField("map-open")), field.Group(mapDialogueField("map-accept")), field.Group(mapDialogueField("map-close")),
		field.Group(mapDialogueField("map-refuse")), field.Group(mapDialogueField("map-userAbort")), field.Group(mapDialogueField("map-providerAbort")),
	}
	mapReferences = [...]*field.Def{
		schema.DeclareAddress(field.Bytes(mapDialogueField("destinationReference"))),
		schema.DeclareAddress(field.Bytes(mapDialogueField("originationReference"))),
	}
	refuseReason = field.Uint(mapDialogueField("reason")).
			Named(field.Names{0: "noReasonGiven", 1: "invalidDestinationReference", 2: "invalidOriginatingReference"})
	providerAbortReason = field.Uint(mapDialogueField("map-ProviderAbortReason")).Named(field.Names{0: "abnormalDialogue", 1: "invalidPDU"})
	userAbortChoice     = field.Uint(mapDialogueField("map-UserAbortChoice")).Named(field.Names{
		0: "userSpecificReason", 1: "userResourceLimitation", 2: "resourceUnavailable", 3: "applicationProcedureCancellation",
	})
)

func (p *portion) mapDialogue(cx *pass.Context, syntax []byte, pdu ber.Element) {
	const open, refuse, userAbort, providerAbort = 0, 3, 4, 5
	kind := pdu.Tag ^ ber.Context
	if !bytes.Equal(syntax, mapDialogueSyntax) || kind >= ber.Tag(len(mapDialoguePDUs)) {
		ber.Unknown(&cx.Tree, &pdu)
		return
	}
	cx.Open(mapDialoguePDUs[kind], pdu.Whole)
	var e ber.Element
	for rest := pdu.Content; ber.Next(&cx.Tree, &rest, &e); {
		switch number := e.Tag ^ ber.Context; {
		case kind == open && number < 2 && len(e.Content) > 0:
			cx.Value(mapReferences[number], e.Whole, e.Content, 0)
			if isIMSI := e.Content[0]&0xf == coding.PlanLandMobile; isIMSI && p.subscriber.IMSI == 0 {
				p.subscriber.IMSI = coding.Pack(e.Content[1:])
			} else if !isIMSI && number == 0 {
				p.subscriber.MSISDN = coding.Pack(e.Content[1:])
			}
		case kind == refuse && e.Tag == ber.Enumerated:
			p.refused = true
			p.cause = causeOf("dialogue", refuseReason, integer(cx, refuseReason, &e))
		case kind == providerAbort && e.Tag == ber.Enumerated:
			p.cause = causeOf("dialogue", providerAbortReason, integer(cx, providerAbortReason, &e))
		case kind == userAbort && number < 4 && len(e.Content) < 2:
			cx.Value(userAbortChoice, e.Whole, e.Content, int64(number))
			p.cause = causeOf("dialogue", userAbortChoice, int64(number))
		default:
			ber.Unknown(&cx.Tree, &e)
		}
	}
	cx.Close()
}
