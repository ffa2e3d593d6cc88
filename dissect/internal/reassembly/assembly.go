package reassembly

import (
	"slices"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/model"
)

// Piece says where a run of a joined message came from. Offset counts in the
// frame itself only if the piece was not part of another reassembly.
type Piece struct{ Frame, Offset, Length uint32 }

// Joined is a reassembled message.
type Joined struct {
	Data   []byte
	Pieces []Piece
	// Parts holds the PDUs before the one that completed it.
	Parts []model.Ref
	// CutShort tells that Data ends early, where the snap length cut a segment.
	CutShort bool
}

// Segment is a part of a message. Position and Span put it in order: the next one is at Position+Span.
type Segment struct {
	Position, Span uint32
	First, Last    bool
	Data           []byte
}

type heldSegment struct {
	position, span uint32
	first, last    bool
	cutShort       bool
	// start is where its bytes are in buffer.data.
	start int
	piece Piece
}

// Assembly collects the segments of one message. The zero value is empty.
type Assembly struct {
	// buffer is nil while the assembly is empty.
	buffer *buffer
	began  int64
	link   container.Link[Assembly]
	// isTail tells that what it holds lacks its start.
	isTail bool
}

type buffer struct {
	pool     *Pool
	segments []heldSegment
	data     []byte
	parts    []model.Ref
}

// Empty tells whether nothing is held. A nil Assembly is empty.
func (a *Assembly) Empty() bool { return a == nil || a.buffer == nil }

// Held gives the bytes so far, in the order of their arrival. The assembly must not be empty.
func (a *Assembly) Held() []byte { return a.buffer.data }

// next makes the segment that follows those held.
func (a *Assembly) next(data []byte, last bool) Segment {
	if a.Empty() {
		return Segment{0, 1, true, last, data}
	}
	return Segment{uint32(len(a.buffer.segments)), 1, false, last, data}
}

// Append adds the next segment of a message that arrives in order.
func (a *Assembly) Append(frame Frame, data []byte, last bool) *Joined {
	return a.Add(frame, a.next(data, last))
}

// Add takes a segment in any order. If that completes the message, it gives the message, which is valid until the next frame.
func (a *Assembly) Add(frame Frame, s Segment) *Joined {
	pool := frame.Pool()
	b := a.open(frame)
	at, repeated := slices.BinarySearchFunc(b.segments, s.Position, func(h heldSegment, position uint32) int {
		return int(int32(h.position - position))
	})
	if repeated {
		return nil
	}
	if len(b.segments) >= maxSegments || len(b.data)+len(s.Data) > maxMessage {
		pool.drop(a, model.LostOversize)
		return nil
	}
	pdu, offset, earlier := frame.Origin(s.Data)
	b.segments = slices.Insert(b.segments, at, heldSegment{s.Position, s.Span, s.First, s.Last, frame.CutShort(), len(b.data), Piece{pdu.Frame, offset, uint32(len(s.Data))}})
	b.data, b.parts = append(b.data, s.Data...), append(append(b.parts, earlier...), pdu)
	pool.weight += segmentWeight + len(s.Data)
	pool.segments++
	if b.complete() {
		joined := pool.join(b)
		pool.release(a)
		return joined
	}
	for pool.weight > maxHeldBytes {
		pool.drop(pool.unfinished.Oldest(), model.LostOversize)
	}
	return nil
}

// open gives the buffer, which an empty assembly first takes from the pool.
func (a *Assembly) open(frame Frame) *buffer {
	if pool := frame.Pool(); a.Empty() {
		a.buffer, a.began = pool.free.Get(), frame.Clock().Now
		a.buffer.pool = pool
		pool.unfinished.Push(&a.link, a)
	}
	return a.buffer
}

// takeOver appends the segments of another assembly, and empties that. Both must have been filled by Append.
func (a *Assembly) takeOver(frame Frame, other *Assembly) {
	if other.Empty() {
		return
	}
	to, from := a.open(frame), other.buffer
	for _, h := range from.segments {
		h.position, h.first, h.start = uint32(len(to.segments)), len(to.segments) == 0, len(to.data)+h.start
		to.segments = append(to.segments, h)
	}
	// The PDU at hand stays the last of the parts.
	to.data, to.parts = append(to.data, from.data...), slices.Insert(to.parts, 0, from.parts...)
	frame.Pool().weight += from.weight()
	frame.Pool().release(other)
}

// finishAt gives the first bytes that are held as a message, and forgets the others.
func (a *Assembly) finishAt(frame Frame, size int) *Joined {
	for i := range a.buffer.segments {
		h := &a.buffer.segments[i]
		h.piece.Length = min(h.piece.Length, uint32(max(size-h.start, 0)))
	}
	joined := frame.Pool().join(a.buffer)
	frame.Pool().release(a)
	return joined
}

func (b *buffer) weight() int { return segmentWeight*len(b.segments) + len(b.data) }

func (b *buffer) complete() bool {
	if !b.segments[0].first || !b.segments[len(b.segments)-1].last {
		return false
	}
	for i, h := range b.segments[1:] {
		if before := b.segments[i]; before.position+before.span != h.position {
			return false
		}
	}
	return true
}

// Abandon drops what is held, and counts it as incomplete.
func (a *Assembly) Abandon(frame Frame) {
	if !a.Empty() {
		frame.Pool().drop(a, model.LostIncomplete)
	}
}

// discard drops what is held, which is no loss.
func (a *Assembly) discard() {
	if !a.Empty() {
		a.buffer.pool.release(a)
	}
}

// Assemblies holds the assemblies of a protocol that tells them apart by a key.
type Assemblies struct {
	table container.Table[uint64, *Assembly]
}

// Add is Assembly.Add for the assembly of the key.
func (as *Assemblies) Add(frame Frame, key uint64, s Segment) *Joined {
	a := as.table.Get(key)
	if a == nil {
		a = new(Assembly)
		as.table.Life = assemblyLife
		as.table.Put(frame, key, a)
	}
	joined := a.Add(frame, s)
	if a.Empty() {
		as.table.Delete(key)
	}
	return joined
}

// Holds tells whether a message is under way for the key.
func (as *Assemblies) Holds(key uint64) bool { return !as.table.Empty() && !as.table.Get(key).Empty() }

// Append is Assembly.Append for the assembly of the key.
func (as *Assemblies) Append(frame Frame, key uint64, data []byte, last bool) *Joined {
	return as.Add(frame, key, as.table.Get(key).next(data, last))
}
