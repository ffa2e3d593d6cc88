package decode

import (
	"cmp"
	"slices"

	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/reassembly"
)

// Carrier is a layer that can carry several protocols, and so must choose among them.
type Carrier uint8

// The carriers.
const (
	// NoCarrier is for a protocol that is only reached by its name.
	NoCarrier Carrier = iota
	OverLink
	OverUDP
	OverTCP
	OverSCTP
	OverSCCP
	OverGSMTAP
	// Bare is for exported PDUs and user link types. Every protocol that has Dissectors can come that way too.
	Bare
	carrierCount
)

// Protocol is a decoder, with the numbers, ports and content by which its payloads are recognized.
type Protocol struct {
	// Name is what decode-as rules and pasted bytes call it.
	Name string
	Over Carrier
	// Numbers holds the link types, SCTP payload identifiers, SCCP subsystems or GSMTAP types that it claims.
	Numbers []uint32
	// Ports holds the ports that it claims, at either end unless DestinationOnly is set.
	Ports           []uint16
	DestinationOnly bool
	// Recognize, if set, claims a payload by its content. A rule or a number comes first.
	Recognize func(b []byte) bool
	// Decode reads a payload. Over TCP, that is one message as Framer divides them, or its start if the packet was cut short.
	Decode func(cx *Context, b []byte)

	// Framer is needed over TCP. Unfinished, if set, shows the start of a message that goes on in a later segment.
	Framer     reassembly.Framer
	Unfinished func(cx *Context, b []byte)
	// Overtakes, if set, tells a first pass that the message which b begins is the answer to one that the peer has only begun.
	// That one is then decoded first, as if it were cut short, and the rest of it is skipped.
	Overtakes func(cx *Context, b, begun []byte) bool
	// Closed, if set, is told of a segment that ends the TCP connection, after its payload has been read.
	Closed func(cx *Context, how Closing)
	// Label is how the name of a reassembled buffer writes the protocol.
	Label string

	// Connected, if set, reads the data of an SCCP connection, which belongs to Interface.
	Connected func(cx *Context, b []byte) Signal
	Interface *model.Interface

	// Dissectors holds Wireshark's names for the protocol, the usual one first. They let it come Bare.
	// Detect, if set, says whether bytes that come with no name at all are the protocol's.
	Dissectors []string
	Detect     func(b []byte) Evidence

	// PasteOrder, if not 0, offers the protocol for pasted bytes that Resembles accepts, or
	// else Recognize. Of two readings that fit equally well, the lower order wins.
	PasteOrder int
	Resembles  func(b []byte) bool
}

// Evidence says how sure it is that bytes are a protocol's.
type Evidence uint8

// The grades of evidence.
const (
	Impossible Evidence = iota
	Possible
	Certain
)

// CertainIf makes a Protocol.Detect of a test that other protocols' bytes do not pass.
func CertainIf(test func([]byte) bool) func([]byte) Evidence {
	return func(b []byte) Evidence {
		if test(b) {
			return Certain
		}
		return Impossible
	}
}

// Registry holds one decoder of each protocol. It serves one goroutine.
type Registry struct {
	// Unclaimed reads the frames of a link type that no protocol claims.
	Unclaimed *Protocol

	all      []*Protocol
	carriers [carrierCount][]*Protocol
	// numbered holds the protocols of each carrier by the numbers that they claim, which are all small.
	numbered [carrierCount][]*Protocol
	rules    map[selection]string
	standard string
	// remembered holds what Remember was given.
	remembered []func() []memory.Topic
}

// NewRegistry asks each family to add its protocols. Where two claim the same payload, the earlier wins.
func NewRegistry(families []func(*Registry)) *Registry {
	r := new(Registry)
	for _, register := range families {
		register(r)
	}
	return r
}

// Add registers a protocol.
func (r *Registry) Add(p Protocol) {
	r.all, r.carriers[p.Over] = append(r.all, &p), append(r.carriers[p.Over], &p)
	if p.Dissectors != nil && p.Over != Bare {
		r.carriers[Bare] = append(r.carriers[Bare], &p)
	}
	for _, number := range p.Numbers {
		table := r.numbered[p.Over]
		table = append(table, make([]*Protocol, max(int(number)+1-len(table), 0))...)
		table[number] = cmp.Or(table[number], &p)
		r.numbered[p.Over] = table
	}
}

// All lists the protocols.
func (r *Registry) All() []*Protocol { return r.all }

// Over lists the protocols of a carrier. The list is the same in every registry, so a note may hold an index into it.
func (r *Registry) Over(carrier Carrier) []*Protocol { return r.carriers[carrier] }

// Named gives the protocol of a carrier that has the name, or nil.
func (r *Registry) Named(carrier Carrier, name string) *Protocol {
	for _, p := range r.carriers[carrier] {
		if p.Name == name {
			return p
		}
	}
	return nil
}

// ByNumber gives the protocol that claims a link type, payload identifier or subsystem, or nil.
func (r *Registry) ByNumber(carrier Carrier, number uint32) *Protocol {
	if table := r.numbered[carrier]; number < uint32(len(table)) {
		return table[number]
	}
	return nil
}

// ByContent gives the protocol that recognizes a payload, or nil.
func (r *Registry) ByContent(carrier Carrier, b []byte) *Protocol {
	for _, p := range r.carriers[carrier] {
		if p.Recognize != nil && p.Recognize(b) {
			return p
		}
	}
	return nil
}

// ByDissector gives the protocol that Wireshark knows by a name, or nil.
func (r *Registry) ByDissector(name string) *Protocol {
	for _, p := range r.carriers[Bare] {
		if slices.Contains(p.Dissectors, name) {
			return p
		}
	}
	return nil
}

// Detect gives the bare protocol that has the best evidence for a payload, or nil.
func (r *Registry) Detect(b []byte) (best *Protocol, evidence Evidence) {
	for _, p := range r.carriers[Bare] {
		if p.Detect == nil {
			continue
		}
		if found := p.Detect(b); found > evidence {
			best, evidence = p, found
		}
	}
	return best, evidence
}

// ByPort gives the protocol that claims a port of the packet at hand, or nil.
func (cx *Context) ByPort(carrier Carrier) *Protocol {
	for _, p := range cx.Protocols.carriers[carrier] {
		if cx.onPortOf(p) {
			return p
		}
	}
	return nil
}

// ByPortOrContent gives the first protocol that claims a port of the packet at hand or recognizes its payload, or nil.
func (cx *Context) ByPortOrContent(carrier Carrier, b []byte) *Protocol {
	for _, p := range cx.Protocols.carriers[carrier] {
		if cx.onPortOf(p) || p.Recognize != nil && p.Recognize(b) {
			return p
		}
	}
	return nil
}

func (cx *Context) onPortOf(p *Protocol) bool {
	return slices.Contains(p.Ports, cx.To.Port) || !p.DestinationOnly && slices.Contains(p.Ports, cx.From.Port)
}

// DecideProtocol notes that the state of a connection knows its protocol, where
// the frame alone suggests another. It gives the protocol to use. Either may be nil.
func (cx *Context) DecideProtocol(decision *Decision, carrier Carrier, known, suggested *Protocol) *Protocol {
	candidates, outcome := cx.Protocols.carriers[carrier], 0
	if known != nil && known != suggested {
		outcome = 1 + slices.Index(candidates, known)
	}
	if noted := cx.Decide(decision, uint32(outcome)); noted != 0 {
		return candidates[noted-1]
	}
	return suggested
}
