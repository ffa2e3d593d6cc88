package store

import (
	"cmp"
	"errors"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"time"
)

// On a cluster's server the folder is a cache. A capture's files are fetched when it is opened.

// IsCached reports whether a capture's files are whole in this server's folder.
func (s *Store) IsCached(c Capture) bool {
	original, err := os.Stat(s.OriginalPath(c))
	return err == nil && original.Size() == c.Size && s.checkFiles(c) == ""
}

// Fetch copies a capture's files from the cluster, unless they are here. If the cluster has lost them, Check says so afterwards.
func (s *Store) Fetch(c Capture) error {
	lock, _ := s.shared.fetching.LoadOrStore(c.ID, new(sync.Mutex))
	lock.(*sync.Mutex).Lock()
	defer lock.(*sync.Mutex).Unlock()
	if s.IsCached(c) {
		s.shared.used.Store(c.ID, time.Now())
		return nil
	}
	for _, path := range s.paths(c) {
		if err := s.fetchFile(c, path); errors.Is(err, os.ErrNotExist) {
			s.shared.lost.Store(c.ID, time.Now())
			return nil
		} else if err != nil {
			return err
		}
	}
	s.shared.lost.Delete(c.ID)
	s.shared.used.Store(c.ID, time.Now())
	return nil
}

func (s *Store) fetchFile(c Capture, path string) error {
	file, err := os.CreateTemp(s.incomingDir(), "")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(s.shared.objects.Get(objectName(c, path), file), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// cached is what the folder holds of one capture.
type cached struct {
	id   string
	size int64
	used time.Time
}

// listCache lists the captures that have any file in the folder, the least recently used first.
func (s *Store) listCache() ([]*cached, error) {
	entries, err := os.ReadDir(s.capturesDir())
	byID := map[string]*cached{}
	for _, entry := range entries {
		id, _, _ := strings.Cut(entry.Name(), ".")
		info, err := entry.Info()
		if err != nil || !idForm.MatchString(id) {
			continue
		}
		c := cmp.Or(byID[id], &cached{id: id})
		if used, isKnown := s.shared.used.Load(id); isKnown {
			c.used = used.(time.Time)
		} else if info.ModTime().After(c.used) {
			c.used = info.ModTime()
		}
		c.size, byID[id] = c.size+info.Size(), c
	}
	return slices.SortedFunc(maps.Values(byID), func(a, b *cached) int { return a.used.Compare(b.used) }), err
}

// TrimCache removes the files of deleted captures, and then the least recently used ones beyond a size or while
// the disk is full. It asks release about each, which closes the capture, or refuses if that is still wanted.
func (s *Store) TrimCache(limit int64, release func(id string, isDeleted bool) bool) error {
	// A file that was just fetched or received is about to be opened or stored.
	const grace = time.Minute
	all, err := s.listCache() // first, so that a capture that is added meanwhile is not taken for deleted
	listed, failure := s.IDs()
	if err = errors.Join(err, failure); err != nil {
		return err
	}
	excess := -limit
	for _, c := range all {
		excess += c.size
	}
	for _, c := range all {
		isSurplus := (excess > 0 || s.Disk().Full()) && time.Since(c.used) > grace
		if isDeleted := !listed[c.id]; (isDeleted || isSurplus) && release(c.id, isDeleted) {
			excess, err = excess-c.size, errors.Join(err, s.removeFiles(c.id))
			s.shared.fetching.Delete(c.id)
			s.shared.used.Delete(c.id)
		}
	}
	return err
}
