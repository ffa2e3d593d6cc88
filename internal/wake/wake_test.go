package wake

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestSignalsThatComeEarlyWakeOnce(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		signals, start := make(chan struct{}, 1), time.Now()
		Signal(signals)
		Signal(signals)
		if !Await(t.Context(), signals, time.Hour) || !Await(t.Context(), signals, time.Minute) || time.Since(start) != time.Minute {
			t.Errorf("rested for %v, want a minute", time.Since(start))
		}
	})
}

func TestTheEndOfTheContextIsReported(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	if cancel(); After(ctx, time.Hour) {
		t.Error("the loop would go on")
	}
}
