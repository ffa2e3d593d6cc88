package intake

import (
	"errors"
	"slices"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/panics"
	"starhash/internal/probe/delivery"
)

// source is where packets come from.
type source struct {
	SourceStatus
	intake *Intake
	clock  clock
	// kernelDrops, if set, returns how many packets the system has dropped before they could be read.
	kernelDrops func() int64
}

// SourceStatus is a source's counters.
type SourceStatus struct {
	Name string `json:"name"`
	// Kind is "udp", "multicast", "interface", "stream", "sample" or "probe".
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
	// Probe is set for a source of the kind "probe". Its ClockOffset is that of the probe's machine.
	Probe *ProbeStatus `json:"probe,omitempty"`
}

// ProbeStatus is what only a probe has.
type ProbeStatus struct {
	Name string `json:"name"`
	Site string `json:"site"`
	// Lag is how long its latest packets took from their capture to the recording, in seconds.
	Lag float64 `json:"lag"`
	// Spool is the bytes that still wait on the probe's disk, and SpoolBudget the most that it keeps there.
	Spool       int64 `json:"spool"`
	SpoolBudget int64 `json:"spoolBudget"`
	// Heard is when it last sent anything. A probe without packets reports every few seconds.
	Heard time.Time `json:"heard"`
	// Uncovered lists the times of the last week in which it did not capture, the oldest first.
	Uncovered []delivery.Period `json:"uncovered"`
}

// The errors for a source that cannot be added.
var (
	ErrNameInUse      = errors.New("a source of this name is already sending; give each probe its own name")
	ErrTooManySources = errors.New("64 sources are sending, which is the limit")
)

// open adds a source. If one of that name has ended, its counters continue.
func (in *Intake) open(name, kind string) (*source, error) {
	in.lock.Lock()
	defer in.lock.Unlock()
	if at := slices.IndexFunc(in.sources, func(s *source) bool { return s.Name == name }); at >= 0 {
		s := in.sources[at]
		if s.Active {
			return nil, ErrNameInUse
		}
		s.Kind, s.Active, s.Error, s.clock = kind, true, "", clock{}
		return s, nil
	}
	if len(in.sources) == maxSources {
		idle := slices.IndexFunc(in.sources, func(s *source) bool { return !s.Active })
		if idle < 0 {
			return nil, ErrTooManySources
		}
		in.sources = slices.Delete(in.sources, idle, idle+1)
	}
	s := &source{SourceStatus: SourceStatus{Name: name, Kind: kind, Active: true}, intake: in}
	in.sources = append(in.sources, s)
	return s, nil
}

// close marks the source as ended, and returns err.
func (s *source) close(err error) error {
	s.intake.lock.Lock()
	defer s.intake.lock.Unlock()
	if s.Active, s.kernelDrops = false, nil; err != nil && s.intake.ctx.Err() == nil {
		s.Error = err.Error()
	}
	return err
}

func (s *source) countKernelDrops(total func() int64) {
	s.intake.lock.Lock()
	defer s.intake.lock.Unlock()
	s.kernelDrops = total
}

// add hands a packet to the sink. If that is full the packet is dropped, unless the source can wait.
func (s *source) add(p capfile.Packet, wait bool) {
	in := s.intake
	if wait {
		in.sink.WaitForRoom()
	}
	in.lock.Lock()
	defer in.lock.Unlock()
	s.Packets, s.Last = s.Packets+1, time.Now().UTC()
	if s.Kind == "stream" { // the other kinds take their times from this machine's clock
		s.clock.observe(time.Unix(0, p.Time), s.Last)
	}
	if !in.sink.Add(p, wait) {
		s.Drops++
	}
}

// keepReading runs a source's read loop, and starts it again after a panic, so that a panic costs one packet.
func (s *source) keepReading(loop func() error) {
	in := s.intake
	for {
		if err := in.panics.Do("receiving", loop); !errors.Is(err, panics.ErrPanic) || in.ctx.Err() != nil {
			_ = s.close(err) // shown in the source's status
			return
		}
	}
}
