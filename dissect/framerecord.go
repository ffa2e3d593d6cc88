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
	// described, if not nil, already holds the plan of its tree.
	described *describedFrame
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
	// planned counts the nodes of the frames' plans, and cloned the bytes of their sources.
	planned, cloned int
}

func scannedIn(b *correlate.Batch) *scannedFrames {
	if b.Attachment == nil {
		b.Attachment = new(scannedFrames)
	}
	return b.Attachment.(*scannedFrames)
}

// passOn adds the frame that was just decoded to the feed's batch. If it is to be kept, its items and faults are copied.
func (p *firstPass) passOn(keep bool) *scannedFrame {
	s := scannedIn(p.feed.Batch)
	s.frames = slices.Grow(s.frames, 1)[:len(s.frames)+1]
	f := &s.frames[len(s.frames)-1]
	if f.kept, f.described, f.complete, f.round = keep, nil, p.complete, p.feed.Batch.Round(); keep {
		p.record(&f.frameRecord, &p.packet)
		f.items, f.faults, f.sources = s.copyItems(f.items), slices.Clone(f.faults), nil
	}
	if s.full() {
		p.feed.Batch.MarkFull()
	}
	return f
}

// addTree gives a frame of the batch what its tree needs besides items. described may be nil.
func (s *scannedFrames) addTree(f *scannedFrame, sources []field.Source, described *describedFrame) {
	f.sources, f.described = cloneSources(sources), described
	for _, source := range sources {
		s.cloned += len(source.Data)
	}
	if described != nil {
		s.planned += len(described.plan.nodes)
	}
}

// full bounds a batch by its size too: trees are large, and a batch should stay in a cache.
func (s *scannedFrames) full() bool {
	const mostFrames, mostItems, mostBytes = 512, 8192, 1 << 20
	return len(s.frames) >= mostFrames || len(s.items)+s.planned >= mostItems || len(s.bytes)+s.cloned >= mostBytes
}

func (s *scannedFrames) copyItems(items []field.Item) []field.Item {
	s.items = append(s.items, items...)
	copies := slices.Clip(s.items[len(s.items)-len(items):])
	s.bytes = copyRaw(s.bytes, copies)
	return copies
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
	*s = scannedFrames{frames: s.frames[:0], items: s.items[:0], bytes: s.bytes[:0]}
}
