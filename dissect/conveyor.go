package dissect

import (
	"context"

	"starhash/dissect/internal/correlate"
)

// correlateBeside reads and decodes on other cores, while this goroutine correlates.
func (p *firstPass) correlateBeside(ctx context.Context, failure func() error) error {
	defer p.reader.ReadAhead()()
	ctx, cancel := context.WithCancel(ctx)
	belt := newConveyor(p.feed)
	var readErr error
	go func() {
		defer close(belt.full)
		more := true
		for more {
			if more, readErr = p.read(ctx); more {
				p.Defers = p.packet.Length <= len(p.packet.Data) // the faults of a cut packet are not counted
				p.decode()
			}
			if !more || p.feed.Batch.Full() {
				belt.send()
			}
		}
	}()
	// The decoders must have stopped on any way out, also if a visit panics.
	defer func() {
		cancel()
		for belt.receive(func(*correlate.Batch) {}) {
		}
	}()
	for belt.receive(p.correlator.TakeUp) {
		if err := failure(); err != nil {
			return err
		}
	}
	return readErr
}

// conveyor takes the batches of a feed to another goroutine and back.
type conveyor struct {
	feed        *correlate.Feed
	full, spent chan *correlate.Batch
}

func newConveyor(feed *correlate.Feed) *conveyor {
	const batches = 4
	c := &conveyor{feed, make(chan *correlate.Batch, batches), make(chan *correlate.Batch, batches)}
	for range batches - 1 {
		c.spent <- correlate.NewBatch()
	}
	feed.Batch, feed.CatchUp = correlate.NewBatch(), c.catchUp
	return c
}

func (c *conveyor) send() {
	c.full <- c.feed.Batch
	c.feed.Batch = <-c.spent
	c.feed.Batch.Empty()
}

// catchUp sends batches round until the one at hand is back.
func (c *conveyor) catchUp() {
	awaited := c.feed.Batch
	for c.send(); c.feed.Batch != awaited; {
		c.send()
	}
}

// receive gives false when the last batch has been used.
func (c *conveyor) receive(use func(*correlate.Batch)) bool {
	b, ok := <-c.full
	if ok {
		defer func() { c.spent <- b }()
		use(b)
	}
	return ok
}
