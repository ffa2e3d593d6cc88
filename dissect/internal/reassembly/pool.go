// Package reassembly joins segments into messages, and divides TCP streams into
// messages with a framer. All that it holds is bounded in size and in time.
package reassembly

import (
	"time"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/model"
)

// The limits of reassembly.
const (
	maxMessage   = 1<<16 + 3
	maxSegments  = 256
	maxHeldBytes = 32 << 20
	assemblyLife = int64(60 * time.Second)
	// segmentWeight is what a segment counts towards maxHeldBytes beside its data.
	segmentWeight = 128
)

// Frame is the frame at hand, as reassembly needs it.
type Frame interface {
	container.Timed
	Pool() *Pool
	// CutShort tells that the snap length took the end of the segment at hand.
	CutShort() bool
	// KnownTail gives how many bytes of the TCP segment at hand belong to earlier messages, if an earlier recording has told.
	KnownTail() (size uint32, known bool)
	// Origin gives the PDU that b lies in, its offset there, and the earlier segments that this PDU was joined from.
	Origin(b []byte) (pdu model.Ref, offset uint32, segments []model.Ref)
}

// Pool holds the unfinished messages of all protocols, so that one limit bounds them together.
type Pool struct {
	// Losses counts what had to be dropped.
	Losses map[model.Loss]int
	// unfinished lists the assemblies that hold something, the oldest first.
	unfinished container.List[Assembly]
	weight     int
	free       container.FreeList[buffer]
	// results holds the first messages that a frame completes, and joined counts them.
	results [4]Joined
	joined  int
	// segments counts all that were ever taken.
	segments int
}

// Segments counts all the segments that were ever taken.
func (p *Pool) Segments() int { return p.segments }

// NextFrame ends the life of the messages that the last frame completed.
func (p *Pool) NextFrame() { p.joined = 0 }

// Expire drops the messages that have waited too long.
func (p *Pool) Expire(now int64) {
	for a := p.unfinished.Oldest(); a != nil && now-a.began > assemblyLife; a = p.unfinished.Oldest() {
		p.drop(a, model.LostIncomplete)
	}
}

// Finish counts what is still held at the end of the capture.
func (p *Pool) Finish() {
	for p.unfinished.Len() > 0 {
		p.drop(p.unfinished.Oldest(), model.LostIncomplete)
	}
}

// Held visits the PDU of each segment that waits for others.
func (p *Pool) Held(visit func(model.Ref)) {
	for a := range p.unfinished.All {
		for _, part := range a.buffer.parts {
			visit(part)
		}
	}
}

func (p *Pool) join(b *buffer) (joined *Joined) {
	if p.joined++; p.joined <= len(p.results) {
		joined = &p.results[p.joined-1]
	} else {
		joined = new(Joined)
	}
	joined.Data, joined.Pieces, joined.Parts = joined.Data[:0], joined.Pieces[:0], append(joined.Parts[:0], b.parts[:len(b.parts)-1]...)
	joined.CutShort = false
	for _, h := range b.segments {
		if joined.CutShort {
			h.piece.Length = 0 // what follows missing bytes cannot be read
		}
		joined.CutShort = joined.CutShort || h.cutShort
		joined.Data, joined.Pieces = append(joined.Data, b.data[h.start:][:h.piece.Length]...), append(joined.Pieces, h.piece)
	}
	return joined
}

func (p *Pool) drop(a *Assembly, loss model.Loss) {
	if a.isTail {
		loss = model.LostTail
	}
	p.Losses[loss]++
	p.release(a)
}

func (p *Pool) release(a *Assembly) {
	const usualSize, usualParts = 1024, 32
	b := a.buffer
	p.weight -= b.weight()
	p.unfinished.Remove(&a.link)
	if a.buffer = nil; cap(b.data) <= usualSize && cap(b.parts) <= usualParts {
		b.segments, b.data, b.parts = b.segments[:0], b.data[:0], b.parts[:0]
		p.free.Put(b)
	}
}
