package pass

import (
	"slices"
	"time"
)

// The limits of reassembly.
const (
	MaxMessage    = 1<<16 + 3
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
	segments     []held
	data         []byte
	parts        []Ref
	began        int64
	older, newer *Assembly
}

// assemblies lists those that hold something, oldest first.
type assemblies struct {
	oldest, newest *Assembly
	weight         int
}

// Empty tells whether nothing is held.
func (a *Assembly) Empty() bool { return len(a.segments) == 0 }

// Held gives the bytes so far, in the order of their arrival.
func (a *Assembly) Held() []byte { return a.data }

// Append adds the next segment of a message that arrives in order.
func (a *Assembly) Append(cx *Context, data []byte, last bool) *Joined {
	return a.Add(cx, Segment{uint32(len(a.segments)), 1, a.Empty(), last, data})
}

// Add takes a segment in any order, and gives the message if that completes it.
func (a *Assembly) Add(cx *Context, s Segment) *Joined {
	state := cx.State
	at, repeated := slices.BinarySearchFunc(a.segments, s.Position, func(h held, position uint32) int {
		return int(int32(h.position - position))
	})
	if repeated {
		return nil
	}
	if len(a.segments) == maxSegments || len(a.data)+len(s.Data) > MaxMessage {
		a.drop(state, LostOversize)
		return nil
	}
	if a.Empty() {
		a.began = state.Now
		state.assemblies.push(a)
	}
	piece := Piece{cx.Frame, uint32(cx.Place(s.Data).Offset), uint32(len(s.Data))}
	a.segments = slices.Insert(a.segments, at, held{s.Position, s.Span, s.First, s.Last, len(a.data), piece})
	a.data, a.parts = append(a.data, s.Data...), append(append(a.parts, cx.Parts...), cx.Here())
	state.assemblies.weight += segmentWeight + len(s.Data)
	if a.complete() {
		return a.join(state)
	}
	for state.assemblies.weight > maxHeldBytes {
		state.assemblies.oldest.drop(state, LostOversize)
	}
	return nil
}

func (a *Assembly) complete() bool {
	if !a.segments[0].first || !a.segments[len(a.segments)-1].last {
		return false
	}
	for i, h := range a.segments[1:] {
		if before := a.segments[i]; before.position+before.span != h.position {
			return false
		}
	}
	return true
}

func (a *Assembly) join(state *State) *Joined {
	joined := &Joined{Data: make([]byte, 0, len(a.data)), Pieces: make([]Piece, len(a.segments)), parts: a.parts[:len(a.parts)-1]}
	for i, h := range a.segments {
		joined.Data = append(joined.Data, a.data[h.start:][:h.piece.Length]...)
		joined.Pieces[i] = h.piece
	}
	a.clear(state)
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
	state.assemblies.weight -= segmentWeight*len(a.segments) + len(a.data)
	state.assemblies.remove(a)
	*a = Assembly{}
}

func (list *assemblies) push(a *Assembly) {
	if a.older = list.newest; a.older != nil {
		a.older.newer = a
	} else {
		list.oldest = a
	}
	list.newest = a
}

func (list *assemblies) remove(a *Assembly) {
	if a.older != nil {
		a.older.newer = a.newer
	} else {
		list.oldest = a.newer
	}
	if a.newer != nil {
		a.newer.older = a.older
	} else {
		list.newest = a.older
	}
}

func (s *State) expireAssemblies() {
	for a := s.assemblies.oldest; a != nil && s.Now-a.began > assemblyLife; a = s.assemblies.oldest {
		a.drop(s, LostIncomplete)
	}
}

// Finish counts what is still held at the end of the capture.
func (s *State) Finish() {
	for s.assemblies.oldest != nil {
		s.assemblies.oldest.drop(s, LostIncomplete)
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
	held := 0
	if a := as.table.Get(key); a != nil {
		held = len(a.segments)
	}
	return as.Add(cx, key, Segment{uint32(held), 1, held == 0, last, data})
}
