package decode

import (
	"math"
	"time"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/reassembly"
)

// State is what the first pass knows beyond any one protocol.
type State struct {
	// Clock runs on capture time, but never backwards.
	container.Clock
	// Losses counts what was dropped, by cause.
	Losses map[model.Loss]int
	// StreamGaps counts the times that a TCP stream skipped bytes.
	StreamGaps uint32
	// Indexing asks for what only an index needs: notes that can be replayed, and the dependencies of connections.
	Indexing bool
	// Listener is nil if nothing is correlated.
	Listener Listener

	imsis container.Table[model.TMSI, model.DirectoryEntry]
	// Each probe has a clock of its own. probeClock is that of the last frame's probe.
	probeClock  probeClock
	probeClocks map[uint32]probeClock
	pool        reassembly.Pool
	// recent is a ring of the latest connections, and created counts them all.
	recent  []*model.Conn
	created int
}

// Listener is told what the first pass learns besides messages.
type Listener interface {
	// Released tells that a connection has ended. If lost, it ended for its transactions too.
	Released(conn *model.Conn, lost bool)
	// Numbered tells that the unit at hand gives a subscriber's number.
	Numbered(imsi, msisdn model.Digits)
	// Busy tells whether a connection has a transaction that is open or has just ended.
	// It may have to wait for another goroutine, so ask it last.
	Busy(conn *model.Conn) bool
}

// NewState prepares a first pass.
func NewState(indexing bool) *State {
	s := &State{Indexing: indexing, Losses: map[model.Loss]int{}, probeClocks: map[uint32]probeClock{}}
	s.pool.Losses, s.imsis.Limit, s.imsis.Life = s.Losses, model.DirectorySize, math.MaxInt64
	return s
}

type probeClock struct {
	probe uint32
	// latest is the probe's own time, and now is what that stands for on the common clock.
	latest, now int64
}

func (s *State) nextFrame(probe uint32, when int64) {
	// A little disorder is usual in merged files. A longer step back starts a new time base.
	const disorder, longestStep = int64(time.Minute), int64(24 * time.Hour)
	s.pool.NextFrame()
	if s.probeClock.probe != probe || len(s.probeClocks) == 0 {
		if len(s.probeClocks) > 0 {
			s.probeClocks[s.probeClock.probe] = s.probeClock
		}
		if _, known := s.probeClocks[probe]; !known {
			s.probeClocks[probe] = probeClock{probe, when, s.Now}
		}
		s.probeClock = s.probeClocks[probe]
	}
	switch c, step := &s.probeClock, when-s.probeClock.latest; {
	case step > 0:
		c.now, c.latest = c.now+min(step, longestStep), when
		s.Now = max(s.Now, c.now)
		s.pool.Expire(s.Now)
	case step < -disorder:
		c.latest = when
	}
}

// Finish counts the segments that are still held at the end of the capture.
func (s *State) Finish() { s.pool.Finish() }

// Lose counts a loss in the first pass.
func (cx *Context) Lose(loss model.Loss) {
	if cx.Tracking() {
		cx.State.Losses[loss]++
	}
}
