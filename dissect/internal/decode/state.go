package decode

import (
	"math"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/reassembly"
)

// State is what the first pass knows beyond any one protocol.
type State struct {
	// Now is the capture time of the frame's own probe, counted from its first frame. It never runs backwards.
	Now int64
	// Common is the same for all probes together. What they share, such as tables and queues, goes by it.
	Common container.Clock
	// Losses counts what was dropped, by cause.
	Losses map[model.Loss]int
	// StreamGaps counts the times that a TCP stream skipped bytes.
	StreamGaps uint32
	// Indexing asks for what only an index needs: notes that can be replayed, and the dependencies of connections.
	Indexing bool
	// Listener is nil if nothing is correlated.
	Listener Listener

	imsis container.Table[model.TMSI, model.DirectoryEntry]
	// clock is that of the last frame's probe.
	clock  *Clock
	clocks map[uint32]*Clock
	// copies is nil unless those are being read.
	copies *copies
	pool   reassembly.Pool
	// recent holds the latest connections, and created counts them all.
	recent  container.Queue[recentConn]
	created uint64
}

// Listener is told what the first pass learns besides messages.
type Listener interface {
	// Released tells that a connection has ended. If lost, it ended for its transactions too.
	Released(conn *model.Conn, lost bool)
	// Numbered tells that the unit at hand gives a subscriber's number.
	Numbered(imsi, msisdn model.Digits)
	// FellBack tells that the unit at hand is a step of a fallback from LTE. Its frame and time need not be set.
	FellBack(subject model.FallbackSubject, step model.FallbackStep)
	// Traffic tells that the unit at hand travels on a path.
	Traffic(path uint64)
	// Busy tells whether a connection has a transaction that is open or has just ended.
	// It may have to wait for another goroutine, so ask it last.
	Busy(conn *model.Conn) bool
}

// NewState prepares a first pass.
func NewState(indexing bool) *State {
	s := &State{Indexing: indexing, Losses: map[model.Loss]int{}, clocks: map[uint32]*Clock{}}
	s.pool.Losses, s.imsis.Limit, s.imsis.Life = s.Losses, model.DirectorySize, math.MaxInt64
	return s
}

// Finish counts the segments that are still held at the end of the capture.
func (s *State) Finish() { s.pool.Finish() }

// Lose counts a loss in the first pass.
func (cx *Context) Lose(loss model.Loss) {
	if cx.Tracking() {
		cx.State.Losses[loss]++
	}
}
