package correlate

import (
	"slices"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/component"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
	"starhash/internal/capfile"
)

type eventKind uint8

const (
	messageEvent eventKind = iota
	releaseEvent
	// lossEvent is a release that ends the transactions too.
	lossEvent
	// numberEvent gives a subscriber's IMSI and MSISDN in conn.
	numberEvent
)

// event is a copy of what the decoders saw. It holds no byte of the frame and
// nothing that they go on changing, so another core can take it up later.
type event struct {
	kind eventKind
	here pass.Ref
	// ticks counts those of the batch that come before the event.
	ticks, probe, streamGaps uint32
	time                     int64
	link                     *link
	conn                     pass.Facts
	parts                    []pass.Ref

	pass.Envelope
	header     field.Place
	cause      *pass.Cause
	components []component.Gist
	faults     []field.Fault
}

// link is what the correlator keeps of a connection.
type link struct {
	// conn may be read only while the decoders rest.
	conn *pass.Conn
	// newest is the latest of its transactions that have not come to rest.
	newest *Transaction
	// guessed holds the sides that only the content showed to be in the capture.
	guessed [2]bool
	// served is the last of Facts.Request for which the MS has opened a transaction.
	served uint16
}

// tick is the start of a frame.
type tick struct {
	now        int64
	streamGaps uint32
}

// Batch is a run of frames as the correlator needs them.
type Batch struct {
	_          capfile.Apart
	ticks      []tick
	events     []event
	components []component.Gist
	parts      []pass.Ref
	_          capfile.Apart
}

// batchFrames is enough to repay the waking of another goroutine, and few enough to stay in a cache.
const batchFrames = 1024

// NewBatch has room for the usual load, so that it seldom grows.
func NewBatch() *Batch {
	return &Batch{ticks: make([]tick, 0, batchFrames), events: make([]event, 0, batchFrames), components: make([]component.Gist, 0, 2*batchFrames)}
}

// Empty prepares the batch to be filled again. Clearing wins its memory back from the other core in one sweep, not a stall at a time.
func (b *Batch) Empty() {
	clear(b.events)
	clear(b.components)
	b.ticks, b.events, b.components, b.parts = b.ticks[:0], b.events[:0], b.components[:0], b.parts[:0]
}

// Full tells that the batch should be handed on.
func (b *Batch) Full() bool { return len(b.ticks) >= batchFrames || len(b.events) >= batchFrames }

// Feed listens to the decoders of a first pass, and fills batches for a Correlator.
type Feed struct {
	// Batch is the one being filled.
	Batch *Batch
	// CatchUp must not return until the correlator has taken up Batch and all before it.
	CatchUp func()
	cx      *pass.Context
}

// NewFeed attaches a feed to a first pass.
func NewFeed(cx *pass.Context, catchUp func()) *Feed {
	f := &Feed{new(Batch), catchUp, cx}
	cx.OnMessage, cx.State.Listener = f.message, f
	return f
}

// Tick lets capture time pass. Call it after each frame has begun.
func (f *Feed) Tick() {
	f.Batch.ticks = append(f.Batch.ticks, tick{f.cx.State.Now, f.cx.State.StreamGaps})
}

// add fills an empty event in place, which is much faster than to copy one there.
func (f *Feed) add(kind eventKind) *event {
	b, cx := f.Batch, f.cx
	b.events = slices.Grow(b.events, 1)[:len(b.events)+1]
	e := &b.events[len(b.events)-1]
	e.kind, e.here, e.time = kind, cx.Here(), cx.Time
	e.ticks, e.probe, e.streamGaps = uint32(len(b.ticks)), cx.Probe, cx.State.StreamGaps
	if len(cx.Parts) > 0 {
		b.parts = append(b.parts, cx.Parts...)
		e.parts = b.parts[len(b.parts)-len(cx.Parts):]
	}
	return e
}

func (f *Feed) addOn(conn *pass.Conn, kind eventKind) *event {
	f.cx.State.Resolve(conn)
	e := f.add(kind)
	e.link, e.conn = conn.Link.(*link), conn.Facts
	return e
}

func (f *Feed) message(m *pass.Message) {
	if m.Conn.Link == nil {
		m.Conn.Link = &link{conn: m.Conn}
	}
	b, e := f.Batch, f.addOn(m.Conn, messageEvent)
	e.Envelope, e.header = m.Envelope, f.cx.Place(m.Header)
	if m.Again {
		return
	}
	if m.Cause.Protocol != "" {
		e.cause = new(m.Cause)
	}
	if faults := f.cx.UnitFaults(); len(faults) > 0 {
		e.faults = slices.Clone(faults)
	}
	first := len(b.components)
	b.components = slices.Grow(b.components, len(m.Components))[:first+len(m.Components)]
	e.components = b.components[first:]
	for i := range e.components {
		m.Components[i].Distil()
		e.components[i] = m.Components[i].Gist
	}
}

// Released is for pass.Listener.
func (f *Feed) Released(conn *pass.Conn, lost bool) {
	switch {
	case conn.Link == nil:
	case lost:
		f.addOn(conn, lossEvent)
	default:
		f.addOn(conn, releaseEvent)
	}
}

// Numbered is for pass.Listener.
func (f *Feed) Numbered(imsi, msisdn coding.Digits) {
	f.add(numberEvent).conn.Identity = pass.Identity{IMSI: imsi, MSISDN: msisdn}
}

// Busy is for pass.Listener.
func (f *Feed) Busy(conn *pass.Conn) bool {
	if conn.Link == nil {
		return false
	}
	f.CatchUp()
	return conn.Link.(*link).newest != nil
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

// update gives a connection's transactions what is now known of it.
func (l *link) update(facts *pass.Facts) {
	facts.Seen = [2]bool{facts.Seen[0] || l.guessed[0], facts.Seen[1] || l.guessed[1]}
	for t := l.newest; t != nil; t = t.state.sibling {
		t.state.conn = *facts
	}
}
