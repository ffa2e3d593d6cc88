package store

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"starhash/internal/folder"
)

// SQLite needs space for its journal even to delete a row. When it has none, the removal is
// recorded as an empty file, removed-ID, which takes no block of the disk and survives a crash.
// The ID also goes into the table "removed", which is in memory and which the queries exclude.
// The rows are deleted once there is space again.

const markerPrefix = "removed-"

// Delete removes a capture with its files, notes and shares. It works on a full disk.
func (s *Store) Delete(id string) error {
	// The capture is hidden first and its row goes last, so that the next start finishes after a crash.
	err := s.change("UPDATE captures SET whole = FALSE, digest = '' WHERE id = ? AND id NOT IN (SELECT id FROM removed)", id)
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
	return s.revoke(id, "DELETE FROM shares WHERE id = ? AND id NOT IN (SELECT id FROM removed)")
}

func (s *Store) revoke(id, statement string) error {
	err := s.change(statement, id)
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
	folder.Sync(s.dir)
	return s.hide(id)
}

func (s *Store) hide(id string) error {
	_, err := s.db.Exec("INSERT OR IGNORE INTO removed VALUES (?)", id)
	return err
}

func (s *Store) removeFiles(id string) error {
	files := Capture{ID: id, Gzipped: true}
	return errors.Join(removeIfPresent(s.OriginalPath(files)), removeIfPresent(s.Path(files)), s.RemoveIndex(id))
}

// finishRemoval deletes the files and rows of a hidden capture, link or probe token.
func (s *Store) finishRemoval(id string) error {
	if err := errors.Join(s.removeFiles(id), s.deleteObjects(id)); err != nil {
		return err
	}
	folder.Sync(s.capturesDir()) // a file that outlived its row would be listed again
	return s.nowOrLater("remove "+id, func() error {
		for _, rows := range []string{"shares WHERE id = ", "captures WHERE id = ", "settings WHERE name = '" + probeTokenSetting + "' || ", "removed WHERE id = "} {
			if _, err := s.db.Exec("DELETE FROM "+rows+"?", id); err != nil {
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
