package pass

import (
	"encoding/binary"

	"starhash/dissect/internal/field"
)

// Notes are varints: the ordinal of a decision within its frame, then its
// outcome. The usual outcome, zero or nothing, is left out, so most frames
// have no notes. Both passes must therefore reach the same decisions in order.

// Notes gives what the first pass decided for the frame at hand.
func (cx *Context) Notes() []byte { return cx.notes }

func (cx *Context) write(values ...uint64) {
	for _, value := range values {
		cx.notes = binary.AppendUvarint(cx.notes, value)
	}
}

func (cx *Context) read() uint64 {
	value, size := binary.Uvarint(cx.notes)
	cx.notes = cx.notes[size:]
	return value
}

// noted tells whether the next note is for this decision, and if so moves to its outcome.
func (cx *Context) noted() bool {
	if point, _ := binary.Uvarint(cx.notes); point != cx.point {
		return false
	}
	cx.read()
	return true
}

// Decide notes the outcome in the first pass, and gives the noted one in any other.
func (cx *Context) Decide(outcome uint32) uint32 {
	if cx.point++; outcome == 0 && len(cx.notes) == 0 {
		return 0
	}
	return cx.decideUnusual(outcome)
}

func (cx *Context) decideUnusual(outcome uint32) uint32 {
	switch {
	case cx.State != nil:
		if outcome != 0 {
			cx.write(cx.point, uint64(outcome))
		}
		return outcome
	case cx.noted():
		return uint32(cx.read())
	}
	return 0
}

var (
	reassembledField = field.Group("reassembled", "Reassembled")
	pieceField       = field.Uint("reassembled.frame", "From frame", field.NoValue)
	repeatField      = field.Group("repeated", "Repeat").Headline(field.RankMessage).
				Described(func(*field.Item) string { return "[seen before]" })
	relayField = field.Group("relayed", "Relayed").Headline(field.RankMessage).
			Described(func(*field.Item) string { return "[next hop]" })
	// Fragment is a part of a message that is not whole in this frame.
	Fragment = field.Bytes("fragment", "Fragment", field.Hidden).Headline(field.RankLink).
			Described(func(*field.Item) string { return "[fragment]" })
)

// DecideFlag is Decide for a yes or no.
func (cx *Context) DecideFlag(yes bool) bool {
	outcome := uint32(0)
	if yes {
		outcome = 1
	}
	return cx.Decide(outcome) != 0
}

// Repeated is Decide for whether b was seen before, which it marks in the tree.
func (cx *Context) Repeated(b []byte, repeated bool) bool {
	if repeated = cx.DecideFlag(repeated); repeated {
		cx.MarkRepeat(b)
	}
	return repeated
}

// MarkRepeat notes in the tree that b was seen before.
func (cx *Context) MarkRepeat(b []byte) { cx.Add(repeatField, b[:0]) }

// Relayed is Decide for whether the message b was just seen on another hop, which it marks in the tree.
func (cx *Context) Relayed(b []byte, again bool) bool {
	if again = cx.DecideFlag(again); again {
		cx.Add(relayField, b[:0])
	}
	return again
}

// Join is Decide for a reassembly. If there is one, it becomes a source and
// its frames are added to Parts, which the caller cuts back when done with it.
func (cx *Context) Join(name string, joined *Joined) []byte {
	cx.point++
	if cx.State == nil {
		joined = cx.readJoined()
	} else if joined != nil && cx.State.Proving {
		cx.writeJoined(joined)
	}
	if joined == nil {
		return nil
	}
	cx.Parts, cx.Joins = append(cx.Parts, joined.parts...), append(cx.Joins, joined)
	data := cx.AddSource(name, joined.Data)
	if cx.On() {
		cx.Open(reassembledField, data)
		rest := data
		for _, piece := range joined.Pieces {
			cx.Number(pieceField, rest[:piece.Length], int64(piece.Frame))
			rest = rest[piece.Length:]
		}
		cx.Close()
	}
	return data
}

func (cx *Context) writeJoined(joined *Joined) {
	cx.write(cx.point, uint64(len(joined.Pieces)))
	for _, piece := range joined.Pieces {
		cx.write(uint64(cx.Frame-piece.Frame), uint64(piece.Offset), uint64(piece.Length))
	}
	cx.notes = append(cx.notes, joined.Data...)
}

func (cx *Context) readJoined() *Joined {
	if !cx.noted() {
		return nil
	}
	joined, size := &Joined{Pieces: make([]Piece, cx.read())}, uint32(0)
	for i := range joined.Pieces {
		joined.Pieces[i] = Piece{cx.Frame - uint32(cx.read()), uint32(cx.read()), uint32(cx.read())}
		size += joined.Pieces[i].Length
	}
	joined.Data, cx.notes = cx.notes[:size], cx.notes[size:]
	return joined
}
