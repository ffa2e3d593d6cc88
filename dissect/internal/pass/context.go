// Package pass holds what the decoders share while they read a capture.
//
// Each decoder is written once and runs in two ways. In the first pass it
// keeps state, and notes down what that state decided for a frame. Later it
// decodes any frame alone, reading those notes instead.
package pass

import (
	"starhash/dissect/internal/component"
	"starhash/dissect/internal/field"
)

// Ref names a PDU within a frame. Unit 0 is a fragment below the level of PDUs.
type Ref struct {
	Frame uint32
	Unit  uint16
}

// Carrier says what a PDU travelled in.
type Carrier uint8

// The carriers.
const (
	OverUDP Carrier = iota
	OverTCP
	OverSCTP
	// OverLink is a PDU that fills its frame.
	OverLink
)

// PDU is a GSMTAP datagram, an IPA message, an SCTP user message or an SS7 frame.
type PDU struct {
	Carrier Carrier
	// PPID is the SCTP payload identifier that the content was read as.
	PPID uint32
	Data []byte
}

// Context is the frame at hand.
type Context struct {
	field.Tree
	Frame uint32
	Time  int64
	// Probe tells the live sources of a recording apart.
	Probe uint32
	// Excerpt tells that a gap before this frame is no loss.
	Excerpt  bool
	From, To Socket
	Settings *Settings

	// State is nil unless this is the first pass.
	State *State
	// Parameters is nil unless many frames are decoded.
	Parameters *field.Memo[component.Values]
	// Defers tells that the listener can decode components, and LastUnit that the frame ends with the unit at hand.
	Defers, LastUnit bool
	// Quoted is set inside an ICMP error, where nothing is a message.
	Quoted bool
	// Parts holds the earlier frames that the buffer at hand was joined from.
	Parts []Ref
	// Joins holds the reassembly behind each source after the first.
	Joins []*Joined

	// OnMessage receives each message of a transaction, and OnPDU, if set, each PDU.
	OnMessage func(*Message)
	OnPDU     func(PDU)

	notes []byte
	point uint64
}

// Begin starts a frame. notes is what Notes gave for it in the first pass.
func (cx *Context) Begin(frame uint32, when int64, data, notes []byte) []byte {
	cx.Frame, cx.Time = frame, when
	cx.From = Socket{}
	cx.To = Socket{}
	cx.Quoted, cx.LastUnit = false, false
	cx.Parts, cx.Joins = cx.Parts[:0], cx.Joins[:0]
	cx.point = 0
	if cx.State != nil {
		cx.notes = cx.notes[:0]
		cx.State.assemblies.joined = 0
		cx.State.advance(cx.Probe, when)
	} else {
		cx.notes = notes
	}
	return cx.Reset(data)
}

// Tracking tells whether decoders must consult and update their state.
func (cx *Context) Tracking() bool { return cx.State != nil && !cx.Quoted }

// Carry announces the content of the unit at hand.
func (cx *Context) Carry(pdu PDU) {
	if cx.OnPDU != nil {
		cx.OnPDU(pdu)
	}
}

// Here names the unit at hand.
func (cx *Context) Here() Ref { return Ref{cx.Frame, cx.Unit} }

// Deliver hands a message up, unless the first pass has no connection for it.
func (cx *Context) Deliver(m *Message) {
	if cx.OnMessage != nil && (m.Conn != nil || cx.State == nil) {
		cx.OnMessage(m)
	}
}

// MayDefer tells whether components may be delivered as Message.Encoded. A frame's
// faults are bounded and counted together, so theirs must be the only ones.
func (cx *Context) MayDefer() bool { return cx.Defers && cx.LastUnit && len(cx.Faults) == 0 }

// Components appends those in b to list.
func (cx *Context) Components(b []byte, syntax component.Syntax, list []component.Component) []component.Component {
	return component.Decode(&cx.Tree, cx.Parameters, b, syntax, list)
}
