package radio

import (
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/proto/l3"
	"starhash/dissect/internal/reassembly"
)

type channelKey struct {
	arfcn uint16
	l3.Slot
}

func (k channelKey) hash(source uint64) uint64 {
	return digest.Pair(source, uint64(k.arfcn)<<16|uint64(k.Timeslot)<<8|uint64(k.Sub))
}

// slotHash is hash without the ARFCN.
func (k channelKey) slotHash(source uint64) uint64 { return channelKey{Slot: k.Slot}.hash(source) }

// dataLink is one direction of one SAPI.
type dataLink struct {
	assembly reassembly.Assembly
	// digests holds that of the last I frame under each N(S), and expected the next N(S).
	digests  [8]uint32
	expected uint8
	running  bool
	// resuming tells that frames were missed, so the next may be the tail of a message.
	resuming bool
	// skipping tells that such a tail is being passed over.
	skipping bool
}

type channel struct {
	carriers
	conn *model.Conn
	// links is indexed by side, then by frame.linkIndex.
	links [2][4]*dataLink
	// opening is the digest of the message in the SABM, by which its echo and its repeats are known.
	opening      uint32
	openingFrame uint32
	openedAt     int64
	// started tells that an I frame has followed the SABM.
	started bool
	// left tells that the MS was sent elsewhere.
	left   bool
	lastUI uint32
}

// arrival is what the state of its link makes of a frame.
type arrival struct {
	// channel is nil unless the frame brings a new message.
	channel  *channel
	repeated bool
	// partial marks a segment.
	partial bool
	joined  *reassembly.Joined
}

func (c *channel) link(f *frame) *dataLink {
	index := f.linkIndex()
	if c.links[f.side][index] == nil {
		c.links[f.side][index] = new(dataLink)
	}
	return c.links[f.side][index]
}

// restart empties the links of a SAPI, whose numbering begins again at 0.
func (c *channel) restart(cx *decode.Context, sapi byte) {
	for _, links := range &c.links {
		for index, link := range &links {
			if link != nil && (sapi == 0 || index&1 == 1) {
				link.assembly.Abandon(cx)
				*link = dataLink{running: true}
			}
		}
	}
}

// occupy gives the channel to a connection. One that was still on it is lost.
func (c *channel) occupy(cx *decode.Context, conn *model.Conn) {
	if c.conn != conn && !c.left {
		cx.Release(c.conn, true)
	}
	c.restart(cx, 0)
	c.conn, c.left, c.started, c.opening = conn, false, false, 0
}

func (c *channel) inUse() bool { return c.conn != nil && !c.conn.Released && !c.left }

func newConn(cx *decode.Context, bts model.Node) *model.Conn {
	conn := cx.Connect(new(model.Conn), model.Um, [2]model.Node{{Role: model.MS}, bts})
	conn.Log = Log(cx)
	return conn
}

func (d *Decoder) track(cx *decode.Context, f *frame) arrival {
	if f.control == controlUI && len(f.info) == 0 {
		return arrival{}
	}
	c := d.channelOf(cx, f)
	before := c.conn
	got := d.trackOn(cx, f, c)
	if c.note(f, cx.State.Now); c.conn != before {
		d.enlist(cx, f, c)
	}
	if c.varies && c.inUse() && len(f.info) > 0 && f.linkIndex() == 0 {
		cx.NeededBy(c.conn) // an export follows the channel by the numbers of these frames
	}
	return got
}

func (d *Decoder) trackOn(cx *decode.Context, f *frame, c *channel) arrival {
	switch {
	case f.numbered():
		return d.trackNumbered(cx, f, c)
	case f.control == controlSABM || f.control == controlUA:
		return d.trackEstablishment(cx, f, c)
	case f.control == controlUI:
		sum := digest.Bytes(f.number, f.info)
		if sum == c.lastUI && !f.slow {
			return arrival{repeated: true}
		}
		c.lastUI = sum
		return arrival{channel: c}
	case f.control == controlDISC && f.sapi == 0 && c.inUse():
		cx.NeededBy(c.conn)
		cx.Release(c.conn, true)
	case c.inUse():
		cx.See(c.conn, f.side)
	}
	return arrival{}
}

