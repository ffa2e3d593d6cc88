package dissect

import (
	"slices"
	"time"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
	stated "starhash/internal/verdict"
)

// statedVerdict gives what an export must say of a transaction, and the message to say it on. Errors and
// refusals show in the messages themselves, so they need it only if holdsWhole denies a leg of the flow.
func statedVerdict(
	t *correlate.Transaction, holdsWhole func(*correlate.Transaction) bool,
) (_ model.Ref, _ stated.Stated, needed bool) {
	first := slices.IndexFunc(t.Sightings, func(s correlate.Sighting) bool { return s.Role == correlate.Whole })
	if first < 0 {
		return model.Ref{}, stated.Stated{}, false
	}
	at := model.Ref{Frame: t.Sightings[first].Frame, Unit: t.Sightings[first].Unit}
	said := stated.Stated{Flow: verdict(t), Leg: correlate.Outcomes[t.Outcome]}
	if _, waited, _, waits := t.Waiting(); waits && t.Outcome == correlate.LeftUnanswered {
		said.Waited = time.Duration(waited)
	}
	if t.Outcome == correlate.LeftUnanswered || t.Outcome == correlate.Aborted {
		return at, said, true
	}
	if t.FlowOutcome() <= correlate.Open && said.Flow != refused {
		said.Flow, said.Leg = "not ok", "not ok" // all that is left of an earlier export's comment
		return at, said, t.Unproven
	}
	lacks := func(leg *correlate.Transaction) bool { return !holdsWhole(leg) }
	return at, said, lacks(t) || slices.ContainsFunc(t.Legs, lacks)
}

// exportComments gives the comments on the frames of an export, which holds the wanted frames.
func (c *Capture) exportComments(selection Selection, wanted frameSet) map[uint32][]string {
	if selection.Unfinished {
		return nil // the capture that carries on will tell
	}
	c.lock.RLock()
	defer c.lock.RUnlock()
	var positions []uint32
	for _, position := range selection.Transactions {
		positions = append(positions, uint32(position))
	}
	for _, frame := range selection.Frames {
		positions = append(positions, c.index.Owners(nil, uint32(frame))...)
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
		at, said, needed := statedVerdict(t, holdsWhole)
		if !needed {
			continue
		}
		if len(c.index.Owners(nil, at.Frame)) > 1 {
			said.Unit = at.Unit
		}
		comments[at.Frame] = append(comments[at.Frame], said.Comment())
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
		if at, said, needed := statedVerdict(t, holdsWhole); needed {
			comments[at] = append(comments[at], said.Comment())
		}
	}
	return comments
}
