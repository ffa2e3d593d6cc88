package store

import (
	"errors"
	"maps"
	"math"
	"syscall"

	sqlite3 "modernc.org/sqlite/lib"
)

// Disk describes the file system that holds the data folder.
type Disk struct {
	// Free is the number of bytes that the server can still write.
	Free int64
	// Reserve is the part of Free that live capture leaves for the catalogue and for other programs.
	Reserve int64
}

// HasRoom reports whether a number of bytes fit without using the reserve.
func (d Disk) HasRoom(bytes int64) bool { return d.Free-d.Reserve > bytes }

// Full reports whether only the reserve, or less, is left.
func (d Disk) Full() bool { return !d.HasRoom(0) }

// Disk measures the free space. Where the system cannot tell, it is taken to be unlimited.
func (s *Store) Disk() Disk {
	const maxReserve = 256 << 20
	free, total, err := diskSpace(s.dir)
	if err != nil || total == 0 {
		free, total = math.MaxInt64, 0
	}
	if s.hasPostponed() { // a quota does not show in the free space
		free = 0
	}
	return Disk{Free: free, Reserve: min(total/20, maxReserve)}
}

// IsDiskFull reports whether a write failed for lack of space.
func IsDiskFull(err error) bool {
	// SQLite reports an exceeded quota only as a failed write.
	if code := sqliteCode(err); code == sqlite3.SQLITE_FULL || code == sqlite3.SQLITE_IOERR_WRITE {
		return true
	}
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, errOtherDiskFull) || errors.Is(err, errNotUpgraded)
}

// nowOrLater makes a change. If the disk is full it returns nil, and leaves the change
// for RetryPostponed in place of any earlier one with the same key.
func (s *Store) nowOrLater(key string, change func() error) error {
	err := change()
	s.postponedLock.Lock()
	defer s.postponedLock.Unlock()
	if IsDiskFull(err) {
		s.postponed[key] = change
		return nil
	}
	delete(s.postponed, key)
	return err
}

func (s *Store) hasPostponed() bool {
	s.postponedLock.Lock()
	defer s.postponedLock.Unlock()
	return len(s.postponed) > 0
}

// RetryPostponed tries again the changes to the catalogue that found the disk full.
func (s *Store) RetryPostponed() (err error) {
	s.postponedLock.Lock()
	postponed := maps.Clone(s.postponed)
	s.postponedLock.Unlock()
	if upgrade := postponed[upgradeKey]; upgrade != nil { // the others need it
		delete(postponed, upgradeKey)
		err = s.nowOrLater(upgradeKey, upgrade)
	}
	for key, change := range postponed {
		if failure := s.nowOrLater(key, change); !errors.Is(failure, ErrNotFound) {
			err = errors.Join(err, failure)
		}
	}
	return err
}
