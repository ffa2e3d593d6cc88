package radio

import (
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
)

var loggedTwice = decode.NewDecision("the phone's log has the message twice")

// phone is the source of a log, which has one connection at a time.
type phone struct {
	conn *model.Conn
	// relays finds the messages that a tool logs both inside RRC and bare.
	relays   decode.RelayDetector
	last     uint32
	lastAt   int64
	markedAt int64
	// senders holds the side that each direction of exported PDUs was found to stand for.
	senders [2]model.Side
}

// Log names the log that the frame at hand is part of. It is never 0.
func Log(cx *decode.Context) uint64 { return digest.Mix(1, source(cx)) | 1 }

func (d *Decoder) phone(cx *decode.Context) *phone {
	key := source(cx)
	p := d.phones.Get(key)
	if p == nil {
		p = &phone{markedAt: -1, senders: [2]model.Side{model.UnknownSide, model.UnknownSide}}
		d.phones.Put(cx, key, p)
	}
	return p
}

func (p *phone) repeats(cx *decode.Context, payloadType byte, side model.Side, b []byte) bool {
	const capturedTwice = int64(20 * time.Millisecond)
	sum, now := digest.Bytes(1, b), cx.State.Now
	twice := sum == p.last && now-p.lastAt < capturedTwice
	p.last, p.lastAt = sum, now
	return twice || p.relays.Observe(sum, uint64(payloadType)<<33, side, now)
}

// continues tells whether a first message comes on the connection that is in use.
func (p *phone) continues(cx *decode.Context, message *l3.Decoder) bool {
	return message.Event == l3.Requests && p.mayBe(cx, message.Identity) && cx.Busy(p.conn)
}

// mayBe tells whether an identity can be that of the connection's subscriber.
func (p *phone) mayBe(cx *decode.Context, given model.Identity) bool {
	if given.TMSI != 0 && given.TMSI != p.conn.TMSI {
		given.IMSI = cx.State.IMSIOf(given.TMSI)
		return p.conn.TMSI == 0 && (given.IMSI == 0 || p.conn.IMSI == 0) || given.IMSI != 0 && given.IMSI == p.conn.IMSI
	}
	return given.IMSI == 0 || p.conn.IMSI == 0 || given.IMSI == p.conn.IMSI
}

// sender gives the side of an exported PDU's direction. A phone and a network mean the opposite by "sent",
// so that is learnt from the messages that only one side can send.
func (p *phone) sender(direction uint8, message *l3.Decoder) model.Side {
	if side := message.Likely; side != model.UnknownSide && (!message.Transacts || message.Versioned) {
		p.senders[direction], p.senders[direction^1] = side, side.Other()
	}
	return p.senders[direction]
}

func detectLayer3(b []byte) decode.Evidence {
	if l3.Plausible(b) {
		return decode.Possible
	}
	return decode.Impossible
}

// bareLayer3 reads a message that has no GSMTAP header, as from a phone's log.
func (d *Decoder) bareLayer3(cx *decode.Context, b []byte) {
	cx.ExportAs(b)
	d.phoneLog(cx, typeLayer3, model.UnknownSide, b)
}

// phoneLog reads a message that a phone logged.
func (d *Decoder) phoneLog(cx *decode.Context, payloadType byte, side model.Side, b []byte) {
	message := &d.l3
	var p *phone
	if cx.Tracking() && l3.Plausible(b) {
		p = d.phone(cx)
	}
	repeated := cx.Repeated(loggedTwice, b, p != nil && p.repeats(cx, payloadType, side, b))
	message.Decode(cx, b)
	if p == nil || repeated || !message.Transacts && message.Event == l3.NoEvent {
		message.Deliver(nil, side)
		return
	}
	opens := message.Event == l3.Requests || message.Event == l3.Connects
	if p.conn == nil || p.conn.Released || opens && !p.continues(cx, message) {
		cx.Release(p.conn, true)
		p.conn = newConn(cx, model.Node{Role: model.BTS})
	}
	if cx.Tags.HasDirection && side == model.UnknownSide {
		side = p.sender(cx.Tags.Direction, message)
	}
	switch {
	case side == model.Uplink && payloadType == typeLayer3:
		p.markedAt = cx.State.Now
	case side == model.UnknownSide && (!message.Transacts || message.Likely == model.UnknownSide):
		// A tool that has just marked an uplink message would have marked this one.
		const trust = int64(time.Minute)
		if !message.Transacts {
			side = message.Likely
		} else if p.markedAt >= 0 && cx.State.Now-p.markedAt < trust && message.Act != model.Opens {
			message.Likely = model.Downlink
		}
	}
	if message.Event == l3.Requests {
		p.conn.ServiceRequests++
	}
	message.Deliver(p.conn, side)
}
