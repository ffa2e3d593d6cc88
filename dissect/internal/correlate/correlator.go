package correlate

import (
	"time"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/component"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
)

// How long a transaction may be silent before it is given up, and how many may be open.
const (
	patience     = int64(15 * time.Minute)
	callPatience = int64(6 * time.Hour)
	mostOpen     = 100_000
)

// Correlator takes up what a Feed has gathered from a first pass.
type Correlator struct {
	// OnStart is told of each new transaction, and OnChange of each change.
	OnStart, OnChange func(*Transaction)
	// OnSettle is given the transactions of a flow when nothing can change them any more.
	OnSettle func([]*Transaction)
	// OnSighting is told of each frame that a transaction takes in.
	OnSighting func(*Transaction, uint32)

	// cx is the correlator's own: it stands at the event at hand, however far the decoders are.
	cx    pass.Context
	count uint32
	// last is the newest transaction's frame and ordinal.
	lastFrame   uint32
	lastOrdinal uint16
	// open holds calls at 1 and all else at 0, the longest silent first.
	open      [2]pass.List[Transaction]
	resting   pass.Lingering[*Transaction]
	passwords pass.Table[passwordKey, uint8]
	numbers   pass.Table[coding.Digits, pass.Entry]
	flows
	deferred
	// settled is the room for what OnSettle is given.
	settled           []*Transaction
	spareStates       pass.Spares[state]
	spareTransactions pass.Spares[Transaction]
}

// New makes a correlator. proving is as in pass.State.
func New(proving bool) *Correlator {
	nothing := func(*Transaction) {}
	c := &Correlator{OnStart: nothing, OnChange: nothing, OnSettle: func([]*Transaction) {}, OnSighting: func(*Transaction, uint32) {}}
	c.cx.State, c.numbers = pass.NewState(proving), pass.NewDirectory[coding.Digits]()
	c.cx.Parameters = new(field.Memo[component.Values])
	c.passwords.Life = int64(30 * 24 * time.Hour)
	return c
}

// Losses counts what the correlator had to drop.
func (c *Correlator) Losses() map[pass.Loss]int { return c.cx.State.Losses }

// Count gives the number of transactions begun.
func (c *Correlator) Count() int { return int(c.count) }

func (c *Correlator) activity(t *Transaction) *pass.List[Transaction] {
	if t.Kind == Call {
		return &c.open[1]
	}
	return &c.open[0]
}

// TakeUp works through a batch.
func (c *Correlator) TakeUp(b *Batch) {
	cx, done := &c.cx, uint32(0)
	for i := range b.events {
		e := &b.events[i]
		for ; done < e.ticks; done++ {
			c.tick(b.ticks[done])
		}
		cx.Frame, cx.Unit, cx.Time, cx.Probe, cx.Parts = e.here.Frame, e.here.Unit, e.time, e.probe, e.parts
		switch cx.State.StreamGaps = e.streamGaps; e.kind {
		case messageEvent:
			if e.encoded != nil {
				c.decode(e)
			}
			c.message(e)
		case releaseEvent, lossEvent:
			c.released(e)
		case numberEvent:
			c.learnNumber(e.conn.IMSI, e.conn.MSISDN, nil)
		}
	}
	for _, rest := range b.ticks[done:] {
		c.tick(rest)
	}
}

func (c *Correlator) tick(at tick) {
	now := at.now
	c.cx.State.Now, c.cx.State.StreamGaps = now, at.streamGaps
	for i, limit := range [...]int64{patience, callPatience} {
		for t := c.open[i].Oldest(); t != nil && now-t.state.heard > limit; t = c.open[i].Oldest() {
			c.close(t)
		}
	}
	c.joinAnonymous(now)
	for t, due := c.resting.Due(now); due; t, due = c.resting.Due(now) {
		c.rest(t)
	}
}

// Finish ends the capture: what is open stays open, and all settles. decoders is their state, now at rest.
func (c *Correlator) Finish(decoders *pass.State) {
	const forever = 1 << 62
	c.joinAnonymous(forever)
	for i := range c.open {
		for t := c.open[i].Oldest(); t != nil; t = c.open[i].Oldest() {
			if l := t.state.link; t.Interface.Radio() {
				decoders.Resolve(l.conn)
				l.update(new(l.conn.Facts))
			}
			c.close(t)
		}
	}
	for t, due := c.resting.Due(forever); due; t, due = c.resting.Due(forever) {
		c.rest(t)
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
