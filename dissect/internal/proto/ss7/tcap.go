package ss7

import (
	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// Q.773 4.2.
const (
	unidirectional = 1
	begin          = 2
	end            = 4
	proceed        = 5
	abort          = 7

	originTag      = ber.Application | 8
	destinationTag = ber.Application | 9
	abortCauseTag  = ber.Application | 10
	dialogueTag    = ber.Application | 11
	componentsTag  = ber.Application | 12
)

type tcapType struct {
	name string
	act  model.Act
	def  *field.Def
}

func declareTCAPType(identifier, name string, act model.Act) tcapType {
	return tcapType{name, act, field.Group("tcap."+identifier, identifier).Headline(field.RankMessage).
		Described(func(*field.Item) string { return name })}
}

var (
	tcapLayer     = field.Protocol("tcap", "TCAP")
	ansiTCAPLayer = field.Protocol("ansi_tcap", "ANSI TCAP")
	camelLayer    = field.Protocol("camel", "CAMEL")
	otherTCAPUser = field.Protocol("tcap.other_user", "TCAP user other than MAP")

	tcapTypes = [...]tcapType{
		unidirectional: declareTCAPType("unidirectional", "TC-UNI", model.OpensAndEnds), begin: declareTCAPType("begin", "TC-BEGIN", model.Opens),
		end: declareTCAPType("end", "TC-END", model.Ends), proceed: declareTCAPType("continue", "TC-CONTINUE", model.Continues),
		abort: declareTCAPType("abort", "TC-ABORT", model.Aborts),
	}
	originID      = field.Bytes("tcap.otid", "otid", field.Structural).Sized(1, 4).Also("tcap.tid")
	destinationID = field.Bytes("tcap.dtid", "dtid", field.Structural).Sized(1, 4).Also("tcap.tid")
	abortCause    = field.Uint("tcap.p_abortCause", "p-abortCause", field.Public).Headline(field.RankMessage).Named(field.Names{
		0: "unrecognizedMessageType", 1: "unrecognizedTransactionID", 2: "badlyFormattedTransactionPortion",
		3: "incorrectTransactionPortion", 4: "resourceLimitation",
	})
)

// tcapMessage is what a message says outside its components.
type tcapMessage struct {
	model.Message
	kind byte
	// origin and destination are transaction IDs, or 0.
	origin, destination uint64
	components          []byte
	portion             portion
	// dialogue is nil unless the first pass has found it.
	dialogue *dialogue
}

// isTCAP tells whether b begins with the tag of an ITU message type.
func isTCAP(b []byte) bool {
	return len(b) > 1 && b[0]&^7 == 0x60 && tcapTypes[b[0]&7].def != nil
}

// isANSITCAP tells whether b begins with the tag of a package type of T1.114.
func isANSITCAP(b []byte) bool { return b[0] >= 0xe1 && b[0] <= 0xe6 || b[0] == 0xf6 }

var (
	dialogueUser    = decode.NewDecision("earlier messages show the TCAP dialogue's user")
	dialogueRelayed = decode.NewDecision("the TCAP message was seen on another hop")
)

// bareTCAP reads a message that has no addresses.
func (d *Decoder) bareTCAP(cx *decode.Context, b []byte) {
	d.label, d.sccp = label{}, sccpMessage{kind: unitData}
	d.decodeTCAP(cx, b)
}

func (d *Decoder) decodeTCAP(cx *decode.Context, b []byte) {
	cx.Layer(tcapLayer, b)
	if !isTCAP(b) {
		cx.Malformed("Q.773 4.2.1", b, "Expected a TCAP Begin, Continue, End, Abort or Unidirectional.")
		return
	}
	var message, e ber.Element
	if message.Begin(&cx.Tree, b); !message.Next() {
		return
	}
	kind, m := &tcapTypes[b[0]&7], &d.tcap
	components := m.Components[:0]
	*m = tcapMessage{}
	m.kind, m.Components, m.Name, m.Act = b[0]&7, components, kind.name, kind.act
	m.Header, m.HeaderField = cx.Place(b[:1]), kind.def.Name
	message.Open(kind.def)
	for e.Enter(&message); e.Next(); {
		switch isID := e.Len() >= 1 && e.Len() <= 4; {
		case e.Tag == originTag && isID:
			m.origin = transactionID(cx, e.Content())
			e.Record(originID, 0)
		case e.Tag == destinationTag && isID:
			m.destination = transactionID(cx, e.Content())
			e.Record(destinationID, 0)
		case e.Tag == abortCauseTag:
			m.Cause = causeOf("tcap", abortCause, integer(abortCause, &e))
		case e.Tag == dialogueTag && !m.portion.present:
			if d.recallOrReadPortion(cx, &e); m.portion.cause.Protocol != "" {
				m.Cause = m.portion.cause
			}
		case e.Tag == componentsTag && m.components == nil:
			e.Accept()
			m.components = e.Content()
		default:
			e.Unknown()
		}
	}
	cx.Close()
	cx.AddAny(field.Padding, message.Rest())
	complete := (m.origin != 0 || m.kind != begin && m.kind != proceed) && (m.destination != 0 || m.kind <= begin)
	if !complete {
		cx.Fault(rule.Malformed, "Q.773 4.2.1.3", kind.def, b[:1], "Expected a transaction ID of one to four octets in %s.", kind.name)
	}
	m.Versioned, m.Refused = m.portion.user != unknownApplication, m.portion.refused
	guess, known := d.guessApplication(cx), unknownApplication
	m.Digest = digest.Bytes(uint32(d.sccp.kind), message.Whole())
	if cx.Tracking() && complete {
		if known = d.trackDialogue(cx, guess); known == guess {
			known = unknownApplication
		}
	}
	if known = application(cx.Decide(dialogueUser, uint32(known))); known == unknownApplication {
		known = guess
	}
	m.Relayed = cx.Relayed(dialogueRelayed, b, m.Relayed)
	d.application(cx, known)
}

func causeOf(protocol string, def *field.Def, value int64) model.Cause {
	return model.Cause{Protocol: protocol, Value: int(value), Name: def.Names[value]}
}

func integer(def *field.Def, e *ber.Element) int64 {
	n, ok := ber.Int(e.Content())
	if !ok {
		e.Unknown()
		return 0
	}
	e.Record(def, n)
	return n
}
