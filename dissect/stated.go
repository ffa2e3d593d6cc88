package dissect

import (
	"slices"
	"time"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
	stated "starhash/internal/verdict"
)

// statedVerdict gives what an export must say of a transaction. Errors and refusals show
// in the messages themselves, so they need it only if holdsWhole denies a leg of the flow.
func statedVerdict(t *correlate.Transaction, holdsWhole func(*correlate.Transaction) bool) (_ stated.Stated, needed bool) {
	said := stated.Stated{Flow: verdict(t), Leg: correlate.Outcomes[t.Outcome]}
	if _, waited, _, waits := t.Waiting(); waits && t.Outcome == correlate.LeftUnanswered {
		said.Waited = time.Duration(waited)
	}
	if t.Outcome == correlate.LeftUnanswered || t.Outcome == correlate.Aborted {
		return said, true
	}
	if t.FlowOutcome() <= correlate.Open && said.Flow != refused {
		said.Flow, said.Leg = "not ok", "not ok" // all that is left of an earlier export's comment
		return said, t.Unproven
	}
	lacks := func(leg *correlate.Transaction) bool { return !holdsWhole(leg) }
	return said, lacks(t) || slices.ContainsFunc(t.Legs, lacks)
}

// messagesOf gives the places of a transaction's messages, without their earlier segments.
func messagesOf(t *correlate.Transaction) (messages []model.Ref) {
	for _, s := range t.Sightings {
		if s.Role != correlate.Part {
			messages = append(messages, model.Ref{Frame: s.Frame, Unit: s.Unit})
		}
	}
	return messages
}

// exportComments gives the comments on the frames of an export, which holds the wanted frames.
// They cover every transaction in those, also one that is only there because it shares a frame or names a subscriber.
func (c *Capture) exportComments(selection Selection, wanted frameSet) map[uint32][]string {
	if selection.Unfinished {
		return nil // the capture that carries on will tell
	}
	c.lock.RLock()
	defer c.lock.RUnlock()
	var positions []uint32
	for _, frame := range wanted.members() {
		positions = c.index.Owners(positions, frame)
	}
	slices.Sort(positions)
	holdsWhole := func(t *correlate.Transaction) bool {
		return !slices.ContainsFunc(t.Sightings, func(s correlate.Sighting) bool { return !wanted.has(s.Frame) })
	}
	comments := map[uint32][]string{}
	for _, position := range slices.Compact(positions) {
		t := c.at(int(position))
		if t == nil {
			continue
		}
		said, needed := statedVerdict(t, holdsWhole)
		if !needed {
			continue
		}
		held := slices.DeleteFunc(messagesOf(t), func(at model.Ref) bool { return !wanted.has(at.Frame) })
		// The remains of a transaction may read back as several, so each of their messages says it.
		if holdsWhole(t) {
			held = held[:min(1, len(held))]
		}
		for _, at := range held {
			said.Unit = 0
			if len(c.index.Owners(nil, at.Frame)) > 1 {
				said.Unit = at.Unit
			}
			comments[at.Frame] = append(comments[at.Frame], said.Comment())
		}
	}
	return comments
}

// isolateComments gives the comments on the messages of some transactions, of which each gets a packet of its own.
func (c *Capture) isolateComments(positions []int) map[model.Ref][]string {
	c.lock.RLock()
	defer c.lock.RUnlock()
	positions = slices.Compact(slices.Sorted(slices.Values(positions)))
	holdsWhole := func(t *correlate.Transaction) bool {
		_, found := slices.BinarySearch(positions, int(t.Position))
		return found
	}
	comments := map[model.Ref][]string{}
	for _, position := range positions {
		t := c.at(position)
		if t == nil {
			continue
		}
		said, needed := statedVerdict(t, holdsWhole)
		if messages := messagesOf(t); needed && len(messages) > 0 {
			comments[messages[0]] = append(comments[messages[0]], said.Comment())
		}
	}
	return comments
}
