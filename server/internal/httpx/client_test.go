package httpx

import (
	"errors"
	"io"
	"net"
	"os"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// beginWriting writes to a client until that fails, and returns the client's end of the connection.
func beginWriting(t *testing.T, c *Client, held int, failures *atomic.Int64) net.Conn {
	ours, theirs := net.Pipe()
	t.Cleanup(func() { _ = theirs.Close() })
	go func() {
		var err error
		for err == nil {
			_, err = c.Transfer(held, StallTimeout, ours.SetWriteDeadline, func() (int, error) {
				return ours.Write(make([]byte, 1024))
			})
		}
		if errors.Is(err, os.ErrDeadlineExceeded) {
			failures.Add(1)
		}
	}()
	return theirs
}

func TestStalledClientsShareOneBudgetOfMemory(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		const clients, fitting = 100, 8
		var all stalls
		var dropped atomic.Int64
		for range clients {
			beginWriting(t, &Client{stalls: &all}, maxHeldForStalled/fitting-heldPerConnection, &dropped)
		}
		time.Sleep(StalledAfter + time.Second)
		synctest.Wait()
		if dropped.Load() != clients-fitting {
			t.Errorf("%d of %d were dropped", dropped.Load(), clients)
		}
		time.Sleep(StallTimeout)
		synctest.Wait()
		if dropped.Load() != clients || all.held != 0 {
			t.Errorf("in the end %d were dropped, and %d bytes are held", dropped.Load(), all.held)
		}
	})
}

func TestATrickleIsAStallAndASlowLinkIsNot(t *testing.T) {
	t.Parallel()
	for bytesASecond, wantDropped := range map[int64]int64{1 << 10: 1, 32 << 10: 0} {
		synctest.Test(t, func(t *testing.T) {
			var dropped atomic.Int64
			client, limiter := &Client{stalls: new(stalls)}, NewLimiter(1, "exports", time.Second)
			limiter.slots <- struct{}{}
			limiter.hold(client)
			conn := beginWriting(t, client, 0, &dropped)
			for i := 0; i < 10 && dropped.Load() == 0; i++ {
				_, _ = io.CopyN(io.Discard, conn, bytesASecond)
				_, _ = limiter.Acquire(t.Context())
				synctest.Wait() // a drop in the last instant is counted by another goroutine
			}
			if dropped.Load() != wantDropped {
				t.Errorf("at %d bytes a second, %d were dropped", bytesASecond, dropped.Load())
			}
		})
	}
}
