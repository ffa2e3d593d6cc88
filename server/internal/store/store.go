// Package store keeps capture files, and in a catalogue what people made: names, notes and share links.
// All that is derived from a capture can be rebuilt. A single server has both in its data folder.
// A cluster has the catalogue in PostgreSQL and the files in an object store.
package store

import (
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"starhash/internal/report/nodes"
)

// ErrNotFound is the error for a capture or a share that does not exist.
var ErrNotFound = errors.New("not found")

// errDamaged is the error for a catalogue that fails SQLite's integrity check.
var errDamaged = errors.New("the integrity check failed")

// The lengths of an ID and of a token, in characters.
const idLength, tokenLength = 10, 26

var idForm = regexp.MustCompile(`^[a-z2-7]{10}$`)

// Store is an open data folder.
type Store struct {
	dir string
	db  *catalogue
	// shared is nil unless the server is one of a cluster.
	shared *shared
	// adding keeps two uploads of the same file from becoming two captures.
	adding   sync.Mutex
	restored int

	// naming orders the changes to nodeNames, and guards storedNames, their text in the catalogue.
	naming      sync.Mutex
	storedNames string
	nodeNames   atomic.Pointer[nodes.Names]

	// unsavedSessions holds, by its ID, each Session that a full disk kept out of the catalogue.
	unsavedSessions sync.Map

	postponedLock sync.Mutex
	// postponed holds the changes that wait for disk space.
	postponed map[string]func() error
}

// Open creates or upgrades a data folder, and locks out other servers until Close.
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
	pragmas := url.Values{"_pragma": {
		"locking_mode(EXCLUSIVE)", "foreign_keys(1)", "secure_delete(1)", "synchronous(FULL)", "journal_size_limit(0)", "temp_store(MEMORY)",
	}}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: pragmas.Encode()}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(1) // the lock and the temporary table belong to one connection
	s := &Store{dir: dir, db: &catalogue{pool: db}, postponed: map[string]func() error{}}
	if err := s.prepare(); err != nil {
		return nil, errors.Join(fmt.Errorf("data folder %s: %w", dir, explainOpenError(err)), s.db.close())
	}
	return s, nil
}

// explainOpenError tells the operator how to go on.
func explainOpenError(err error) error {
	switch {
	case sqliteCode(err)&0xff == sqlite3.SQLITE_BUSY:
		return errors.New("another starhash server is using it; stop that one, or give another folder with --data")
	case IsDamaged(err):
		return fmt.Errorf("catalogue.db is damaged (%w), and was left as it is. Put a backup in its place, or move it and any catalogue.db-journal "+
			"out of the folder and start again: the captures are then listed under their old IDs, without their names, notes and share links", err)
	case IsDiskFull(err):
		return fmt.Errorf("the disk is too full to create a catalogue (%w); free some space and start again", err)
	}
	return err
}

// IsDamaged reports whether an error means that the catalogue is damaged.
func IsDamaged(err error) bool {
	code := sqliteCode(err) & 0xff
	return code == sqlite3.SQLITE_CORRUPT || code == sqlite3.SQLITE_NOTADB || errors.Is(err, errDamaged)
}

// sqliteCode returns SQLite's extended result code, or 0 for another error. Its low byte is the primary code.
func sqliteCode(err error) int {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return failure.Code()
	}
	return 0
}

func (s *Store) prepare() error {
	// Nothing is written or removed until the catalogue is known to be sound.
	var verdict string
	if err := s.db.pool.QueryRow("PRAGMA integrity_check(1)").Scan(&verdict); err != nil {
		return err
	} else if verdict != "ok" {
		return errDamaged
	}
	// In exclusive locking mode, the lock that this transaction takes is held until Close.
	if _, err := s.db.Exec("BEGIN EXCLUSIVE; COMMIT"); err != nil {
		return err
	}
	if err := s.loadRemovals(s.db.pool); err != nil {
		return err
	}
	if err := s.upgrade(); err != nil {
		return fmt.Errorf("catalogue.db: %w", err)
	}
	_, err := s.loadNodeNames()
	return errors.Join(err, s.prepareFolders(), s.recover())
}

func (s *Store) prepareFolders() error {
	for _, dir := range []string{s.incomingDir(), s.capturesDir()} {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return err
		}
	}
	// The folder of interrupted uploads is emptied but kept: a full disk might not let it be made again.
	interrupted, err := os.ReadDir(s.incomingDir())
	for _, entry := range interrupted {
		err = errors.Join(err, os.RemoveAll(filepath.Join(s.incomingDir(), entry.Name())))
	}
	return err
}

func (s *Store) incomingDir() string { return filepath.Join(s.dir, "incoming") }

func (s *Store) capturesDir() string { return filepath.Join(s.dir, "captures") }

// Close releases the folder.
func (s *Store) Close() error {
	if s.shared != nil {
		return s.shared.dirLock.Close()
	}
	return s.db.close()
}

// randomName returns text with five random bits in each character.
func randomName(length int) string { return strings.ToLower(rand.Text()[:length]) }

// NewID returns an ID for a capture.
func NewID() string { return randomName(idLength) }
