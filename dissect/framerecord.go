package dissect

import (
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/internal/capture/capfile"
)

// frameRecord is what the decoders made of a frame.
type frameRecord struct {
	number    uint32
	time      int64
	length    int
	from, to  decode.Socket
	uppermost *field.Def
	items     []field.Item
	faults    []field.Fault
	sources   []field.Source
}

// record fills in the frame at hand. The record shares the decoder's memory, so it is valid until the next frame.
func (d *decoder) record(r *frameRecord, p *capfile.Packet) {
	r.number, r.time, r.length = d.Frame, p.Time, max(p.Length, len(p.Data))
	r.from, r.to, r.uppermost = d.From, d.To, d.Uppermost()
	r.items, r.faults, r.sources = d.Items, d.Faults, d.Sources
}

// scannedFrame is a frame on its way from the decoders to the goroutine that correlates.
type scannedFrame struct {
	// frameRecord is valid only if kept is set.
	frameRecord
	kept bool
	// complete is firstPass.complete after this frame, and round is its place in the correlator's batch.
	complete, round uint32
	// leftSegment and held serve messageFields. The first tells that reassembly took a segment
	// from this frame. The second, if not nil, lists all the frames that it still has one from.
	leftSegment bool
	held        []uint32
}

// scannedFrames is what a scan attaches to a batch of the correlator's.
type scannedFrames struct {
	frames []scannedFrame
	// items and bytes hold the copies that the frames point into.
	items []field.Item
	bytes []byte
}

func scannedIn(b *correlate.Batch) *scannedFrames {
	if b.Attachment == nil {
		b.Attachment = new(scannedFrames)
	}
	return b.Attachment.(*scannedFrames)
}

// passOn adds the frame that was just decoded to the feed's batch. If it is to be kept, its items and faults are copied,
// and its sources if they are asked for.
func (p *firstPass) passOn(keep, withSources bool) *scannedFrame {
	// Full trees are large, and a batch should stay in a cache.
	const mostFrames, mostItems, mostBytes = 512, 8192, 1 << 20
	s := scannedIn(p.feed.Batch)
	s.frames = slices.Grow(s.frames, 1)[:len(s.frames)+1]
	f := &s.frames[len(s.frames)-1]
	if f.kept, f.complete, f.round = keep, p.complete, p.feed.Batch.Round(); keep {
		p.record(&f.frameRecord, &p.packet)
		s.items = append(s.items, f.items...)
		f.items, f.faults, f.sources = slices.Clip(s.items[len(s.items)-len(f.items):]), slices.Clone(f.faults), nil
		if withSources {
			f.sources = cloneSources(p.Sources)
			s.bytes = p.moveRaw(s.bytes, f.items, f.sources)
		} else {
			s.bytes = copyRaw(s.bytes, f.items)
		}
	}
	if len(s.frames) >= mostFrames || len(s.items) >= mostItems || len(s.bytes) >= mostBytes {
		p.feed.Batch.MarkFull()
	}
	return f
}

// moveRaw makes the items point into clones of the frame's sources. Bytes that lie in no source go to the buffer, as in copyRaw.
func (d *decoder) moveRaw(buffer []byte, items []field.Item, clones []field.Source) []byte {
	for i := range items {
		if at, found := d.Locate(items[i].Raw); found {
			items[i].Raw = clones[at.Source].Data[at.Offset:][:at.Length:at.Length]
		} else {
			buffer = copyRaw(buffer, items[i:i+1])
		}
	}
	return buffer
}

// copyRaw appends the bytes of the items to a buffer, and makes the items point there.
func copyRaw(buffer []byte, items []field.Item) []byte {
	for i := range items {
		if item := &items[i]; len(item.Raw) > 0 {
			buffer = append(buffer, item.Raw...)
			item.Raw = slices.Clip(buffer[len(buffer)-len(item.Raw):])
		}
	}
	return buffer
}

// eachScanned visits the frames of a batch, each as soon as the correlator has taken it in.
func (p *firstPass) eachScanned(b *correlate.Batch, visit func(*scannedFrame)) {
	s := scannedIn(b)
	rest := s.frames
	visitRound := func(round uint32) {
		for ; len(rest) > 0 && rest[0].round == round; rest = rest[1:] {
			visit(&rest[0])
		}
	}
	if p.correlator == nil {
		visitRound(0)
	} else {
		p.correlator.ProcessRounds(b, visitRound)
	}
	s.frames, s.items, s.bytes = s.frames[:0], s.items[:0], s.bytes[:0]
}
