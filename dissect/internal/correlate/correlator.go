package correlate

import (
	"math"
	"time"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
)

// How long a transaction may be silent before it is given up, and how many may be open.
const (
	patience     = int64(15 * time.Minute)
	callPatience = int64(6 * time.Hour)
	mostOpen     = 100_000
)

// Correlator processes what a Feed has gathered from a first pass.
type Correlator struct {
	// OnStart is told of each new transaction, and OnChange of each change.
	OnStart, OnChange func(*Transaction)
	// OnSettle is given the transactions of a flow when nothing can change them any more.
	OnSettle func([]*Transaction)
	// OnSighting is told of each frame that a transaction takes in.
	OnSighting func(*Transaction, uint32)
	// OnPanic, if set, is told what was recovered while the correlator worked on a frame. It then goes on with the next.
	OnPanic func(frame uint32, reason any)

	// at is the event at hand. clock, streamGaps and probe are those of the latest event or tick. The decoders may be further on.
	at                *event
	clock             container.Clock
	streamGaps, probe uint32
	// indexing asks for the dependencies of what is learnt.
	indexing bool
	// givenUp counts the transactions that were closed because too many were open.
	givenUp int
	count   uint32
	// lastFrame and lastOrdinal make the ID of the newest transaction.
	lastFrame   uint32
	lastOrdinal uint16
	// open holds calls at 1 and all else at 0, the longest silent first.
	open [2]container.List[Transaction]
	// closing holds those that have closed, while copies from a further hop may still come.
	closing   container.DelayQueue[*Transaction]
	passwords container.Table[passwordKey, uint8]
	numbers   container.Table[model.Digits, model.DirectoryEntry]
	flows
	// settled is the buffer for what OnSettle is given.
	settled          []*Transaction
	freeStates       container.FreeList[state]
	freeTransactions container.FreeList[Transaction]
}

// New makes a correlator. indexing is as in decode.State.
func New(indexing bool) *Correlator {
	nothing := func(*Transaction) {}
	c := &Correlator{OnStart: nothing, OnChange: nothing, OnSettle: func([]*Transaction) {}, OnSighting: func(*Transaction, uint32) {}}
	c.at, c.indexing = new(event), indexing
	c.numbers.Limit, c.numbers.Life = model.DirectorySize, math.MaxInt64
	c.passwords.Life = int64(30 * 24 * time.Hour)
	return c
}

// Clock is for container.Timed.
func (c *Correlator) Clock() *container.Clock { return &c.clock }

// GivenUp counts the transactions that were closed because too many were open.
func (c *Correlator) GivenUp() int { return c.givenUp }

// Count gives the number of transactions begun.
func (c *Correlator) Count() int { return int(c.count) }

func (c *Correlator) activity(t *Transaction) *container.List[Transaction] {
	if t.Kind == Call {
		return &c.open[1]
	}
	return &c.open[0]
}

// Process works through a batch.
func (c *Correlator) Process(b *Batch) {
	done := uint32(0)
	for i := range b.events {
		e := &b.events[i]
		for ; done < e.ticks; done++ {
			c.tick(b.ticks[done])
		}
		c.process(e)
	}
	for _, rest := range b.ticks[done:] {
		c.tick(rest)
	}
}

// survive is deferred around the work on each frame.
func (c *Correlator) survive(frame uint32) {
	if c.OnPanic == nil {
		return
	}
	if reason := recover(); reason != nil {
		c.OnPanic(frame, reason)
	}
}

func (c *Correlator) process(e *event) {
	defer c.survive(e.here.Frame)
	c.at, c.streamGaps, c.probe = e, e.streamGaps, e.probe
	switch e.kind {
	case messageEvent:
		c.message(e)
	case releaseEvent, lossEvent:
		c.released(e)
	case numberEvent:
		c.learnNumber(e.conn.IMSI, e.conn.MSISDN, nil)
	}
}

func (c *Correlator) tick(at tick) {
	defer c.survive(at.frame)
	now := at.now
	c.clock.Now, c.streamGaps = now, at.streamGaps
	for i, limit := range [...]int64{patience, callPatience} {
		for t := c.open[i].Oldest(); t != nil && now-t.state.heard > limit; t = c.open[i].Oldest() {
			c.close(t)
		}
	}
	c.joinAnonymous(now)
	for t, due := c.closing.Due(now); due; t, due = c.closing.Due(now) {
		c.retire(t)
	}
}

// Finish ends the capture: what is open stays open, and all settles. The decoders must have stopped.
func (c *Correlator) Finish(decoders *decode.State) {
	const forever = 1 << 62
	defer c.survive(c.lastFrame)
	c.joinAnonymous(forever)
	for i := range c.open {
		for t := c.open[i].Oldest(); t != nil; t = c.open[i].Oldest() {
			if l := t.state.link; t.Interface.RadioSide {
				decoders.Resolve(l.conn)
				l.update(new(l.conn.ConnInfo))
			}
			c.close(t)
		}
	}
	for t, due := c.closing.Due(forever); due; t, due = c.closing.Due(forever) {
		c.retire(t)
	}
}

// Unsettled visits the transactions that are open, with the other legs of their flows.
func (c *Correlator) Unsettled(visit func(*Transaction)) {
	for i := range c.open {
		for t := range c.open[i].All {
			for _, leg := range legsOf(t) {
				visit(leg)
			}
		}
	}
}
