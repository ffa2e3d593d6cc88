package store

import (
	"errors"
	"os"
)

// NewRecording creates an empty live capture and returns its file.
func (s *Store) NewRecording(name string, decodeAs []string) (c Capture, file *os.File, err error) {
	c = Capture{Name: name, Source: Live, DecodeAs: decodeAs}
	err = s.insert(&c, "", func() error {
		file, err = os.OpenFile(s.Path(c), os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
		return err
	})
	if err != nil && file != nil {
		err = errors.Join(err, file.Close())
	}
	return c, file, err
}

// EndRecording stores a recording's final size and digest, or deletes it if it has no packets and no note.
func (s *Store) EndRecording(c Capture) error {
	if c.Note == "" && hasNoPackets(s.Path(c)) {
		return s.Delete(c.ID)
	}
	digest, size, err := digestOf(s.Path(c))
	if errors.Is(err, os.ErrNotExist) {
		return nil // it stays listed, as missing
	} else if err != nil {
		return err
	}
	return s.nowOrLater("end "+c.ID, func() error {
		return s.change("UPDATE captures SET size = ?, digest = ? WHERE id = ?", size, digest, c.ID)
	})
}

// Recordings lists the live captures, the newest first. One that is still being written has size 0.
func (s *Store) Recordings() ([]Capture, error) { return s.where("whole AND source = ?", Live) }

// RecordingsBefore lists the last recordings that a site made before one, the newest first.
func (s *Store) RecordingsBefore(c Capture, most int) ([]Capture, error) {
	condition, args := "whole AND source = ? AND created < ?", []any{Live, c.Created.UnixNano()}
	if s.db.isPostgres {
		condition, args = condition+" AND site = ?", append(args, c.Site)
	}
	return s.where("id IN (SELECT id FROM captures WHERE "+condition+" ORDER BY created DESC LIMIT ?)", append(args, most)...)
}
