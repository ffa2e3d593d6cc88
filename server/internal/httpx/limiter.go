package httpx

import (
	"cmp"
	"context"
	"maps"
	"net/http"
	"slices"
	"sync"
	"time"
)

// Limiter bounds how many requests of one kind run at once.
type Limiter struct {
	slots    chan struct{}
	kind     string
	patience time.Duration

	lock    sync.Mutex
	holders map[*Client]bool
}

// NewLimiter returns a Limiter at which a request waits as long as patience. Its error names the kind, such as "uploads".
func NewLimiter(limit int, kind string, patience time.Duration) *Limiter {
	return &Limiter{slots: make(chan struct{}, limit), kind: kind, patience: patience, holders: map[*Client]bool{}}
}

// Limit returns a handler that holds a slot while it serves.
func (l *Limiter) Limit(serve Handler) Handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		release, err := l.Acquire(r.Context())
		if err != nil {
			return err
		}
		defer release()
		return serve(w, r)
	}
}

// Acquire waits for a free slot, or takes that of a stalled client. ctx is a request's.
func (l *Limiter) Acquire(ctx context.Context) (release func(), err error) {
	const lookEvery = 100 * time.Millisecond
	ctx, cancel := context.WithTimeout(ctx, l.patience)
	defer cancel()
	for {
		select {
		case l.slots <- struct{}{}:
			return l.hold(ClientOf(ctx)), nil
		case <-time.After(lookEvery):
			l.dropLongestStalled()
		case <-ctx.Done():
			const text = "%d %s are in progress, which is the limit; try again shortly"
			return nil, Errorf(http.StatusServiceUnavailable, text, cap(l.slots), l.kind)
		}
	}
}

func (l *Limiter) hold(c *Client) (release func()) {
	l.lock.Lock()
	defer l.lock.Unlock()
	l.holders[c] = true
	return func() {
		l.lock.Lock()
		defer l.lock.Unlock()
		delete(l.holders, c)
		<-l.slots
	}
}

func (l *Limiter) dropLongestStalled() {
	l.lock.Lock()
	defer l.lock.Unlock()
	if len(l.holders) < cap(l.slots) {
		return
	}
	slowest := slices.MaxFunc(slices.Collect(maps.Keys(l.holders)), func(a, b *Client) int {
		return cmp.Compare(a.waitedFor(), b.waitedFor())
	})
	if slowest.waitedFor() >= StalledAfter {
		slowest.drop()
	}
}
