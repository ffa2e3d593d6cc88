// Package intake receives live packets from sockets, interfaces and streams, and hands them to a Sink.
// The server and the probe both capture through it.
package intake

import (
	"context"
	"sync"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/panics"
)

// maxSources bounds the listed sources, and so the streams that can send at once.
const maxSources = 64

// Sink takes the packets of all sources.
type Sink interface {
	// WaitForRoom blocks while the sink is full. Only a source that loses nothing by waiting calls it.
	WaitForRoom()
	// Add keeps a copy of a packet, and does not block. It reports false if the packet was dropped.
	// It takes a packet whose source has waited for room, unless the sink is closed.
	Add(p capfile.Packet, hasWaited bool) bool
}

// Intake is a set of sources.
type Intake struct {
	sink   Sink
	ports  []uint16
	panics *panics.Guard

	// Cancelling ctx ends the sources.
	ctx     context.Context
	cancel  context.CancelFunc
	reading sync.WaitGroup

	// lock guards the fields below, and the sources' counters.
	lock    sync.Mutex
	sources []*source
	// gsmtapAddress is where this machine can send GSMTAP to be recorded.
	gsmtapAddress string
}

// New returns an Intake without sources. An interface is captured on the given TCP and UDP ports, besides what is known by its content.
func New(sink Sink, ports []uint16, guard *panics.Guard) *Intake {
	in := &Intake{sink: sink, ports: ports, panics: guard}
	in.ctx, in.cancel = context.WithCancel(context.Background())
	return in
}

// Close ends the sources. A stream ends at its next packet.
func (in *Intake) Close() {
	in.cancel()
	in.reading.Wait()
}

// Sources returns the counters of each source.
func (in *Intake) Sources() []SourceStatus {
	in.lock.Lock()
	defer in.lock.Unlock()
	all := []SourceStatus{}
	for _, s := range in.sources {
		if s.kernelDrops != nil && s.Active {
			s.KernelDrops = max(s.KernelDrops, s.kernelDrops())
		}
		s.ClockOffset, s.Clock = s.clock.offset.Round(time.Millisecond).Seconds(), s.clock.verdict()
		all = append(all, s.SourceStatus)
	}
	return all
}
