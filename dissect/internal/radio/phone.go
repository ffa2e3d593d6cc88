package radio

import (
	"time"

	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/l3"
	"starhash/dissect/internal/pass"
)

// phone is the source of a log, which has one connection at a time.
type phone struct {
	conn *pass.Conn
	// echoes finds the messages that a tool logs both inside RRC and bare.
	echoes   pass.Echoes
	last     uint32
	lastAt   int64
	markedAt int64
}

func (d *Decoder) phone(cx *pass.Context) *phone {
	key := source(cx)
	p := d.phones.Get(key)
	if p == nil {
		p = &phone{markedAt: -1}
		d.phones.Put(cx, key, p)
	}
	return p
}

func (p *phone) repeats(cx *pass.Context, payloadType byte, side pass.Side, b []byte) bool {
	const capturedTwice = int64(20 * time.Millisecond)
	sum, now := digest.Bytes(1, b), cx.State.Now
	twice := sum == p.last && now-p.lastAt < capturedTwice
	p.last, p.lastAt = sum, now
	return twice || p.echoes.Again(sum, uint64(payloadType)<<33, side, now)
}

// continues tells whether a first message comes on the connection that is in use.
func (p *phone) continues(cx *pass.Context, message *l3.Decoder) bool {
	return message.Event == l3.Requests && p.mayBe(cx, message.Identity) && cx.Busy(p.conn)
}

// mayBe tells whether an identity can be that of the connection's subscriber.
func (p *phone) mayBe(cx *pass.Context, given pass.Identity) bool {
	if given.TMSI != 0 && given.TMSI != p.conn.TMSI {
		given.IMSI = cx.State.IMSIOf(given.TMSI)
		return p.conn.TMSI == 0 && (given.IMSI == 0 || p.conn.IMSI == 0) || given.IMSI != 0 && given.IMSI == p.conn.IMSI
	}
	return given.IMSI == 0 || p.conn.IMSI == 0 || given.IMSI == p.conn.IMSI
}

// phoneLog reads a message that a phone logged.
func (d *Decoder) phoneLog(cx *pass.Context, payloadType byte, side pass.Side, b []byte) {
	message := &d.l3
	var p *phone
	if cx.Tracking() && l3.Plausible(b) {
		p = d.phone(cx)
	}
	repeated := cx.Repeated(b, p != nil && p.repeats(cx, payloadType, side, b))
	message.Decode(cx, b)
	if p == nil || repeated || !message.Transacts && message.Event == l3.NoEvent {
		message.Deliver(nil, side)
		return
	}
	opens := message.Event == l3.Requests || message.Event == l3.Connects
	if p.conn == nil || p.conn.Released || opens && !p.continues(cx, message) {
		cx.Release(p.conn, true)
		p.conn = newConn(cx, pass.Node{Role: pass.BTS})
	}
	switch {
	case side == pass.Uplink && payloadType == typeLayer3:
		p.markedAt = cx.State.Now
	case side == pass.UnknownSide && (!message.Transacts || message.Likely == pass.UnknownSide):
		// A tool that has just marked an uplink message would have marked this one.
		const trust = int64(time.Minute)
		if !message.Transacts {
			side = message.Likely
		} else if p.markedAt >= 0 && cx.State.Now-p.markedAt < trust && message.Act != pass.Opens {
			message.Likely = pass.Downlink
		}
	}
	if message.Event == l3.Requests {
		p.conn.Request++
	}
	message.Deliver(p.conn, side)
}
