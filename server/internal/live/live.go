// Package live records live packets into rotating pcapng files, each of which is indexed as it grows.
package live

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"starhash/dissect"
	"starhash/internal/intake"
	"starhash/internal/panics"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// queueBytes bounds the packets that wait to be written.
const queueBytes = 32 << 20

// Limits says when a recording rotates, and how much disk all may take. Zero means no limit.
type Limits struct {
	Size, Budget int64
	Age          time.Duration
}

// Config says where and how a Recorder records.
type Config struct {
	Store   *store.Store
	Indexes *indexes.Cache
	Log     *slog.Logger
	Panics  *panics.Guard
	Limits  Limits
	// DecodeAs holds the rules that each recording starts with.
	DecodeAs []string
	// Retain is how long something stays known after it was last seen. Zero means no limit.
	Retain time.Duration
	// OnBegin, if not nil, is told of each recording as it begins. It must not wait.
	OnBegin func(store.Capture)
}

// Recorder takes packets from any number of sources.
type Recorder struct {
	Config
	*intake.Intake

	// ctx ends when the recorder closes. The writer then drains the queue and stops.
	ctx     context.Context
	cancel  context.CancelFunc
	writing sync.WaitGroup

	syncing atomic.Bool
	budget  *Trimmer
	// Only the writer uses these. handover is what the current recording goes on from.
	rotationFailed, restarted time.Time
	handover                  dissect.Handover
	saved                     savedState
	// resumed is the ID of the last run's recording that this run goes on from.
	resumed       string
	expiryChecked time.Time
	// tasks takes work to the writer.
	tasks chan func()
	// refused is the size of the largest batch that has found no room since the disk last had enough.
	refused int64
	// heldBack holds the packets of streams that found the disk full.
	heldBack batch

	// lock guards the fields below.
	lock     sync.Mutex
	queue    batch
	arrivals []arrival
	// probes is replaced, not changed, and only by the writer.
	probes Probes
	// room is signalled when the writer empties the queue.
	room sync.Cond
	// wake tells the writer that there are packets. It is nil once the recorder is closed.
	wake chan struct{}
	// current is nil until there is disk space for a first recording. Only the writer changes it.
	current          *recording
	queued, unstored int64
	failure          error
	// isHoldingBack makes the streams wait until heldBack is written.
	isHoldingBack bool
	// updated, if not nil, is closed by the next call of update.
	updated chan struct{}
}

// Start begins the first recording. If the disk is full, it begins as soon as there is room.
func Start(config Config) (*Recorder, error) {
	wake := make(chan struct{}, 1)
	r := &Recorder{Config: config, wake: wake, tasks: make(chan func())}
	r.room.L = &r.lock
	r.Intake = intake.New(r, dissect.Options{DecodeAs: config.DecodeAs}.Ports(), config.Panics)
	r.budget = &Trimmer{Store: config.Store, Indexes: config.Indexes, Log: config.Log, Limits: config.Limits}
	earlier, err := r.Store.Recordings()
	if err = errors.Join(err, r.loadPositions()); err != nil {
		return nil, err
	}
	if r.current, err = r.begin(); err != nil && !store.IsDiskFull(err) {
		return nil, err
	}
	r.update(func() { r.setFailure(err) })
	r.ctx, r.cancel = context.WithCancel(context.Background())
	r.budget.Trim()
	r.writing.Go(func() {
		r.resume(earlier)
		r.write(wake)
	})
	return r, nil
}

// Close stops the sources, and writes out the packets that are still queued.
func (r *Recorder) Close() error {
	r.cancel()
	r.Intake.Close()
	r.lock.Lock()
	close(r.wake)
	r.wake = nil
	r.room.Broadcast()
	r.lock.Unlock()
	r.writing.Wait()
	if err := r.settlePositions(); err != nil && !store.IsDiskFull(err) {
		return errors.Join(err, r.end(r.current))
	}
	return r.end(r.current)
}

// CheckBudget brings Status.Budget up to date.
func (r *Recorder) CheckBudget() error {
	defer r.update(func() {})
	return r.budget.Check()
}

// IsBusy reports whether packets are piling up, so that other work should wait.
func (r *Recorder) IsBusy() bool {
	const pile = 2000
	r.lock.Lock()
	defer r.lock.Unlock()
	return r.queued > pile && !r.isHoldingBack
}

// update changes the recorder's state under its lock, and wakes those in Wait.
func (r *Recorder) update(change func()) {
	r.lock.Lock()
	defer r.lock.Unlock()
	change()
	if r.updated != nil {
		close(r.updated)
		r.updated = nil
	}
}

// Wait blocks until wanted is true of the status, or ctx is done. It asks again each time that the writer has done something.
func (r *Recorder) Wait(ctx context.Context, wanted func(Status) bool) error {
	for {
		r.lock.Lock()
		if r.updated == nil {
			r.updated = make(chan struct{})
		}
		updated := r.updated
		r.lock.Unlock()
		if wanted(r.Status()) {
			return nil
		}
		select {
		case <-updated:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
