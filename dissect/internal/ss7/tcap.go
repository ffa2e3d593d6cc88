package ss7

import (
	"starhash/dissect/internal/ber"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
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
	act  pass.Act
	def  *field.Def
}

func declareTCAPType(identifier, name string, act pass.Act) tcapType {
	return tcapType{name, act, field.Group("tcap."+identifier, identifier).Headline(field.RankMessage).
		Described(func(*field.Item) string { return name })}
}

var (
	tcapLayer     = field.Protocol("tcap", "TCAP")
	ansiTCAPLayer = field.Protocol("ansi_tcap", "ANSI TCAP")
	camelLayer    = field.Protocol("camel", "CAMEL")
	otherTCAPUser = field.Protocol("tcap.other_user", "TCAP user other than MAP")

	tcapTypes = [...]tcapType{
		unidirectional: declareTCAPType("unidirectional", "TC-UNI", pass.Alone), begin: declareTCAPType("begin", "TC-BEGIN", pass.Opens),
		end: declareTCAPType("end", "TC-END", pass.Ends), proceed: declareTCAPType("continue", "TC-CONTINUE", pass.Continues),
		abort: declareTCAPType("abort", "TC-ABORT", pass.Aborts),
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
	pass.Message
	kind byte
	// origin and destination are transaction IDs, or 0.
	origin, destination uint64
	components          []byte
	portion             portion
}

// IsTCAP tells whether b begins with the tag of an ITU message type.
func IsTCAP(b []byte) bool {
	return len(b) > 1 && b[0]&^7 == 0x60 && tcapTypes[b[0]&7].def != nil
}

// TCAP reads a message that has no addresses.
func (d *Decoder) TCAP(cx *pass.Context, b []byte) {
	d.label, d.sccp = label{}, sccpMessage{kind: unitData}
	d.decodeTCAP(cx, b)
}

func (d *Decoder) decodeTCAP(cx *pass.Context, b []byte) {
	cx.Layer(tcapLayer, b)
	if !IsTCAP(b) {
		cx.Malformed("Q.773 4.2.1", b, "Expected a TCAP Begin, Continue, End, Abort or Unidirectional.")
		return
	}
	var message, e ber.Element
	if message.Begin(&cx.Tree, b); !message.Next() {
		return
	}
	kind, m := &tcapTypes[b[0]&7], &d.tcap
	room := m.Components[:0]
	*m = tcapMessage{}
	m.kind, m.Components, m.Name, m.Act, m.Header = b[0]&7, room, kind.name, kind.act, b[:1]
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
			if m.portion.read(cx, d.portions, &e); m.portion.cause.Protocol != "" {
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
		cx.Fault(rule.Malformed, "Q.773 4.2.1.3", kind.def, m.Header, "Expected a transaction ID of one to four octets in %s.", kind.name)
	}
	m.Versioned, m.Refused = m.portion.user != unknownApplication, m.portion.refused
	guess, known := d.guessApplication(cx), unknownApplication
	m.Digest = digest.Bytes(uint32(d.sccp.kind), message.Whole())
	if cx.Tracking() && complete {
		if known = d.converse(cx, guess); known == guess {
			known = unknownApplication
		}
	}
	if known = application(cx.Decide(uint32(known))); known == unknownApplication {
		known = guess
	}
	m.Again = cx.Relayed(b, m.Again)
	d.application(cx, known)
}

func causeOf(protocol string, def *field.Def, value int64) pass.Cause {
	return pass.Cause{Protocol: protocol, Value: int(value), Name: def.Names[value]}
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
