// Package probe takes live packets to a server or to NATS without losing any. It collects them in
// numbered batches, spools those to disk, and sends them until they are acknowledged.
package probe

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"starhash/internal/intake"
	"starhash/internal/panics"
	"starhash/internal/probe/delivery"
	"starhash/internal/probe/spool"
	"starhash/internal/wake"
)

const (
	// DefaultSpoolBudget is the disk that a probe may use unless it is told otherwise.
	DefaultSpoolBudget = 1 << 30
	// MinSpoolBudget holds the largest batch.
	MinSpoolBudget = 1 << 20
	// sealInterval is the least time between two batches that are not full.
	sealInterval = 100 * time.Millisecond
	// maxQueued bounds the batches that wait for the disk, to about 32 MiB.
	maxQueued = 128
	// A stream waits from maxQueuedOfStreams on. That leaves the queue to the sources that cannot, and little to lose in a kill.
	maxQueuedOfStreams = 4
)

// ErrLost is the error of a probe that read a stream, and will not deliver all of it.
var ErrLost = errors.New("packets were lost")

// Config says how a probe runs.
type Config struct {
	Site string
	// Spool is the folder for what is not acknowledged yet.
	Spool       string
	SpoolBudget int64
	// Ports are captured on an interface, besides what is known by its content.
	Ports  []uint16
	Sender Sender
	// Quiet keeps a probe from reporting until it has had a packet.
	Quiet  bool
	Log    *slog.Logger
	Panics *panics.Guard
}

// Probe is a running probe. Its sources are added through the Intake.
type Probe struct {
	*intake.Intake
	config Config
	spool  *spool.Spool

	stopSending      context.CancelFunc
	sealing, sending sync.WaitGroup
	// wakeSealer and wakeSender each end a pause of one of the two goroutines.
	wakeSealer, wakeSender chan struct{}
	// roomInSpool ends the sealer's wait for room.
	roomInSpool chan struct{}
	// mayWait ends when the probe must stop, even if that loses what is not spooled yet.
	mayWait     context.Context
	stopWaiting context.CancelFunc
	// lastEnding is that of the run before this one.
	lastEnding spool.Ending
	ending     sync.Once

	// Only the sealer uses these. next is the number of the next packet in the series.
	series      uint64
	next        int64
	sourceDrops int64
	isWaiting   bool

	// lock guards the fields below. changed is signalled when any of them changes, or the spool shrinks.
	lock    sync.Mutex
	changed sync.Cond
	// queue holds the batches that are not spooled yet. Packets are added to the last.
	queue  []*delivery.Builder
	closed bool
	// failure is why the last delivery was not acknowledged, or nil.
	failure error
	// reported is the last report that the receiver has acknowledged.
	reported delivery.Report
}

// Start resumes the spool, and begins to send it.
func Start(config Config) (*Probe, error) {
	opened, err := spool.Open(config.Spool, config.SpoolBudget, config.Log)
	if err != nil {
		return nil, err
	}
	p := &Probe{
		config: config, spool: opened, series: rand.Uint64(), lastEnding: opened.Resume(time.Now().UTC()),
		wakeSealer: make(chan struct{}, 1), wakeSender: make(chan struct{}, 1), roomInSpool: make(chan struct{}, 1),
	}
	p.changed.L = &p.lock
	p.mayWait, p.stopWaiting = context.WithCancel(context.Background())
	p.Intake = intake.New(p, config.Ports, config.Panics)
	ctx, stop := context.WithCancel(context.Background())
	p.stopSending = stop
	p.sealing.Go(p.keepSealing)
	p.sending.Go(func() { p.keepSending(ctx) })
	return p, nil
}

// update changes the probe's state under its lock, and wakes those that wait for a change.
func (p *Probe) update(change func()) {
	p.lock.Lock()
	defer p.lock.Unlock()
	change()
	p.changed.Broadcast()
}

// Lost returns how many packets this run has dropped, or has found to be damaged in the spool.
func (p *Probe) Lost() int64 { return p.spool.Lost() }

// Waiting returns the bytes in the spool that are not acknowledged yet.
func (p *Probe) Waiting() int64 { return p.spool.Waiting() }

// Finish ends the sources, and waits until all is acknowledged, ctx ends, or the receiver refuses the probe.
func (p *Probe) Finish(ctx context.Context) error {
	defer context.AfterFunc(ctx, func() { p.update(p.stopWaiting) })()
	p.ending.Do(p.stopCapturing)
	p.lock.Lock()
	defer p.lock.Unlock()
	for p.spool.Waiting() > 0 || p.hasLossToReport() {
		if errors.As(p.failure, new(*RefusedError)) {
			return p.failure
		} else if ctx.Err() != nil {
			return ctx.Err()
		}
		p.changed.Wait()
	}
	return nil
}

// hasLossToReport needs the lock.
func (p *Probe) hasLossToReport() bool {
	isNewlyUncovered := p.lastEnding != spool.InputEnded && !p.config.Quiet && p.reported.Sent.IsZero()
	return isNewlyUncovered || p.reported.Dropped < p.spool.Dropped(0)
}

// stopCapturing returns once every packet that was received is spooled or counted.
func (p *Probe) stopCapturing() {
	sources, ending := p.Sources(), spool.InputEnded
	if len(sources) == 0 {
		ending = p.lastEnding
	} else if slices.ContainsFunc(sources, func(s intake.SourceStatus) bool { return s.Active || s.Kind != "stream" }) {
		ending = spool.Stopped
	}
	p.Intake.Close()
	p.update(func() { p.closed = true })
	wake.Signal(p.wakeSealer)
	p.sealing.Wait()
	p.spool.EndRun()
	p.spool.End(ending)
	wake.Signal(p.wakeSender)
}

// Close spools what was received, as far as there is room, and stops. The next Start sends what is left.
// A probe that read a stream fails if it lost any packet, because whoever feeds the stream takes success for the whole.
func (p *Probe) Close() error {
	p.stopWaiting()
	p.ending.Do(p.stopCapturing)
	p.stopSending()
	p.sending.Wait()
	p.countSourceDrops()
	err := p.spool.Close()
	readStream := slices.ContainsFunc(p.Sources(), func(s intake.SourceStatus) bool { return s.Kind == "stream" })
	if lost := p.Lost(); lost > 0 && readStream {
		return errors.Join(err, fmt.Errorf("%w: %d", ErrLost, lost))
	}
	return err
}
