package dissect

import (
	"context"

	"starhash/dissect/internal/correlate"
)

// runScan calls decode for each packet, process for each batch that this fills, and flush after that.
// Only flush may run the caller's code, since a decoder can ask for process in the middle of a frame.
func (p *firstPass) runScan(ctx context.Context, decode func(), process func(*correlate.Batch), flush func() error) error {
	if !p.streaming {
		return p.runPipeline(ctx, decode, func(b *correlate.Batch) error {
			process(b)
			return flush()
		})
	}
	// A stream finishes with each frame before it waits for the next.
	p.feed.CatchUp = func() {
		process(p.feed.Batch)
		p.feed.Batch.Reset()
	}
	for {
		if more, err := p.read(ctx); !more {
			return err
		}
		decode()
		p.feed.CatchUp()
		if err := flush(); err != nil {
			return err
		}
	}
}

// runPipeline reads on one goroutine and calls decode for each packet on another, while this one is given the batches.
func (p *firstPass) runPipeline(ctx context.Context, decode func(), process func(*correlate.Batch) error) (err error) {
	defer p.reader.ReadAhead()()
	ctx, cancel := context.WithCancel(ctx)
	pipe := newPipeline(p.feed)
	var readErr error
	go func() {
		defer close(pipe.full)
		for {
			if more, err := p.read(ctx); !more {
				readErr = err
				pipe.send()
				return
			}
			if decode(); p.feed.Batch.Full() {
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

// pipeline takes the batches of a feed to another goroutine, and brings them back to be filled again.
type pipeline struct {
	feed       *correlate.Feed
	full, free chan *correlate.Batch
}

func newPipeline(feed *correlate.Feed) *pipeline {
	const batches = 8
	p := &pipeline{feed, make(chan *correlate.Batch, batches), make(chan *correlate.Batch, batches)}
	for range batches - 1 {
		p.free <- correlate.NewBatch()
	}
	feed.CatchUp = p.catchUp
	return p
}

func (p *pipeline) send() {
	p.full <- p.feed.Batch
	p.feed.Batch = <-p.free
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
		defer func() {
			b.Reset()
			p.free <- b
		}()
		use(b)
	}
	return ok
}
