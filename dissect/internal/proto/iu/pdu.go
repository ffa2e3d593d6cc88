package iu

import (
	"strings"

	"starhash/dissect/internal/asn1/per"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// RANAP, RUA and HNBAP share one form: a kind of message, a procedure, and a list of numbered elements.
//
// The mask keeps whole octets. So a field is public only where every bit of its octets is,
// and each value stays hidden unless it has exactly the size that its type gives it.

// The kinds of message that are told apart here.
const (
	initiating = iota
	successful
)

// procedure holds the names of its messages by kind, and the side that begins it, if only one may.
type procedure struct {
	name      string
	initiator model.Side
	messages  [4]string
}

// protocol is what one of the three declares.
type protocol struct {
	name, label, spec string
	procedures        map[int]procedure
	elementNames      field.Names
	// readers holds those for the elements whose values are decoded.
	readers map[int]valueReader
	// private is the procedure whose message has another form, and transfer the one that only carries another protocol.
	private, transfer int
	rank              field.Rank

	layer, kind, code, criticality, element, id, value *field.Def
	messages                                           map[[2]int]*field.Def
	otherMessage                                       *field.Def
}

// declare makes the fields, under the names that Wireshark derives from the ASN.1.
func declare(p protocol) *protocol {
	prefix, codes := p.name+".", field.Names{}
	p.messages = map[[2]int]*field.Def{}
	for code := range 256 {
		known, ok := p.procedures[code]
		if !ok {
			continue
		}
		codes[int64(code)] = known.name
		rank := p.rank
		if code == p.transfer {
			rank = field.RankLink
		}
		for kind, name := range known.messages {
			if name != "" {
				p.messages[[2]int{code, kind}] = field.Group(prefix+strings.ReplaceAll(name, "-", "_")+"_element", "Message").
					Headline(rank).Described(func(*field.Item) string { return name })
			}
		}
	}
	p.layer = field.Protocol(p.name, p.label)
	p.kind = field.Uint(prefix+p.label+"_PDU", "Kind", field.Structural).Bits(0xe0).
		Named(field.Names{initiating: "initiatingMessage", successful: "successfulOutcome", 2: "unsuccessfulOutcome", 3: "outcome"})
	p.code = field.Uint(prefix+"procedureCode", "Procedure", field.Structural).Named(codes)
	p.criticality = field.Uint(prefix+"criticality", "Criticality", field.Structural).Bits(0xc0).Named(field.Names{0: "reject", 1: "ignore", 2: "notify"})
	p.otherMessage = field.Group(prefix+"value_element", "Message").Headline(p.rank).
		Described(func(*field.Item) string { return "unknown " + p.label + " message" })
	p.element = field.Group(prefix+"ProtocolIE_Field_element", "Element").
		Described(func(item *field.Item) string { return p.elementNames.Of(int64(item.Raw[0])<<8 | int64(item.Raw[1])) })
	p.id = field.Uint(prefix+"id", "Identifier", field.Structural).Sized(2, 2).Named(p.elementNames)
	p.value = field.Bytes(prefix+"value", "Value", field.Hidden)
	return &p
}

// message is what a PDU says.
type message struct {
	kind, procedure int
	sender          model.Side
	identity        model.Identity
	cause           model.Cause
	// payload is the NAS message in RANAP, and the RANAP message in RUA.
	payload []byte
	// context names a phone on Iuh. It has a bit set above its 24, so that 0 means none.
	context        uint32
	packetSwitched bool
	// hasSAPI marks a direct transfer to the phone (TS 25.413 8.23.2.1).
	hasSAPI bool
}

func (m *message) is(procedure, kind int) bool { return m.procedure == procedure && m.kind == kind }

// headerSize covers the kind, the procedure and its criticality.
const headerSize = 3

func isCriticality(octet byte) bool { return octet&0x3f == 0 && octet != 0xc0 }

// read decodes a PDU into m, but not its payload.
func (p *protocol) read(cx *decode.Context, b []byte, m *message) {
	*m = message{procedure: -1, sender: model.UnknownSide}
	cx.Layer(p.layer, b)
	if !cx.Need(b, headerSize+1, p.label, p.spec) {
		return
	}
	if b[0]&0x1f != 0 || !isCriticality(b[2]) {
		cx.Malformed(p.spec, b[:headerSize], "Expected the kind, procedure and criticality of a %s message.", p.label)
		cx.Add(field.Data, b)
		return
	}
	m.kind, m.procedure = int(b[0]>>5), int(b[1])
	cx.Add(p.kind, b[:1])
	cx.Add(p.code, b[1:2])
	cx.Add(p.criticality, b[2:3])
	r := per.NewReader(b[headerSize:])
	length := r.Length()
	if r.Failed() {
		cx.Malformed("X.691 11.9", b[headerSize:], "Expected the length of the message.")
		return
	}
	lengthOctets := r.Consumed()
	cx.Add(field.Structure, lengthOctets)
	body := r.Octets(length)
	if r.Failed() {
		cx.Overrun("X.691 11.9", field.BareLength(lengthOctets, length-len(body)), "Expected a length of %d, but it is %d.", len(body), length)
	}
	if known, ok := p.procedures[m.procedure]; ok && known.initiator != model.UnknownSide {
		if m.sender = known.initiator; m.kind != initiating {
			m.sender = m.sender.Other()
		}
	}
	def := p.messages[[2]int{m.procedure, m.kind}]
	if def == nil {
		def = p.otherMessage
	}
	cx.Open(def, body)
	if m.procedure == p.private {
		cx.AddAny(field.Data, body)
	} else {
		p.readBody(cx, body, m)
	}
	cx.Close()
	cx.AddAny(field.Data, r.Rest())
}

// readBody reads the list of elements, and that of extensions if there is one.
func (p *protocol) readBody(cx *decode.Context, body []byte, m *message) {
	const preambleSize = 3
	if !cx.Need(body, preambleSize, "the list of elements", p.spec) {
		return
	}
	r := per.NewReader(body)
	extended, hasExtensions, count := r.Bit(), r.Bit(), r.Integer(0, 65535)
	cx.Add(field.Structure, r.Consumed())
	if !p.readElements(cx, &r, count, m) {
		return
	}
	if rest := r.Rest(); hasExtensions {
		if !cx.Need(rest, 2, "the list of extensions", p.spec) {
			return
		}
		cx.Add(field.Structure, rest[:2])
		if !p.readElements(cx, &r, r.Integer(1, 65535), m) {
			return
		}
	}
	if !extended && !r.Done() {
		cx.Malformed(p.spec, r.Rest(), "Expected the message to end after its last element.")
	}
	cx.AddAny(field.Data, r.Rest())
}

// element is one of a list.
type element struct {
	id           int
	whole, value []byte
	// lacking counts the octets that the value has fewer than its length says.
	lacking int
}

// nextElement gives false unless it finds a header. If the value is cut short, r has failed.
func nextElement(r *per.Reader) (e element, ok bool) {
	rest := r.Rest()
	e.id = r.Integer(0, 65535)
	r.Bits(2)
	length := r.Length()
	if r.Failed() || !isCriticality(rest[2]) {
		return element{whole: rest}, false
	}
	e.value = r.Octets(length)
	e.whole, e.lacking = rest[:len(rest)-len(r.Rest())], length-len(e.value)
	return e, true
}

// readElements tells whether all were whole.
func (p *protocol) readElements(cx *decode.Context, r *per.Reader, count int, m *message) bool {
	// No release has come near this identifier. A higher one may be data that is read out of step, which the mask must not keep.
	const highestID = 1023
	ahead := *r
	inStep := skipElements(&ahead, count)
	for range count {
		e, ok := nextElement(r)
		if !ok || !inStep && e.id > highestID {
			cx.Malformed(p.spec, e.whole, "Expected %d elements, each with an identifier, a criticality and a length.", count)
			cx.AddAny(field.Data, e.whole)
			return false
		}
		length := e.whole[3 : len(e.whole)-len(e.value)]
		cx.Open(p.element, e.whole)
		cx.Add(p.id, e.whole[:2])
		cx.Add(p.criticality, e.whole[2:3])
		cx.Add(field.Structure, length)
		if r.Failed() {
			cx.Overrun("X.691 11.9", field.BareLength(length, e.lacking), "Expected the length of the element to fit the %d bytes that are left.", len(e.value))
		}
		p.readValue(cx, e, m)
		cx.Close()
		if r.Failed() {
			return false
		}
	}
	return true
}

// skipElements tells whether so many whole elements follow.
func skipElements(r *per.Reader, count int) bool {
	for range count {
		if _, ok := nextElement(r); !ok || r.Failed() {
			return false
		}
	}
	return true
}

func (p *protocol) readValue(cx *decode.Context, e element, m *message) {
	if read := p.readers[e.id]; read != nil {
		if read(cx, e.value, m) {
			return
		}
		cx.Malformed(p.spec, e.value, "Expected a value of the type %s.", p.elementNames.Of(int64(e.id)))
	}
	cx.AddAny(p.value, e.value)
}

// outline is what tells the three protocols from each other, and from anything else.
type outline struct {
	procedure int
	// first is the first element, whose identifier is -1 if there is none.
	first element
	// whole tells that every length fits.
	whole bool
}

// read gives false unless b begins like a PDU.
func (o *outline) read(b []byte) (ok bool) {
	if len(b) <= headerSize || b[0]&0x9f != 0 || !isCriticality(b[2]) {
		return false
	}
	pdu := per.NewReader(b[headerSize:])
	body := pdu.OpenType()
	if len(body) < 3 || body[0]&0x3f != 0 || body[1] != 0 {
		return false
	}
	r := per.NewReader(body)
	more, count := r.Bits(2) != 0, r.Integer(0, 65535)
	o.procedure, o.first.id = int(b[1]), -1
	if ahead := r; count > 0 {
		if o.first, ok = nextElement(&ahead); !ok {
			return false
		}
	}
	o.whole = pdu.Done() && skipElements(&r, count) && (more || r.Done())
	return true
}
