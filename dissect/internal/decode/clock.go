package decode

import "time"

// Clock is the time of one source of packets. Sources may be late, or have wrong clocks.
type Clock struct {
	Probe uint32
	// Latest is the source's newest timestamp. Own adds up its steps forward, and Common is where it stands on State.Common.
	Latest, Own, Common int64
}

// advance moves the clocks on to a frame.
func (s *State) advance(probe uint32, when int64) {
	// A little disorder is usual in merged files. A longer step back starts a new time base.
	const disorder, longestStep = int64(time.Minute), int64(24 * time.Hour)
	if s.clock == nil || s.clock.Probe != probe {
		if s.clocks[probe] == nil {
			s.clocks[probe] = &Clock{probe, when, 0, s.Common.Now}
		}
		s.clock = s.clocks[probe]
	}
	c := s.clock
	switch step := when - c.Latest; {
	case step > 0:
		c.Latest, c.Own = when, c.Own+min(step, longestStep)
		if step <= disorder || len(s.clocks) == 1 {
			c.Common += min(step, longestStep)
		} else {
			// The source was silent or its clock has jumped. Either way, that must not age what the others hold.
			c.Common = s.Common.Now + int64(time.Second)
		}
		s.Common.Now = max(s.Common.Now, c.Common)
		s.pool.Expire(s.Common.Now)
	case step < -disorder:
		c.Latest = when
	}
	s.Now = c.Own
}
