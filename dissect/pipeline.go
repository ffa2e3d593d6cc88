package dissect

import (
	"context"

	"starhash/dissect/internal/correlate"
)

// runPipeline reads on one goroutine and calls decode for each packet on another, while this one is given the batches.
func (p *firstPass) runPipeline(ctx context.Context, decode func(), process func(*correlate.Batch) error) (err error) {
	defer p.reader.ReadAhead()()
	ctx, cancel := context.WithCancel(ctx)
	pipe := newPipeline(p.feed)
	var readErr error
	go func() {
		defer close(pipe.full)
		more := true
		for more {
			if more, readErr = p.read(ctx); more {
				decode()
			}
			if !more || p.feed.Batch.Full() {
				pipe.send()
			}
		}
	}()
	// The decoders must have stopped on any way out, also if a visit panics.
	defer func() {
		cancel()
		for pipe.receive(func(*correlate.Batch) {}) {
		}
	}()
	for pipe.receive(func(b *correlate.Batch) { err = process(b) }) {
		if err != nil {
			return err
		}
	}
	return readErr
}

// correlateInStep finishes with each frame before it waits for the next, as a stream needs.
func (p *firstPass) correlateInStep(ctx context.Context, flush func() error) error {
	for {
		if more, err := p.read(ctx); !more {
			return err
		}
		p.advance()
		if err := flush(); err != nil {
			return err
		}
	}
}

// pipeline takes the batches of a feed to another goroutine, and brings them back to be filled again.
type pipeline struct {
	feed       *correlate.Feed
	full, free chan *correlate.Batch
}

func newPipeline(feed *correlate.Feed) *pipeline {
	const batches = 4
	p := &pipeline{feed, make(chan *correlate.Batch, batches), make(chan *correlate.Batch, batches)}
	for range batches - 1 {
		p.free <- new(correlate.Batch)
	}
	feed.CatchUp = p.catchUp
	return p
}

func (p *pipeline) send() {
	p.full <- p.feed.Batch
	p.feed.Batch = <-p.free
	p.feed.Batch.Reset()
}

// catchUp sends batches until the one at hand has come back, and so has been processed.
func (p *pipeline) catchUp() {
	awaited := p.feed.Batch
	for p.send(); p.feed.Batch != awaited; {
		p.send()
	}
}

// receive gives false when the last batch has been used.
func (p *pipeline) receive(use func(*correlate.Batch)) bool {
	b, ok := <-p.full
	if ok {
		defer func() { p.free <- b }()
		use(b)
	}
	return ok
}