func (d *Decoder) trackEstablishment(cx *decode.Context, f *frame, c *channel) arrival {
	if f.sapi != 0 {
		c.restart(cx, f.sapi)
		return arrival{}
	}
	if len(f.info) == 0 {
		// Without contention resolution the MS comes from another channel, or returns to this one.
		if conn := d.transfers.Claim(cx, f.key.Slot, uint64(f.key.arfcn), f.control == controlSABM); conn != nil {
			c.occupy(cx, conn)
		} else if f.control == controlSABM && c.started && f.number != c.openingFrame {
			c.restart(cx, 0)
		}
		c.openingFrame = f.number
		return arrival{}
	}
	// The UA echoes the message of the SABM (TS 44.006 5.4.1.4), and either may be sent again.
	const repeatWindow = int64(5 * time.Second)
	sum := digest.Bytes(1, f.info)
	late := c.started && (f.number == 0 || f.number-c.openingFrame > 104)
	if sum == c.opening && c.inUse() && !late && cx.State.Now-c.openedAt < repeatWindow {
		if c.conn.Ends[model.Downlink] == model.CellNode(0) {
			c.conn.Ends[model.Downlink] = model.CellNode(f.key.arfcn)
		}
		cx.See(c.conn, f.side)
		return arrival{repeated: true}
	}
	c.occupy(cx, newConn(cx, model.CellNode(f.key.arfcn)))
	c.opening, c.openingFrame, c.openedAt = sum, f.number, cx.State.Now
	return arrival{channel: c}
}

func (d *Decoder) trackNumbered(cx *decode.Context, f *frame, c *channel) arrival {
	link, number := c.link(f), f.control>>1&7
	sum := digest.Bytes(1, f.info)
	if link.running && number != link.expected && link.digests[number] == sum {
		return arrival{repeated: true}
	}
	if f.sapi == 0 && !c.inUse() {
		if conn := d.transfers.Claim(cx, f.key.Slot, uint64(f.key.arfcn), number == 0); conn != nil {
			c.occupy(cx, conn)
		}
	}
	if number != link.expected {
		link.assembly.Abandon(cx)
		link.resuming, link.skipping = true, false
	}
	if (number != link.expected || c.acknowledgesUnseen(f)) && c.conn != nil && f.sapi == 0 && !cx.Excerpt {
		c.conn.Gaps++
	}
	link.running, link.expected, link.digests[number], c.started = true, (number+1)&7, sum, true
	if link.resuming && !l3.Plausible(f.info) && f.sapi == 0 {
		cx.Lose(model.LostTail)
		link.skipping = true
	}
	link.resuming = false
	switch {
	case link.skipping:
		link.skipping = f.more
		return arrival{partial: true}
	case f.more || !link.assembly.Empty():
		return arrival{channel: c, partial: true, joined: link.assembly.Append(cx, f.info, !f.more)}
	}
	return arrival{channel: c}
}

// acknowledgesUnseen tells whether an I frame's N(R) counts frames of the other side that the capture lacks.
// With a window of one (TS 44.006 5.8.4), it is otherwise the next N(S) or the one before.
func (c *channel) acknowledgesUnseen(f *frame) bool {
	other, received := c.links[f.side.Other()][f.linkIndex()], f.control>>5
	return other != nil && other.running && received != other.expected && received != (other.expected-1)&7
}

// deliver hands up the message just decoded from a channel.
func (d *Decoder) deliver(cx *decode.Context, f *frame, c *channel) {
	message := &d.l3
	if !message.Transacts && message.Event == l3.NoEvent {
		if c.inUse() {
			cx.See(c.conn, f.side)
		}
		return
	}
	switch {
	case message.Event == l3.Moved:
		c.left = false // also when the MS fails and comes back
	case f.control == controlUI && message.Event == l3.Connects:
		c.occupy(cx, nil) // tools that write whole messages show no SABM
	}
	if c.conn == nil || c.conn.Released && message.Event != l3.Releases {
		c.conn, c.left = newConn(cx, model.CellNode(f.key.arfcn)), false
		d.enlist(cx, f, c)
	}
	if target := message.Target; message.Event == l3.Moves {
		c.left = target.Slot != f.key.Slot || target.ARFCN != f.key.arfcn
		if c.left {
			d.transfers.Expect(cx, c.conn, target.Slot, uint64(target.ARFCN))
		}
	}
	message.Deliver(c.conn, f.side)
}
