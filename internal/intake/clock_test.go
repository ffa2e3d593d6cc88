package intake

import (
	"testing"
	"time"
)

func TestAWrongClockIsToldFromALateProbeAndAReplay(t *testing.T) {
	t.Parallel()
	now := time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)
	for name, c := range map[string]struct {
		// offset gives how far the packet that arrives in a second is from the server's clock.
		offset func(second time.Duration) time.Duration
		want   string
	}{
		"right":     {func(time.Duration) time.Duration { return -time.Millisecond }, ""},
		"late":      {func(time.Duration) time.Duration { return -25 * time.Second }, ""},
		"ahead":     {func(time.Duration) time.Duration { return time.Hour }, ClockAhead},
		"behind":    {func(s time.Duration) time.Duration { return -time.Hour + s%2*time.Second }, ClockBehind},
		"never set": {func(time.Duration) time.Duration { return time.Unix(0, 0).Sub(now) }, ClockBehind},
		"replay":    {func(s time.Duration) time.Duration { return -100*time.Hour + s*time.Minute }, ClockReplay},
		"set right": {func(s time.Duration) time.Duration { return (1 - s/9) * time.Hour }, ""},
	} {
		var observed clock
		for second := range time.Duration(10) {
			arrived := now.Add(second * time.Second)
			observed.observe(arrived.Add(c.offset(second)), arrived)
		}
		if got := observed.verdict(); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
