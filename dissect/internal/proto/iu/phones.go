package iu

import (
	"cmp"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
)

// iuhPort is the gateway's, and often the HNB's too.
const iuhPort = 29169

// phone is a context on Iuh. It outlasts the connections that the phone makes in it.
type phone struct {
	// identity is what HNBAP gave, and registration the PDU that gave it. They are zero if that was not captured.
	identity     model.Identity
	registration *model.Dependencies
	conn         *model.Conn
	// hnb is that end of the association, if oriented.
	hnb      uint64
	oriented bool
}

// codePhone codes the context. A connection in use is rebuilt from the copies of its frames.
func codePhone(c *record.Coder, held **phone) {
	if *held == nil {
		*held = new(phone)
	}
	p, before := *held, (*held).identity
	decode.CodeIdentity(c, &p.identity)
	if p.identity != before {
		p.registration = nil
	}
	record.Uint(c, &p.hnb)
	record.Bool(c, &p.oriented)
	if c.Reading && p.conn != nil && !p.conn.Released && p.conn.IMSI == 0 {
		p.conn.IMSI, p.conn.TMSI = p.identity.IMSI, cmp.Or(p.conn.TMSI, p.identity.TMSI)
	}
}

// phoneKey is a hash of a context and its association, which is the same in both directions.
type phoneKey uint64

// phones follows the contexts of all HNBs.
type phones struct {
	table container.Table[phoneKey, *phone]
}

func keyOf(cx *decode.Context, m *message) phoneKey {
	from, to := cx.Ends()
	return phoneKey(digest.Pair(decode.Hop(min(from, to), max(from, to)), uint64(m.context)))
}

// register takes the gateway's acceptance of a phone, which ends any earlier use of the context.
func (ps *phones) register(cx *decode.Context, m *message) {
	p := ps.table.Get(keyOf(cx, m))
	// An HNB may register a phone again while it is connected.
	if p == nil || p.identity != (model.Identity{}) && p.identity != m.identity {
		ps.deregister(cx, m)
		p = new(phone)
		ps.table.Put(cx, keyOf(cx, m), p)
	}
	p.identity, p.registration = m.identity, cx.WithThisUnit(nil)
	p.orient(cx, model.Downlink)
}

func (ps *phones) deregister(cx *decode.Context, m *message) {
	key := keyOf(cx, m)
	p := ps.table.Get(key)
	if p == nil {
		return
	}
	ps.table.Delete(key)
	if p.conn != nil {
		const relocated = "uE-relocated"
		cx.Apply(p.conn, model.UnknownSide, decode.Signal{Releases: true, HandedOver: m.cause.Name == relocated, Cause: abnormal(m.cause)})
	}
}

// follow gives the connection of a RUA message, or nil, and the side that sent it.
func (ps *phones) follow(cx *decode.Context, m *message, signal decode.Signal) (*model.Conn, model.Side) {
	key := keyOf(cx, m)
	p := ps.table.Get(key)
	if p == nil {
		p = new(phone)
		ps.table.Put(cx, key, p)
	}
	begins, likely, sender := m.is(connect, initiating), model.UnknownSide, model.UnknownSide
	if signal.Layer3 != nil {
		nas, _ := signal.Layer3.Decoded()
		begins = begins || p.conn == nil || p.conn.Released && nas.Act == model.Opens
		likely, sender = nas.Likely, signal.Sender
	}
	// The evidence for the direction, the best first.
	for _, side := range [...]model.Side{sender, senderByPort(cx), likely} {
		p.orient(cx, side)
	}
	if begins {
		p.connect(cx)
	}
	from, to := cx.Ends()
	if p.conn == nil || !p.oriented {
		return p.conn, sender
	}
	side := model.Downlink
	if from == p.hnb {
		side = model.Uplink
	}
	conn, peer := p.conn, side.Other()
	conn.Ends[side], conn.Ends[peer] = model.IPNode(model.Iuh.Roles[side], cx.From.Addr()), model.IPNode(model.Iuh.Roles[peer], cx.To.Addr())
	conn.Paths[side], conn.Paths[peer] = decode.Hop(from, to), decode.Hop(to, from)
	return conn, side
}

func senderByPort(cx *decode.Context) model.Side {
	switch {
	case cx.From.Port == cx.To.Port || !cx.OnPort(iuhPort):
		return model.UnknownSide
	case cx.To.Port == iuhPort:
		return model.Uplink
	}
	return model.Downlink
}

// orient notes which end is the HNB, given the side that sent the message at hand. A bare PDU has no ends to tell apart.
func (p *phone) orient(cx *decode.Context, sender model.Side) {
	from, to := cx.Ends()
	if p.oriented || sender == model.UnknownSide || from == to {
		return
	}
	if p.hnb, p.oriented = from, true; sender == model.Downlink {
		p.hnb = to
	}
}

func (p *phone) connect(cx *decode.Context) {
	// The copies from an earlier recording may lack the registration of the context's next phone. Their end names it.
	if p.conn != nil && cx.State.Copying() {
		p.identity, p.registration = model.Identity{}, nil
	}
	cx.Release(p.conn, true)
	p.conn = cx.Connect(new(model.Conn), model.Iuh, [2]model.Node{{Role: model.HNB}, {Role: model.HNBGateway}})
	p.conn.Identity, p.conn.Dependencies = p.identity, p.registration
}
