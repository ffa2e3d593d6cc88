package store

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// SQLite needs space for its journal even to delete a row. When it has none, the removal is
// recorded as an empty file, removed-ID, which takes no block of the disk and survives a crash.
// The ID also goes into the table "removed", which is in memory and which the queries exclude.
// The rows are deleted once there is space again.

const markerPrefix = "removed-"

// Delete removes a capture with its files, notes and shares. It works on a full disk.
func (s *Store) Delete(id string) error {
	// The capture is hidden first and its row goes last, so that the next start finishes after a crash.
	err := s.change("UPDATE captures SET whole = 0 WHERE id = ? AND id NOT IN removed", id)
	if IsDiskFull(err) {
		err = s.markRemoved(id)
	}
	if err != nil {
		return err
	}
	return s.finishRemoval(id)
}

// Revoke ends a link and removes its snapshot. It works on a full disk.
func (s *Store) Revoke(id string) error {
	err := s.change("DELETE FROM shares WHERE id = ? AND id NOT IN removed", id)
	if !IsDiskFull(err) {
		return err
	}
	if err := s.markRemoved(id); err != nil {
		return err
	}
	return s.finishRemoval(id)
}

func (s *Store) markerPath(id string) string { return filepath.Join(s.dir, markerPrefix+id) }

func (s *Store) markRemoved(id string) error {
	if err := os.WriteFile(s.markerPath(id), nil, 0o600); err != nil {
		return err
	}
	syncDir(s.dir)
	return s.hide(id)
}

func (s *Store) hide(id string) error {
	_, err := s.db.Exec("INSERT OR IGNORE INTO removed VALUES (?)", id)
	return err
}

// finishRemoval deletes the files and rows of a hidden capture or link.
func (s *Store) finishRemoval(id string) error {
	files := Capture{ID: id, Gzipped: true}
	if err := errors.Join(removeIfPresent(s.Path(files)), removeIfPresent(s.OriginalPath(files)), s.RemoveIndex(id)); err != nil {
		return err
	}
	syncDir(s.capturesDir()) // a file that outlived its row would be listed again
	return s.nowOrLater("remove "+id, func() error {
		for _, table := range []string{"shares", "captures", "removed"} {
			if _, err := s.db.Exec("DELETE FROM "+table+" WHERE id = ?", id); err != nil {
				return err
			}
		}
		return removeIfPresent(s.markerPath(id))
	})
}

// resumeRemovals finishes the removals that a full disk or a crash interrupted.
func (s *Store) resumeRemovals() error {
	entries, err := os.ReadDir(s.dir)
	for _, entry := range entries {
		if id, isMarker := strings.CutPrefix(entry.Name(), markerPrefix); isMarker && idForm.MatchString(id) {
			err = errors.Join(err, s.hide(id), s.finishRemoval(id))
		}
	}
	if err != nil {
		return err
	}
	incomplete, err := s.where("NOT whole")
	for _, c := range incomplete {
		err = errors.Join(err, s.finishRemoval(c.ID))
	}
	return err
}

func removeIfPresent(path string) error {
	if err := os.Remove(path); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}
