package ss7

import (
	"time"

	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/pass"
)

// reference names an end of a connection by a hash of its node and number: both ends may pick the same number.
type reference uint64

func referenceAt(node uint64, number uint32) reference {
	return reference(digest.Mix(digest.Mix(1, node), uint64(number)))
}

// user is what a connection carries.
type user uint8

const (
	unknownUser user = iota
	bssapUser
	ranapUser
	foreignUser
)

// terminal is an end of a connection.
type terminal struct {
	*connection
	reference
	known bool
	// side is this end's, once a message has shown it.
	side pass.Side
}

type connection struct {
	pass.Conn
	terminals [2]terminal
	echoes    pass.Echoes
	user      user
	closed    bool
	// last describes the latest transaction message, while only one direction is known.
	last   transactionMark
	lastAt int64
}

type transactionMark struct {
	call, fromOriginator bool
	ti                   uint8
}

func (t *terminal) peer() *terminal {
	if t == &t.terminals[0] {
		return &t.terminals[1]
	}
	return &t.terminals[0]
}

func (d *Decoder) register(cx *pass.Context, t *terminal, ref reference) {
	// A reference in new use proves that its last connection is over.
	if old := d.connections.Get(ref); old != nil && old.connection != t.connection {
		d.close(cx, old.connection, true)
	}
	t.reference, t.known = ref, true
	d.connections.Put(cx, ref, t)
}

