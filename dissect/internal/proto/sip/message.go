package sip

import (
	"cmp"
	"slices"

	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/text/mime"
	"starhash/dissect/internal/text/uri"
	"starhash/dissect/internal/text/xml"
)

// message is what is read of every message, whether or not a tree is wanted.
type message struct {
	head mime.Head
	// first, second and third are the parts of the start line.
	first, second, third []byte
	// status is 0 in a request. method is that of CSeq, so that a response has its request's.
	status, sequence int64
	method           []byte
	// kinds holds that of each header, and values the value of the first header of each kind.
	kinds  []headerKind
	values [kindCount][]byte
	// fromTag and request are needed several times for each message. request is the same for a request and its responses, on every hop.
	fromTag []byte
	request uint32
	body    body
	// ussd is nil unless the body, or a part of it, is USSD.
	ussd *ussd
	// document is reused for the USSD of each message.
	document *xml.Document
	// excess is what follows the body in a datagram.
	excess []byte
	faults []fault
}

// fault is something malformed. It waits until the head is in the tree.
type fault struct {
	spec string
	at   []byte
	text string
}

func (m *message) fail(spec string, at []byte, text string) {
	m.faults = append(m.faults, fault{spec, at, text})
}

func (m *message) read(b []byte, over transport) {
	*m = message{head: m.head, kinds: m.kinds[:0], document: m.document, faults: m.faults[:0]}
	if err := m.head.Read(b); err != nil {
		m.fail("RFC 3261 7", err.At, err.Text)
	}
	m.readStartLine()
	for i := range m.head.Headers {
		h := &m.head.Headers[i]
		kind := kindOf(h.Name)
		if m.kinds = append(m.kinds, kind); len(h.Value) > 0 && m.values[kind] == nil {
			m.values[kind] = h.Value
		}
	}
	number, method := splitAtSpace(m.values[sequenceHeader])
	if sequence, ok := mime.Decimal(number); ok && m.values[callIDHeader] != nil && m.values[fromHeader] != nil {
		m.sequence, m.method = sequence, method
	}
	if len(m.method) == 0 {
		m.fail("RFC 3261 8.1.1", m.head.StartLine, "Expected the headers From and Call-ID, and CSeq with a number and a method.")
	}
	m.fromTag = mime.Parameter(m.values[fromHeader], "tag")
	m.request = digest.Bytes(digest.Bytes(uint32(m.sequence), m.method), m.fromTag)
	content := m.head.Body
	if stated := m.values[lengthHeader]; stated != nil && over != pasted {
		if size, ok := mime.Decimal(stated); ok && size <= int64(len(content)) {
			content, m.excess = content[:size], content[size:]
		} else {
			m.fail("RFC 3261 18.3", stated, "Expected Content-Length to count the bytes of the body, but it is no number, or too large.")
		}
	}
	m.body = m.readBody(m.values[typeHeader], content, 0)
}

func (m *message) readStartLine() {
	m.first, m.second, m.third = mime.SplitStartLine(m.head.StartLine)
	if !mime.Is(m.first, version) {
		if !mime.Is(m.third, version) {
			m.fail("RFC 3261 7.1", m.head.StartLine, "Expected a method, a URI and SIP/2.0 in the request line.")
		}
		return
	}
	if m.status, _ = mime.Decimal(m.second); m.status < 100 || m.status > 699 {
		m.status = unreadableStatus
		m.fail("RFC 3261 7.2", m.head.StartLine, "Expected a status from 100 to 699.")
	}
}

// unreadableStatus is below every real one, so it counts as provisional.
const unreadableStatus = 1

func splitAtSpace(value []byte) (word, rest []byte) {
	at := slices.IndexFunc(value, mime.IsSpace)
	if at < 0 {
		return value, nil
	}
	return value[:at], mime.Trim(value[at:])
}

func (m *message) isRequest(method string) bool { return m.status == 0 && mime.Is(m.method, method) }

func (m *message) toTag() []byte { return mime.Parameter(m.values[toHeader], "tag") }

// digest is the same for all sightings of a message.
func (m *message) digest() uint32 { return m.request + uint32(m.status) }

// eachValue visits the members of all headers of a kind.
func (m *message) eachValue(kind headerKind, visit func([]byte)) {
	for i := range m.head.Headers {
		if m.kinds[i] == kind {
			for value := range mime.Split(m.head.Headers[i].Value, ',') {
				visit(value)
			}
		}
	}
}

func identityOf(address []byte) model.Identity {
	written, _ := uri.OfAddress(address)
	return uri.Parse(written).Identity()
}

// identity gives what the first of the kinds of header that names a subscriber says.
func (m *message) identity(kinds ...headerKind) (identity model.Identity) {
	for _, kind := range kinds {
		m.eachValue(kind, func(address []byte) {
			given := identityOf(address)
			identity.IMSI, identity.MSISDN = cmp.Or(identity.IMSI, given.IMSI), cmp.Or(identity.MSISDN, given.MSISDN)
		})
		if identity != (model.Identity{}) {
			break
		}
	}
	return identity
}
