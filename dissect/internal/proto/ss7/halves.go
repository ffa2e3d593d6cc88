package ss7

import (
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
)

// If the set-up of a connection was not captured, nothing in the headers links its two directions, and each
// is a half. Nearly all transactions have the same identifier, so halves are paired only if there are no others.

// lately is how long a silent half is reckoned with.
const lately = int64(30 * time.Second)

// half is what is known of a connection while only one of its directions is.
type half struct {
	heardAt int64
	// last describes its latest transaction message, and answerable tells that there is one which ended nothing.
	last       transactionMark
	answerable bool
	// guessed tells that it has been paired, and that nothing has put that in doubt yet.
	guessed bool
}

type transactionMark struct {
	call, fromOriginator bool
	ti                   uint8
}

// isHalf tells whether t, which may be nil, still lacks its other direction.
func (t *terminal) isHalf(now int64) bool {
	return t != nil && !t.Released && !t.peer().known && now-t.heardAt < lately
}

// recentHalves holds the latest of one direction between two nodes, and one before it.
type recentHalves struct{ latest, rival *terminal }

func (h recentHalves) with(t *terminal, now int64) recentHalves {
	if h.latest != t && h.latest.isHalf(now) {
		return recentHalves{t, h.latest}
	}
	if h.rival == t {
		return recentHalves{t, nil}
	}
	return recentHalves{t, h.rival}
}

// only gives nil unless there is exactly one half.
func (h recentHalves) only(now int64) *terminal {
	switch latest, rival := h.latest.isHalf(now), h.rival.isHalf(now); {
	case latest == rival:
		return nil
	case latest:
		return h.latest
	}
	return h.rival
}

// doubtGuesses is for when a further half turns up, which may be the true partner of one that was paired.
func (h recentHalves) doubtGuesses() {
	for _, t := range [...]*terminal{h.latest, h.rival} {
		if t != nil && t.guessed {
			t.guessed, t.Gaps = false, t.Gaps+1
		}
	}
}

// pairHalves notes a message to a half. It gives the end that receives it, which is of the other half if the message answers that.
func (d *Decoder) pairHalves(cx *decode.Context, receiver *terminal, message *model.Message, transacts bool) *terminal {
	from, to := d.nodes(cx)
	now, way := cx.State.Now, decode.Hop(from, to)
	ours, theirs := d.halves.Get(way), d.halves.Get(decode.Hop(to, from))
	ours.doubtGuesses()
	theirs.doubtGuesses()
	receiver.heardAt, ours = now, ours.with(receiver, now)
	d.halves.Put(cx, way, ours)
	if !transacts {
		return receiver
	}
	receiver.last, receiver.answerable = transactionMark{message.Call, message.FromOriginator, message.TI}, message.Act != model.Ends
	other, awaited := d.onlyPartner(cx, receiver, ours, theirs), transactionMark{message.Call, !message.FromOriginator, message.TI}
	answers := other != nil && other.answerable && other.last == awaited && message.Act != model.Opens
	if !answers || cx.Busy(&receiver.Conn) {
		return receiver
	}
	d.connections.Delete(receiver.reference)
	d.halves.Delete(way)
	d.register(cx, other.peer(), receiver.reference)
	other.relays.Observe(message.Digest, d.hop(cx), model.Uplink, now)
	other.guessed, other.Incomplete = true, true
	return other.peer()
}

// onlyPartner gives the one half that can be the other direction of a receiver's, or nil.
func (d *Decoder) onlyPartner(cx *decode.Context, receiver *terminal, ours, theirs recentHalves) *terminal {
	now := cx.State.Now
	if cx.State.Copying() { // copies do not show all the rivals
		other := d.connections.Get(d.earlierPeers.Get(receiver.reference))
		if other == nil || other == receiver || other.peer().known {
			return nil
		}
		return other
	}
	if ours.only(now) != receiver {
		return nil
	}
	return theirs.only(now)
}
