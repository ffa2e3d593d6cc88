package correlate

import (
	"time"

	"starhash/dissect/internal/container"
)

// longestDelay is how late a probe's packets may arrive and still join their flows, with a little to spare.
const longestDelay = int64(33 * time.Second)

// source is a probe of a recording, or else the whole capture. Its transactions
// age by its own clock, so that another source's wrong clock cannot end them.
type source struct {
	probe uint32
	// now is decode.State.Now at its latest frame, and latest the newest timestamp of that time base.
	now, latest int64
	// open holds calls at 1 and all else at 0, the longest silent first.
	open [2]container.List[Transaction]
	// closing holds those that have closed, while copies from a further hop may still come.
	closing container.DelayQueue[*Transaction]
	watches
}

// selectSource makes a probe the source at hand.
func (c *Correlator) selectSource(probe uint32) {
	if c.source != nil && c.source.probe == probe {
		return
	}
	if c.sourceOf[probe] == nil {
		c.sourceOf[probe] = &source{probe: probe}
		c.sources = append(c.sources, c.sourceOf[probe])
	}
	c.source = c.sourceOf[probe]
}

// moment is when something happened, by each of the clocks.
type moment struct {
	// own is the source's time, common that of decode.State.Common, and stamp the capture's own timestamp.
	own, common, stamp int64
}

func (c *Correlator) moment(s *source) moment { return moment{s.now, c.clock.Now, s.latest} }

// timeline gives the clock on which the moments of two transactions compare.
func timeline(a, b *state) func(moment) int64 {
	const agreement = longestDelay + int64(15*time.Second)
	if a.source == b.source {
		return func(m moment) int64 { return m.own }
	}
	// Timestamps are exact however late the packets came. If one clock is wrong, only the order of arrival is left.
	if offset := (a.born.stamp - a.born.common) - (b.born.stamp - b.born.common); max(offset, -offset) <= agreement {
		return func(m moment) int64 { return m.stamp }
	}
	return func(m moment) int64 { return m.common }
}

// apart gives the time between the starts of two transactions.
func apart(a, b *state) int64 {
	at := timeline(a, b)
	return max(at(a.born)-at(b.born), at(b.born)-at(a.born))
}
