package correlate

import (
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

type eventKind uint8

const (
	messageEvent eventKind = iota
	releaseEvent
	// lossEvent is a release that ends the transactions too.
	lossEvent
	// numberEvent gives a subscriber's IMSI and MSISDN in conn.
	numberEvent
	fallbackStepEvent
	// callEvent has the correlator do something in its turn.
	callEvent
)

// event is a copy of what the decoders saw. It holds nothing that they
// go on changing, so another goroutine can process it later.
type event struct {
	kind eventKind
	here model.Ref
	// originalUnit is set for a message in a copied frame, as by decode.Context.OriginalUnit.
	originalUnit uint16
	// unproven is set for a message on which an export has stated a verdict.
	unproven bool
	// ticks counts those of the batch that come before the event.
	ticks, streamGaps uint32
	time              int64
	parts             []model.Ref

	// Each kind sets only what it needs of the rest, which is otherwise left from an earlier event.
	link *link
	model.Envelope
	cause      *model.Cause
	components []model.Component
	faults     []rule.Fault
	fallback   *fallbackEvent
	call       func(*Correlator)
	conn       model.ConnInfo
}

// link is what the correlator keeps of a connection.
type link struct {
	// conn may be read only while the decoders are not running.
	conn *model.Conn
	// newest is the latest of its transactions that are open or have just closed.
	newest *Transaction
	// guessed holds the sides that only the content showed to be in the capture.
	guessed [2]bool
	// served is the last of ConnInfo.ServiceRequests for which the MS has opened a transaction.
	served uint16
}

// tick is the start of a frame.
type tick struct {
	at                       moment
	frame, probe, streamGaps uint32
}

// traffic is a unit seen on a path. lastGap is as in decode.Context.
type traffic struct {
	path    uint64
	lastGap int64
	// ticks is as in an event.
	ticks uint32
}

// Batch is a run of frames as the correlator needs them.
type Batch struct {
	// Attachment is for whoever fills the batch, to send more along with it. Reset leaves it alone.
	Attachment any
	ticks      []tick
	traffic    []traffic
	events     []event
	components []model.Component
	parts      []model.Ref
	postponed  []postponed
	parameters []byte
	markedFull bool
}

// batchFrames is large enough to repay the waking of another goroutine, and small enough to stay in a cache.
const batchFrames = 512

// NewBatch makes one with room for its usual load, which spares a long scan the garbage of growing it.
func NewBatch() *Batch {
	const room = batchFrames + batchFrames/8 // a frame may hold several messages
	return &Batch{ticks: make([]tick, 0, room), events: make([]event, 0, room), components: make([]model.Component, 0, room)}
}

// Reset empties the batch, so that it can be filled again.
func (b *Batch) Reset() {
	b.traffic, b.postponed, b.parameters, b.markedFull = b.traffic[:0], b.postponed[:0], b.parameters[:0], false
	b.ticks, b.events, b.components, b.parts = b.ticks[:0], b.events[:0], b.components[:0], b.parts[:0]
}

// Full tells that the batch should be handed on.
func (b *Batch) Full() bool {
	return len(b.ticks) >= batchFrames || len(b.events) >= batchFrames || b.markedFull
}

// MarkFull is for a batch whose Attachment has grown large.
func (b *Batch) MarkFull() { b.markedFull = true }

// Round gives the round of ProcessRounds that takes in the frame at hand.
func (b *Batch) Round() uint32 { return uint32(len(b.ticks)) }

// current gives the decoders' connection, or nil if they have used it again for another. They must not be running.
func (l *link) current() *model.Conn {
	if l.conn.Correlation != l {
		return nil
	}
	return l.conn
}

// update gives a connection's transactions what is now known of it.
func (l *link) update(info *model.ConnInfo) {
	info.Seen = [2]bool{info.Seen[0] || l.guessed[0], info.Seen[1] || l.guessed[1]}
	for t := l.newest; t != nil; t = t.state.sibling {
		t.state.conn = *info
	}
}
