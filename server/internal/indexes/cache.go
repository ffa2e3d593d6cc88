// Package indexes keeps the indexes of captures on disk, and those of recently used ones open,
// with the filtered and sorted lists that were made from them.
package indexes

import (
	"bytes"
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/panics"
	"starhash/server/internal/store"
)

const (
	// Indexes that nobody uses stay open up to maxIdle of them, with maxIdleFrames frames in all.
	maxIdle       = 6
	maxIdleFrames = 6_000_000
	// maxOpen bounds all open indexes. Websockets, exports and long lists together can keep only 64 of them from the pages.
	maxOpen = 80
	// At most maxIndexing files larger than largeFile are indexed at once.
	maxIndexing = 2
	largeFile   = 8 << 20
)

// ErrTooManyOpen is the error for opening a capture while too many others are in use.
var ErrTooManyOpen = errors.New("80 captures are in use, which is the limit; close some pages and try again")

// Cache builds indexes on demand, and evicts the least recently used.
type Cache struct {
	// Prepare, if not nil, is called before a capture is opened. In a cluster it fetches the file.
	Prepare func(store.Capture) error

	store  *store.Store
	log    *slog.Logger
	panics *panics.Guard
	lock   sync.Mutex
	// open is in order of use, the most recent last.
	open []*Index
	// indexing has a slot for each large file that is being indexed.
	indexing chan struct{}
	work     sync.WaitGroup
	faults   atomic.Int64
}

// New returns an empty cache.
func New(s *store.Store, log *slog.Logger, guard *panics.Guard) *Cache {
	return &Cache{store: s, log: log, panics: guard, indexing: make(chan struct{}, maxIndexing)}
}

// Acquire returns a capture's index, which may still be being built. Call Release when done.
func (c *Cache) Acquire(capture store.Capture) (*Index, error) {
	if c.Prepare != nil {
		if err := c.Prepare(capture); err != nil {
			return nil, err
		}
	}
	return c.acquire(capture, nil)
}

// Follow is Acquire for a recording that is being written. tail returns a reader that waits at the end of the file for more.
func (c *Cache) Follow(capture store.Capture, tail func(io.ReaderAt) io.Reader) (*Index, error) {
	return c.acquire(capture, tail)
}

func (c *Cache) acquire(capture store.Capture, tail func(io.ReaderAt) io.Reader) (*Index, error) {
	damage := c.store.Check(capture)
	c.lock.Lock()
	defer c.lock.Unlock()
	if at := slices.IndexFunc(c.open, func(x *Index) bool { return x.ID == capture.ID }); at >= 0 {
		x := c.open[at]
		if status, _ := x.Watch(); status.State == Live || x.damage == damage && slices.Equal(x.rules, capture.DecodeAs) && !c.dropDamaged(x) {
			x.users++
			c.open = append(slices.Delete(c.open, at, at+1), x)
			return x, nil
		}
		c.drop(x) // the file was lost, cut or put back since it was indexed, or another server changed its rules
	}
	if c.countOpenFiles() >= maxOpen && tail == nil {
		return nil, ErrTooManyOpen
	}
	file, size, err := openFile(c.store.Path(capture))
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	options := dissect.Options{DecodeAs: capture.DecodeAs, NodeName: func(address string) string { return c.store.NodeNames().Name(address) }}
	x := &Index{
		Capture: dissect.NewCapture(file, options), ID: capture.ID, Evicted: ctx.Done(),
		cache: c, file: file, rules: capture.DecodeAs, damage: damage, size: size, opened: time.Now(), cancel: cancel, changed: make(chan struct{}), status: Status{State: Indexing},
		disk: &indexFile{store: c.store, id: capture.ID, capture: c.store.Path(capture)}, counting: make(chan struct{}, 1),
		users: 2, // the caller, and the goroutine below
	}
	var source io.Reader = file
	if tail != nil {
		source, x.size, x.status.State, x.recording = tail(file), 0, Live, true
	}
	c.open = append(c.open, x)
	c.work.Go(func() {
		defer x.Release()
		damage, restored := x.damage, false
		err := c.panics.Do("indexing", func() (err error) {
			restored = c.restore(x)
			damage, err = c.build(ctx, x, source, capture, restored)
			return err
		})
		if damage != "" {
			c.log.Error("a capture's file is damaged; upload it again", "capture", x.ID, "damage", damage)
		} else if err != nil && ctx.Err() == nil {
			c.log.Error("indexing failed", "capture", x.ID, "error", err)
		}
		if x.finish(damage, err); err != nil {
			c.removeFile(x)
			return
		}
		_ = c.panics.Do("checking an index", func() error { // a panic is logged there
			if c.checkStored(ctx, x, restored); x.size > largeFile {
				_, _ = x.Statistics(ctx, "") // whoever asks for them next is told of any error
			}
			return nil
		})
	})
	return x, nil
}

// countOpenFiles leaves out the recordings that are being written, of which a cluster's server has one for each site.
func (c *Cache) countOpenFiles() (count int) {
	for _, x := range c.open {
		if status, _ := x.Watch(); status.State != Live {
			count++
		}
	}
	return count
}

type file interface {
	io.ReadCloser
	io.ReaderAt
}

// missingFile reads as empty, so that a capture without a file still has pages that say so.
type missingFile struct{ bytes.Reader }

