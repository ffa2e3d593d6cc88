package radio

import (
	"slices"
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
)

// A channel is usually known by its ARFCN and slot. But one that hops shows another ARFCN from frame to frame,
// and some tools write one for each direction, or 0 for one of them. Such a frame is matched by what else it
// shows: the message that a UA echoes, its sequence numbers, and the GSM frame number, which differs between cells.

// carriers is what a channel's frames have shown of its ARFCN.
type carriers struct {
	// last holds each direction's latest ARFCN, and stayed counts its frames there, up to steadyFrames.
	last   [2]uint16
	stayed [2]uint8
	// hops tells that the ARFCN changed within a direction, and varies that it was not always the same.
	hops, varies bool
	// number and at are the GSM frame number and the time of the latest frame.
	number uint32
	at     int64
}

// steadyFrames in a row on one ARFCN show that a channel does not hop.
const steadyFrames = 4

func (c *carriers) note(f *frame, now int64) {
	side, other := f.side, f.side.Other()
	c.hops = c.hops || c.stayed[side] > 0 && c.last[side] != f.key.arfcn
	c.varies = c.varies || c.hops || c.stayed[other] > 0 && c.last[other] != f.key.arfcn
	c.last[side], c.stayed[side] = f.key.arfcn, min(c.stayed[side]+1, steadyFrames)
	c.number, c.at = f.number, now
}

// steady tells that a direction has kept to one ARFCN for long enough.
func (c *carriers) steady(f *frame) bool { return !c.hops && c.stayed[f.side] == steadyFrames }

// near tells whether a frame comes soon after the channel's latest, on the cell's clock and on the capture's.
func (c *carriers) near(f *frame, now int64) bool {
	const hyperframe, longestPause = 2715648, 3 * time.Minute // TS 45.002 4.3.3; people take time over a menu
	const frameTime, slack = 120 * time.Millisecond / 26, 10 * time.Second
	elapsed := time.Duration(now - c.at)
	// The uplink of a block may be written after a later downlink.
	ahead := time.Duration((int64(f.number)-int64(c.number)+hyperframe+102)%hyperframe-102) * frameTime
	return elapsed < longestPause && ahead < elapsed+slack
}

// mayUse tells whether the channel could have sent a frame under the frame's ARFCN.
func (c *channel) mayUse(f *frame, now int64) bool {
	if !c.inUse() || !c.near(f, now) {
		return false
	}
	same := c.stayed[f.side] > 0 && c.last[f.side] == f.key.arfcn
	return same || !c.steady(f)
}

// echoes tells whether a SABM or UA repeats the message that has just opened the channel.
func (c *channel) echoes(f *frame) bool { return !c.started && c.opening == digest.Bytes(1, f.info) }

// expects tells whether an I frame is the next of its link or a repeat, and acknowledges what the other side has sent.
func (c *channel) expects(f *frame) bool {
	var own, peer dataLink
	if link := c.links[f.side][f.linkIndex()]; link != nil {
		own.expected, own.digests = link.expected, link.digests
	}
	if link := c.links[f.side.Other()][f.linkIndex()]; link != nil {
		peer.expected = link.expected
	}
	number, unacknowledged := f.control>>1&7, (peer.expected-f.control>>5)&7
	if number != own.expected {
		return own.digests[number] == digest.Bytes(1, f.info)
	}
	return unacknowledged <= 1 || !c.conn.Seen[f.side.Other()]
}

// channelOf finds the channel of a frame, or makes one.
func (d *Decoder) channelOf(cx *decode.Context, f *frame) *channel {
	key := f.key.hash(source(cx))
	c := d.channels.Get(key)
	if c == nil || c.varies || !c.steady(f) {
		if found := d.search(cx, f, c); found != nil {
			c = found
		} else if c == nil || c.hops || c.varies && f.key.arfcn == 0 {
			// That ARFCN does not identify the channel that last used it.
			c = new(channel)
			d.channels.Put(cx, key, c)
		}
	}
	return c
}

// search gives the only channel on the frame's slot that the frame can belong to, or nil. own is that of its ARFCN, if any.
func (d *Decoder) search(cx *decode.Context, f *frame, own *channel) *channel {
	now, slot := cx.State.Now, d.slots.Get(f.key.slotHash(source(cx)))
	if slot == nil {
		return nil
	}
	only := func(fits func(*channel) bool) (found *channel) {
		for _, c := range *slot {
			if c.mayUse(f, now) && fits(c) {
				if found != nil {
					return nil
				}
				found = c
			}
		}
		return found
	}
	switch establishes := (f.control == controlSABM || f.control == controlUA) && f.sapi == 0; {
	case establishes && len(f.info) > 0:
		return only(func(c *channel) bool { return c.echoes(f) })
	case establishes:
		return nil
	case own != nil && own.inUse() && !own.varies && own.near(f, now):
		return own
	case f.numbered():
		if c := only(func(c *channel) bool { return c.varies && c.expects(f) }); c != nil {
			return c
		}
		// Where frames have no number, nothing would speak against another cell.
		if c := only(func(c *channel) bool { return c.expects(f) && (f.number != c.number || f.key.arfcn == 0) }); c != nil {
			return c
		}
	}
	return only(func(c *channel) bool { return c.hops || c.varies && c.last[f.side] == f.key.arfcn })
}

// enlist lets search find a channel that has a new connection.
func (d *Decoder) enlist(cx *decode.Context, f *frame, c *channel) {
	const mostOnSlot = 64
	key := f.key.slotHash(source(cx))
	slot := d.slots.Get(key)
	if slot == nil {
		slot = new([]*channel)
		d.slots.Put(cx, key, slot)
	}
	others := slices.DeleteFunc(*slot, func(other *channel) bool { return other == c || !other.inUse() })
	*slot = append(others[max(len(others)-mostOnSlot+1, 0):], c)
}
