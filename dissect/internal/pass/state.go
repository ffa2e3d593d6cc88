package pass

import (
	"time"

	"starhash/internal/cacheline"
)

// State is what the first pass knows beyond any one protocol.
type State struct {
	_ cacheline.Pad
	// Now is capture time, but it never runs backwards.
	Now int64
	// Losses counts what was dropped, by cause.
	Losses map[Loss]int
	// StreamGaps counts the times that a TCP stream skipped bytes, which any connection may have lost.
	StreamGaps uint32
	// Proving asks for the frames behind each connection, which only an index needs.
	Proving bool
	// Listener is nil if nothing is correlated.
	Listener Listener

	imsis Table[TMSI, Entry]
	// Each probe has a clock of its own; clock is that of the last frame's probe.
	clock      clock
	clocks     map[uint32]clock
	assemblies assemblies
	recent     []*Conn
	created    int
	_          cacheline.Pad
}

// NewState prepares a first pass.
func NewState(proving bool) *State {
	return &State{Proving: proving, Losses: map[Loss]int{}, imsis: NewDirectory[TMSI](), clocks: map[uint32]clock{}}
}

type clock struct {
	probe uint32
	// latest is the probe's own time, and now what it stands for in State.Now.
	latest, now int64
}

func (s *State) advance(probe uint32, when int64) {
	// A little disorder is usual in merged files; a leap back starts a new time base.
	const disorder, longestLeap = int64(time.Minute), int64(24 * time.Hour)
	if s.clock.probe != probe || len(s.clocks) == 0 {
		if len(s.clocks) > 0 {
			s.clocks[s.clock.probe] = s.clock
		}
		if _, known := s.clocks[probe]; !known {
			s.clocks[probe] = clock{probe, when, s.Now}
		}
		s.clock = s.clocks[probe]
	}
	switch c, step := &s.clock, when-s.clock.latest; {
	case step > 0:
		c.now, c.latest = c.now+min(step, longestLeap), when
		s.Now = max(s.Now, c.now)
		s.expireAssemblies()
	case step < -disorder:
		c.latest = when
	}
}

// Loss is a cause of dropped data, in words that follow a count.
type Loss string

// The losses.
const (
	LostIncomplete Loss = "segmented messages that never completed"
	LostOversize   Loss = "segmented messages past the reassembly limits"
	LostStream     Loss = "gaps in TCP streams"
	LostTail       Loss = "message tails whose start was not captured"
	LostState      Loss = "connections forgotten because too many were open"
	LostOpen       Loss = "transactions given up because too many were open"
	LostDamaged    Loss = "frames with malformed bytes"
	LostTruncated  Loss = "packets cut short by the snap length"
)

// Lose counts a loss in the first pass.
func (cx *Context) Lose(loss Loss) {
	if cx.Tracking() {
		cx.State.Losses[loss]++
	}
}
