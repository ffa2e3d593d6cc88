package dissect

import (
	"slices"

	"golang.org/x/sys/cpu"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// messageFields gives each transaction of a scan the items of its messages, so that a filter on
// fields of frames needs no second pass. It holds only those of transactions that are yet to be
// emitted, and those of frames whose segments wait for the rest of their message.
type messageFields struct {
	*firstPass
	// The correlator's goroutine writes what follows.
	_ cpu.CacheLinePad
	// sighted holds the PDUs that transactions have taken in from the frame being correlated.
	sighted []sightedPDU
	// ofSegments holds the items of the frames that have left a segment to be joined, by frame.
	ofSegments map[uint32][]field.Item
	// ofTransaction holds the items gathered so far, by position.
	ofTransaction map[uint32]*gatheredItems
	free          container.FreeList[gatheredItems]
	_             cpu.CacheLinePad
}

type sightedPDU struct {
	position uint32
	model.Ref
}

// gatheredItems owns the bytes that its items point into.
type gatheredItems struct {
	items []field.Item
	bytes []byte
}

func newMessageFields(p *firstPass) *messageFields {
	m := &messageFields{firstPass: p, ofSegments: map[uint32][]field.Item{}, ofTransaction: map[uint32]*gatheredItems{}}
	p.correlator.OnSighting = func(t *correlate.Transaction, _ uint32) {
		latest := t.Sightings[len(t.Sightings)-1]
		m.sighted = append(m.sighted, sightedPDU{t.Position, model.Ref{Frame: latest.Frame, Unit: latest.Unit}})
	}
	return m
}

// decodeNext runs on the decoders' goroutine, and the other methods on the correlator's.
func (m *messageFields) decodeNext() {
	const framesInSweep = 1 << 14
	pool := m.Pool()
	before := pool.Segments()
	m.decode()
	f := m.passOn(len(m.Items) > 0)
	if f.leftSegment, f.held = pool.Segments() != before, nil; m.frames%framesInSweep == 0 {
		f.held = []uint32{}
		pool.Held(func(pdu model.Ref) { f.held = append(f.held, pdu.Frame) })
	}
}

func (m *messageFields) process(b *correlate.Batch) { m.eachScanned(b, m.takeFrame) }

func (m *messageFields) takeFrame(f *scannedFrame) {
	for _, pdu := range m.sighted {
		if f.kept && pdu.Frame == f.number {
			m.gather(pdu, f.items)
		} else {
			m.gather(pdu, m.ofSegments[pdu.Frame])
		}
	}
	m.sighted = m.sighted[:0]
	if f.kept && f.leftSegment {
		items := slices.Clone(f.items)
		copyRaw(nil, items)
		m.ofSegments[f.number] = items
	}
	if f.held != nil {
		m.forgetAllBut(f.held)
	}
}

// gather adds the items of a PDU, and those that its whole frame shares.
func (m *messageFields) gather(pdu sightedPDU, ofFrame []field.Item) {
	if len(ofFrame) == 0 {
		return
	}
	g := m.ofTransaction[pdu.position]
	if g == nil {
		g = m.free.Get()
		m.ofTransaction[pdu.position] = g
	}
	before := len(g.items)
	g.items = appendOfUnit(g.items, ofFrame, pdu.Unit)
	g.bytes = copyRaw(g.bytes, g.items[before:])
}

func (m *messageFields) forgetAllBut(frames []uint32) {
	kept := map[uint32][]field.Item{}
	for _, frame := range frames {
		if items, ok := m.ofSegments[frame]; ok {
			kept[frame] = items
		}
	}
	m.ofSegments = kept
}

// take appends the items of a settled transaction, and forgets them. They are valid until the next batch is processed.
func (m *messageFields) take(items []field.Item, t *correlate.Transaction) []field.Item {
	const usualItems, usualBytes = 64, 4096
	g := m.ofTransaction[t.Position]
	if g == nil {
		return items
	}
	delete(m.ofTransaction, t.Position)
	items = append(items, g.items...)
	if cap(g.items) <= usualItems && cap(g.bytes) <= usualBytes {
		g.items, g.bytes = g.items[:0], g.bytes[:0]
		m.free.Put(g)
	}
	return items
}

// appendOfUnit appends the items of one PDU of a frame, and those that all its PDUs share.
func appendOfUnit(items, ofFrame []field.Item, unit uint16) []field.Item {
	for i := range ofFrame {
		if ofFrame[i].Unit == 0 || ofFrame[i].Unit == unit {
			items = append(items, ofFrame[i])
		}
	}
	return items
}
