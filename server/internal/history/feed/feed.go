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

	"starhash/dissect"
	"starhash/internal/panics"
	"starhash/internal/wake"
	"starhash/server/internal/history"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// batchSize is how many transactions are stored at once.
const batchSize = 4096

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

// Status says how far the history is behind the captures.
type Status struct {
	// Captures counts those whose flows are not all stored yet, without the current recording. Progress runs from 0 to 1.
	Captures int     `json:"captures"`
	Progress float64 `json:"progress"`
	// Error says why nothing can be stored, while that lasts.
	Error string `json:"error,omitempty"`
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
	// requests counts those being served, and lastRequest is when one last ended, in Unix nanoseconds.
	requests, lastRequest atomic.Int64
	liveIsBehind          atomic.Bool

	// lock guards the fields below.
	lock     sync.Mutex
	followed []*Recording
	// doomed holds the captures whose flows are to be removed.
	doomed                  map[string]bool
	status                  Status
	liveError, backlogError error
	// backlogs counts those that are running here.
	backlogs int
	// updated is closed and replaced each time that either goroutine has done something.
	updated chan struct{}
}

// New returns a Feeder that can follow recordings, but does nothing until Start. A history that cannot be opened is tried again later.
func New(config Config) *Feeder {
	f := &Feeder{Config: config, wakeLive: make(chan struct{}, 1), wakeBacklog: make(chan struct{}, 1), doomed: map[string]bool{}, updated: make(chan struct{})}
	f.captureIsBusy = func() bool { return false }
	f.resumeRemovals()
	f.report(&f.backlogError, f.History.Prepare(context.Background()))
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

// Status returns the status.
func (f *Feeder) Status() Status {
	f.lock.Lock()
	defer f.lock.Unlock()
	status := f.status
	if status.Captures == 0 {
		status.Progress = 1
	}
	for _, err := range []error{f.backlogError, f.liveError} {
		if store.IsDiskFull(err) {
			status.Error = "the disk is full"
		} else if err != nil {
			status.Error = err.Error()
		}
	}
	return status
}

// Adopt takes the status of the server that works through the backlog, unless this one does.
func (f *Feeder) Adopt(status Status) {
	f.lock.Lock()
	defer f.lock.Unlock()
	if f.backlogs == 0 {
		f.status, f.backlogError = status, nil
		f.notify()
	}
}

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
			defer func() {
				f.lastRequest.Store(time.Now().UnixNano())
				f.requests.Add(-1)
			}()
		}
		next.ServeHTTP(w, r)
	})
}

// giveWay pauses while busy is true, but for at most a second, so that a server that is always busy still gets its history.
func giveWay(ctx context.Context, wake chan struct{}, busy func() bool) {
	const longest, look = time.Second, 20 * time.Millisecond
	for began := time.Now(); busy() && time.Since(began) < longest && len(wake) == 0 && ctx.Err() == nil; {
		time.Sleep(look)
	}
}

// source is a capture that is being read.
type source struct {
	stored store.Capture
	index  *indexes.Index
	// carried is how many frames a recording copied from the one before.
	carried int
	// received returns when a recording got a transaction's first message.
	received func(*dissect.Transaction) time.Time
}

var errNoRoom = errors.New("the disk is nearly full")

// hasRoom stops the history before live capture stops, because flows can be stored later and packets cannot.
func (f *Feeder) hasRoom() bool {
	disk := f.Store.Disk()
	return disk.HasRoom(disk.Reserve)
}

func rulesOf(c store.Capture) string { return strings.Join(c.DecodeAs, " ") }

// storeFlows stores, with a progress mark, the flows that the transactions at some positions belong to.
func (f *Feeder) storeFlows(ctx context.Context, db *history.DB, from *source, positions []int, mark int, complete bool) ([]history.Change, error) {
	c := history.Capture{
		ID: from.stored.ID, Name: from.stored.Name, Live: from.stored.Source == store.Live, Site: from.stored.Site, Created: from.stored.Created,
		DecodeAs: rulesOf(from.stored), Mark: mark, Complete: complete,
	}
	var flows []*history.Flow
	taken, expired := make(map[int]bool, len(positions)), time.Now().Add(-f.Retain)
	for _, position := range positions {
		legs := from.legsOf(position, taken)
		if legs == nil {
			continue
		}
		flow, err := history.NewFlow(from.index.Capture, legs)
		if err != nil {
			return nil, err
		}
		if head := flow.Head(); c.Live {
			if flow.Received = from.received(head); head.Frames[0] <= from.carried {
				flow.Carried = from.carried
			}
		}
		if !c.Live || flow.Received.After(expired) {
			flows = append(flows, flow)
		}
	}
	return db.Store(ctx, c, flows)
}

// legsOf returns the flow of a transaction, or nil if any of its legs is taken already.
// If flows have joined since that leg was taken, the index reports them as changed once more.
func (s *source) legsOf(position int, taken map[int]bool) []*dissect.Transaction {
	if taken[position] {
		return nil
	}
	legs := s.index.Legs(s.index.TransactionAt(position))
	for _, t := range legs {
		if taken[t.Position] {
			return nil
		}
	}
	for _, t := range legs {
		taken[t.Position] = true
	}
	return legs
}
