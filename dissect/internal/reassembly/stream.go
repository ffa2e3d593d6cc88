package reassembly

import (
	"slices"

	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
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
	// isCutOff tells that that message has been read as far as it went, so the rest of it is no loss.
	isCutOff bool
	// before and after hold the parts of a message that lie on each side of the latest hole.
	// before ends at edges.from. after begins at edges.to, and ends at afterEnd.
	before, after Assembly
	edges         hole
	afterEnd      uint32
}

type hole struct{ from, to uint32 }

// mostSplitHoles bounds the holes of a stream after late segments have split them.
const mostSplitHoles = 16

// NewStream follows a stream from a sequence number on. The segment before that may still come late.
func NewStream(framer Framer, sequence uint32) *Stream {
	s := &Stream{framer: framer, next: sequence - maxMessage, after: Assembly{isTail: true}}
	s.skipTo(sequence)
	s.next = sequence
	return s
}

// Next gives the sequence number that follows the latest bytes.
func (s *Stream) Next() uint32 { return s.next }

// Skips tells whether bytes are missing between an expected sequence number and the one that came.
func Skips(expected, sequence uint32) bool { return sequence != expected && sequence-expected < window }

// Cut divides a TCP segment. First come Old bytes that were seen before, then
// Tail bytes that belong to an earlier message, and then new messages.
type Cut struct {
	Old, Tail int
	// Joined is the earlier message, if the tail completes it.
	Joined *Joined
	// Late marks a segment that lies in a hole.
	Late bool
	// Gap tells that bytes are missing before the segment.
	Gap bool
}

// window is how far a sequence number may lie from the expected one, and still be of the same connection.
const window = 1 << 24

// Follow places a segment in the stream. In an excerpt of a capture, gaps are expected, and are no loss.
func (s *Stream) Follow(frame Frame, sequence uint32, b []byte, excerpt bool) (c Cut) {
	switch ahead := int(int32(sequence - s.next)); {
	case ahead > 0 || ahead < -window:
		if c.Gap = Skips(s.next, sequence) && !excerpt; c.Gap {
			frame.Pool().Losses[model.LostStream]++
		}
		s.before.Abandon(frame)
		s.after.Abandon(frame)
		s.before.takeOver(frame, &s.unfinished)
		s.skipTo(sequence)
	case ahead < 0 && s.fill(sequence, uint32(len(b))):
		return s.followLate(frame, sequence, b)
	case -ahead >= len(b):
		return Cut{Old: len(b)}
	default:
		c.Old = -ahead
	}
	start := sequence + uint32(c.Old)
	s.next, b = sequence+uint32(len(b)), b[c.Old:]
	if !s.unfinished.Empty() {
		c.Tail, c.Joined = s.extend(frame, &s.unfinished, b)
	} else if s.outOfStep {
		c.Tail = s.resync(frame, b, c.Old)
		s.outOfStep = c.Tail == len(b)
		if !s.isCutOff {
			s.keepTail(frame, start, b[:c.Tail])
		}
		s.isCutOff = s.isCutOff && s.outOfStep
	}
	return c
}

// Begun gives the start of a message whose end is still to come, or nil.
func (s *Stream) Begun() []byte {
	if s.unfinished.Empty() {
		return nil
	}
	return s.unfinished.Held()
}

// CutOff gives what Begun does as a message that is cut short. The frame is one of the other direction.
func (s *Stream) CutOff(frame Frame) *Joined {
	held := s.unfinished.buffer
	held.parts = append(held.parts, model.Ref{}) // it stands for the PDU at hand, which holds none of the message
	joined := s.unfinished.finishAt(frame, len(held.data))
	joined.CutShort, s.outOfStep, s.isCutOff = true, true, true
	return joined
}

// resync gives the offset of the first message in b, which follows some old bytes of its segment.
func (s *Stream) resync(frame Frame, b []byte, old int) int {
	size, known := frame.KnownTail()
	if !known {
		return s.framer.Resync(b)
	}
	return int(min(max(int64(size)-int64(old), 0), int64(len(b))))
}

// skipTo leaves a hole before a sequence number.
func (s *Stream) skipTo(sequence uint32) {
	const mostHoles = 8
	s.edges, s.afterEnd, s.outOfStep = hole{s.next, sequence}, sequence, true
	if sequence-s.next < window {
		s.holes = append(s.holes[max(len(s.holes)-mostHoles+1, 0):], s.edges)
	}
}

