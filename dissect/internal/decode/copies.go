package decode

import (
	"slices"

	"starhash/dissect/internal/record"
)

// Segment describes the TCP segment of a frame that is copied to the next recording. Without the
// segments before it, its first message may be hard to find, and others' messages would mislead.
type Segment struct {
	// Copy is the frame's number in that recording.
	Copy uint32
	StreamStart
	// Units holds those that it was copied for, in order.
	Units []uint16
}

// StreamStart says where the first message begins that is new in a TCP segment.
type StreamStart struct {
	// Skipped counts the bytes before it, and UnitBefore is the last unit among them.
	Skipped    uint32
	UnitBefore uint16
	// InStream is false if the frame has no such segment.
	InStream bool
}

// Code writes or reads the description.
func (s *Segment) Code(c *record.Coder) {
	record.Uint(c, &s.Copy)
	record.Uint(c, &s.Skipped)
	record.Uint(c, &s.UnitBefore)
	record.List(c, &s.Units, record.Uint)
}

// copies is what a first pass knows while it reads the frames that were copied from an earlier recording.
type copies struct {
	// ends holds the clocks at the end of that recording.
	ends map[uint32]Clock
	// segments holds those that are still to come, in order. segment is that of the frame at hand, or nil.
	segments []Segment
	segment  *Segment
	// unitShift is how many units the frame at hand had there that it lacks here.
	unitShift uint16
}

// BeginCopies is for the start of a recording, whose first frames are copies from one that ended at a standing.
func (s *State) BeginCopies(end Standing, segments []Segment) {
	// The paths of the copies' connections must differ from those of any others.
	const apart = 1 << 40
	s.StreamGaps, s.created = end.streamGaps, end.created+apart
	s.copies = &copies{ends: map[uint32]Clock{}, segments: segments}
	for _, c := range end.Clocks {
		s.copies.ends[c.Probe] = c
	}
}

// Copying tells whether the frame at hand is a copy from an earlier recording.
func (s *State) Copying() bool { return s.copies != nil }

// EndCopies goes on from the standing that BeginCopies was given.
func (s *State) EndCopies(end Standing) {
	s.copies, s.Common.Now, s.created = nil, end.Now, end.created
	for _, c := range end.Clocks {
		s.clocks[c.Probe] = &c
	}
}

// beginCopy sets the clocks as they were at the frame, by counting back from the end of its recording.
func (cx *Context) beginCopy() {
	s, c := cx.State, cx.State.copies
	end := c.ends[cx.Probe]
	before := max(end.Latest-cx.Time, 0)
	s.Now = max(end.Own-before, 0)
	s.Common.Now = max(s.Common.Now, end.Common-before)
	c.segment, c.unitShift = nil, 0
	if len(c.segments) > 0 && c.segments[0].Copy == cx.Frame {
		c.segment, c.segments = &c.segments[0], c.segments[1:]
	}
}

func (cx *Context) copiedSegment() *Segment {
	if cx.State == nil || cx.State.copies == nil {
		return nil
	}
	return cx.State.copies.segment
}

// KnownTail is for reassembly.Frame.
func (cx *Context) KnownTail() (size uint32, known bool) {
	segment := cx.copiedSegment()
	if segment == nil {
		return 0, false
	}
	return segment.Skipped, true
}

// BeginStream notes that the new messages of a TCP segment follow, after some bytes of earlier ones.
func (cx *Context) BeginStream(skipped int) {
	cx.StreamStart = StreamStart{uint32(skipped), cx.Unit, true}
	if segment := cx.copiedSegment(); segment != nil {
		cx.State.copies.unitShift = segment.UnitBefore - cx.Unit
	}
}

// OriginalUnit gives the number that the unit at hand has in the recording that it was copied from.
func (cx *Context) OriginalUnit() uint16 { return cx.Unit + cx.State.copies.unitShift }

// DispatchInStream is Dispatch for a message of a TCP stream. One that was only copied for its neighbours is not tracked.
func (cx *Context) DispatchInStream(p *Protocol, b []byte) {
	quoted := cx.Quoted
	if segment := cx.copiedSegment(); segment != nil {
		_, wanted := slices.BinarySearch(segment.Units, cx.OriginalUnit()+1)
		cx.Quoted = quoted || !wanted
	}
	cx.Dispatch(p, b)
	cx.Quoted = quoted
}
