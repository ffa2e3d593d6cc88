package store

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"starhash/internal/report/nodes"
)

// CopyCapture adds a capture of a data folder to a cluster's store, with its ID, files, notes and links. It reports
// false if the cluster has it already; what people did with it there since then stays. A failed copy can be made again.
func (s *Store) CopyCapture(from *Store, c Capture) (copied bool, err error) {
	if _, err := s.Capture(c.ID); !errors.Is(err, ErrNotFound) {
		return false, err
	}
	var digest string
	if err := from.db.QueryRow("SELECT digest FROM captures WHERE id = ?", c.ID).Scan(&digest); err != nil {
		return false, err
	}
	// A recording whose file was lost before it ended has neither. It must not look like one that is being written.
	if digest == "" || c.Size == 0 {
		digest, c.Size = "unknown", max(c.Size, 1)
	}
	// The hidden row keeps the objects from being taken for nobody's. It gets its true time at the end.
	_, err = s.db.Exec(`INSERT INTO captures (id, name, source, created, size, digest, gzipped, pinned, note, decode_as, frames, transactions)
		VALUES (?, ?, ?, unixepoch() * 1000000000, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET created = excluded.created, digest = excluded.digest`,
		c.ID, c.Name, c.Source, c.Size, digest, c.Gzipped, c.Pinned, c.Note, JoinRules(c.DecodeAs), c.Frames, c.Transactions)
	for _, step := range []func(*Store, Capture) error{s.copyFiles, s.copyNotes, s.copyShares} {
		if err == nil {
			err = step(from, c)
		}
	}
	if err == nil {
		err = s.change("UPDATE captures SET whole = TRUE, created = ? WHERE id = ?", c.Created.UnixNano(), c.ID)
	}
	return err == nil, err
}

// copyFiles leaves out a file that the folder has lost. The cluster then says so too.
func (s *Store) copyFiles(from *Store, c Capture) error {
	for _, path := range from.paths(c) {
		digest, _, err := digestOf(path)
		if errors.Is(err, os.ErrNotExist) {
			continue
		}
		if stored, _ := s.shared.objects.Digest(filepath.Base(path)); err == nil && stored != digest {
			err = s.shared.putFile(c, path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) copyNotes(from *Store, c Capture) error {
	notes, err := from.Notes(c.ID)
	for i := 0; i < len(notes) && err == nil; i++ {
		err = s.SetNote(c.ID, notes[i])
	}
	return err
}

func (s *Store) copyShares(from *Store, c Capture) error {
	listed, err := from.Shares(c.ID)
	if err != nil {
		return err
	}
	for _, listed := range slices.Backward(listed) {
		share, err := from.ShareByToken(listed.Token)
		if err == nil {
			err = s.insertShare(&share)
		}
		if err != nil && !errors.Is(err, ErrNotFound) { // it has just expired, or was copied before
			return err
		}
	}
	return nil
}

// CopySettings adds a data folder's node names, probe tokens and sign-in token to a cluster's store. What the cluster has stays.
// Each token is copied only once, so that copying again does not bring back one that was revoked.
func (s *Store) CopySettings(from *Store) error {
	settings, err := collect(from.db, func(rows *sql.Rows, pair *[2]string) error { return rows.Scan(&pair[0], &pair[1]) }, "SELECT name, value FROM settings")
	if err != nil {
		return err
	}
	for _, pair := range settings {
		if name, value := pair[0], pair[1]; name == tokenSetting || strings.HasPrefix(name, probeTokenSetting) {
			_, err := s.db.Exec(`WITH noted AS (INSERT INTO settings VALUES ('copied ' || ?1::TEXT, '') ON CONFLICT DO NOTHING RETURNING name)
				INSERT INTO settings SELECT ?1::TEXT, ?2::TEXT FROM noted ON CONFLICT DO NOTHING`, name, value)
			if err != nil {
				return fmt.Errorf("copying the tokens: %w", err)
			}
		}
	}
	return s.ChangeNodeNames(func(names *nodes.Names) (*nodes.Names, error) { return from.NodeNames().With(names.Entries()...) })
}
