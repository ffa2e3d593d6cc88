// Package library holds the indexes of the captures in use, and the lists
// that people have filtered from them.
package library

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

// The limits on what stays in memory when nobody uses it, and on what is held at all.
const (
	mostIdle       = 6
	mostIdleFrames = 6_000_000
	mostOpen       = 32
	mostIndexing   = 2
)

// ErrFull is the error for opening a capture while too many others are in use.
var ErrFull = errors.New("32 captures are in use, which is the limit; close some pages and try again")

// Library opens captures on demand.
type Library struct {
	store *store.Store
	log   *slog.Logger
	lock  sync.Mutex
	// open holds the least recently used first.
	open     []*Open
	indexing chan struct{}
	work     sync.WaitGroup
}

// New makes an empty library.
func New(s *store.Store, log *slog.Logger) *Library {
	return &Library{store: s, log: log, indexing: make(chan struct{}, mostIndexing)}
}

// Acquire gives a capture's index, which may only just have begun to grow. Call Release when done.
func (l *Library) Acquire(c store.Capture) (*Open, error) { return l.acquire(c, nil) }

// Follow is Acquire for a recording, whose bytes tail gives as they are written.
func (l *Library) Follow(c store.Capture, tail func(io.ReaderAt) io.Reader) (*Open, error) {
	return l.acquire(c, tail)
}

func (l *Library) acquire(c store.Capture, tail func(io.ReaderAt) io.Reader) (*Open, error) {
	l.lock.Lock()
	defer l.lock.Unlock()
	if at := slices.IndexFunc(l.open, func(o *Open) bool { return o.ID == c.ID }); at >= 0 {
		o := l.open[at]
		o.users++
		l.open = append(slices.Delete(l.open, at, at+1), o)
		return o, nil
	}
	if len(l.open) >= mostOpen && tail == nil {
		return nil, ErrFull
	}
	file, err := os.Open(l.store.Path(c))
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	o := &Open{
		Capture: dissect.NewCapture(file, dissect.Options{DecodeAs: c.DecodeAs}), ID: c.ID, library: l, file: file,
		cancel: cancel, Gone: ctx.Done(), users: 2, changed: make(chan struct{}), status: Status{State: Indexing},
	}
	var source io.Reader = file
	if tail != nil {
		source, o.status.State, o.recording = tail(file), Live, true
	} else if info, err := file.Stat(); err == nil {
		o.size = info.Size()
	}
	l.open = append(l.open, o)
	l.work.Go(func() {
		defer o.Release()
		l.index(ctx, o, source)
	})
	return o, nil
}

func (l *Library) index(ctx context.Context, o *Open, source io.Reader) {
	const small = 8 << 20
	if o.size > small {
		select {
		case l.indexing <- struct{}{}:
			defer func() { <-l.indexing }()
		case <-ctx.Done():
		}
	}
	// Indexing resumes at each start, so a decoder's bug must not be able to end the server.
	defer func() {
		if bug := recover(); bug != nil {
			l.log.Error("indexing failed", "capture", o.ID, "bug", bug, "stack", string(debug.Stack()))
			o.finish(errors.New("the decoder failed; the server's log says where"))
		}
	}()
	err := o.Index(ctx, source, o.advance)
	if summary := o.Summary(); err == nil {
		if err := l.store.SetCounts(o.ID, summary.Frames, summary.Transactions); err != nil {
			l.log.Warn("counts not saved", "capture", o.ID, "error", err)
		}
	} else if ctx.Err() == nil {
		l.log.Error("indexing failed", "capture", o.ID, "error", err)
	}
	o.finish(err)
}

// Status gives that of a capture in memory.
func (l *Library) Status(id string) (Status, bool) {
	l.lock.Lock()
	defer l.lock.Unlock()
	for _, o := range l.open {
		if o.ID == id {
			status, _ := o.Watch()
			return status, true
		}
	}
	return Status{}, false
}

// Count gives the number of captures in memory.
func (l *Library) Count() int {
	l.lock.Lock()
	defer l.lock.Unlock()
	return len(l.open)
}

// Release ends a use, and lets go of the idle captures that no longer fit.
func (o *Open) Release() {
	l := o.library
	l.lock.Lock()
	defer l.lock.Unlock()
	if o.users--; o.users == 0 && !slices.Contains(l.open, o) {
		_ = o.file.Close() // only read
	}
	idle, frames, recordings := 0, 0, 0
	for _, other := range slices.Backward(slices.Clone(l.open)) {
		if other.users > 0 {
			continue
		}
		status, _ := other.Watch()
		if idle, frames = idle+1, frames+status.Frames; other.recording {
			recordings++
		}
		// Rotation alone must not fill the memory with old recordings.
		if idle > 1 && (idle > mostIdle || frames > mostIdleFrames) || other.recording && recordings > 1 {
			l.drop(other)
		}
	}
}

func (l *Library) drop(o *Open) {
	l.open = slices.DeleteFunc(l.open, func(other *Open) bool { return other == o })
	if o.cancel(); o.users == 0 {
		_ = o.file.Close() // only read
	}
}

// Forget drops a capture's index, because the capture is going or must be read in another way.
func (l *Library) Forget(id string) {
	l.lock.Lock()
	defer l.lock.Unlock()
	if at := slices.IndexFunc(l.open, func(o *Open) bool { return o.ID == id }); at >= 0 {
		l.drop(l.open[at])
	}
}

// Delete removes a capture from memory and from the store.
func (l *Library) Delete(id string) error {
	l.Forget(id)
	defer l.Forget(id) // in case it was opened meanwhile
	return l.store.Delete(id)
}

// Close stops all indexing and waits for it.
func (l *Library) Close() {
	l.lock.Lock()
	for len(l.open) > 0 {
		l.drop(l.open[0])
	}
	l.lock.Unlock()
	l.work.Wait()
}
