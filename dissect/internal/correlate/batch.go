package correlate

import (
	"slices"

	"starhash/dissect/internal/component"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
	"starhash/internal/cacheline"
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

// event is a copy of what the decoders saw. It holds nothing
// that they go on changing, so another core can take it up later.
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
	// encoded holds the components instead if they are yet to be decoded, and origin where they stood.
	encoded []byte
	origin  field.Place
	syntax  component.Syntax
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
	_          cacheline.Pad
	ticks      []tick
	events     []event
	components []component.Gist
	parts      []pass.Ref
	encoded    []byte
	_          cacheline.Pad
}

// A batch is large enough to repay the waking of another goroutine, and small enough to stay in a cache.
const batchFrames, batchBytes = 1024, 256 << 10

// NewBatch has room for the usual load, so that it seldom grows.
func NewBatch() *Batch {
	return &Batch{ticks: make([]tick, 0, batchFrames), events: make([]event, 0, batchFrames), components: make([]component.Gist, 0, 2*batchFrames)}
}

// Empty prepares the batch to be filled again. Clearing wins its memory back from the other core in one sweep, not a stall at a time.
func (b *Batch) Empty() {
	clear(b.events)
	clear(b.components)
	clear(b.encoded)
	b.ticks, b.events, b.components, b.parts, b.encoded = b.ticks[:0], b.events[:0], b.components[:0], b.parts[:0], b.encoded[:0]
}

// Full tells that the batch should be handed on.
func (b *Batch) Full() bool {
	return len(b.ticks) >= batchFrames || len(b.events) >= batchFrames || len(b.encoded) >= batchBytes
}

// appendGists distils components.
func appendGists(gists []component.Gist, components []component.Component) []component.Gist {
	first := len(gists)
	gists = slices.Grow(gists, len(components))[:first+len(components)]
	for i := range components {
		components[i].Distil()
		gists[first+i] = components[i].Gist
	}
	return gists
}

// update gives a connection's transactions what is now known of it.
func (l *link) update(facts *pass.Facts) {
	facts.Seen = [2]bool{facts.Seen[0] || l.guessed[0], facts.Seen[1] || l.guessed[1]}
	for t := l.newest; t != nil; t = t.state.sibling {
		t.state.conn = *facts
	}
}
