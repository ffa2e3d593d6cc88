package httpx

import (
	"context"
	"os"
	"slices"
	"sync"
	"time"
)

const (
	// StallTimeout is how long a client may go without sending or accepting a byte.
	StallTimeout = time.Minute
	// StalledAfter is how long a client may take over one step before it counts as stalled.
	// A stalled client loses its connection as soon as others need what it holds.
	StalledAfter = 2 * time.Second
	// step is the progress that shows a client to be at work, so that a trickle of bytes does not.
	step = 32 << 10
	// maxHeldForStalled bounds the memory that all stalled clients hold together.
	maxHeldForStalled = 64 << 20
	// heldPerConnection is about what a connection's buffers and goroutines take.
	heldPerConnection = 64 << 10
)

// Client is the other end of a request. It keeps track of how long the server waits for it.
// One goroutine transfers its bytes, and any other may end its stall.
type Client struct {
	stalls *stalls

	lock sync.Mutex
	// setDeadline is that of the transfer under way, or nil.
	setDeadline func(time.Time) error
	began       time.Time
	// waited is how long the earlier transfers of this step took, and moved is their bytes.
	waited  time.Duration
	moved   int
	dropped bool
}

type clientKey struct{}

// ClientOf returns the client of a request that came through a Router.
func ClientOf(ctx context.Context) *Client {
	client, _ := ctx.Value(clientKey{}).(*Client)
	return client
}

// Transfer runs one read or write, which may take up to timeout. held is the memory that waits for it.
func (c *Client) Transfer(held int, timeout time.Duration, setDeadline func(time.Time) error, move func() (int, error)) (int, error) {
	untilStalled, err := c.begin(timeout, setDeadline)
	if err != nil {
		return 0, err
	}
	listed := make(chan struct{})
	stall := time.AfterFunc(untilStalled, func() {
		defer close(listed)
		c.stalls.add(c, held+heldPerConnection)
	})
	moved, err := move()
	c.end(moved)
	if !stall.Stop() {
		<-listed
		c.stalls.remove(c)
	}
	return moved, err
}

// A deadline is set only under the lock, so that a new one cannot undo a drop. Not every connection supports them.
func (c *Client) begin(timeout time.Duration, setDeadline func(time.Time) error) (untilStalled time.Duration, err error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.dropped {
		return 0, os.ErrDeadlineExceeded
	}
	c.setDeadline, c.began = setDeadline, time.Now()
	_ = setDeadline(c.began.Add(timeout))
	return StalledAfter - c.waited, nil
}

func (c *Client) end(moved int) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if !c.dropped {
		_ = c.setDeadline(time.Time{})
	}
	c.setDeadline = nil
	c.waited += time.Since(c.began)
	c.moved += moved
	if c.moved >= step {
		c.waited, c.moved = 0, 0
	}
}

// waitedFor returns how long the client has taken over its present step. It is 0 while the server is not waiting for it.
func (c *Client) waitedFor() time.Duration {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.setDeadline == nil || c.dropped {
		return 0
	}
	return c.waited + time.Since(c.began)
}

// drop fails the transfer under way, and all later ones. It does nothing if the client has just caught up.
func (c *Client) drop() {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.setDeadline != nil {
		c.dropped = true
		_ = c.setDeadline(time.Now())
	}
}

// stalls lists a server's stalled clients, the longest stalled first.
type stalls struct {
	lock    sync.Mutex
	clients []stalledClient
	held    int
}

type stalledClient struct {
	*Client
	held int
}

// add drops the longest stalled of the others until all fit the budget.
func (s *stalls) add(c *Client, held int) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.held += held
	for s.held > maxHeldForStalled && len(s.clients) > 0 {
		s.clients[0].drop()
		s.removeAt(0)
	}
	s.clients = append(s.clients, stalledClient{c, held})
}

func (s *stalls) remove(c *Client) {
	s.lock.Lock()
	defer s.lock.Unlock()
	at := slices.IndexFunc(s.clients, func(other stalledClient) bool { return other.Client == c })
	if at >= 0 {
		s.removeAt(at)
	}
}

func (s *stalls) removeAt(at int) {
	s.held -= s.clients[at].held
	s.clients = slices.Delete(s.clients, at, at+1)
}
