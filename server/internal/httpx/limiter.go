package httpx

import (
	"context"
	"net/http"
	"time"
)

// Limiter bounds how many requests of one kind run at once.
type Limiter struct {
	slots chan struct{}
	kind  string
}

// NewLimiter returns a Limiter. Its error names the kind, such as "uploads".
func NewLimiter(limit int, kind string) *Limiter {
	return &Limiter{slots: make(chan struct{}, limit), kind: kind}
}

// Acquire waits up to a second for a free slot.
func (l *Limiter) Acquire(ctx context.Context) (release func(), err error) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	select {
	case l.slots <- struct{}{}:
		return func() { <-l.slots }, nil
	case <-ctx.Done():
		return nil, Errorf(http.StatusServiceUnavailable, "%d %s are in progress, which is the limit; try again shortly", cap(l.slots), l.kind)
	}
}
