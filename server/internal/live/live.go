// Package live records packets from sockets, interfaces and streams into
// rotating pcapng files, each of which is indexed as it grows.
package live

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

const (
	// queueBytes bounds what waits for the disk.
	queueBytes = 32 << 20
	// maxSources bounds those that are listed, and so the probes that send at once.
	maxSources = 64
)

// Limits says when a recording rotates, and how much disk all may take. Zero means no limit.
type Limits struct {
	Size, Budget int64
	Age          time.Duration
}

// Recorder takes packets from any number of sources.
type Recorder struct {
	store    *store.Store
	indexes  *indexes.Cache
	log      *slog.Logger
	limits   Limits
	decodeAs []string

	// ctx ends the sources; once they have ended, the writer drains the queue and stops.
	ctx     context.Context
	cancel  context.CancelFunc
	reading sync.WaitGroup
	writing sync.WaitGroup

	lock    sync.Mutex
	room    sync.Cond
	queue   batch
	wake    chan struct{}
	sources []*Source
	current *recording
	problem string
	// gsmtapAddress is where this machine can send GSMTAP to be recorded.
	gsmtapAddress string
	unstored      atomic.Int64
	syncing       atomic.Bool
	// rotationFailed belongs to the writer.
	rotationFailed time.Time
}

// batch holds packets whose Data lie one after another in bytes.
type batch struct {
	packets []capfile.Packet
	sizes   []int
	bytes   []byte
}

// Source is where packets come from.
type Source struct {
	SourceStatus
	recorder *Recorder
	// kernelDrops, if set, gives the total that the system dropped before they were read.
	kernelDrops func() int64
}

// SourceStatus is a source's counters.
type SourceStatus struct {
	Name string `json:"name"`
	// Kind is "udp", "multicast", "interface", "stream" or "sample".
	Kind    string `json:"kind"`
	Active  bool   `json:"active"`
	Packets int64  `json:"packets"`
	// Drops counts packets that found the queue full, and KernelDrops those lost before that.
	Drops       int64     `json:"drops"`
	KernelDrops int64     `json:"kernelDrops"`
	Last        time.Time `json:"last,omitzero"`
	Error       string    `json:"error,omitempty"`
}

// Status describes live capture as a whole.
type Status struct {
	Capture string `json:"capture"`
	Packets int64  `json:"packets"`
	// Drops counts every loss: the sources', the kernel's, and Unstored.
	Drops int64 `json:"drops"`
	// Unstored counts packets that could not be written, and Error says why while that lasts.
	Unstored int64          `json:"unstored"`
	Error    string         `json:"error,omitempty"`
	Sources  []SourceStatus `json:"sources"`
}

// Start begins the first recording.
func Start(s *store.Store, cache *indexes.Cache, log *slog.Logger, limits Limits, decodeAs []string) (*Recorder, error) {
	r := &Recorder{store: s, indexes: cache, log: log, limits: limits, decodeAs: decodeAs, wake: make(chan struct{}, 1)}
	r.room.L = &r.lock
	var err error
	if r.current, err = r.begin(nil); err != nil {
		return nil, err
	}
	r.ctx, r.cancel = context.WithCancel(context.Background())
	r.trim()
	r.writing.Go(r.write)
	return r, nil
}

// Close stops the sources, and writes out all that they gave.
func (r *Recorder) Close() error {
	r.cancel()
	r.reading.Wait()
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
	r.lock.Lock()
	defer r.lock.Unlock()
	status := Status{Capture: r.current.ID, Unstored: r.unstored.Load(), Error: r.problem, Sources: []SourceStatus{}}
	status.Drops = status.Unstored
	for _, s := range r.sources {
		if s.kernelDrops != nil && s.Active {
			s.KernelDrops = max(s.KernelDrops, s.kernelDrops())
		}
		status.Sources = append(status.Sources, s.SourceStatus)
		status.Packets, status.Drops = status.Packets+s.Packets, status.Drops+s.Drops+s.KernelDrops
	}
	return status
}

// The errors for a source that cannot be added.
var (
	ErrNameInUse      = errors.New("a source of this name is already sending; give each probe its own name")
	ErrTooManySources = errors.New("64 sources are sending, which is the limit")
)

// open lists a source. One that had the name before carries on its counters.
func (r *Recorder) open(name, kind string) (*Source, error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if at := slices.IndexFunc(r.sources, func(s *Source) bool { return s.Name == name }); at >= 0 {
		s := r.sources[at]
		if s.Active {
			return nil, ErrNameInUse
		}
		s.Kind, s.Active, s.Error = kind, true, ""
		return s, nil
	}
	if len(r.sources) == maxSources {
		idle := slices.IndexFunc(r.sources, func(s *Source) bool { return !s.Active })
		if idle < 0 {
			return nil, ErrTooManySources
		}
		r.sources = slices.Delete(r.sources, idle, idle+1)
	}
	s := &Source{SourceStatus: SourceStatus{Name: name, Kind: kind, Active: true}, recorder: r}
	r.sources = append(r.sources, s)
	return s, nil
}

// close marks the source as ended, and passes its error on.
func (s *Source) close(err error) error {
	s.recorder.lock.Lock()
	defer s.recorder.lock.Unlock()
	if s.Active, s.kernelDrops = false, nil; err != nil && s.recorder.ctx.Err() == nil {
		s.Error = err.Error()
	}
	return err
}

func (s *Source) countKernelDrops(total func() int64) {
	s.recorder.lock.Lock()
	defer s.recorder.lock.Unlock()
	s.kernelDrops = total
}

// add queues a copy of a packet. If the queue is full it is dropped, unless the source can wait.
func (s *Source) add(p capfile.Packet, wait bool) {
	const packetOverhead = 96
	r := s.recorder
	r.lock.Lock()
	defer r.lock.Unlock()
	full := func() bool { return len(r.queue.bytes)+packetOverhead*len(r.queue.packets) > queueBytes }
	for wait && r.wake != nil && full() {
		r.room.Wait()
	}
	if s.Packets, s.Last = s.Packets+1, time.Now().UTC(); r.wake == nil || full() {
		s.Drops++
		return
	}
	q := &r.queue
	q.bytes, q.sizes, p.Data = append(q.bytes, p.Data...), append(q.sizes, len(p.Data)), nil
	q.packets = append(q.packets, p)
	select {
	case r.wake <- struct{}{}:
	default:
	}
}
