package store

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"
	"time"

	"starhash/internal/folder"
)

// The sources of a capture.
const (
	Upload = "upload"
	Live   = "live"
	Sample = "sample"
)

// Capture is an entry of the catalogue.
type Capture struct {
	ID, Name, Source, Note string
	// Site is set for a recording that a cluster made.
	Site string
	// Writer is the term of the lease in which it was stored. It is part of the object's name, so a server that has lost the lease cannot replace that.
	Writer  int64
	Created time.Time
	Size    int64
	// Gzipped is true if the upload was compressed in any way, or was an archive.
	Gzipped  bool
	Pinned   bool
	DecodeAs []string
	// Frames is -1 until the capture has been indexed once.
	Frames, Transactions int
	// Notes and Shares count the notes and the working links on its transactions.
	Notes, Shares int
}

// IsBeingRecorded reports whether more packets may come. A recording has no size until it has ended.
func (c Capture) IsBeingRecorded() bool { return c.Source == Live && c.Size == 0 }

// The column "whole" is false while a capture is being added or deleted.
const selectCaptures = `SELECT id, name, source, note, created, size, gzipped, pinned, decode_as, frames, transactions, %s,
	(SELECT count(*) FROM notes WHERE capture = c.id),
	(SELECT count(*) FROM shares WHERE capture = c.id AND ` + isNotRemoved + ` AND (expires = 0 OR expires > unixepoch()))
	FROM captures c `

func (s *Store) where(condition string, args ...any) ([]Capture, error) {
	ofCluster := "'', 0"
	if s.db.isPostgres {
		ofCluster = "site, writer"
	}
	return collect(s.db, func(rows *sql.Rows, c *Capture) error {
		var created int64
		var rules string
		err := rows.Scan(&c.ID, &c.Name, &c.Source, &c.Note, &created, &c.Size, &c.Gzipped, &c.Pinned, &rules, &c.Frames, &c.Transactions, &c.Site, &c.Writer, &c.Notes, &c.Shares)
		c.Created, c.DecodeAs = time.Unix(0, created).UTC(), strings.Fields(rules)
		return err
	}, fmt.Sprintf(selectCaptures, ofCluster)+"WHERE "+isNotRemoved+" AND "+condition+" ORDER BY created DESC", args...)
}

// Captures lists all captures, the newest first.
func (s *Store) Captures() ([]Capture, error) { return s.where("whole") }

// Capture returns the capture with an ID.
func (s *Store) Capture(id string) (Capture, error) { return only(s.where("whole AND id = ?", id)) }

// JoinRules returns "decode as" rules as the catalogue holds them.
func JoinRules(rules []string) string {
	joined := make([]string, len(rules))
	for i, rule := range rules {
		joined[i] = strings.Join(strings.Fields(rule), "")
	}
	return strings.Join(joined, " ")
}

// Edit holds changes to a capture. A nil field is left unchanged.
type Edit struct {
	Name     *string   `json:"name"`
	Note     *string   `json:"note"`
	Pinned   *bool     `json:"pinned"`
	DecodeAs *[]string `json:"decodeAs"`
}

// Edit changes a capture.
func (s *Store) Edit(id string, e Edit) error {
	var rules *string
	if e.DecodeAs != nil {
		rules = new(JoinRules(*e.DecodeAs))
	}
	return s.change(`UPDATE captures SET name = coalesce(?, name), note = coalesce(?, note), pinned = coalesce(?, pinned),
		decode_as = coalesce(?, decode_as) WHERE whole AND id = ?`, e.Name, e.Note, e.Pinned, rules, id)
}

// SetCounts stores what indexing found.
func (s *Store) SetCounts(id string, frames, transactions int) error {
	return s.nowOrLater("counts "+id, func() error {
		_, err := s.db.Exec("UPDATE captures SET frames = ?1, transactions = ?2 WHERE id = ?3 AND (frames != ?1 OR transactions != ?2)", frames, transactions, id)
		return err
	})
}

// insert adds a hidden row, calls place to create the files, and only then makes the capture visible.
func (s *Store) insert(c *Capture, digest string, place func() error) error {
	c.ID, c.Created, c.Frames = randomName(idLength), time.Now().UTC(), -1
	_, err := s.db.Exec("INSERT INTO captures (id, name, source, created, size, digest, gzipped, decode_as, note) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
		c.ID, c.Name, c.Source, c.Created.UnixNano(), c.Size, digest, c.Gzipped, JoinRules(c.DecodeAs), c.Note)
	if err != nil {
		return err
	}
	if err = place(); err == nil {
		folder.Sync(s.capturesDir())
		err = s.change("UPDATE captures SET whole = TRUE WHERE id = ?", c.ID)
	}
	if err != nil {
		return errors.Join(err, s.Delete(c.ID))
	}
	return nil
}
