package reassembly

import (
	"slices"

	"starhash/dissect/internal/model"
)

// Framer divides the bytes of a TCP stream into the messages of one protocol.
type Framer interface {
	// Size gives the size of the message that b begins. If b is too short to
	// tell, it gives the least size that would say more, which is above len(b).
	Size(b []byte) int
	// Fit tells how well b divides into messages, if it begins with one.
	Fit(b []byte) Fit
	// Resync gives the offset of the first message in bytes that may begin inside one, or else len(b).
	Resync(b []byte) int
}

// Fit says how well bytes divide into messages.
type Fit uint8

// The fits.
const (
	Broken Fit = iota
	// Partial ends inside a message.
	Partial
	Exact
)

// Stream is one direction of a TCP connection.
type Stream struct {
	framer Framer
	next   uint32
	// unfinished holds the start of a message whose end is still to come.
	unfinished Assembly
	// holes are the ranges that were skipped, and may still arrive late.
	holes []hole
	// outOfStep tells that the next byte may be in the middle of a message.
	outOfStep bool
}

type hole struct{ from, to uint32 }

// NewStream follows a stream from a sequence number on.
func NewStream(framer Framer, sequence uint32) *Stream {
	return &Stream{framer: framer, next: sequence, outOfStep: true}
}

// Cut divides a TCP segment. First come Old bytes that were seen before, then
// Tail bytes that belong to an earlier message, and then new messages.
type Cut struct {
	Old, Tail int
	// Joined is the earlier message, if the tail completes it.
	Joined *Joined
	// Late marks a segment that fills a hole. An unfinished message at its end cannot be kept.
	Late bool
	// Gap tells that bytes are missing before the segment.
	Gap bool
}

// Follow places a segment in the stream. In an excerpt of a capture, gaps are expected, and are no loss.
func (s *Stream) Follow(frame Frame, sequence uint32, b []byte, excerpt bool) (c Cut) {
	const window, mostHoles = 1 << 24, 8
	switch ahead := int(int32(sequence - s.next)); {
	case ahead > 0 || ahead < -window:
		if c.Gap = ahead > 0 && ahead < window && !excerpt; c.Gap {
			s.holes = append(s.holes[max(len(s.holes)-mostHoles+1, 0):], hole{s.next, sequence})
			frame.Pool().Losses[model.LostStream]++
		}
		s.unfinished.Abandon(frame)
		s.outOfStep = true
	case ahead < 0 && s.fill(sequence, uint32(len(b))):
		return Cut{Tail: s.framer.Resync(b), Late: true}
	case -ahead >= len(b):
		return Cut{Old: len(b)}
	default:
		c.Old = -ahead
	}
	s.next, b = sequence+uint32(len(b)), b[c.Old:]
	if !s.unfinished.Empty() {
		held := s.unfinished.Held()
		missing := s.framer.Size(append(held, b...)) - len(held)
		// What was held may turn out to begin no message. And a damaged length must not swallow the whole messages that follow it.
		if missing <= 0 || s.framer.Fit(b) == Exact && (missing > len(b) || s.framer.Fit(b[missing:]) == Broken) {
			s.unfinished.Abandon(frame)
			return c
		}
		c.Tail = min(missing, len(b))
		c.Joined = s.unfinished.Append(frame, b[:c.Tail], c.Tail == missing)
	} else if s.outOfStep {
		if c.Tail = s.framer.Resync(b); c.Tail > 0 {
			frame.Pool().Losses[model.LostTail]++
		}
		s.outOfStep = c.Tail == len(b)
	}
	return c
}

// Keep holds the start of a message that goes on in a later segment.
func (s *Stream) Keep(frame Frame, b []byte) { s.unfinished.Append(frame, b, false) }

// fill tells whether a late segment lies in a hole, and closes that part of it.
func (s *Stream) fill(from, length uint32) bool {
	const mostHoles = 16
	for i, h := range s.holes {
		if size := h.to - h.from; from-h.from < size && from+length-h.from <= size {
			s.holes = slices.DeleteFunc(slices.Replace(s.holes, i, i+1, hole{h.from, from}, hole{from + length, h.to}),
				func(h hole) bool { return h.from == h.to })
			s.holes = s.holes[:min(len(s.holes), mostHoles)]
			return true
		}
	}
	return false
}
