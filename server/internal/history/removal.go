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
	db.Unhide(id)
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

// removeOldest removes those of a capture's first flows that were received before a time.
func (s *session) removeOldest(c *Capture, before int64) (done bool, err error) {
	var keys []int64
	const oldest = "SELECT flow_start, tx FROM legs WHERE capture = ? AND flow_capture = capture AND flow_tx = tx ORDER BY tx LIMIT ?"
	err = s.each(func(rows *sql.Rows) error {
		var start, tx int64
		err := rows.Scan(&start, &tx)
		keys = append(keys, start, c.number, tx)
		return err
	}, oldest, c.number, removedAtOnce)
	if err != nil {
		return false, err
	}
	b := newBatch(s)
	var flows []*Flow
	err = s.forKeys(flowKeyColumns, keys, func(condition string, args ...any) error {
		found, err := s.flows(b.captures, "WHERE "+condition, args...)
		flows = append(flows, found...)
		return err
	})
	if err != nil {
		return false, err
	} else if len(flows)*len(flowKeyColumns) != len(keys) {
		return false, ErrDamaged
	}
	expired := slices.DeleteFunc(flows, func(f *Flow) bool { return f.Received.UnixMicro() >= before })
	if err := b.remove(expired...); err != nil {
		return false, err
	}
	return len(expired) < removedAtOnce, b.finish()
}

func (s *session) dropCapture(c *Capture) error {
	for _, statement := range []string{"DELETE FROM legs WHERE capture = ?", "DELETE FROM totals WHERE capture = ?", "DELETE FROM captures WHERE number = ?"} {
		if err := s.exec(statement, c.number); err != nil {
			return err
		}
	}
	return nil
}
