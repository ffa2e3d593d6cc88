package decode

import "time"

// probeClock is the time of one source of packets. Sources may be late, or have wrong clocks.
type probeClock struct {
	probe uint32
	// latest is the source's newest timestamp. own adds up its steps forward, and common is where it stands on State.Common.
	latest, own, common int64
}

// advance moves the clocks on to a frame.
func (s *State) advance(probe uint32, when int64) {
	// A little disorder is usual in merged files. A longer step back starts a new time base.
	const disorder, longestStep = int64(time.Minute), int64(24 * time.Hour)
	if s.clock == nil || s.clock.probe != probe {
		if s.clocks[probe] == nil {
			s.clocks[probe] = &probeClock{probe, when, 0, s.Common.Now}
		}
		s.clock = s.clocks[probe]
	}
	c := s.clock
	switch step := when - c.latest; {
	case step > 0:
		c.latest, c.own = when, c.own+min(step, longestStep)
		if step <= disorder || len(s.clocks) == 1 {
			c.common += min(step, longestStep)
		} else {
			// The source was silent or its clock has jumped. Either way, that must not age what the others hold.
			c.common = s.Common.Now + int64(time.Second)
		}
		s.Common.Now = max(s.Common.Now, c.common)
		s.pool.Expire(s.Common.Now)
	case step < -disorder:
		c.latest = when
	}
	s.Now = c.own
}
