package ss7

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/reassembly"
)

// reference names an end of a connection by a hash of its node and number: both ends may pick the same number.
type reference uint64

func referenceAt(node uint64, number uint32) reference {
	return reference(digest.Pair(node, uint64(number)))
}

var (
	dataContinues     = decode.NewDecision("the SCCP data ends a segmented message")
	dataJoined        = decode.NewDecision("the SCCP data completes a message")
	connectionUser    = decode.NewDecision("earlier messages show the SCCP connection's user")
	connectionRelayed = decode.NewDecision("the SCCP message was seen on another hop")
)

// terminal is an end of a connection.
type terminal struct {
	*connection
	reference
	known bool
	// side is this end's, once a message has shown it.
	side model.Side
	// completedAt is when it last received the end of a message.
	completedAt int64
}

type connection struct {
	model.Conn
	terminals [2]terminal
	relays    decode.RelayDetector
	// user is nil until a message shows it.
	user   *decode.Protocol
	closed bool
	half
}

func (t *terminal) peer() *terminal {
	if t == &t.terminals[0] {
		return &t.terminals[1]
	}
	return &t.terminals[0]
}

func (d *Decoder) register(cx *decode.Context, t *terminal, ref reference) {
	// A reference in new use proves that its last connection is over.
	if old := d.connections.Get(ref); old != nil && old.connection != t.connection {
		d.close(cx, old.connection, true)
	}
	t.reference, t.known = ref, true
	d.connections.Put(cx, ref, t)
}

func (d *Decoder) close(cx *decode.Context, c *connection, lost bool) {
	if !c.closed {
		c.closed = true
		cx.Release(&c.Conn, lost)
		d.released.Add(cx.State.Common.Now+model.RelayWindow, c)
	}
}

func (d *Decoder) forgetReleased(now int64) {
	for c, due := d.released.Due(now); due; c, due = d.released.Due(now) {
		for i := range c.terminals {
			if t := &c.terminals[i]; t.known && d.connections.Get(t.reference) == t {
				d.connections.Delete(t.reference)
			}
		}
	}
}

func newConnection(cx *decode.Context) *connection {
	c := new(connection)
	c.terminals = [2]terminal{{connection: c, side: model.UnknownSide}, {connection: c, side: model.UnknownSide}}
	cx.Connect(&c.Conn, nil, [2]model.Node{}) // setUser gives the interface
	return c
}

// locate finds the end that receives the message at hand, and tells whether an STP has just passed it on.
func (d *Decoder) locate(cx *decode.Context, sum uint32, hop uint64) (receiver *terminal, isCopy bool) {
	m, now := &d.sccp, cx.State.Now
	d.forgetReleased(cx.State.Common.Now)
	from, to := d.nodes(cx)
	source, destination := referenceAt(from, m.source), referenceAt(to, m.destination)
	if m.kind != connectionRequest {
		receiver = d.connections.Get(destination)
	} else if sender := d.connections.Get(source); sender != nil {
		receiver = sender.peer()
	}
	relayed := func() bool {
		side := model.Uplink
		if receiver == &receiver.terminals[0] {
			side = model.Downlink
		}
		return receiver.relays.Observe(sum, hop, side, now)
	}
	if receiver != nil && relayed() {
		return receiver, true
	}
	switch {
	case m.kind == connectionRequest:
		receiver = &newConnection(cx).terminals[1]
		d.register(cx, receiver.peer(), source)
		cx.NeededBy(&receiver.Conn)
		relayed()
	case receiver != nil && !receiver.closed:
	case m.kind == dataForm1 && receiver == nil || m.kind == connectionConfirm:
		receiver = &newConnection(cx).terminals[0]
		d.register(cx, receiver, destination)
		relayed()
	default:
		return receiver, false
	}
	if sender := receiver.peer(); (m.kind == connectionConfirm || m.kind == inactivityTest) && !sender.known {
		d.register(cx, sender, source)
		cx.NeededBy(&receiver.Conn)
	}
	return receiver, false
}

