package store

import (
	"bytes"
	"errors"
	"os"
	"slices"
	"strings"

	"starhash/internal/capture/capfile"
)

// restoredNote is the note on a capture that was listed again from its file.
const restoredNote = "Restored from its file, without its name, notes, pin, “decode as” rules or share links."

// recover makes the catalogue and the files agree after a crash, or after the catalogue was lost.
func (s *Store) recover() error {
	if err := s.resumeRemovals(); err != nil {
		return err
	}
	unended, err := s.where("whole AND source = ? AND size = 0", Live)
	for _, c := range unended {
		err = errors.Join(err, s.EndRecording(c))
	}
	return errors.Join(err, s.revokeAgain(), s.restoreUnlisted(), s.nowOrLater("expired links", s.dropExpired))
}

// Restored returns how many captures Open found on disk but not in the catalogue.
func (s *Store) Restored() int { return s.restored }

// restoreUnlisted lists again, under its ID, each capture file that the catalogue lacks.
func (s *Store) restoreUnlisted() error {
	listed, err := s.IDs()
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(s.capturesDir())
	// In reverse order ID.cap.gz, the original, comes before ID.cap, its uncompressed copy.
	for _, entry := range slices.Backward(entries) {
		name, gzipped := strings.CutSuffix(entry.Name(), ".gz")
		if id, isCapture := strings.CutSuffix(name, ".cap"); isCapture && idForm.MatchString(id) && !listed[id] {
			listed[id] = true
			err = errors.Join(err, s.restore(Capture{ID: id, Gzipped: gzipped}))
		}
	}
	return err
}

// restore lists a file as an upload. It may have been a recording that somebody
// pinned or shared, and so it must be out of the disk budget's reach.
func (s *Store) restore(c Capture) error {
	path := s.OriginalPath(c)
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if isEmptyRecording(path, info.Size()) {
		return os.Remove(path)
	}
	digest, size, err := digestOf(path)
	if err != nil {
		return err
	}
	s.restored++
	return s.nowOrLater("restore "+c.ID, func() error {
		return s.change("INSERT INTO captures (id, name, source, created, size, digest, gzipped, note, whole) VALUES (?, ?, ?, ?, ?, ?, ?, ?, 1)",
			c.ID, "Restored "+c.ID, Upload, info.ModTime().UnixNano(), size, digest, c.Gzipped, restoredNote)
	})
}

// isEmptyRecording reports whether a file holds just the header that every recording begins with.
func isEmptyRecording(path string, size int64) bool {
	var header bytes.Buffer
	if _, err := capfile.NewWriter(&header); err != nil || size != int64(header.Len()) {
		return false
	}
	content, err := os.ReadFile(path)
	return err == nil && bytes.Equal(content, header.Bytes())
}
