package store

import (
	"fmt"
	"strings"
)

// migrations[n] upgrades the catalogue from version n to n+1. A released step never changes.
var migrations = []string{`
CREATE TABLE captures (
	id TEXT PRIMARY KEY,
	name TEXT NOT NULL,
	source TEXT NOT NULL,
	created INTEGER NOT NULL,
	size INTEGER NOT NULL DEFAULT 0,
	digest TEXT NOT NULL DEFAULT '',
	gzipped INTEGER NOT NULL DEFAULT 0,
	pinned INTEGER NOT NULL DEFAULT 0,
	note TEXT NOT NULL DEFAULT '',
	decode_as TEXT NOT NULL DEFAULT '',
	frames INTEGER NOT NULL DEFAULT -1,
	transactions INTEGER NOT NULL DEFAULT 0,
	whole INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX captures_by_digest ON captures (digest);
CREATE TABLE notes (
	capture TEXT NOT NULL REFERENCES captures ON DELETE CASCADE,
	tx TEXT NOT NULL,
	text TEXT NOT NULL,
	PRIMARY KEY (capture, tx)
);
CREATE TABLE shares (
	id TEXT PRIMARY KEY,
	token TEXT NOT NULL UNIQUE,
	capture TEXT NOT NULL REFERENCES captures ON DELETE CASCADE,
	tx TEXT NOT NULL,
	flow INTEGER NOT NULL,
	masked INTEGER NOT NULL,
	created INTEGER NOT NULL,
	expires INTEGER NOT NULL,
	decode_as TEXT NOT NULL,
	findings BLOB NOT NULL,
	packets BLOB NOT NULL
);
CREATE INDEX shares_by_capture ON shares (capture);
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
`}

// migrate brings the catalogue to the current version, and takes the lock on it.
func (s *Store) migrate() error {
	var version int
	if err := s.db.QueryRow("PRAGMA user_version").Scan(&version); err != nil {
		return err
	}
	if version > len(migrations) || version < 0 {
		return fmt.Errorf("its catalogue has version %d, and this starhash reads up to %d; use a newer starhash", version, len(migrations))
	}
	// In exclusive locking mode, the lock that this transaction takes is held until Close.
	steps := "BEGIN EXCLUSIVE;" + strings.Join(migrations[version:], ";")
	if version < len(migrations) {
		steps += fmt.Sprintf("; PRAGMA user_version = %d;", len(migrations))
	}
	_, err := s.db.Exec(steps + "COMMIT")
	return err
}
