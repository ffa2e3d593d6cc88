// Package store keeps capture files, and in SQLite what people made: names,
// notes and share links. All that is derived from a capture can be rebuilt.
package store

import (
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"modernc.org/sqlite"
)

// ErrNotFound is the error for a capture or a share that does not exist.
var ErrNotFound = errors.New("not found")

// migrations holds the step to each version from the one before. A released step never changes.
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

// Store is an open data folder.
type Store struct {
	dir string
	db  *sql.DB
	// adding keeps two uploads of one file from both being new.
	adding sync.Mutex
}

// Open creates or upgrades a data folder, and holds it against other servers until Close.
func Open(dir string) (*Store, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	path := filepath.Join(dir, "catalogue.db")
	// SQLite gives its journal the mode of this file.
	if file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600); err == nil {
		if err := file.Close(); err != nil {
			return nil, err
		}
	} else if !errors.Is(err, os.ErrExist) {
		return nil, err
	}
	pragmas := url.Values{"_pragma": {"locking_mode(EXCLUSIVE)", "foreign_keys(1)", "secure_delete(1)", "synchronous(FULL)", "journal_size_limit(0)"}}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: pragmas.Encode()}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1)
	s := &Store{dir: dir, db: db}
	if err := s.prepare(); err != nil {
		const busy = 5
		var refusal *sqlite.Error
		if errors.As(err, &refusal) && refusal.Code()&0xff == busy {
			err = errors.New("another starhash server is using it; stop that one, or give another folder with --data")
		}
		return nil, errors.Join(fmt.Errorf("data folder %s: %w", dir, err), db.Close())
	}
	return s, nil
}

func (s *Store) prepare() error {
	var version int
	if err := s.db.QueryRow("PRAGMA user_version").Scan(&version); err != nil {
		return err
	}
	if version > len(migrations) || version < 0 {
		return fmt.Errorf("its catalogue has version %d, and this starhash reads up to %d; use a newer starhash", version, len(migrations))
	}
	// In exclusive locking mode the lock of this transaction outlives it.
	steps := "BEGIN EXCLUSIVE;" + strings.Join(migrations[version:], ";")
	if version < len(migrations) {
		steps += fmt.Sprintf("; PRAGMA user_version = %d;", len(migrations))
	}
	if _, err := s.db.Exec(steps + "COMMIT"); err != nil {
		return err
	}
	if err := os.RemoveAll(s.incoming()); err != nil {
		return err
	}
	for _, dir := range []string{s.incoming(), s.captures()} {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return err
		}
	}
	return s.recover()
}

func (s *Store) incoming() string { return filepath.Join(s.dir, "incoming") }

func (s *Store) captures() string { return filepath.Join(s.dir, "captures") }

// Close releases the folder.
func (s *Store) Close() error { return s.db.Close() }

// randomName gives five random bits for each character.
func randomName(length int) string { return strings.ToLower(rand.Text()[:length]) }

// Token gives the sign-in token of this folder, making one the first time.
func (s *Store) Token() (token string, err error) {
	if _, err := s.db.Exec("INSERT OR IGNORE INTO settings VALUES ('token', ?)", randomName(26)); err != nil {
		return "", err
	}
	err = s.db.QueryRow("SELECT value FROM settings WHERE name = 'token'").Scan(&token)
	return token, err
}

// collect runs a query and reads every row.
func collect[T any](db *sql.DB, scan func(*sql.Rows, *T) error, query string, args ...any) ([]T, error) {
	rows, err := db.Query(query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	all := []T{}
	for rows.Next() {
		var item T
		if err := scan(rows, &item); err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, rows.Err()
}

func only[T any](list []T, err error) (item T, _ error) {
	if err == nil && len(list) == 0 {
		err = ErrNotFound
	}
	if err != nil {
		return item, err
	}
	return list[0], nil
}

// change runs a statement that must touch a row.
func (s *Store) change(statement string, args ...any) error {
	result, err := s.db.Exec(statement, args...)
	if err != nil {
		return err
	}
	if count, err := result.RowsAffected(); err != nil || count > 0 {
		return err
	}
	return ErrNotFound
}
