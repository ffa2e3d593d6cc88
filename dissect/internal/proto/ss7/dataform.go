package ss7

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/reassembly"
)

// addDataForm joins the segments of a connection's data (Q.714 3.5.3). It gives the message that the DT1 at
// hand completes, if any. continued tells that it ends a segmented message, also one that cannot be completed.
func (d *Decoder) addDataForm(cx *decode.Context, receiver *terminal, hop uint64) (joined *reassembly.Joined, continued bool) {
	m := &d.sccp
	if key := digest.Mix(hop, uint64(m.destination)); m.more || d.segments.Holds(key) {
		joined, continued = d.segments.Append(cx, key, m.data, !m.more), !m.more
	}
	if m.more || receiver == nil {
		return joined, continued
	}
	user, afterGap := receiver.user, cx.LastGap > receiver.completedAt
	receiver.completedAt = cx.State.Now
	// DT1 has no sequence numbers, so only the content shows that the capture lacks a segment.
	switch {
	case user == nil || user.Recognize == nil || cx.Missing > 0:
	case !continued && afterGap && user.Resembles != nil && !user.Resembles(m.data):
		cx.Lose(model.LostTail)
		return nil, true
	case joined == nil || joined.CutShort || user.Recognize(joined.Data):
	case user.Recognize(m.data): // a message of its own, after one that lacks its end
		cx.Lose(model.LostIncomplete)
		receiver.Incomplete = receiver.Incomplete || !cx.Excerpt
		return nil, false
	case afterGap:
		cx.Lose(model.LostIncomplete)
		return nil, true
	}
	return joined, continued
}
