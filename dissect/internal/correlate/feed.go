package correlate

import (
	"slices"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/pass"
)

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
	if m.Encoded != nil {
		b.encoded = append(b.encoded, m.Encoded...)
		e.encoded, e.origin, e.syntax = b.encoded[len(b.encoded)-len(m.Encoded):], f.cx.Place(m.Encoded), m.Syntax
		return
	}
	b.components = appendGists(b.components, m.Components)
	e.components = b.components[len(b.components)-len(m.Components):]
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
