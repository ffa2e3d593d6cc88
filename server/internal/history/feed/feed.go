// Package feed keeps the history in step with the captures. It stores live flows as they change,
// works through the other captures in the background, and removes what is deleted or has expired.
package feed

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"starhash/internal/panics"
	"starhash/internal/wake"
	"starhash/server/internal/history"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// Config says what a Feeder reads and writes.
type Config struct {
	History *history.DB
	Store   *store.Store
	Indexes *indexes.Cache
	Log     *slog.Logger
	Panics  *panics.Guard
	// Dir is the data folder. It is empty in a cluster, where the history itself notes what is deleted.
	Dir string
	// Retain is how long a live flow is kept after it was received.
	Retain time.Duration
	// OnLive is given the live flows that have been stored.
	OnLive func([]history.Change)
}

// Feeder feeds a history.
type Feeder struct {
	Config

	stop    context.CancelFunc
	running sync.WaitGroup
	// wakeLive and wakeBacklog each end a pause of one of the two goroutines.
	wakeLive, wakeBacklog chan struct{}
	// captureIsBusy reports whether packets are waiting to be recorded.
	captureIsBusy func() bool
	// requests counts those being served.
	requests     atomic.Int64
	liveIsBehind atomic.Bool

	// lock guards the fields below.
	lock     sync.Mutex
	followed []*Recording
	// doomed holds the captures whose flows are to be removed.
	doomed                  map[string]bool
	status                  Status
	liveError, backlogError error
	// expected holds when each capture was accepted that status does not count yet.
	expected map[string]time.Time
	// backlogs counts those that are running here.
	backlogs int
	// updated is closed and replaced each time that either goroutine has done something.
	updated chan struct{}
}

// New returns a Feeder that can follow recordings, but does nothing until Start. A history that cannot be opened is tried again later.
func New(config Config) *Feeder {
	f := &Feeder{Config: config, wakeLive: make(chan struct{}, 1), wakeBacklog: make(chan struct{}, 1), doomed: map[string]bool{}, updated: make(chan struct{})}
	f.captureIsBusy, f.expected = func() bool { return false }, map[string]time.Time{}
	f.resumeRemovals()
	f.report(&f.backlogError, f.History.Prepare(context.Background()))
	f.status.Upgrading, _ = f.History.NeedsUpgrade(context.Background()) // a failure has just been reported
	return f
}

// Start begins the work. It gives way whenever captureIsBusy says so.
func (f *Feeder) Start(captureIsBusy func() bool) {
	ctx, stop := context.WithCancel(context.Background())
	f.stop, f.captureIsBusy = stop, captureIsBusy
	f.running.Go(func() { f.runLive(ctx) })
	f.running.Go(func() { f.RunBacklog(ctx, f.History) })
}

// Close stops the work, after a last short turn for the recordings that have ended.
func (f *Feeder) Close() {
	f.stop()
	f.running.Wait()
}

// Wake says that the captures have changed.
func (f *Feeder) Wake() { wake.Signal(f.wakeBacklog) }

// report notes how a goroutine's turn went, and logs a failure when it begins.
func (f *Feeder) report(last *error, err error) {
	f.lock.Lock()
	defer f.lock.Unlock()
	if err != nil && *last == nil {
		f.Log.Warn("the history cannot be kept up to date; it catches up when it can", "error", err)
	}
	*last = err
	f.notify()
}

// notify wakes those in Wait. It needs the lock.
func (f *Feeder) notify() {
	close(f.updated)
	f.updated = make(chan struct{})
}

// Wait blocks until done reports true, or ctx ends. It asks again each time that the feeder has done something.
func (f *Feeder) Wait(ctx context.Context, done func() bool) error {
	for {
		f.lock.Lock()
		updated := f.updated
		f.lock.Unlock()
		if done() {
			return nil
		}
		select {
		case <-updated:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// NoteRequests is a middleware that lets the background work give way to people's requests.
func (f *Feeder) NoteRequests(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if lasting := r.Header.Get("Upgrade") != "" || strings.HasPrefix(r.URL.Path, "/api/live/probes/"); !lasting {
			f.requests.Add(1)
			defer f.requests.Add(-1)
		}
		next.ServeHTTP(w, r)
	})
}

// longestPause is the most that the history waits for live capture, so that a server that is always busy still gets one.
const longestPause = time.Second

// giveWay pauses while busy is true, but no longer than some time.
func giveWay(ctx context.Context, wake chan struct{}, longest time.Duration, busy func() bool) {
	const look = 5 * time.Millisecond
	for began := time.Now(); busy() && time.Since(began) < longest && len(wake) == 0 && ctx.Err() == nil; {
		time.Sleep(look)
	}
}

var errNoRoom = errors.New("the disk is nearly full")

// hasRoom stops the history before live capture stops, because flows can be stored later and packets cannot.
func (f *Feeder) hasRoom() bool {
	disk := f.Store.Disk()
	return disk.HasRoom(disk.Reserve)
}
