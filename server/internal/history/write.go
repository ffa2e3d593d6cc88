package history

import (
	"bytes"
	"context"
	"slices"

	"starhash/dissect"
)

// Change is a flow that was stored, with the rows that it took the place of.
type Change struct {
	Flow   *Flow
	Before []*Flow
}

// Store saves a capture's progress together with some of its flows, each given once.
// A flow replaces the earlier rows of its legs, so it may be stored again as it grows.
func (db *DB) Store(ctx context.Context, c Capture, flows []*Flow) (changes []Change, err error) {
	err = db.write(ctx, func(s *session) error {
		if err := s.lockSite(c.Site); err != nil {
			return err
		}
		if err := s.saveCapture(&c); err != nil {
			return err
		}
		b := newBatch(s)
		b.captures[c.number] = &c
		if _, err := s.one([]any{&b.lastStored}, "SELECT tx FROM legs WHERE capture = ? ORDER BY tx DESC LIMIT 1", c.number); err != nil {
			return err
		}
		if err := b.loadLaterCopies(&c, flows); err != nil {
			return err
		}
		for _, f := range flows {
			f.Capture = &c
			if err := b.store(f); err != nil {
				return err
			}
		}
		changes = b.changes
		return b.finish()
	})
	for _, change := range changes {
		db.nameNodes(change.Flow)
	}
	return changes, err
}

// batch is the work of one transaction. It deletes rows at once, and adds rows at the end, many to a statement.
type batch struct {
	*session
	captures captureCache
	// lastStored is the capture's highest transaction before this batch. No later one can have a row.
	lastStored int64
	// laterCopies holds, by their start, the rows of later recordings that began in an earlier one.
	laterCopies map[int64][]*Flow

	flowValues, legValues []any
	termRows              [][6]int64
	totals                totalsChange
	changes               []Change
}

func newBatch(s *session) *batch {
	return &batch{session: s, captures: captureCache{}, totals: totalsChange{}}
}

func (b *batch) store(f *Flow) error {
	record := encodeFlow(f)
	before, err := b.rowsOf(f)
	if err != nil {
		return err
	}
	if len(before) == 1 && before[0].key() == f.key() && bytes.Equal(encodeFlow(before[0]), record) {
		return nil
	}
	later := b.laterCopyOf(f)
	if len(before) == 1 && later == nil && f.Carried == 0 && f.isFoundAs(before[0]) {
		return b.update(f, before[0], record)
	}
	if err := b.remove(before...); err != nil {
		return err
	}
	if later != nil {
		return b.forward(f, later)
	}
	if f.Carried > 0 {
		originals, wanted, err := b.takeOver(f, len(before) > 0)
		if err != nil || !wanted {
			return err
		}
		before = append(before, originals...)
	}
	if len(before) > 0 {
		f.Received = before[0].Received
	}
	b.add(f, record)
	b.changes = append(b.changes, Change{f, before})
	return nil
}

// rowsOf returns the capture's rows that hold any of a flow's legs. There are several if flows have joined.
func (b *batch) rowsOf(f *Flow) (rows []*Flow, err error) {
	for _, t := range f.Legs {
		tx := txNumber(t.ID)
		if tx > b.lastStored {
			continue
		}
		key, found, err := b.flowKeyOf(f.Capture.number, tx)
		if err != nil {
			return nil, err
		}
		if !found || slices.ContainsFunc(rows, func(row *Flow) bool { return row.key() == key }) {
			continue
		}
		var row *Flow
		if key.capture == f.Capture.number {
			row, err = b.flow(b.captures, key)
		}
		if row != nil {
			rows = append(rows, row)
		} else if err == nil { // the leg leads to a later recording, which is decided anew
			err = b.exec("DELETE FROM legs WHERE capture = ? AND tx = ?", f.Capture.number, tx)
		}
		if err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func (b *batch) add(f *Flow, record []byte) {
	key := f.key()
	b.flowValues = append(b.flowValues, key.start, key.capture, key.tx, max(f.Received.UnixMicro(), 0), int64(min(f.Carried, 1)), record)
	for _, t := range f.Legs {
		b.legValues = append(b.legValues, key.capture, txNumber(t.ID), key.start, key.capture, key.tx)
	}
	for _, t := range termsOf(f) {
		b.termRows = append(b.termRows, [6]int64{floor(key.start, day) / day, t.term, key.start, key.capture, key.tx, t.imsi})
	}
	b.totals.count(f, 1)
}

var (
	flowKeyColumns = []string{"start", "capture", "tx"}
	legKeyColumns  = []string{"capture", "tx"}
	termKeyColumns = []string{"day", "term", "start", "capture", "tx"}
)

func (b *batch) remove(flows ...*Flow) error {
	var flowKeys, legKeys, termKeys []int64
	for _, f := range flows {
		key := f.key()
		b.totals.count(f, -1)
		flowKeys = append(flowKeys, key.start, key.capture, key.tx)
		for _, t := range f.Legs {
			legKeys = append(legKeys, key.capture, txNumber(t.ID))
		}
		for _, t := range termsOf(f) {
			termKeys = append(termKeys, floor(key.start, day)/day, t.term, key.start, key.capture, key.tx)
		}
	}
	if err := b.delete("legs", legKeyColumns, legKeys); err != nil {
		return err
	}
	if err := b.delete("terms", termKeyColumns, termKeys); err != nil {
		return err
	}
	return b.delete("flows", flowKeyColumns, flowKeys)
}

// isFoundAs reports whether a flow has the same rows of legs and terms as an earlier state of it.
func (f *Flow) isFoundAs(old *Flow) bool {
	sameLeg := func(a, b *dissect.Transaction) bool { return a.ID == b.ID }
	return f.key() == old.key() && slices.EqualFunc(f.Legs, old.Legs, sameLeg) && slices.Equal(termsOf(f), termsOf(old))
}

// update is for the commonest change of a live flow: it has got further, and only its record differs.
func (b *batch) update(f, old *Flow, record []byte) error {
	key := f.key()
	f.Received, b.changes = old.Received, append(b.changes, Change{f, []*Flow{old}})
	b.totals.count(old, -1)
	b.totals.count(f, 1)
	return b.exec("UPDATE flows SET record = ? WHERE start = ? AND capture = ? AND tx = ?", record, key.start, key.capture, key.tx)
}

func (b *batch) finish() error {
	// In the table's order, each page is visited once.
	slices.SortFunc(b.termRows, func(x, y [6]int64) int {
		return slices.Compare(x[:], y[:])
	})
	termValues := make([]any, 0, 6*len(b.termRows))
	for _, row := range b.termRows {
		for _, value := range row {
			termValues = append(termValues, value)
		}
	}
	if err := b.insert("flows", 6, b.flowValues); err != nil {
		return err
	}
	if err := b.insert("legs", 5, b.legValues); err != nil {
		return err
	}
	if err := b.insert("terms", 6, termValues); err != nil {
		return err
	}
	return b.totals.save(b.session)
}