func (*missingFile) Close() error { return nil }

func openFile(path string) (_ file, size int64, err error) {
	opened, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return new(missingFile), 0, nil
	} else if err != nil {
		return nil, 0, err
	}
	info, err := opened.Stat()
	if err != nil {
		return nil, 0, errors.Join(err, opened.Close())
	}
	return opened, info.Size(), nil
}

// build indexes a file.
func (c *Cache) build(ctx context.Context, x *Index, source io.Reader, capture store.Capture, restored bool) (store.Damage, error) {
	if x.size > largeFile && !restored {
		select {
		case c.indexing <- struct{}{}:
			defer func() { <-c.indexing }()
		case <-ctx.Done():
		}
	}
	err := x.Index(ctx, source, x.advance)
	summary := x.Summary()
	c.noteFaults(x, summary.DecoderFaults)
	reachedEnd := err == nil || errors.As(err, new(*capfile.NotCaptureError)) || errors.As(err, new(*capfile.DamageError))
	if x.damage == "" && reachedEnd && summary.Frames < capture.Frames {
		// The catalogue has no size for the uncompressed copy of a gzipped upload, so only this shows that it was cut.
		return store.Cut, err
	}
	// In a cluster, only the site's holder knows where a recording ends.
	if x.damage == "" && err == nil && (capture.Site == "" || !capture.IsBeingRecorded()) {
		if err := c.store.SetCounts(x.ID, summary.Frames, summary.Transactions); err != nil {
			c.log.Warn("counts not saved", "capture", x.ID, "error", err)
		}
	}
	return x.damage, err
}

// Status returns the status of an index, if it is in memory.
func (c *Cache) Status(id string) (Status, bool) {
	c.lock.Lock()
	defer c.lock.Unlock()
	for _, x := range c.open {
		if x.ID == id {
			status, _ := x.Watch()
			return status, true
		}
	}
	return Status{}, false
}

// ForgetResults drops the lists and reports of every index, because the nodes' names have changed.
func (c *Cache) ForgetResults() {
	c.lock.Lock()
	defer c.lock.Unlock()
	for _, x := range c.open {
		x.lock.Lock()
		x.lists, x.memos = nil, nil
		x.generation++
		x.lock.Unlock()
	}
}

// Len returns the number of indexes in memory.
func (c *Cache) Len() int {
	c.lock.Lock()
	defer c.lock.Unlock()
	return len(c.open)
}

// Retain begins a further use of an index that is in use.
func (x *Index) Retain() {
	x.cache.lock.Lock()
	defer x.cache.lock.Unlock()
	x.users++
}

// Release ends a use of the index, and evicts idle indexes beyond the limits.
func (x *Index) Release() {
	c := x.cache
	c.lock.Lock()
	defer c.lock.Unlock()
	if x.users--; x.users == 0 && !slices.Contains(c.open, x) {
		x.closeFiles()
	}
	idle, frames, recordings := 0, 0, 0
	for _, other := range slices.Backward(slices.Clone(c.open)) {
		if other.users > 0 {
			continue
		}
		status, _ := other.Watch()
		if idle, frames = idle+1, frames+status.Frames; other.recording {
			recordings++
		}
		// The newest idle index always stays. Only one ended recording does, or rotation would fill the cache.
		if idle > 1 && (idle > maxIdle || frames > maxIdleFrames) || other.recording && recordings > 1 {
			c.drop(other)
		}
	}
}

func (c *Cache) drop(x *Index) {
	c.open = slices.DeleteFunc(c.open, func(other *Index) bool { return other == x })
	if x.cancel(); x.users == 0 {
		x.closeFiles()
	}
}

func (x *Index) closeFiles() {
	_ = x.file.Close() // only read
	x.disk.close()
}

// Evict drops a capture's index, also from disk, because the capture is deleted or must be indexed again.
func (c *Cache) Evict(id string) {
	defer func() { _ = c.store.RemoveIndex(id) }() // one that stays is checked before any use
	c.lock.Lock()
	defer c.lock.Unlock()
	if at := slices.IndexFunc(c.open, func(x *Index) bool { return x.ID == id }); at >= 0 {
		c.drop(c.open[at])
	}
}

// LetGo closes a capture's index so that its files can be removed. It refuses while the index is in use, unless it is forced.
func (c *Cache) LetGo(id string, force bool) bool {
	c.lock.Lock()
	defer c.lock.Unlock()
	if at := slices.IndexFunc(c.open, func(x *Index) bool { return x.ID == id }); at >= 0 {
		if c.open[at].users > 0 && !force {
			return false
		}
		c.drop(c.open[at])
	}
	return true
}

// Delete removes a capture from memory and from the store.
func (c *Cache) Delete(id string) error { return c.remove(id, c.store.Delete) }

// Expire is Delete for the disk budget, which leaves the recording's links.
func (c *Cache) Expire(id string) error { return c.remove(id, c.store.Expire) }

func (c *Cache) remove(id string, fromStore func(id string) error) error {
	c.Evict(id)
	defer c.Evict(id) // in case it was opened meanwhile
	return fromStore(id)
}

// Close stops all indexing and waits for it.
func (c *Cache) Close() {
	c.lock.Lock()
	for len(c.open) > 0 {
		c.drop(c.open[0])
	}
	c.lock.Unlock()
	c.work.Wait()
}