func (d *Decoder) close(cx *pass.Context, c *connection, lost bool) {
	if !c.closed {
		c.closed = true
		cx.Release(&c.Conn, lost)
		d.released.Add(cx.State.Now, c)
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

func newConnection(cx *pass.Context) *connection {
	c := new(connection)
	c.terminals = [2]terminal{{connection: c, side: pass.UnknownSide}, {connection: c, side: pass.UnknownSide}}
	cx.Connect(&c.Conn, pass.A, [2]pass.Node{{Role: pass.BSC}, {Role: pass.MSC}})
	return c
}

// locate finds the end that receives the message at hand, and tells whether an STP has just passed it on.
func (d *Decoder) locate(cx *pass.Context, sum uint32, hop uint64) (receiver *terminal, again bool) {
	m, now := &d.sccp, cx.State.Now
	d.forgetReleased(now)
	from, to := d.nodes(cx)
	source, destination := referenceAt(from, m.source), referenceAt(to, m.destination)
	if m.kind != connectionRequest {
		receiver = d.connections.Get(destination)
	} else if sender := d.connections.Get(source); sender != nil {
		receiver = sender.peer()
	}
	echo := func() bool {
		side := pass.Uplink
		if receiver == &receiver.terminals[0] {
			side = pass.Downlink
		}
		return receiver.echoes.Again(sum, hop, side, now)
	}
	if receiver != nil && echo() {
		return receiver, true
	}
	switch {
	case m.kind == connectionRequest:
		receiver = &newConnection(cx).terminals[1]
		d.register(cx, receiver.peer(), source)
		echo()
	case receiver != nil && !receiver.closed:
	case m.kind == dataForm1 && receiver == nil || m.kind == connectionConfirm:
		receiver = &newConnection(cx).terminals[0]
		d.register(cx, receiver, destination)
		echo()
	default:
		return receiver, false
	}
	if sender := receiver.peer(); (m.kind == connectionConfirm || m.kind == inactivityTest) && !sender.known {
		d.register(cx, sender, source)
		cx.Prove(&receiver.Conn)
	}
	return receiver, false
}

func (d *Decoder) guessUser(cx *pass.Context, data []byte) user {
	switch forced, ssn := d.forced(cx), d.sccp.called.ssn; {
	case forced == "none":
		return foreignUser
	case forced == "bssap" || ssn == ssnBSSAP:
		return bssapUser
	case ssn == ssnRANAP:
		return ranapUser
	case isBSSAP(data):
		return bssapUser
	}
	return unknownUser
}

func (d *Decoder) connected(cx *pass.Context) {
	m := &d.sccp
	data, sum := m.data, digest.Bytes(uint32(m.kind)<<24^m.source^m.destination<<4, m.data)
	var receiver *terminal
	var again bool
	var joined *pass.Joined
	continued := false
	if cx.Tracking() {
		hop := d.hop(cx)
		receiver, again = d.locate(cx, sum, hop)
		if key := digest.Mix(hop, uint64(m.destination)); m.kind == dataForm1 && len(data) > 0 && (m.more || d.segments.Holds(key)) {
			joined, continued = d.segments.Append(cx, key, data, !m.more), !m.more
		}
	}
	if len(data) > 0 && (m.more || cx.DecideFlag(continued)) {
		cx.Add(pass.Fragment, data)
		data = cx.Join("Reassembled SCCP", joined)
	}
	guess, known := d.guessUser(cx, data), unknownUser
	if receiver != nil {
		if receiver.user == unknownUser {
			receiver.user = guess
		}
		if receiver.user != guess {
			known = receiver.user
		}
	}
	if len(data) > 0 {
		if known = user(cx.Decide(uint32(known))); known == unknownUser {
			known = guess
		}
	}
	again = cx.Relayed(m.data, again)
	switch {
	case len(data) == 0:
	case known == bssapUser:
		management := d.bssap(cx, data)
		d.l3.Again, d.l3.Digest = again, sum
		d.deliver(cx, receiver, management)
	case known == ranapUser:
		opaque(cx, ranapLayer, data)
	default:
		opaque(cx, otherSubsystem, data)
	}
	if receiver != nil && !again && (m.kind == released || m.kind == releaseComplete || m.kind == connectionRefused) {
		if !receiver.Released {
			cx.Prove(&receiver.Conn)
		}
		d.close(cx, receiver.connection, true)
	}
}

// deliver applies the BSSAP message just decoded to its connection.
func (d *Decoder) deliver(cx *pass.Context, receiver *terminal, m management) {
	if receiver == nil {
		d.l3.Deliver(nil, pass.UnknownSide)
		return
	}
	if d.l3.Transacts && !receiver.peer().known && receiver == &receiver.terminals[0] && !d.l3.Again {
		receiver = d.pairHalves(cx, receiver)
	}
	sender := receiver.peer()
	if sender.side == pass.UnknownSide {
		side := m.sender()
		if side == pass.UnknownSide {
			side = d.l3.Likely
		}
		d.orient(cx, sender, side)
	}
	conn := &receiver.Conn
	if !d.l3.Again {
		cx.See(conn, sender.side)
		switch {
		case m.kind == commonID || m.kind == handoverRequest:
			cx.Identify(conn, m.identity)
		case m.kind == clearCommand && !conn.Released:
			cx.Prove(conn)
			cx.Release(conn, m.cause != handoverSuccessful)
		}
	}
	d.l3.Deliver(conn, sender.side)
}

// orient notes which end of a connection is the BSC.
func (d *Decoder) orient(cx *pass.Context, sender *terminal, side pass.Side) {
	if side == pass.UnknownSide {
		return
	}
	sender.side, sender.peer().side = side, side.Other()
	ends := &sender.Ends
	if d.label.present {
		ends[side] = pass.PointCodeNode(ends[side].Role, d.label.origin)
		ends[side.Other()] = pass.PointCodeNode(ends[side.Other()].Role, d.label.destination)
	} else {
		ends[side], ends[side.Other()] = pass.IPNode(ends[side].Role, cx.From.Addr()), pass.IPNode(ends[side.Other()].Role, cx.To.Addr())
	}
}

// pairHalves joins the two directions of a connection whose set-up was not
// captured. Nothing in their headers links them, so the message at hand must
// answer the only such half that was active lately.
func (d *Decoder) pairHalves(cx *pass.Context, receiver *terminal) *terminal {
	const lately = int64(30 * time.Second)
	from, to := d.nodes(cx)
	now, mark := cx.State.Now, transactionMark{d.l3.Call, d.l3.FromOriginator, d.l3.TI}
	awaited := transactionMark{mark.call, !mark.fromOriginator, mark.ti}
	other := d.halves.Get(pass.Hop(to, from))
	if other != nil && !other.closed && !other.peer().known && other.last == awaited && now-other.lastAt < lately && !cx.Busy(&receiver.Conn) {
		d.connections.Delete(receiver.reference)
		d.register(cx, other.peer(), receiver.reference)
		other.echoes.Again(d.l3.Digest, d.hop(cx), pass.Uplink, now)
		return other.peer()
	}
	key := pass.Hop(from, to)
	rival := d.halves.Get(key)
	receiver.last, receiver.lastAt = mark, now
	if rival != nil && rival != receiver && !rival.closed && !rival.peer().known && rival.last == mark && now-rival.lastAt < lately {
		receiver.lastAt = now - lately
	}
	d.halves.Put(cx, key, receiver)
	return receiver
}
