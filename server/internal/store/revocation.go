package store

import (
	"errors"
	"os"
	"path/filepath"
)

// The tables whose rows let somebody in.
const (
	sharesTable      = "shares"
	probeTokensTable = "probe_tokens"
	sessionsTable    = "sessions"
)

var revocableTables = []string{sharesTable, probeTokensTable, sessionsTable}

// A single server keeps an empty file for everything that was revoked, so that it stays so when an older catalogue is put back.

func (s *Store) revokedDir() string { return filepath.Join(s.dir, "revoked") }

// Revoke ends a link and removes its snapshot. It works on a full disk.
func (s *Store) Revoke(id string) error { return s.revoke(sharesTable, id) }

func (s *Store) revoke(table, id string) error {
	if s.shared != nil {
		return s.change("DELETE FROM "+table+" WHERE id = ?", id)
	}
	if _, err := only(s.db.texts("SELECT id FROM "+table+" WHERE id = ? AND "+isNotRemoved, id)); err != nil {
		return err
	}
	if err := s.markRemoved(id); err != nil {
		return err
	}
	return s.finishRemoval(id)
}

func (s *Store) revokeLinksInto(capture string) error {
	links, err := s.db.texts("SELECT id FROM shares WHERE capture = ? AND "+isNotRemoved, capture)
	for _, id := range links {
		if failure := s.Revoke(id); !errors.Is(failure, ErrNotFound) {
			err = errors.Join(err, failure)
		}
	}
	return err
}

// retireMarker moves a finished removal's marker, if it has one, among the revoked.
func (s *Store) retireMarker(id string) error {
	if _, err := os.Stat(s.markerPath(id)); errors.Is(err, os.ErrNotExist) {
		return nil
	}
	if err := os.MkdirAll(s.revokedDir(), 0o700); err != nil {
		return err
	}
	return os.Rename(s.markerPath(id), filepath.Join(s.revokedDir(), id))
}

// revokeAgain ends what an older catalogue has brought back.
func (s *Store) revokeAgain() error {
	for _, table := range revocableTables {
		all, err := s.db.texts("SELECT id FROM " + table + " WHERE " + isNotRemoved)
		for _, id := range all {
			if _, absent := os.Stat(filepath.Join(s.revokedDir(), id)); absent == nil {
				err = errors.Join(err, s.revoke(table, id))
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}
