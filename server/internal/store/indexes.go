package store

import (
	"errors"
	"os"
	"path/filepath"
)

// A capture's index and its totals are caches. They lie beside its file, and may be deleted at any time.

// IndexPath returns the path of a capture's index.
func (s *Store) IndexPath(id string) string { return filepath.Join(s.capturesDir(), id+".index") }

// TotalsPath returns the path of the statistics that were counted from a capture's index.
func (s *Store) TotalsPath(id string) string { return filepath.Join(s.capturesDir(), id+".totals") }

// RemoveIndex deletes a capture's index and totals.
func (s *Store) RemoveIndex(id string) error {
	return errors.Join(removeIfPresent(s.TotalsPath(id)), removeIfPresent(s.IndexPath(id)))
}

// DiskUse returns the bytes that a capture takes with its caches.
func (s *Store) DiskUse(c Capture) int64 {
	size := c.Size
	for _, path := range []string{s.IndexPath(c.ID), s.TotalsPath(c.ID)} {
		if info, err := os.Stat(path); err == nil {
			size += info.Size()
		}
	}
	return size
}
