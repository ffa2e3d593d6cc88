package store

import (
	"database/sql"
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

const (
	markerPrefix = "removed-"
	isNotRemoved = "id NOT IN (SELECT id FROM removed)"
)

// Delete removes a capture with its files, notes and links. It works on a full disk.
func (s *Store) Delete(id string) error {
	// The links go first, so that no crash leaves one behind, and again last, in case one was being made.
	if _, err := only(s.where("id = ?", id)); err != nil {
		return err
	}
	if err := s.revokeLinksInto(id); err != nil {
		return err
	}
	return errors.Join(s.remove(id, "TRUE"), s.revokeLinksInto(id))
}

// Expire removes a recording for the disk budget, and leaves its links, which have their own packets.
// It returns ErrNotFound for one that somebody keeps.
func (s *Store) Expire(id string) error {
	if s.db.standIn.Load() != nil {
		return ErrNotFound // in the older catalogue its links would go with it
	}
	return s.remove(id, "NOT pinned AND note = '' AND id NOT IN (SELECT capture FROM notes)")
}

func (s *Store) remove(id, condition string) error {
	// The capture is hidden first and its row goes last, so that the next start finishes after a crash.
	err := s.change("UPDATE captures SET whole = FALSE, digest = '' WHERE id = ? AND "+isNotRemoved+" AND "+condition, id)
	if IsDiskFull(err) {
		err = s.markRemoved(id)
	}
	if err != nil {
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
	if standIn := s.db.standIn.Load(); standIn != nil {
		_ = hide(standIn, id) // this fails only if the copy has just been closed
	}
	return hide(s.db.pool, id)
}

func hide(db *sql.DB, id string) error {
	_, err := db.Exec("INSERT OR IGNORE INTO removed VALUES (?)", id)
	return err
}

// loadRemovals makes the table "removed" from the markers.
func (s *Store) loadRemovals(db *sql.DB) error {
	if _, err := db.Exec("CREATE TEMP TABLE removed (id TEXT PRIMARY KEY)"); err != nil {
		return err
	}
	entries, err := os.ReadDir(s.dir)
	for _, entry := range entries {
		if id, isMarker := strings.CutPrefix(entry.Name(), markerPrefix); isMarker && idForm.MatchString(id) {
			err = errors.Join(err, hide(db, id))
		}
	}
	return err
}

func (s *Store) removeFiles(id string) error {
	files := Capture{ID: id, Gzipped: true}
	return errors.Join(removeIfPresent(s.OriginalPath(files)), removeIfPresent(s.Path(files)), s.RemoveIndex(id))
}

// finishRemoval deletes the files and rows of a hidden capture, link, probe token or session.
func (s *Store) finishRemoval(id string) error {
	if err := errors.Join(s.removeFiles(id), s.deleteObjects(id)); err != nil {
		return err
	}
	folder.Sync(s.capturesDir()) // a file that outlived its row would be listed again
	return s.nowOrLater("remove "+id, func() error {
		for _, table := range append([]string{"captures"}, revocableTables...) {
			if _, err := s.db.Exec("DELETE FROM "+table+" WHERE id = ?", id); err != nil {
				return err
			}
		}
		if _, err := s.db.Exec("DELETE FROM removed WHERE id = ?", id); err != nil {
			return err
		}
		return s.retireMarker(id)
	})
}

// resumeRemovals finishes the removals that a full disk or a crash interrupted.
func (s *Store) resumeRemovals() error {
	marked, err := s.db.texts("SELECT id FROM removed")
	for _, id := range marked {
		err = errors.Join(err, s.finishRemoval(id))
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
