package correlate

import (
	"slices"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
	"starhash/internal/verdict"
)

// Feed listens to the decoders of a first pass, and fills batches for a Correlator.
type Feed struct {
	// Batch is the one being filled.
	Batch *Batch
	// CatchUp must not return until the correlator has processed Batch and all before it.
	CatchUp func()
	cx      *decode.Context
}

// NewFeed attaches a feed to a first pass. The caller must set CatchUp.
func NewFeed(cx *decode.Context) *Feed {
	f := &Feed{Batch: new(Batch), cx: cx}
	cx.OnMessage, cx.State.Listener = f.message, f
	return f
}

// Tick lets capture time pass. Call it after each frame has begun.
func (f *Feed) Tick() {
	b, cx := f.Batch, f.cx
	b.ticks = append(b.ticks, tick{})
	t := &b.ticks[len(b.ticks)-1]
	t.at = moment{own: cx.State.Now, common: cx.State.Common.Now, stamp: cx.Time}
	t.frame, t.probe, t.streamGaps = cx.Frame, cx.Probe, cx.State.StreamGaps
}

// add appends an event and gives it to be filled in. Events are large, so copying them would be slow.
func (f *Feed) add(kind eventKind) *event {
	b, cx := f.Batch, f.cx
	b.events = slices.Grow(b.events, 1)[:len(b.events)+1]
	e := &b.events[len(b.events)-1]
	e.kind, e.here, e.time = kind, cx.Here(), cx.Time
	e.ticks, e.streamGaps = uint32(len(b.ticks)), cx.State.StreamGaps
	if e.parts = nil; len(cx.Parts) > 0 {
		b.parts = append(b.parts, cx.Parts...)
		e.parts = b.parts[len(b.parts)-len(cx.Parts):]
	}
	return e
}

func (f *Feed) addOn(conn *model.Conn, kind eventKind) *event {
	f.cx.State.Resolve(conn)
	e := f.add(kind)
	e.link = conn.Correlation.(*link)
	return e
}

func (f *Feed) message(m *model.Message) {
	if m.Conn.Correlation == nil {
		m.Conn.Correlation = &link{conn: m.Conn}
	}
	b, e := f.Batch, f.addOn(m.Conn, messageEvent)
	e.Envelope = m.Envelope
	e.unproven = f.cx.Verdicts != "" && verdict.Covers(f.cx.Verdicts, f.cx.Unit)
	if f.cx.State.Copying() {
		e.originalUnit = f.cx.OriginalUnit()
	}
	// Of all relays, only a proxy changes what is known of a connection.
	if !m.Relayed || m.Conn.Interface.Proxy != model.SomeNode {
		e.conn = m.Conn.ConnInfo
	}
	if m.Relayed {
		return
	}
	if e.cause, e.faults = nil, nil; m.Cause.Protocol != "" {
		e.cause = new(m.Cause)
	}
	// A returned message may be cut anywhere, and its own faults were reported when it was sent.
	for _, fault := range f.cx.UnitFaults() {
		if !m.Cause.Undelivered {
			e.faults = append(e.faults, fault.Fault)
		}
	}
	b.components = append(b.components, m.Components...)
	e.components = b.components[len(b.components)-len(m.Components):]
	f.copyPostponed(m.Components)
}

// Released is for decode.Listener.
func (f *Feed) Released(conn *model.Conn, lost bool) {
	switch {
	case conn.Correlation == nil:
	case lost:
		f.addOn(conn, lossEvent).conn = conn.ConnInfo
	default:
		f.addOn(conn, releaseEvent).conn = conn.ConnInfo
	}
}

// Numbered is for decode.Listener.
func (f *Feed) Numbered(imsi, msisdn model.Digits) {
	f.add(numberEvent).conn.Identity = model.Identity{IMSI: imsi, MSISDN: msisdn}
}

// Traffic is for decode.Listener.
func (f *Feed) Traffic(path uint64) {
	f.Batch.traffic = append(f.Batch.traffic, traffic{path, f.cx.LastGap, uint32(len(f.Batch.ticks))})
}

// Busy is for decode.Listener.
func (f *Feed) Busy(conn *model.Conn) bool {
	if conn.Correlation == nil {
		return false
	}
	f.CatchUp()
	return conn.Correlation.(*link).newest != nil
}
