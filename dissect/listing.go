package dissect

import (
	"context"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/pass"
)

// ordering emits transactions in the order of their start, each once nothing can change it.
type ordering struct {
	correlator *correlate.Correlator
	waiting    pass.Queue[*correlate.Transaction]
	emit       func(*correlate.Transaction) error
	err        error
}

func inOrder(c *correlate.Correlator, emit func(*correlate.Transaction) error) *ordering {
	o := &ordering{correlator: c, emit: emit}
	c.OnStart, c.OnSettle = o.started, o.settled
	return o
}

// failure gives the error that ended the emitting, if any.
func (o *ordering) failure() error { return o.err }

func (o *ordering) started(t *correlate.Transaction) {
	const reorderWindow = 16384
	if o.waiting.Push(t); o.waiting.Len() > reorderWindow {
		o.waiting.Pop()
		o.flush()
	}
}

func (o *ordering) settled(flow []*correlate.Transaction) {
	for _, t := range flow {
		if overdue := o.waiting.Len() == 0 || t.Position < o.waiting.Front().Position; overdue {
			o.hand(t)
		}
	}
	o.flush()
}

func (o *ordering) flush() {
	for o.waiting.Len() > 0 && o.waiting.Front().Settled() {
		o.hand(o.waiting.Pop())
	}
}

func (o *ordering) hand(t *correlate.Transaction) {
	if o.err == nil {
		o.err = o.emit(t)
	}
	o.correlator.Recycle(t)
}

// correlateInStep finishes with each frame before it waits for the next, as a stream needs.
func (p *firstPass) correlateInStep(ctx context.Context, failure func() error) error {
	for failure() == nil {
		if more, err := p.read(ctx); !more {
			return err
		}
		p.advance()
	}
	return failure()
}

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
