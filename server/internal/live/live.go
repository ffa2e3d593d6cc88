// Package live records live packets into rotating pcapng files, each of which is indexed as it grows.
package live

import (
	"context"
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

	syncing        atomic.Bool
	checkingBudget sync.Mutex
	// Only the writer uses these. leftOver holds what the last run left unfinished, until the first packet arrives.
	rotationFailed, restarted time.Time
	leftOver                  []byte

	// lock guards the fields below.
	lock  sync.Mutex
	queue batch
	// room is signalled when the writer empties the queue.
	room sync.Cond
	// wake tells the writer that there are packets. It is nil once the recorder is closed.
	wake chan struct{}
	// current is nil until there is disk space for a first recording. Only the writer changes it.
	current          *recording
	queued, unstored int64
	failure          error
	budget           Budget
	// lastSize is the size of the recording that ended last.
	lastSize int64
	// updated, if not nil, is closed by the next call of update.
	updated chan struct{}
}

// Status describes live capture as a whole.
type Status struct {
	// Capture is the ID of the current recording. It is empty if the disk has been too full to begin one.
	Capture string `json:"capture"`
	Packets int64  `json:"packets"`
	// Queued counts the packets that wait to be written.
	Queued int64 `json:"queued"`
	// Drops counts every loss: the sources', the kernel's, and Unstored.
	Drops int64 `json:"drops"`
	// Unstored counts packets that could not be written, and Error says why while that lasts.
	Unstored int64                 `json:"unstored"`
	Error    string                `json:"error,omitempty"`
	Sources  []intake.SourceStatus `json:"sources"`
	Budget   Budget                `json:"budget"`
}

// Start begins the first recording. If the disk is full, it begins as soon as there is room.
func Start(config Config) (*Recorder, error) {
	wake := make(chan struct{}, 1)
	r := &Recorder{Config: config, wake: wake}
	r.room.L = &r.lock
	r.Intake = intake.New(r, dissect.Options{DecodeAs: config.DecodeAs}.Ports(), config.Panics)
	earlier, err := r.Store.Recordings()
	if err != nil {
		return nil, err
	}
	if r.current, err = r.begin(nil); err != nil && !store.IsDiskFull(err) {
		return nil, err
	}
	r.update(func() { r.setFailure(err) })
	r.ctx, r.cancel = context.WithCancel(context.Background())
	r.trim()
	r.writing.Go(func() {
		if len(earlier) > 0 {
			r.resume(earlier[0])
		}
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
	return r.end(r.current)
}

// Status gives the counters.
func (r *Recorder) Status() Status {
	sources := r.Sources() // first, so that each packet that they count is queued or written
	r.lock.Lock()
	defer r.lock.Unlock()
	status := Status{Queued: r.queued, Drops: r.unstored, Unstored: r.unstored, Error: describeFailure(r.failure), Budget: r.budget}
	if r.current != nil {
		status.Capture = r.current.ID
	}
	status.Count(sources...)
	return status
}

// Count lists some sources, and adds their counters to the totals.
func (s *Status) Count(sources ...intake.SourceStatus) {
	s.Sources = append(append([]intake.SourceStatus{}, s.Sources...), sources...)
	for _, source := range sources {
		s.Packets, s.Drops = s.Packets+source.Packets, s.Drops+source.Drops+source.KernelDrops
	}
}

// IsBusy reports whether packets are piling up, so that other work should wait.
func (r *Recorder) IsBusy() bool {
	const pile = 2000
	r.lock.Lock()
	defer r.lock.Unlock()
	return r.queued > pile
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
