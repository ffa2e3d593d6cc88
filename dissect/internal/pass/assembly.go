package pass

import (
	"slices"
	"time"
)

// The limits of reassembly.
const (
	maxMessage    = 1<<16 + 3
	maxSegments   = 256
	maxHeldBytes  = 32 << 20
	assemblyLife  = int64(60 * time.Second)
	segmentWeight = 128
)

// Piece is where a run of a joined buffer came from. Offset counts in the
// frame itself only if the piece was not part of another reassembly.
type Piece struct{ Frame, Offset, Length uint32 }

// Joined is a reassembled message.
type Joined struct {
	Data   []byte
	Pieces []Piece
	parts  []Ref
}

// Segment is a part of a message. Position and Span put it in order: the next
// one is at Position+Span.
type Segment struct {
	Position, Span uint32
	First, Last    bool
	Data           []byte
}

type held struct {
	position, span uint32
	first, last    bool
	start          int
	piece          Piece
}

// Assembly collects the segments of one message. The zero value is empty.
type Assembly struct {
	// room is nil while the assembly is empty.
	room  *room
	began int64
	link  Link[Assembly]
}

type room struct {
	segments []held
	data     []byte
	parts    []Ref
}

// assemblies lists those that hold something, oldest first.
type assemblies struct {
	list   List[Assembly]
	weight int
	spare  Spares[room]
	// results holds the first messages that a frame joins, and joined counts them.
	results [4]Joined
	joined  int
}

// Empty tells whether nothing is held.
func (a *Assembly) Empty() bool { return a.room == nil }

// Held gives the bytes so far, in the order of their arrival. The assembly must not be empty.
func (a *Assembly) Held() []byte { return a.room.data }

func (a *Assembly) count() uint32 {
	if a == nil || a.Empty() {
		return 0
	}
	return uint32(len(a.room.segments))
}

// Append adds the next segment of a message that arrives in order.
func (a *Assembly) Append(cx *Context, data []byte, last bool) *Joined {
	return a.Add(cx, Segment{a.count(), 1, a.Empty(), last, data})
}

// Add takes a segment in any order, and gives the message if that completes it. That is valid until the next frame.
func (a *Assembly) Add(cx *Context, s Segment) *Joined {
	state, all := cx.State, &cx.State.assemblies
	if a.Empty() {
		a.room, a.began = all.spare.Take(), state.Now
		all.list.Push(&a.link, a)
	}
	r := a.room
	at, repeated := slices.BinarySearchFunc(r.segments, s.Position, func(h held, position uint32) int {
		return int(int32(h.position - position))
	})
	if repeated {
		return nil
	}
	if len(r.segments) == maxSegments || len(r.data)+len(s.Data) > maxMessage {
		a.drop(state, LostOversize)
		return nil
	}
	piece := Piece{cx.Frame, uint32(cx.Place(s.Data).Offset), uint32(len(s.Data))}
	r.segments = slices.Insert(r.segments, at, held{s.Position, s.Span, s.First, s.Last, len(r.data), piece})
	r.data, r.parts = append(r.data, s.Data...), append(append(r.parts, cx.Parts...), cx.Here())
	all.weight += segmentWeight + len(s.Data)
	if r.complete() {
		joined := all.join(r)
		a.clear(state)
		return joined
	}
	for all.weight > maxHeldBytes {
		all.list.Oldest().drop(state, LostOversize)
	}
	return nil
}

func (r *room) complete() bool {
	if !r.segments[0].first || !r.segments[len(r.segments)-1].last {
		return false
	}
	for i, h := range r.segments[1:] {
		if before := r.segments[i]; before.position+before.span != h.position {
			return false
		}
	}
	return true
}

func (all *assemblies) join(r *room) (joined *Joined) {
	if all.joined++; all.joined <= len(all.results) {
		joined = &all.results[all.joined-1]
	} else {
		joined = new(Joined)
	}
	joined.Data, joined.Pieces, joined.parts = joined.Data[:0], joined.Pieces[:0], append(joined.parts[:0], r.parts[:len(r.parts)-1]...)
	for _, h := range r.segments {
		joined.Data, joined.Pieces = append(joined.Data, r.data[h.start:][:h.piece.Length]...), append(joined.Pieces, h.piece)
	}
	return joined
}

// Abandon drops what is held, counting it as incomplete.
func (a *Assembly) Abandon(cx *Context) {
	if !a.Empty() {
		a.drop(cx.State, LostIncomplete)
	}
}

func (a *Assembly) drop(state *State, loss Loss) {
	state.Losses[loss]++
	a.clear(state)
}

func (a *Assembly) clear(state *State) {
	const usualSize, usualParts = 1024, 32
	all, r := &state.assemblies, a.room
	all.weight -= segmentWeight*len(r.segments) + len(r.data)
	all.list.Remove(&a.link)
	if a.room = nil; cap(r.data) <= usualSize && cap(r.parts) <= usualParts {
		r.segments, r.data, r.parts = r.segments[:0], r.data[:0], r.parts[:0]
		all.spare.Keep(r)
	}
}

func (s *State) expireAssemblies() {
	for a := s.assemblies.list.Oldest(); a != nil && s.Now-a.began > assemblyLife; a = s.assemblies.list.Oldest() {
		a.drop(s, LostIncomplete)
	}
}

// Finish counts what is still held at the end of the capture.
func (s *State) Finish() {
	for s.assemblies.list.Len() > 0 {
		s.assemblies.list.Oldest().drop(s, LostIncomplete)
	}
}

// Assemblies holds the assemblies of a protocol that tells them apart by a key.
type Assemblies[K comparable] struct{ table Table[K, *Assembly] }

// Add is Assembly.Add for the assembly of the key.
func (as *Assemblies[K]) Add(cx *Context, key K, s Segment) *Joined {
	a := as.table.Get(key)
	if a == nil {
		a = new(Assembly)
		as.table.Life = assemblyLife
		as.table.Put(cx, key, a)
	}
	joined := a.Add(cx, s)
	if a.Empty() {
		as.table.Delete(key)
	}
	return joined
}

// Holds tells whether a message is under way for the key.
func (as *Assemblies[K]) Holds(key K) bool {
	if as.table.Empty() {
		return false
	}
	a := as.table.Get(key)
	return a != nil && !a.Empty()
}

// Append is Assembly.Append for the assembly of the key.
func (as *Assemblies[K]) Append(cx *Context, key K, data []byte, last bool) *Joined {
	held := as.table.Get(key).count()
	return as.Add(cx, key, Segment{held, 1, held == 0, last, data})
}
