package intake

import "time"

// The verdicts on a source's clock. It is empty while the times of its packets agree with their arrival.
const (
	ClockAhead  = "ahead"
	ClockBehind = "behind"
	// ClockReplay is for old packets that do not arrive at the pace of their times, as from a file or a backlog.
	ClockReplay = "replay"
)

const (
	// No packet can arrive before it was captured, so this tolerance is small.
	aheadTolerance = 2 * time.Second
	// A packet may spend this long on its way, and still joins its flow.
	lateTolerance = 30 * time.Second
	// A clock that runs behind keeps its distance, within jitter, for at least steadyFor.
	jitter, steadyFor = 2 * time.Second, 5 * time.Second
)

// clock compares the times of a source's packets with their arrival.
type clock struct {
	// offset is the latest packet's time less its arrival.
	offset time.Duration
	// The offset has stayed within jitter of steadyOffset from steadySince until latest.
	steadyOffset        time.Duration
	steadySince, latest time.Time
}

func (c *clock) observe(captured, arrived time.Time) {
	c.offset, c.latest = captured.Sub(arrived), arrived
	if c.steadySince.IsZero() || (c.offset-c.steadyOffset).Abs() > jitter {
		c.steadyOffset, c.steadySince = c.offset, arrived
	}
}

func (c *clock) verdict() string {
	switch {
	case c.offset > aheadTolerance:
		return ClockAhead
	case c.offset >= -lateTolerance:
		return ""
	case c.latest.Sub(c.steadySince) >= steadyFor:
		return ClockBehind
	}
	return ClockReplay
}
