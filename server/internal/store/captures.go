package store

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"starhash/internal/capture/capfile"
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
	Created                time.Time
	Size                   int64
	Gzipped, Pinned        bool
	DecodeAs               []string
	// Frames is -1 until the capture has been indexed once.
	Frames, Transactions int
	// Notes and Shares count those on its transactions; expired shares do not count.
	Notes, Shares int
}

const selectCaptures = `SELECT id, name, source, note, created, size, gzipped, pinned, decode_as, frames, transactions,
	(SELECT count(*) FROM notes WHERE capture = c.id),
	(SELECT count(*) FROM shares WHERE capture = c.id AND (expires = 0 OR expires > unixepoch()))
	FROM captures c `

func (s *Store) where(condition string, args ...any) ([]Capture, error) {
	return collect(s.db, func(rows *sql.Rows, c *Capture) error {
		var created int64
		var rules string
		err := rows.Scan(&c.ID, &c.Name, &c.Source, &c.Note, &created, &c.Size, &c.Gzipped, &c.Pinned, &rules, &c.Frames, &c.Transactions, &c.Notes, &c.Shares)
		c.Created, c.DecodeAs = time.Unix(0, created).UTC(), strings.Fields(rules)
		return err
	}, selectCaptures+"WHERE "+condition+" ORDER BY created DESC", args...)
}

// Captures lists all, the newest first.
func (s *Store) Captures() ([]Capture, error) { return s.where("whole") }

// Capture gives one.
func (s *Store) Capture(id string) (Capture, error) { return only(s.where("whole AND id = ?", id)) }

// Path gives the uncompressed file of a capture.
func (s *Store) Path(c Capture) string { return filepath.Join(s.captures(), c.ID+".cap") }

// OriginalPath gives the file as it was uploaded.
func (s *Store) OriginalPath(c Capture) string {
	if c.Gzipped {
		return s.Path(c) + ".gz"
	}
	return s.Path(c)
}

func joinRules(rules []string) string {
	joined := make([]string, len(rules))
	for i, rule := range rules {
		joined[i] = strings.Join(strings.Fields(rule), "")
	}
	return strings.Join(joined, " ")
}

// Edit holds what a person changes of a capture; nil leaves a value as it is.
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
		rules = new(joinRules(*e.DecodeAs))
	}
	return s.change(`UPDATE captures SET name = coalesce(?, name), note = coalesce(?, note), pinned = coalesce(?, pinned),
		decode_as = coalesce(?, decode_as) WHERE whole AND id = ?`, e.Name, e.Note, e.Pinned, rules, id)
}

// SetCounts notes what indexing found.
func (s *Store) SetCounts(id string, frames, transactions int) error {
	_, err := s.db.Exec("UPDATE captures SET frames = ?1, transactions = ?2 WHERE id = ?3 AND (frames != ?1 OR transactions != ?2)", frames, transactions, id)
	return err
}

// Delete removes a capture with its bytes, notes and shares.
func (s *Store) Delete(id string) error {
	// The row goes last, so that a crash in between is finished at the next start.
	if err := s.change("UPDATE captures SET whole = 0 WHERE id = ?", id); err != nil {
		return err
	}
	both := Capture{ID: id, Gzipped: true}
	for _, path := range []string{s.Path(both), s.OriginalPath(both)} {
		if err := os.Remove(path); err != nil && !errors.Is(err, os.ErrNotExist) {
			return err
		}
	}
	return s.change("DELETE FROM captures WHERE id = ?", id)
}

// enter adds a row, has place put the files, and only then makes the capture visible.
func (s *Store) enter(c *Capture, digest string, place func() error) error {
	c.ID, c.Created, c.Frames = randomName(10), time.Now().UTC(), -1
	_, err := s.db.Exec("INSERT INTO captures (id, name, source, created, size, digest, gzipped, decode_as) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
		c.ID, c.Name, c.Source, c.Created.UnixNano(), c.Size, digest, c.Gzipped, joinRules(c.DecodeAs))
	if err != nil {
		return err
	}
	if err = place(); err == nil {
		syncDir(s.captures())
		err = s.change("UPDATE captures SET whole = 1 WHERE id = ?", c.ID)
	}
	if err != nil {
		return errors.Join(err, s.Delete(c.ID))
	}
	return nil
}

// syncDir makes a new name durable where the system can; Windows cannot, and need not.
func syncDir(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = errors.Join(dir.Sync(), dir.Close())
	}
}

// NewRecording creates an empty live capture and gives its file.
func (s *Store) NewRecording(name string, decodeAs []string) (c Capture, file *os.File, err error) {
	c = Capture{Name: name, Source: Live, DecodeAs: decodeAs}
	err = s.enter(&c, "", func() error {
		file, err = os.OpenFile(s.Path(c), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
		return err
	})
	if err != nil && file != nil {
		err = errors.Join(err, file.Close())
	}
	return c, file, err
}

// EndRecording notes a recording's final size, or deletes it if it has no packet.
func (s *Store) EndRecording(c Capture) error {
	file, err := os.Open(s.Path(c))
	if errors.Is(err, os.ErrNotExist) {
		return s.Delete(c.ID)
	} else if err != nil {
		return err
	}
	info, statErr := file.Stat()
	reader, err := capfile.NewReader(file)
	if err == nil {
		err = reader.Next(new(capfile.Packet))
	}
	if failure := errors.Join(statErr, file.Close()); failure != nil {
		return failure
	}
	const headersOnly = 4096
	if err != nil && info.Size() < headersOnly && c.Note == "" {
		return s.Delete(c.ID)
	}
	return s.change("UPDATE captures SET size = ? WHERE id = ?", info.Size(), c.ID)
}

// recover finishes what a crash interrupted.
func (s *Store) recover() error {
	halfDone, err := s.where("NOT whole")
	for _, c := range halfDone {
		err = errors.Join(err, s.Delete(c.ID))
	}
	if err != nil {
		return err
	}
	unended, err := s.where("source = ? AND size = 0", Live)
	for _, c := range unended {
		err = errors.Join(err, s.EndRecording(c))
	}
	return errors.Join(err, s.dropExpired())
}

// OverBudget lists the oldest recordings that must go for the rest to fit.
// Those that are pinned, noted, shared or still being written never do.
func (s *Store) OverBudget(budget int64) (surplus []Capture, err error) {
	recordings, err := s.where("whole AND source = ?", Live)
	for _, c := range recordings {
		budget -= c.Size
	}
	for i := len(recordings) - 1; i >= 0 && budget < 0; i-- {
		if c := recordings[i]; !c.Pinned && c.Note == "" && c.Notes == 0 && c.Shares == 0 && c.Size > 0 {
			surplus, budget = append(surplus, c), budget+c.Size
		}
	}
	return surplus, err
}
