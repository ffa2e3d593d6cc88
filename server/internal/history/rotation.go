package history

import (
	"context"
	"math"
	"slices"

	"starhash/dissect"
)

// A recording begins with copies of the frames that the one before left unfinished, so a flow may be in both.
// Its row belongs to the recording that shows most of it, and the legs in the earlier one lead there.
// The result is the same whichever recording is stored first.

// isCopy reports whether a transaction of a later recording is one that an earlier recording had seen begin.
func isCopy(copied, original *dissect.Transaction) bool {
	agree := func(a, b string) bool { return a == b || a == "" || b == "" }
	if !copied.Start.Equal(original.Start) || copied.Interface != original.Interface ||
		!agree(copied.IMSI, original.IMSI) || !agree(copied.MSISDN, original.MSISDN) || !agree(copied.MMI, original.MMI) {
		return false
	}
	if len(original.Operations) == 0 {
		return copied.From.Address == original.From.Address
	}
	// One frame may hold the messages of several transactions.
	if len(copied.Operations) == 0 {
		return false
	}
	a, b := &copied.Operations[0], &original.Operations[0]
	sameID := a.InvokeID == nil || b.InvokeID == nil || *a.InvokeID == *b.InvokeID
	return sameID && agree(a.Name, b.Name) && (a.InvokeFrame == 0) == (b.InvokeFrame == 0)
}

// continues reports whether a flow of a later recording has a copy of the first leg of another.
func (f *Flow) continues(original *Flow) bool {
	return f.Capture.Live && original.Capture.Live && f.Capture.Site == original.Capture.Site && original.Capture.Created.Before(f.Capture.Created) &&
		slices.ContainsFunc(f.Legs, func(t *dissect.Transaction) bool { return f.beganInCopies(t) && isCopy(t, original.Head()) })
}

func (f *Flow) beganInCopies(t *dissect.Transaction) bool {
	return int(txNumber(t.ID)>>16) <= f.Carried
}

// frames counts the frames of all legs, and among them those that are no copies.
func (f *Flow) frames() (all, fresh int) {
	for _, t := range f.Legs {
		copies, _ := slices.BinarySearch(t.Frames, f.Carried+1)
		all, fresh = all+len(t.Frames), fresh+len(t.Frames)-copies
	}
	return all, fresh
}

// takeOver decides whether a flow that began in copied frames gets a row. If so, it removes and returns the earlier recordings' rows of it.
func (b *batch) takeOver(f *Flow, hadRow bool) (originals []*Flow, wanted bool, err error) {
	known, wasOpen := 0, false
	for _, t := range f.Legs {
		if !f.beganInCopies(t) {
			continue
		}
		rows, err := b.flows(b.captures, "WHERE start = ? AND capture <> ?", t.Start.UnixMicro(), f.Capture.number)
		if err != nil {
			return nil, false, err
		}
		at := slices.IndexFunc(rows, func(row *Flow) bool { return f.continues(row) && isCopy(t, row.Head()) })
		if at >= 0 && !slices.ContainsFunc(originals, func(row *Flow) bool { return row.key() == rows[at].key() }) {
			frames, _ := rows[at].frames()
			originals, known, wasOpen = append(originals, rows[at]), max(known, frames), wasOpen || !rows[at].Finished()
		}
	}
	frames, fresh := f.frames()
	// Without a new frame, only a timer can have ended it. Otherwise it is a part of something that was copied for its identities.
	grew, timedOut := fresh > 0 && frames > known, wasOpen && f.Finished() && frames >= known
	if !hadRow && !grew && !timedOut {
		return nil, false, nil
	}
	for _, original := range originals {
		if err := b.remove(original); err != nil {
			return nil, false, err
		}
		if err := b.forward(original, f); err != nil {
			return nil, false, err
		}
	}
	return originals, true, nil
}

// forward makes the legs of a flow without a row lead to its copy.
func (b *batch) forward(original, copied *Flow) error {
	to := copied.key()
	for _, t := range original.Legs {
		if err := b.exec("INSERT INTO legs VALUES (?, ?, ?, ?, ?)", original.Capture.number, txNumber(t.ID), to.start, to.capture, to.tx); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) loadLaterCopies(c *Capture, flows []*Flow) error {
	if !c.Live || len(flows) == 0 {
		return nil
	}
	first, last := int64(math.MaxInt64), int64(math.MinInt64)
	for _, f := range flows {
		start := f.Head().Start.UnixMicro()
		first, last = min(first, start), max(last, start)
	}
	rows, err := b.flows(b.captures, "WHERE carried = 1 AND start BETWEEN ? AND ? AND capture <> ?", first, last, c.number)
	b.laterCopies = map[int64][]*Flow{}
	for _, row := range rows {
		for _, t := range row.Legs {
			start := t.Start.UnixMicro()
			b.laterCopies[start] = append(b.laterCopies[start], row)
		}
	}
	return err
}

// laterCopyOf returns the row of a later recording that already stands for a flow, or nil.
func (b *batch) laterCopyOf(f *Flow) *Flow {
	for _, row := range b.laterCopies[f.Head().Start.UnixMicro()] {
		if row.continues(f) {
			return row
		}
	}
	return nil
}

// Find returns the flow that a capture's transaction is a leg of, or nil. If the flow went on in a later recording, it is that one's.
func (db *DB) Find(ctx context.Context, capture, transaction string) (f *Flow, err error) {
	err = db.read(ctx, func(s *session) error {
		c, err := s.capture(capture)
		if c == nil || db.isHidden(c) {
			return err
		}
		// Each step leads to a later recording or to the flow's first leg, so this ends.
		for at := (rowKey{capture: c.number, tx: txNumber(transaction)}); ; {
			next, found, err := s.flowKeyOf(at.capture, at.tx)
			if !found {
				return err
			}
			if next.capture == at.capture {
				f, err = s.flow(captureCache{}, next)
				return err
			}
			at = next
		}
	})
	if f == nil || err != nil || db.isHidden(f.Capture) {
		return nil, err
	}
	db.nameNodes(f)
	return f, nil
}
