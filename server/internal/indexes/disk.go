package indexes

import (
	"context"
	"errors"
	"os"

	"starhash/server/internal/store"
)

// smallFile is the size below which a capture is indexed again sooner than its index could be checked.
const smallFile = 256 << 10

var (
	errNotWorthStoring = errors.New("the capture is too small to need an index on disk")
	errNoRoom          = errors.New("the disk has no room for it")
)

// indexFile is a capture's index on disk. It is created by the first write, and leaves the disk's reserve alone.
type indexFile struct {
	store       *store.Store
	id, capture string
	file        *os.File
	// allowed is the size up to which the disk was last found to have room.
	allowed int64
}

func (f *indexFile) ReadAt(b []byte, offset int64) (int, error) { return f.file.ReadAt(b, offset) }

func (f *indexFile) WriteAt(b []byte, offset int64) (n int, err error) {
	const step = 4 << 20
	if end := offset + int64(len(b)); end > f.allowed {
		if !f.store.Disk().HasRoom(end + step - f.allowed) {
			return 0, errNoRoom
		}
		f.allowed = end + step
	}
	if f.file == nil {
		// The capture may also have been deleted meanwhile, and must leave no index behind.
		if info, err := os.Stat(f.capture); err != nil || info.Size() < smallFile {
			return 0, errNotWorthStoring
		}
		// An earlier index may still be in use, so its file is replaced, not overwritten.
		if err := f.store.RemoveIndex(f.id); err != nil {
			return 0, err
		}
		if f.file, err = os.OpenFile(f.store.IndexPath(f.id), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600); err != nil {
			return 0, err
		}
	}
	return f.file.WriteAt(b, offset)
}

func (f *indexFile) close() {
	if f.file != nil {
		_ = f.file.Close() // a cache: what is missing is found out and made again
	}
}

// isCurrent tells whether this is still the file under the index's name.
func (f *indexFile) isCurrent() bool {
	if f.file == nil {
		return false
	}
	own, err := f.file.Stat()
	named, namedErr := os.Stat(f.store.IndexPath(f.id))
	return err == nil && namedErr == nil && os.SameFile(own, named)
}

// restore takes the index from disk if that holds a sound one, and else prepares to write it there.
func (c *Cache) restore(x *Index) (restored bool) {
	if file, err := os.Open(c.store.IndexPath(x.ID)); err == nil {
		if err = x.RestoreIndex(file); err == nil {
			x.disk.file = file
			return true
		}
		_ = file.Close() // only read
		c.log.Info("indexing a capture again", "capture", x.ID, "reason", err)
		_ = c.store.RemoveIndex(x.ID) // if this fails, so does the first write, which says why
	}
	x.StoreIndex(x.disk)
	return false
}

// checkStored looks at an index's file once the index can be used. A file that is unfit is removed, and a damaged index leaves the cache.
func (c *Cache) checkStored(ctx context.Context, x *Index, restored bool) {
	if restored {
		_ = x.CheckIndex(ctx) // IndexError gives any damage
	}
	damaged, err := x.IndexError()
	if err == nil || errors.Is(err, errNotWorthStoring) {
		return
	}
	if damaged {
		c.lock.Lock()
		defer c.lock.Unlock()
		c.dropDamaged(x)
		return
	}
	c.log.Warn("the index is held in memory, and will be made again when it is next needed", "capture", x.ID, "reason", err)
	c.removeFile(x)
}

func (c *Cache) removeFile(x *Index) {
	if x.disk.isCurrent() {
		_ = c.store.RemoveIndex(x.ID) // it is checked before any use
	}
}

// dropDamaged makes way for a new index, if a part of this one could not be read. The caller holds the lock.
func (c *Cache) dropDamaged(x *Index) bool {
	damaged, err := x.IndexError()
	if damaged {
		c.log.Warn("a capture's index is damaged, and will be made again", "capture", x.ID, "error", err)
		c.removeFile(x)
		c.drop(x)
	}
	return damaged
}
