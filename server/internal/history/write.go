package history

import (
	"bytes"
	"context"
	"math"
	"slices"
	"time"
)

// longestOpen is how long a flow stays apart. One that lasts longer, such as a call, seldom changes.
const longestOpen = 2 * time.Minute

// Change is a flow that was stored, with what the same and other recordings held of it before.
type Change struct {
	Flow   *Flow
	Before []*Flow
}

// Store saves a capture's progress together with some of its flows, each given once.
// A flow replaces the earlier rows of its legs, so it may be stored again as it grows.
func (db *DB) Store(ctx context.Context, c Capture, flows []*Flow) (changes []Change, err error) {
	err = db.write(ctx, func(s *session) error {
		if err := s.lockFor(&c); err != nil {
			return err
		}
		if err := s.saveCapture(&c); err != nil {
			return err
		}
		b := newBatch(s)
		b.captures[c.number] = &c
		if changes, err = b.store(&c, flows); err != nil {
			return err
		}
		if err := b.finish(); err != nil {
			return err
		}
		return s.listLongOpen(&c, flows)
	})
	if err != nil {
		return nil, err
	}
	for _, change := range changes {
		db.nameNodes(change.Flow)
	}
	return changes, nil
}

func (b *batch) store(c *Capture, flows []*Flow) (changes []Change, err error) {
	for _, f := range flows {
		f.Capture = c
	}
	earlier, err := b.rowsOf(c, flows)
	if err != nil {
		return nil, err
	}
	changed := slices.DeleteFunc(slices.Clone(flows), func(f *Flow) bool {
		return len(earlier[f]) == 1 && f.equals(earlier[f][0])
	})
	if err := b.loadRivals(c, changed, places...); err != nil {
		return nil, err
	}
	for _, f := range changed {
		b.remove(earlier[f]...)
	}
	for _, f := range changed {
		if before, isShown := b.storeOne(f, earlier[f]); isShown {
			changes = append(changes, Change{f, before})
		}
	}
	return changes, nil
}

// equals compares the records only if nothing cheaper differs.
func (f *Flow) equals(other *Flow) bool {
	return f.key() == other.key() && f.Head().Duration == other.Head().Duration && f.Finished() == other.Finished() &&
		bytes.Equal(encodeFlow(f), encodeFlow(other))
}

// storeOne returns what recordings held of a flow before, and whether any capture shows it.
func (b *batch) storeOne(f *Flow, own []*Flow) (before []*Flow, isShown bool) {
	at := listed
	if f.Capture.Live && !f.Capture.Complete && !f.Finished() {
		at = open
	}
	// Earlier versions also copied parts of flows that had long ended, for their identities.
	wasShown := slices.ContainsFunc(own, func(row *Flow) bool { return row.place != copied })
	if f.isOnlyCopied() && !wasShown && len(b.rivals.of(f)) == 0 {
		b.add(f, copied)
		return nil, false
	}
	before = own
	for _, rival := range b.contest(f, at) {
		if rival.Capture.Live {
			before = append(before, rival)
		}
	}
	for _, row := range before {
		if f.Capture.Live && row.Received.Before(f.Received) {
			f.Received = row.Received
		}
	}
	return before, true
}

// rowsOf returns the capture's rows that hold any of each flow's legs. There are several if flows have joined.
func (b *batch) rowsOf(c *Capture, flows []*Flow) (map[*Flow][]*Flow, error) {
	var lastStored int64
	if _, err := b.one([]any{&lastStored}, "SELECT tx FROM legs WHERE capture = ? ORDER BY tx DESC LIMIT 1", c.number); err != nil {
		return nil, err
	}
	var known []int64
	owners := map[int64]*Flow{}
	for _, f := range flows {
		for _, t := range f.Legs {
			if tx := txNumber(t.ID); tx <= lastStored {
				known, owners[tx] = append(known, tx), f
			}
		}
	}
	leadsTo, err := b.flowKeysOf(c.number, known...)
	if err != nil {
		return nil, err
	}
	var keys []rowKey
	heirs := map[rowKey]*Flow{}
	for tx, key := range leadsTo {
		switch {
		case key.capture != c.number: // as the first version left it
			b.legsBefore[legKey{c.number, tx}] = key
		case heirs[key] == nil:
			keys, heirs[key] = append(keys, key), owners[tx]
		}
	}
	rows, err := b.flowsAnywhere(b.captures, keys, open, listed, copied)
	earlier := map[*Flow][]*Flow{}
	for _, row := range rows {
		heir := heirs[row.key()]
		earlier[heir] = append(earlier[heir], row)
	}
	return earlier, err
}

// listLongOpen lists a recording's open flows that are much older than some others, or all once it has ended.
func (s *session) listLongOpen(c *Capture, latest []*Flow) error {
	if !c.Live {
		return nil
	}
	before := int64(0)
	for _, f := range latest {
		before = max(before, f.Received.Add(-longestOpen).UnixMicro())
	}
	if c.Complete {
		before = math.MaxInt64
	}
	b := newBatch(s)
	flows, err := s.flows(b.captures, open, "capture = ? AND received < ?", c.number, before)
	if err != nil {
		return err
	}
	for _, f := range flows {
		b.move(f, listed)
	}
	return b.finish()
}