func (d *Decoder) connected(cx *decode.Context) {
	m := &d.sccp
	data, sum := m.data, digest.Bytes(uint32(m.kind)<<24^m.source^m.destination<<4, m.data)
	var receiver *terminal
	var isCopy bool
	var joined *reassembly.Joined
	continued := false
	if cx.Tracking() {
		hop := d.hop(cx)
		cx.Traffic(decode.Hop(d.nodes(cx)))
		receiver, isCopy = d.locate(cx, sum, hop)
		if m.kind == dataForm1 && len(data) > 0 {
			joined, continued = d.addDataForm(cx, receiver, hop)
		}
	}
	if len(data) > 0 && (m.more || cx.DecideFlag(dataContinues, continued)) {
		cx.Add(decode.Fragment, data)
		data = cx.Join(dataJoined, "SCCP", joined)
	}
	user := d.connectionUser(cx, receiver, data)
	isCopy = cx.Relayed(connectionRelayed, m.data, isCopy)
	switch {
	case len(data) == 0:
	case user == nil:
		opaque(cx, otherSubsystem, data)
	default:
		if signal := user.Connected(cx, data); signal.Layer3 != nil {
			message, _ := signal.Layer3.Decoded()
			message.Relayed, message.Digest = isCopy, sum
			d.deliver(cx, receiver, signal)
		} else if signal.NextUser != nil && receiver != nil {
			receiver.user = signal.NextUser
		}
	}
	if receiver != nil && !isCopy && (m.kind == released || m.kind == releaseComplete || m.kind == connectionRefused) {
		if !receiver.closed {
			cx.NeededBy(&receiver.Conn)
		}
		d.close(cx, receiver.connection, true)
	}
}

// connectionUser gives the protocol of a connection's data, or nil. The first message that shows one decides for all.
func (d *Decoder) connectionUser(cx *decode.Context, receiver *terminal, data []byte) *decode.Protocol {
	if receiver != nil && receiver.user != nil && !cx.UsesNotes() {
		return receiver.user
	}
	suggested := d.suggestedUser(cx, data)
	if suggested != nil && suggested.Connected == nil {
		suggested = nil
	}
	var known *decode.Protocol
	if receiver != nil {
		if receiver.user == nil && suggested != nil {
			receiver.setUser(suggested)
		}
		known = receiver.user
	}
	if len(data) == 0 {
		return nil
	}
	return cx.DecideProtocol(connectionUser, decode.OverSCCP, known, suggested)
}

func (c *connection) setUser(user *decode.Protocol) {
	if c.user, c.Interface = user, user.Interface; c.Interface != nil {
		c.Ends = [2]model.Node{{Role: c.Interface.Roles[0]}, {Role: c.Interface.Roles[1]}}
	}
}

// deliver applies the message just decoded to its connection.
func (d *Decoder) deliver(cx *decode.Context, receiver *terminal, signal decode.Signal) {
	if receiver == nil {
		signal.Layer3.Deliver(nil, model.UnknownSide)
		return
	}
	message, transacts := signal.Layer3.Decoded()
	if !receiver.peer().known && receiver == &receiver.terminals[0] && !message.Relayed {
		receiver = d.pairHalves(cx, receiver, message, transacts)
	}
	sender := receiver.peer()
	if sender.side == model.UnknownSide {
		side := signal.Sender
		if side == model.UnknownSide {
			side = message.Likely
		}
		d.orient(cx, sender, side)
	}
	cx.Apply(&receiver.Conn, sender.side, signal)
}

// orient notes which end of a connection is on the side of the MS.
func (d *Decoder) orient(cx *decode.Context, sender *terminal, side model.Side) {
	if side == model.UnknownSide {
		return
	}
	sender.side, sender.peer().side = side, side.Other()
	from, to := d.nodes(cx)
	// The answers to a half may be on the way back without being known for its own.
	if sender.Paths[side] = decode.Hop(from, to); sender.known {
		sender.Paths[side.Other()] = decode.Hop(to, from)
	} else if sender.Correlation != nil {
		sender.Gaps++ // the sender of its earlier messages was guessed, so it may seem to have both directions
	}
	ends := &sender.Ends
	if d.label.present {
		ends[side] = model.PointCodeNode(ends[side].Role, d.label.origin)
		ends[side.Other()] = model.PointCodeNode(ends[side.Other()].Role, d.label.destination)
	} else {
		ends[side], ends[side.Other()] = model.IPNode(ends[side].Role, cx.From.Addr()), model.IPNode(ends[side.Other()].Role, cx.To.Addr())
	}
}
