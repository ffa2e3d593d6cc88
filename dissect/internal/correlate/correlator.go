package correlate

import (
	"math"
	"time"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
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
	// ReadParameter must be set if the decoders postpone any.
	ReadParameter ParameterReader

	// at is the event at hand. clock, streamGaps and source are those of the latest event or tick. The decoders may be further on.
	at         *event
	clock      container.Clock
	streamGaps uint32
	source     *source
	sources    []*source
	sourceOf   map[uint32]*source
	paths      pathTable
	// indexing asks for the dependencies of what is learnt.
	indexing bool
	// givenUp counts the transactions that were closed because too many were open.
	givenUp int
	count   uint32
	// lastFrame is where the newest transaction began, and begunInFrame holds all that began there, by Ordinal.
	lastFrame    uint32
	begunInFrame []*Transaction
	openCount    int
	// lingering holds the retired transactions of a recording, while a late probe may still bring another leg.
	lingering container.DelayQueue[*Transaction]
	passwords container.Table[passwordKey, uint8]
	numbers   container.Table[model.Digits, model.DirectoryEntry]
	// holders holds the IMSI that each number was last seen with, by its ending.
	holders container.Table[uint64, model.Digits]
	// fallbacks holds those that no transaction has followed yet.
	fallbacks container.Table[subjectKey, pendingFallback]
	// takeover is nil unless the copies at the start of a recording are being read.
	takeover *takeover
	learner  *memory.Learner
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
	c.at, c.indexing, c.sourceOf = new(event), indexing, map[uint32]*source{}
	c.numbers.Limit, c.numbers.Life = model.DirectorySize, math.MaxInt64
	c.holders.Limit, c.holders.Life = c.numbers.Bounds()
	c.fallbacks.Life = 2 * longestFallback
	c.passwords.Life = int64(30 * 24 * time.Hour)
	return c
}

// Clock is for container.Timed.
func (c *Correlator) Clock() *container.Clock { return &c.clock }

// GivenUp counts the transactions that were closed because too many were open.
func (c *Correlator) GivenUp() int { return c.givenUp }

// Count gives the number of transactions begun.
func (c *Correlator) Count() int { return int(c.count) }

// openList gives the list that an open transaction is in.
func openList(t *Transaction) *container.List[Transaction] {
	if t.Kind == Call {
		return &t.state.source.open[1]
	}
	return &t.state.source.open[0]
}

// Process works through a batch.
func (c *Correlator) Process(b *Batch) { c.ProcessRounds(b, func(uint32) {}) }

// ProcessRounds is Process with a call after each round, which takes in one frame.
func (c *Correlator) ProcessRounds(b *Batch, after func(round uint32)) {
	c.readPostponed(b)
	events, traffic := b.events, b.traffic
	// Round 0 takes what is left of a frame that began in the last batch.
	for ticks := range uint32(len(b.ticks) + 1) {
		if ticks > 0 {
			c.tick(&b.ticks[ticks-1])
		}
		for ; len(traffic) > 0 && traffic[0].ticks == ticks; traffic = traffic[1:] {
			c.paths.note(traffic[0], c.source.now)
		}
		for ; len(events) > 0 && events[0].ticks == ticks; events = events[1:] {
			c.process(&events[0])
		}
		after(ticks)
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
	c.at, c.streamGaps = e, e.streamGaps
	switch e.kind {
	case messageEvent:
		c.message(e)
	case releaseEvent, lossEvent:
		c.released(e)
	case numberEvent:
		c.learnNumber(e.conn.IMSI, e.conn.MSISDN, nil)
	case fallbackStepEvent:
		c.noteFallback(e.fallback)
	case callEvent:
		e.call(c)
	}
}

func (c *Correlator) tick(t *tick) {
	defer c.survive(t.frame)
	c.selectSource(t.probe)
	s := c.source
	s.now, s.latest, c.clock.Now, c.streamGaps = t.at.own, t.at.stamp, t.at.common, t.streamGaps
	if c.takeover != nil {
		c.leaveConnections(s, s.now)
		return
	}
	c.checkWatches(s)
	for i, limit := range [...]int64{patience, callPatience} {
		for silent := s.open[i].Oldest(); silent != nil && s.now-silent.state.heard > limit; silent = s.open[i].Oldest() {
			c.close(silent)
		}
	}
	c.joinAnonymous(c.clock.Now)
	c.retireClosed(s, s.now, c.clock.Now)
}

// Finish ends the capture: what is open stays open, and all settles. The decoders must have stopped.
func (c *Correlator) Finish(decoders *decode.State) {
	const forever = 1 << 62
	defer c.survive(c.lastFrame)
	c.takeover = nil // the file ends among its copies
	c.joinAnonymous(forever)
	for _, s := range c.sources {
		for i := range s.open {
			for t := s.open[i].Oldest(); t != nil; t = s.open[i].Oldest() {
				if l := t.state.link; t.Interface.RadioSide {
					decoders.Resolve(l.conn)
					l.update(new(l.conn.ConnInfo))
				}
				c.close(t)
			}
		}
	}
	for _, s := range c.sources {
		c.retireClosed(s, forever, forever)
	}
}
