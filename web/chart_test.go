package web

import (
	"testing"
	"time"
)

func TestAChartsStepIsNamedInItsLargestUnit(t *testing.T) {
	t.Parallel()
	for step, want := range map[time.Duration]string{
		100 * time.Millisecond: "100 ms", time.Second: "second", 15 * time.Minute: "15 minutes", 6 * time.Hour: "6 hours",
		24 * time.Hour: "day", 168 * time.Hour: "week", 720 * time.Hour: "30 days",
	} {
		if got := stepWords(step); got != want {
			t.Errorf("%v is %q, want %q", step, got, want)
		}
	}
}
