package history

import (
	"context"
	"database/sql"
	"math"
	"slices"
	"time"
)

// removedAtOnce bounds the flows that one transaction removes, so that live flows never wait long.
const removedAtOnce = 2048

// Remove removes some of a capture's flows, and the capture itself with the last of them. Call it until it reports done.
func (db *DB) Remove(ctx context.Context, id string) (done bool, err error) {
	err = db.write(ctx, func(s *session) error {
		c, err := s.capture(id)
		if done = true; c == nil {
			return err
		}
		if err := s.lockFor(c); err != nil {
			return err
		}
		// If this is interrupted and the capture is still there, it is stored again from its start.
		c.Mark, c.Complete = 0, false
		if err := s.saveCapture(c); err != nil {
			return err
		}
		if done, err = s.removeOldest(c, math.MaxInt64, func(*Flow) bool { return false }); err != nil || !done {
			return err
		}
		return s.dropCapture(c)
	})
	if err != nil || !done {
		return false, err
	}
	db.Unhide(id)
	if db.dialect.scrub != "" {
		_, err = db.writer.ExecContext(ctx, db.dialect.scrub)
	}
	return true, err
}

// MayLeaveCopies reports whether other captures' flows may be listed in place of a capture's once those are removed.
func (db *DB) MayLeaveCopies(ctx context.Context, id string) (may bool, err error) {
	const near = "SELECT c.tx FROM captures own JOIN totals t ON t.capture = own.number AND t.period = ? " +
		"JOIN copies c ON c.start >= t.start AND c.start < t.start + t.period AND c.capture <> own.number WHERE own.id = ? LIMIT 1"
	err = db.read(ctx, func(s *session) error {
		may, err = s.one([]any{new(int64)}, near, hour, id)
		return err
	})
	return may, err
}

// Expire removes some of a recording's flows that were received before a time. Call it until it reports done.
// If the packets are gone too, the recording is forgotten with its last flow.
func (db *DB) Expire(ctx context.Context, c *Capture, before time.Time, packetsGone bool) (done bool, err error) {
	err = db.write(ctx, func(s *session) error {
		if err := s.lockFor(c); err != nil {
			return err
		}
		// What another recording holds of the same flow is as old.
		isAsOld := func(f *Flow) bool { return f.Capture.Live }
		if done, err = s.removeOldest(c, before.UnixMicro(), isAsOld); err != nil || !packetsGone {
			return err
		}
		hasFlows, err := s.one([]any{new(int64)}, "SELECT tx FROM legs WHERE capture = ? AND flow_capture = capture LIMIT 1", c.number)
		if err != nil || hasFlows {
			return err
		}
		return s.dropCapture(c)
	})
	return done, err
}

// removeOldest removes those of a capture's first flows that were received before a time.
// Other captures' copies of them are listed in their place, but for those that stayUnlisted picks.
func (s *session) removeOldest(c *Capture, before int64, stayUnlisted func(*Flow) bool) (done bool, err error) {
	var keys []rowKey
	const oldest = "SELECT flow_start, tx FROM legs WHERE capture = ? AND flow_capture = capture AND flow_tx = tx ORDER BY tx LIMIT ?"
	err = s.each(func(rows *sql.Rows) error {
		key := rowKey{capture: c.number}
		err := rows.Scan(&key.start, &key.tx)
		keys = append(keys, key)
		return err
	}, oldest, c.number, removedAtOnce)
	if err != nil {
		return false, err
	}
	b := newBatch(s)
	flows, err := s.flowsAnywhere(b.captures, keys, listed, copied, open)
	if err != nil {
		return false, err
	} else if len(flows) != len(keys) {
		return false, ErrDamaged
	}
	expired := slices.DeleteFunc(flows, func(f *Flow) bool { return f.Received.UnixMicro() >= before })
	heirs, err := b.copiesOf(c, expired)
	if err != nil {
		return false, err
	}
	heirs = slices.DeleteFunc(heirs, stayUnlisted)
	b.remove(expired...)
	b.remove(heirs...)
	b.elect(heirs...)
	return len(expired) < removedAtOnce, b.finish()
}

func (s *session) dropCapture(c *Capture) error {
	for _, table := range []string{"legs", "totals", "titles"} {
		if err := s.exec("DELETE FROM "+table+" WHERE capture = ?", c.number); err != nil {
			return err
		}
	}
	return s.exec("DELETE FROM captures WHERE number = ?", c.number)
}
