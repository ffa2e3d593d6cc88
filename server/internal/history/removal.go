package history

import (
	"context"
	"database/sql"
	"math"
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
		if err := s.lockSite(c.Site); err != nil {
			return err
		}
		// If this is interrupted and the capture is still there, it is stored again from its start.
		c.Mark, c.Complete = 0, false
		if err := s.saveCapture(c); err != nil {
			return err
		}
		if done, err = s.removeOldest(c, math.MaxInt64); err != nil || !done {
			return err
		}
		return s.dropCapture(c)
	})
	if err != nil || !done {
		return false, err
	}
	db.hidden.Delete(id)
	if db.dialect.scrub != "" {
		_, err = db.writer.ExecContext(ctx, db.dialect.scrub)
	}
	return true, err
}

// Expire removes some of a recording's flows that were received before a time. Call it until it reports done.
// If the packets are gone too, the recording is forgotten with its last flow.
func (db *DB) Expire(ctx context.Context, c *Capture, before time.Time, packetsGone bool) (done bool, err error) {
	err = db.write(ctx, func(s *session) error {
		if err := s.lockSite(c.Site); err != nil {
			return err
		}
		if done, err = s.removeOldest(c, before.UnixMicro()); err != nil || !packetsGone {
			return err
		}
		hasFlows, err := s.one([]any{new(int64)}, "SELECT flows FROM totals WHERE capture = ? LIMIT 1", c.number)
		if err != nil || hasFlows {
			return err
		}
		return s.dropCapture(c)
	})
	return done, err
}

// removeOldest removes a capture's first flows, up to one that was not received before a time.
func (s *session) removeOldest(c *Capture, before int64) (done bool, err error) {
	var keys []rowKey
	err = s.each(func(rows *sql.Rows) error {
		key := rowKey{capture: c.number}
		err := rows.Scan(&key.start, &key.tx)
		keys = append(keys, key)
		return err
	}, "SELECT flow_start, tx FROM legs WHERE capture = ? AND flow_capture = capture AND flow_tx = tx ORDER BY tx LIMIT ?", c.number, removedAtOnce)
	if err != nil {
		return false, err
	}
	b, done := newBatch(s), len(keys) < removedAtOnce
	for _, key := range keys {
		f, err := s.flow(b.captures, key)
		if err != nil {
			return false, err
		} else if f == nil {
			return false, ErrDamaged
		}
		if f.Received.UnixMicro() >= before {
			done = true
			break
		}
		if err := b.remove(f); err != nil {
			return false, err
		}
	}
	return done, b.finish()
}

func (s *session) dropCapture(c *Capture) error {
	for _, statement := range []string{"DELETE FROM legs WHERE capture = ?", "DELETE FROM totals WHERE capture = ?", "DELETE FROM captures WHERE number = ?"} {
		if err := s.exec(statement, c.number); err != nil {
			return err
		}
	}
	return nil
}
