package decode

import (
	"encoding/binary"
	"fmt"

	"starhash/dissect/internal/reassembly"
)

// Decision is a kind of question that only the first pass can answer, because the answer depends on earlier frames.
type Decision struct {
	Name string
	id   uint64
}

var decisions []*Decision

// NewDecision declares a decision. It may only be called while packages are initialised.
func NewDecision(name string) *Decision {
	decisions = append(decisions, &Decision{name, uint64(len(decisions))})
	return decisions[len(decisions)-1]
}

// Decisions lists all that are declared.
func Decisions() []*Decision { return decisions }

// notes holds a frame's decisions as varints: the ordinal of the decision within
// the frame, its kind, and its outcome. The usual outcome is zero and is left
// out, so most frames have no notes. A replay must therefore come to the same
// decisions in the same order, and panics with a DriftError where it does not.
type notes struct {
	// NoteEverything notes the usual outcomes too, so that a replay can tell when a note is missing. Tests set it for both passes.
	NoteEverything bool
	// OnUnusual, if set, is told of each outcome other than the usual one. Tests use it to see what their input reaches.
	OnUnusual func(*Decision)
	encoded   []byte
	decisions uint64
}

// DriftError tells that a replay did not come to the decisions of the first pass. That is a bug in a decoder.
type DriftError string

func (e DriftError) Error() string { return "the two passes differ: " + string(e) }

// Notes gives what the first pass decided for the frame at hand.
func (n *notes) Notes() []byte { return n.encoded }

func (n *notes) write(values ...uint64) {
	for _, value := range values {
		n.encoded = binary.AppendUvarint(n.encoded, value)
	}
}

func (n *notes) read() uint64 {
	value, size := binary.Uvarint(n.encoded)
	n.encoded = n.encoded[size:]
	return value
}

// Decide notes the outcome in the first pass, and gives the noted one in a replay.
func (cx *Context) Decide(decision *Decision, outcome uint32) uint32 {
	if !cx.UsesNotes() {
		return outcome
	}
	return cx.noteOrReplay(decision, outcome)
}

// UsesNotes is false in a first pass that will never be replayed.
func (cx *Context) UsesNotes() bool { return cx.State == nil || cx.State.Indexing || cx.NoteEverything }

func (cx *Context) noteOrReplay(decision *Decision, outcome uint32) uint32 {
	if cx.decisions++; outcome == 0 && len(cx.encoded) == 0 && !cx.NoteEverything {
		return 0
	}
	if cx.State == nil {
		return cx.replay(decision)
	}
	if outcome != 0 || cx.NoteEverything {
		cx.write(cx.decisions, decision.id, uint64(outcome))
	}
	if outcome != 0 && cx.OnUnusual != nil {
		cx.OnUnusual(decision)
	}
	return outcome
}

func (n *notes) replay(decision *Decision) uint32 {
	if ordinal, _ := binary.Uvarint(n.encoded); ordinal != n.decisions {
		if n.NoteEverything {
			panic(DriftError(fmt.Sprintf("no note answers %q", decision.Name)))
		}
		return 0
	}
	n.read()
	if noted := decisions[n.read()]; noted != decision {
		panic(DriftError(fmt.Sprintf("the note is for %q, but the replay asks %q", noted.Name, decision.Name)))
	}
	return uint32(n.read())
}

// End finishes a frame. In a replay, it checks that no note is left over.
func (cx *Context) End() {
	if cx.State == nil && len(cx.encoded) > 0 {
		cx.read()
		panic(DriftError(fmt.Sprintf("the note for %q is left over", decisions[cx.read()].Name)))
	}
}

// DecideFlag is Decide for a yes or no.
func (cx *Context) DecideFlag(decision *Decision, yes bool) bool {
	outcome := uint32(0)
	if yes {
		outcome = 1
	}
	return cx.Decide(decision, outcome) != 0
}

// DecideFrame is Decide for the number of another frame, or 0 for none. It notes the distance, which is the same for many frames.
func (cx *Context) DecideFrame(decision *Decision, frame uint32) uint32 {
	outcome := uint32(0)
	if frame != 0 {
		outcome = 2*(cx.Frame-frame) + 1 // odd, so never the usual outcome
	}
	if outcome = cx.Decide(decision, outcome); outcome == 0 {
		return 0
	}
	return cx.Frame - uint32(int32(outcome)>>1)
}

// decideJoined is Decide for a reassembly. Its outcome is the count of pieces, which follow it with their bytes.
func (cx *Context) decideJoined(decision *Decision, joined *reassembly.Joined) *reassembly.Joined {
	count := 0
	if joined != nil {
		count = len(joined.Pieces)
	}
	switch count = int(cx.Decide(decision, uint32(count))); {
	case count == 0:
	case cx.State == nil:
		joined = &reassembly.Joined{Pieces: make([]reassembly.Piece, count)}
		size := uint32(0)
		for i := range joined.Pieces {
			joined.Pieces[i] = reassembly.Piece{Frame: cx.Frame - uint32(cx.read()), Offset: uint32(cx.read()), Length: uint32(cx.read())}
			size += joined.Pieces[i].Length
		}
		joined.Data, cx.encoded = cx.encoded[:size], cx.encoded[size:]
	case cx.State.Indexing:
		for _, piece := range joined.Pieces {
			cx.write(uint64(cx.Frame-piece.Frame), uint64(piece.Offset), uint64(piece.Length))
		}
		cx.encoded = append(cx.encoded, joined.Data...)
	}
	return joined
}
