// Package indexes keeps the indexes of recently used captures in memory,
// with the filtered and sorted lists that were made from them.
package indexes

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"runtime/debug"
	"slices"
	"sync"

	"starhash/dissect"
	"starhash/server/internal/store"
)

const (
	// Indexes that nobody uses stay in memory up to maxIdle of them, with maxIdleFrames frames in all.
	maxIdle       = 6
	maxIdleFrames = 6_000_000
	// maxOpen bounds all indexes in memory.
	maxOpen = 32
	// At most maxIndexing files larger than largeFile are indexed at once.
	maxIndexing = 2
	largeFile   = 8 << 20
)

// ErrTooManyOpen is the error for opening a capture while too many others are in use.
var ErrTooManyOpen = errors.New("32 captures are in use, which is the limit; close some pages and try again")

// Cache builds indexes on demand, and evicts the least recently used.
type Cache struct {
	store *store.Store
	log   *slog.Logger
	lock  sync.Mutex
	// open is in order of use, the most recent last.
	open []*Index
	// indexing has a slot for each large file that is being indexed.
	indexing chan struct{}
	work     sync.WaitGroup
}

// New returns an empty cache.
func New(s *store.Store, log *slog.Logger) *Cache {
	return &Cache{store: s, log: log, indexing: make(chan struct{}, maxIndexing)}
}

// Acquire returns a capture's index, which may still be being built. Call Release when done.
func (c *Cache) Acquire(capture store.Capture) (*Index, error) { return c.acquire(capture, nil) }

// Follow is Acquire for a recording that is being written. tail returns a reader that waits at the end of the file for more.
func (c *Cache) Follow(capture store.Capture, tail func(io.ReaderAt) io.Reader) (*Index, error) {
	return c.acquire(capture, tail)
}

func (c *Cache) acquire(capture store.Capture, tail func(io.ReaderAt) io.Reader) (*Index, error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if at := slices.IndexFunc(c.open, func(x *Index) bool { return x.ID == capture.ID }); at >= 0 {
		x := c.open[at]
		x.users++
		c.open = append(slices.Delete(c.open, at, at+1), x)
		return x, nil
	}
	if len(c.open) >= maxOpen && tail == nil {
		return nil, ErrTooManyOpen
	}
	file, err := os.Open(c.store.Path(capture))
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	// The two users are the caller and the goroutine that builds the index.
	x := &Index{
		Capture: dissect.NewCapture(file, dissect.Options{DecodeAs: capture.DecodeAs}), ID: capture.ID, cache: c, file: file,
		cancel: cancel, Evicted: ctx.Done(), users: 2, changed: make(chan struct{}), status: Status{State: Indexing},
	}
	var source io.Reader = file
	if tail != nil {
		source, x.status.State, x.recording = tail(file), Live, true
	} else if info, err := file.Stat(); err == nil {
		x.size = info.Size()
	}
	c.open = append(c.open, x)
	c.work.Go(func() {
		defer x.Release()
		c.build(ctx, x, source)
	})
	return x, nil
}

func (c *Cache) build(ctx context.Context, x *Index, source io.Reader) {
	if x.size > largeFile {
		select {
		case c.indexing <- struct{}{}:
			defer func() { <-c.indexing }()
		case <-ctx.Done():
		}
	}
	// Indexing resumes at each start, so a decoder's bug must not be able to end the server.
	defer func() {
		if bug := recover(); bug != nil {
			c.log.Error("indexing failed", "capture", x.ID, "bug", bug, "stack", string(debug.Stack()))
			x.finish(errors.New("the decoder failed; the server's log says where"))
		}
	}()
	err := x.Index(ctx, source, x.advance)
	if summary := x.Summary(); err == nil {
		if err := c.store.SetCounts(x.ID, summary.Frames, summary.Transactions); err != nil {
			c.log.Warn("counts not saved", "capture", x.ID, "error", err)
		}
	} else if ctx.Err() == nil {
		c.log.Error("indexing failed", "capture", x.ID, "error", err)
	}
	x.finish(err)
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

// Len returns the number of indexes in memory.
func (c *Cache) Len() int {
	c.lock.Lock()
	defer c.lock.Unlock()
	return len(c.open)
}

// Release ends a use of the index, and evicts idle indexes beyond the limits.
func (x *Index) Release() {
	c := x.cache
	c.lock.Lock()
	defer c.lock.Unlock()
	if x.users--; x.users == 0 && !slices.Contains(c.open, x) {
		_ = x.file.Close() // only read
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
		_ = x.file.Close() // only read
	}
}

// Evict drops a capture's index, because the capture is deleted or must be indexed again.
func (c *Cache) Evict(id string) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if at := slices.IndexFunc(c.open, func(x *Index) bool { return x.ID == id }); at >= 0 {
		c.drop(c.open[at])
	}
}

// Delete removes a capture from memory and from the store.
func (c *Cache) Delete(id string) error {
	c.Evict(id)
	defer c.Evict(id) // in case it was opened meanwhile
	return c.store.Delete(id)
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
