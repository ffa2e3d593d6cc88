package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"starhash/internal/report/nodes"
)

// copyOnce calls add unless the same thing has been copied before, so that what was deleted or revoked in the cluster stays so.
func (s *Store) copyOnce(id string, add func() error) error {
	if _, err := only(s.db.texts("SELECT id FROM copied WHERE id = ?", id)); !errors.Is(err, ErrNotFound) {
		return err
	}
	if err := add(); err != nil {
		return err
	}
	return s.change("INSERT INTO copied VALUES (?)", id)
}

// CopyCapture adds a capture of a data folder to a cluster's store, with its ID, files, notes and links. It reports
// false if the cluster has had it; what people did with it there since then stays. A failed copy can be made again.
func (s *Store) CopyCapture(from *Store, c Capture) (copied bool, err error) {
	err = s.copyOnce(c.ID, func() error {
		if _, err := s.Capture(c.ID); !errors.Is(err, ErrNotFound) {
			return err
		}
		copied = true
		return s.copyCapture(from, c)
	})
	return copied && err == nil, err
}

func (s *Store) copyCapture(from *Store, c Capture) error {
	digest, err := only(from.db.texts("SELECT digest FROM captures WHERE id = ?", c.ID))
	if err != nil {
		return err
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
	return err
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
	return s.copyLinks(from, listed)
}

func (s *Store) copyLinks(from *Store, links []Share) error {
	for _, listed := range slices.Backward(links) {
		err := s.copyOnce(listed.ID, func() error {
			share, err := from.ShareByToken(listed.Token)
			if err != nil {
				return err
			}
			return s.insertShare(&share)
		})
		if err != nil && !errors.Is(err, ErrNotFound) { // it has just expired
			return err
		}
	}
	return nil
}

// CopySettings adds to a cluster's store what belongs to no capture of a data folder: node names, tokens,
// and the links that have outlived their recordings. What the cluster has stays.
func (s *Store) CopySettings(from *Store) error {
	links, err := from.Shares("")
	if err == nil {
		err = s.copyLinks(from, slices.DeleteFunc(links, func(link Share) bool { return !link.CaptureIsGone }))
	}
	if err != nil {
		return fmt.Errorf("copying the links: %w", err)
	}
	if err := s.copyTokens(from); err != nil {
		return fmt.Errorf("copying the tokens: %w", err)
	}
	return s.ChangeNodeNames(func(names *nodes.Names) (*nodes.Names, error) { return from.NodeNames().With(names.Entries()...) })
}

func (s *Store) copyTokens(from *Store) error {
	token, err := from.setting(tokenSetting)
	if err == nil && token != "" {
		_, err = s.db.Exec("INSERT INTO settings VALUES (?, ?) ON CONFLICT DO NOTHING", tokenSetting, token)
	}
	if err != nil {
		return err
	}
	probeTokens, err := from.probeTokens("TRUE")
	for _, t := range probeTokens {
		err = errors.Join(err, s.copyOnce(t.ID, func() error { return s.insertProbeToken(t) }))
	}
	return err
}
