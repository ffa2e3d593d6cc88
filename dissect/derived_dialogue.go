package dissect

import (
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// As in Wireshark, each of the first two is in the message that it is named after, and holds the frame of the other.
var (
	dialogueEnd   = derivedNumber("tcap.srt.begin", "In a Begin, the frame that ends the dialogue")
	dialogueBegin = derivedNumber("tcap.srt.end", "In an End or Abort, the frame that began the dialogue")
	dialogueTime  = derivedSeconds("tcap.srt.sessiontime", "In an End or Abort, the seconds since the Begin")
)

var dialogueDerivation = &derivation{defs: []*field.Def{dialogueEnd, dialogueBegin, dialogueTime}, ofIndex: deriveDialogue}

func deriveDialogue(r *reader) {
	for _, messages := range r.dialoguesIn(r.Frame) {
		first, last := messages[0], messages[len(messages)-1]
		if first.Frame != r.Frame && last.Frame != r.Frame {
			continue
		}
		opening, began := r.other().actOf(first)
		closing, ended := r.other().actOf(last)
		if opening != model.Opens || closing != model.Ends && closing != model.Aborts {
			continue
		}
		if first.Frame == r.Frame {
			r.emit(field.Item{Def: dialogueEnd, Unit: first.Unit, Number: int64(last.Frame)})
		}
		if last.Frame == r.Frame {
			r.emit(field.Item{Def: dialogueBegin, Unit: last.Unit, Number: int64(first.Frame)})
			r.emit(field.Item{Def: dialogueTime, Unit: last.Unit, Number: ended - began})
		}
	}
}

// dialoguesIn gives the first and the last message of each TCAP dialogue that a frame is part of.
func (r *reader) dialoguesIn(frame uint32) (dialogues [][2]correlate.Sighting) {
	r.capture.lock.RLock()
	defer r.capture.lock.RUnlock()
	isWhole := func(s correlate.Sighting) bool { return s.Role == correlate.Whole }
	for _, t := range r.owners(nil, frame) {
		first := slices.IndexFunc(t.Sightings, isWhole)
		if !t.Interface.Dialogues || first < 0 {
			continue
		}
		last := len(t.Sightings) - 1
		for !isWhole(t.Sightings[last]) {
			last--
		}
		dialogues = append(dialogues, [2]correlate.Sighting{t.Sightings[first], t.Sightings[last]})
	}
	return dialogues
}

// other gives a second reader, to look at another frame while this one is at hand.
func (r *reader) other() *reader {
	if r.second == nil {
		r.second = r.capture.newReader(nil)
	}
	return r.second
}

// actOf tells what a message does to its transaction, and when.
func (r *reader) actOf(s correlate.Sighting) (act model.Act, when int64) {
	r.OnMessage = func(m *model.Message) {
		if r.Unit == s.Unit {
			act = m.Act
		}
	}
	if r.decode(s.Frame) != nil {
		return model.Continues, 0
	}
	return act, r.Time
}
