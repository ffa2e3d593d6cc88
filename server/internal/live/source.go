package live

import (
	"errors"
	"slices"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/server/internal/panics"
)

// Source is where packets come from.
type Source struct {
	SourceStatus
	recorder *Recorder
	clock    clock
	// kernelDrops, if set, returns how many packets the system has dropped before they could be read.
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
	// ClockOffset is the latest packet's time less its arrival, in seconds. Clock is the verdict on that, such as ClockAhead.
	ClockOffset float64 `json:"clockOffset"`
	Clock       string  `json:"clock,omitempty"`
}

// The errors for a source that cannot be added.
var (
	ErrNameInUse      = errors.New("a source of this name is already sending; give each probe its own name")
	ErrTooManySources = errors.New("64 sources are sending, which is the limit")
)

// open adds a source. If one of that name has ended, its counters continue.
func (r *Recorder) open(name, kind string) (*Source, error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if at := slices.IndexFunc(r.sources, func(s *Source) bool { return s.Name == name }); at >= 0 {
		s := r.sources[at]
		if s.Active {
			return nil, ErrNameInUse
		}
		s.Kind, s.Active, s.Error, s.clock = kind, true, "", clock{}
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

// close marks the source as ended, and returns err.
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
	r := s.recorder
	r.lock.Lock()
	defer r.lock.Unlock()
	full := func() bool { return r.queue.size() > queueBytes }
	for wait && r.wake != nil && full() {
		r.room.Wait()
	}
	s.Packets, s.Last = s.Packets+1, time.Now().UTC()
	if s.Kind == "stream" { // the other kinds take their times from this machine's clock
		s.clock.observe(time.Unix(0, p.Time), s.Last)
	}
	if r.wake == nil || full() {
		s.Drops++
		return
	}
	r.queued++
	q := &r.queue
	q.bytes, q.sizes, p.Data = append(q.bytes, p.Data...), append(q.sizes, len(p.Data)), nil
	q.packets = append(q.packets, p)
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

// keepReading runs a source's read loop, and starts it again after a panic, so that a panic costs one packet.
func (s *Source) keepReading(loop func() error) {
	r := s.recorder
	for {
		if err := r.Panics.Do("receiving", loop); !errors.Is(err, panics.ErrPanic) || r.ctx.Err() != nil {
			_ = s.close(err) // shown in the source's status
			return
		}
	}
}
