package ss7

import (
	"slices"
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/reassembly"
)

// The flags of the segmentation parameter (Q.713 3.17).
const (
	firstSegment      = 0x80
	remainingSegments = 0x0f
)

const (
	// reassemblyTimer is the least value of T(reassembly) in Q.714.
	reassemblyTimer = int64(10 * time.Second)
	// overtaking is how long before the first segment a later one may be captured.
	overtaking = int64(time.Second)
	mostCopies = 4
)

// segmented holds the copies of one message that are being joined: a capture around an STP shows each segment on each hop.
type segmented struct{ copies []*segmentedCopy }

type segmentedCopy struct {
	reassembly.Assembly
	hop   uint64
	began int64
	// held has a bit for each count of remaining segments, and first is the digest of the first segment, or 0.
	held  uint16
	first uint32
}

// addSegment joins by calling party and reference (Q.714 4.1.1.2), whichever path or association a segment takes.
func (d *Decoder) addSegment(cx *decode.Context) *reassembly.Joined {
	m := &d.sccp
	called, calling := d.parties()
	key := digest.Mix(digest.Mix(calling.hash(), called.hash()), uint64(cx.Probe)<<24|uint64(littleEndian24(m.segmentation[1:])))
	message := d.segmented.Get(key)
	if message == nil {
		message, d.segmented.Life = new(segmented), 2*reassemblyTimer
		d.segmented.Put(cx, key, message)
	}
	remaining, first := m.segmentation[0]&remainingSegments, uint32(0)
	if m.segmentation[0]&firstSegment != 0 {
		first = digest.Bytes(uint32(remaining), m.data) | 1
	}
	message.dropStale(cx, first, remaining)
	target := message.copyFor(cx, d.hop(cx), remaining)
	if target == nil {
		return nil
	}
	target.held, target.first = target.held|1<<remaining, max(target.first, first)
	joined := target.Add(cx, reassembly.Segment{Position: uint32(remainingSegments - remaining), Span: 1, First: first != 0, Last: remaining == 0, Data: m.data})
	if message.copies = slices.DeleteFunc(message.copies, func(c *segmentedCopy) bool { return c.Empty() }); len(message.copies) == 0 {
		d.segmented.Delete(key)
	}
	return joined
}

// dropStale abandons what belongs to an earlier message under the same reference. first is as in segmentedCopy.
func (s *segmented) dropStale(cx *decode.Context, first uint32, remaining byte) {
	s.copies = slices.DeleteFunc(s.copies, func(c *segmentedCopy) bool {
		age := cx.State.Now - c.began
		superseded := first != 0 && (c.first != 0 && c.first != first || c.first == 0 && (age > overtaking || c.held>>remaining != 0))
		if age > reassemblyTimer || superseded {
			c.Abandon(cx)
		}
		return c.Empty()
	})
}

// copyFor gives the copy that lacks a segment, by preference the one on its hop. It gives nil for a mere repeat.
func (s *segmented) copyFor(cx *decode.Context, hop uint64, remaining byte) (target *segmentedCopy) {
	for _, c := range s.copies {
		lacks := c.held&(1<<remaining) == 0
		switch {
		case c.hop == hop && lacks:
			return c
		case c.hop == hop:
			return nil
		case lacks && target == nil:
			target = c
		}
	}
	if target == nil && len(s.copies) < mostCopies {
		target = &segmentedCopy{hop: hop, began: cx.State.Now}
		s.copies = append(s.copies, target)
	}
	return target
}
