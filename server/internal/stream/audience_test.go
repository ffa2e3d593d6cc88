package stream

import (
	"strconv"
	"testing"
	"testing/synctest"
	"time"
)

func TestViewersThatDoNotReadLoseTheirSeatsOnlyToOthers(t *testing.T) {
	t.Parallel()
	for limit, captureOf := range map[int]func(int) string{maxViewers: func(int) string { return "one" }, maxWatched: strconv.Itoa} {
		synctest.Test(t, func(t *testing.T) {
			var a audience
			ended := 0
			admit := func(n int) (*seat, error) { return a.admit(captureOf(n), func() { ended++ }) }
			reading, _ := admit(0)
			time.Sleep(silentAfter)
			for n := 1; n < limit; n++ {
				_, _ = admit(n)
			}
			a.noteAnswer(reading)
			if _, err := admit(limit); err == nil || ended != 0 {
				t.Fatalf("beyond %d viewers that read: %v, and %d were ended", limit, err, ended)
			}
			time.Sleep(silentAfter)
			a.noteAnswer(reading)
			if _, err := admit(limit); err != nil || ended != limit-1 || a.size() != 2 {
				t.Errorf("beyond %d viewers: %v, %d were ended, and %d stay", limit, err, ended, a.size())
			}
		})
	}
}
