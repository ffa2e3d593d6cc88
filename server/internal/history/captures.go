package history

import (
	"context"
	"database/sql"
	"slices"
	"time"
)

// Capture is what the history knows of a capture, also when its packets are gone.
type Capture struct {
	ID, Name string
	// Live is true for a recording, whose flows expire and may go on in the next one.
	Live bool
	// Site is set for a recording of a cluster. Only recordings of one site continue one another.
	Site    string
	Created time.Time
	// DecodeAs holds the rules by which its flows were decoded.
	DecodeAs string
	// Mark is the position below which every transaction is stored for good. Complete is true once all are.
	Mark     int
	Complete bool
	// Deleted is true from MarkDeleted until its rows are gone.
	Deleted bool

	number int64
	// wasHidden is true if it was hidden when it was read. Its removal may have ended since, and so unhidden it.
	wasHidden bool
}

const selectCaptures = "SELECT number, id, name, live, site, created, decode_as, stored_below, complete, deleted FROM captures "

func (s *session) captures(condition string, args ...any) (all []*Capture, err error) {
	err = s.each(func(rows *sql.Rows) error {
		c, created := new(Capture), int64(0)
		err := rows.Scan(&c.number, &c.ID, &c.Name, &c.Live, &c.Site, &created, &c.DecodeAs, &c.Mark, &c.Complete, &c.Deleted)
		c.Created, c.wasHidden, all = time.UnixMicro(created).UTC(), slices.Contains(s.hidden, c.ID), append(all, c)
		return err
	}, selectCaptures+condition, args...)
	return all, err
}

// capture returns the capture with an ID, or nil.
func (s *session) capture(id string) (*Capture, error) {
	found, err := s.captures("WHERE id = ?", id)
	if len(found) == 0 {
		return nil, err
	}
	return found[0], err
}

// Captures lists the captures that the history has begun to store, the oldest first.
func (db *DB) Captures(ctx context.Context) (all []*Capture, err error) {
	err = db.read(ctx, func(s *session) error {
		all, err = s.captures("ORDER BY created")
		return err
	})
	return all, err
}

// saveCapture adds a capture or updates its name and progress, and gives it its number.
func (s *session) saveCapture(c *Capture) error {
	found, err := s.one([]any{&c.number}, "UPDATE captures SET name = ?, stored_below = ?, complete = ? WHERE id = ? RETURNING number", c.Name, c.Mark, c.Complete, c.ID)
	if found || err != nil {
		return err
	}
	if _, err := s.one([]any{&c.number}, "UPDATE history SET last_capture = last_capture + 1 RETURNING last_capture"); err != nil {
		return err
	}
	return s.insertCapture(c)
}

func (s *session) insertCapture(c *Capture) error {
	return s.exec("INSERT INTO captures VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, FALSE)", c.number, c.ID, c.Name, c.Live, c.Site, c.Created.UnixMicro(), c.DecodeAs, c.Mark, c.Complete)
}

// captureCache holds the captures that have been looked up by number.
type captureCache map[int64]*Capture

// load returns a capture that a row of the same session refers to.
func (known captureCache) load(s *session, number int64) (*Capture, error) {
	if known[number] == nil {
		found, err := s.captures("WHERE number = ?", number)
		if err != nil {
			return nil, err
		} else if len(found) == 0 {
			return nil, ErrDamaged
		}
		known[number] = found[0]
	}
	return known[number], nil
}

// Hide keeps a capture's flows out of every answer, until Remove has removed them.
func (db *DB) Hide(id string) { db.hidden.Store(id, true) }

// Unhide undoes Hide.
func (db *DB) Unhide(id string) { db.hidden.Delete(id) }

// MarkDeleted is Hide for all servers that share the history. It also tells the one that removes flows.
func (db *DB) MarkDeleted(ctx context.Context, id string) error {
	return db.write(ctx, func(s *session) error { return s.exec("UPDATE captures SET deleted = TRUE WHERE id = ?", id) })
}

func (db *DB) hiddenIDs() (ids []string) {
	for id := range db.hidden.Range {
		ids = append(ids, id.(string))
	}
	return ids
}

func (db *DB) isHidden(c *Capture) bool {
	_, hidden := db.hidden.Load(c.ID)
	return hidden || c.wasHidden || c.Deleted
}