// extend adds to an unfinished message as many bytes of b as belong to it.
func (s *Stream) extend(frame Frame, message *Assembly, b []byte) (taken int, joined *Joined) {
	held := message.Held()
	missing := s.framer.Size(append(held, b...)) - len(held)
	// What was held may turn out to begin no message. And a damaged length must not swallow the whole messages that follow it.
	if missing <= 0 || s.framer.Fit(b) == Exact && (missing > len(b) || s.framer.Fit(b[missing:]) == Broken) {
		message.Abandon(frame)
		return 0, nil
	}
	taken = min(missing, len(b))
	return taken, message.Append(frame, b[:taken], taken == missing)
}

// keepTail holds the end of a message whose start lies in the latest hole.
func (s *Stream) keepTail(frame Frame, sequence uint32, tail []byte) {
	switch {
	case len(tail) == 0:
	case sequence == s.edges.to || sequence == s.afterEnd && !s.after.Empty():
		s.after.Append(frame, tail, false)
		s.afterEnd = sequence + uint32(len(tail))
	default:
		frame.Pool().Losses[model.LostTail]++
	}
}

// followLate places a segment that lies in a hole.
func (s *Stream) followLate(frame Frame, sequence uint32, b []byte) Cut {
	c := Cut{Late: true}
	if sequence == s.edges.from && !s.before.Empty() {
		c.Tail, c.Joined = s.extend(frame, &s.before, b)
	} else {
		s.before.Abandon(frame)
		c.Tail = s.resync(frame, b, 0)
	}
	s.edges.from = sequence + uint32(len(b))
	return c
}

// Keep holds the start of a message that the segment of a cut ends with, which may be empty.
// If that segment came late, the rest may have been seen already. Keep then gives the message.
func (s *Stream) Keep(frame Frame, c Cut, start []byte) *Joined {
	switch {
	case len(start) == 0:
	case c.Late:
		s.before.Append(frame, start, false)
	default:
		s.unfinished.Append(frame, start, false)
	}
	if !c.Late || s.edges.from != s.edges.to || s.before.Empty() {
		return nil
	}
	return s.closeHole(frame)
}

// closeHole joins the two sides of the latest hole, which now meet.
func (s *Stream) closeHole(frame Frame) *Joined {
	sizeBefore, reachesNext := len(s.before.Held()), s.outOfStep && s.afterEnd == s.next && !s.after.Empty()
	s.before.takeOver(frame, &s.after)
	switch size := s.framer.Size(s.before.Held()); {
	case size > sizeBefore && size <= min(len(s.before.Held()), maxMessage):
		return s.before.finishAt(frame, size)
	case size > sizeBefore && reachesNext:
		s.unfinished.takeOver(frame, &s.before)
		s.outOfStep = false
	default:
		s.before.Abandon(frame)
	}
	return nil
}

// fill tells whether a late segment lies in a hole, and closes that part of it.
func (s *Stream) fill(from, length uint32) bool {
	for i, h := range s.holes {
		if size := h.to - h.from; from-h.from < size && from+length-h.from <= size {
			s.holes = slices.DeleteFunc(slices.Replace(s.holes, i, i+1, hole{h.from, from}, hole{from + length, h.to}),
				func(h hole) bool { return h.from == h.to })
			s.holes = s.holes[:min(len(s.holes), mostSplitHoles)]
			return true
		}
	}
	return false
}

// Code writes or reads how far the stream has got. The start of a message that it holds is rebuilt from copies of its segments.
func (s *Stream) Code(c *record.Coder) {
	held := !s.unfinished.Empty()
	record.Uint(c, &s.next)
	record.Bool(c, &s.outOfStep)
	record.Bool(c, &held)
	s.outOfStep = s.outOfStep || held && s.unfinished.Empty()
	if !held {
		s.unfinished.discard()
	}
	codeHole(c, &s.edges)
	record.Uint(c, &s.afterEnd)
	record.ListUpTo(c, &s.holes, mostSplitHoles, codeHole)
}

func codeHole(c *record.Coder, h *hole) {
	record.Uint(c, &h.from)
	record.Uint(c, &h.to)
}
