// Package decode holds what all protocol decoders share: the frame at hand, the
// registry of protocols, and the state and notes of the first pass.
//
// Each decoder is written once and runs in two ways. The first pass reads a
// capture in order. There a decoder keeps state, and notes down whatever that
// state decides for a frame. A replay decodes any frame alone, and reads those
// notes in place of the state.
package decode

import (
	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/reassembly"
	"starhash/internal/capture/capfile"
)

// PDU is one message of a protocol that a link, UDP, TCP or SCTP carries directly.
// An export can put it into a packet of its own.
type PDU struct {
	Protocol *Protocol
	Data     []byte
	// Closing is set if it stands for the end of the TCP connection. It then has no Data.
	Closing Closing
}

// Closing is how a segment ends its TCP connection.
type Closing uint8

// The ways to end one.
const (
	StaysOpen Closing = iota
	// Finished is FIN: the sender has no more to say.
	Finished
	Reset
)

// Tags is what the tags before an exported PDU say in place of the layers below it.
type Tags struct {
	Origin, Destination uint32
	// Direction is 0 for sent and 1 for received. It does not say by whom.
	Direction                   uint8
	HasPointCodes, HasDirection bool
}

// Context is the frame at hand.
type Context struct {
	field.Tree
	Frame uint32
	Time  int64
	// Probe tells the live sources of a recording apart.
	Probe uint32
	// Verdicts is that of capfile.Packet.
	Verdicts string
	// Excerpt tells that frames before this one were left out on purpose, so a gap is no loss.
	Excerpt  bool
	From, To Socket
	Tags     Tags
	// Link is the frame's link type. Interface is the one that it was captured on, which only the first pass may rely on.
	Link      capfile.Link
	Interface uint16
	// Protocols holds the decoders, with their state and the rules that choose among them.
	Protocols *Registry

	// State is nil unless this is the first pass.
	State *State
	// Parameters remembers what recent parameters said. It is nil unless many frames are decoded.
	Parameters *field.Memo[model.Facts]
	// Skims tells that nobody reads the frame's faults, but for whether it is malformed. Those of a new message still reach OnMessage.
	Skims bool
	// Postpones lets a skimming decoder leave a parameter for another goroutine to read, if it can hold no wanted field.
	Postpones bool
	// LastGap is the latest State.Now at which sequence numbers showed that the capture lost something on the link at hand, or 0.
	LastGap int64
	// Quoted is set where nothing is a message, as inside an ICMP error.
	Quoted bool
	// StreamStart is that of the last frame with a TCP segment, unless the caller has cleared it.
	StreamStart StreamStart
	// Parts holds the earlier PDUs that the buffer at hand was joined from.
	Parts []model.Ref
	// Joins holds the reassemblies that the frame has completed so far.
	Joins []*reassembly.Joined

	// OnMessage receives each message of a transaction, and OnPDU each PDU. Either may be nil.
	OnMessage func(*model.Message)
	OnPDU     func(PDU)

	notes
	// carried is the protocol that a carrier last handed its payload to.
	carried *Protocol
}

// Begin starts a frame, and gives its bytes as decoders must slice them. A replay passes what Notes gave in the first pass.
func (cx *Context) Begin(frame uint32, when int64, data, notes []byte) []byte {
	cx.Frame, cx.Time = frame, when
	cx.From = Socket{}
	cx.To = Socket{}
	cx.Tags = Tags{}
	cx.Quoted, cx.carried, cx.LastGap = false, nil, 0
	cx.Parts, cx.Joins = cx.Parts[:0], cx.Joins[:0]
	cx.decisions = 0
	if cx.State != nil {
		cx.encoded = cx.encoded[:0]
		cx.State.pool.NextFrame()
		if cx.State.Copying() {
			cx.beginCopy()
		} else {
			cx.State.advance(cx.Probe, when)
		}
	} else {
		cx.encoded = notes
	}
	return cx.Reset(data)
}

// Tracking tells whether decoders must consult and update their state.
func (cx *Context) Tracking() bool { return cx.State != nil && !cx.Quoted }

// Dispatch hands a carrier's payload to a protocol.
func (cx *Context) Dispatch(p *Protocol, b []byte) {
	cx.carried = p
	p.Decode(cx, b)
	cx.SettleFaults()
}

// BeginPDU starts a further unit of the frame, which is the PDU b.
func (cx *Context) BeginPDU(b []byte) {
	cx.NextUnit()
	cx.ExportAs(b)
}

// ExportAs gives the bytes that stand for the unit at hand in an export of single messages.
func (cx *Context) ExportAs(b []byte) {
	if cx.OnPDU != nil {
		cx.OnPDU(PDU{Protocol: cx.carried, Data: b})
	}
}

// DispatchClosing tells a protocol that its TCP connection ends. That is a unit of its own.
func (cx *Context) DispatchClosing(p *Protocol, how Closing) {
	if cx.NextUnit(); cx.OnPDU != nil {
		cx.OnPDU(PDU{Protocol: p, Closing: how})
	}
	p.Closed(cx, how)
}

// Here names the unit at hand.
func (cx *Context) Here() model.Ref { return model.Ref{Frame: cx.Frame, Unit: cx.Unit} }

// Deliver hands a message up, unless the first pass has no connection for it.
func (cx *Context) Deliver(m *model.Message) {
	cx.SettleFaults()
	if m.Incomplete = m.Incomplete || cx.Missing > 0; cx.Missing > 0 && len(m.Components) > 0 {
		m.Components[len(m.Components)-1].Damaged = true
	}
	if cx.OnMessage != nil && (m.Conn != nil || cx.State == nil) {
		cx.OnMessage(m)
	}
}

// Clock is for container.Timed.
func (cx *Context) Clock() *container.Clock { return &cx.State.Common }

// Pool is for reassembly.Frame.
func (cx *Context) Pool() *reassembly.Pool { return &cx.State.pool }

// CutShort is for reassembly.Frame.
func (cx *Context) CutShort() bool { return cx.Missing > 0 }

// Origin is for reassembly.Frame.
func (cx *Context) Origin(b []byte) (pdu model.Ref, offset uint32, segments []model.Ref) {
	return cx.Here(), uint32(cx.Place(b).Offset), cx.Parts
}
