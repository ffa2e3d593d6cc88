package dissect

import (
	"context"
	"errors"
	"io"
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/index"
)

// Progress is a report from Index.
type Progress struct {
	Frames, Transactions int
	// Changed holds, in order, the Position of each transaction that began or changed since the last report.
	Changed []int
}

// Index reads the capture from r, which must give the bytes of the file from its
// start. It may wait for a file that is still being written. report, if not nil,
// is called after each batch of frames and whenever r must be waited for; it may
// use the Capture. Call Index once. After RestoreIndex it only reports, and does not read r.
func (c *Capture) Index(ctx context.Context, r io.Reader, report func(Progress)) error {
	x := &indexer{Capture: c, report: report}
	if c.restored {
		x.changed = make([]int, c.index.TransactionCount)
		for position := range x.changed {
			x.changed[position] = position
		}
		x.reportProgress()
		return nil
	}
	p, err := newFirstPass(r, passOptions{Options: c.options, wanted: numberFields().set, indexing: true, correlating: true, panics: &c.panics})
	if err != nil {
		return err
	}
	if p.reader.Packed {
		return errors.New("a gzipped capture must be decompressed before it is indexed")
	}
	x.attach(p)
	if isFile(r) {
		err = x.indexFile(ctx)
	} else {
		err = x.indexStream(ctx)
	}
	c.locked(func() {
		p.finish()
		c.totals, c.pass = x.totalsSoFar(), nil
		c.Totals = p.summary()
		if err == nil {
			c.storeErr = c.finishStoring()
		}
	})
	x.reportProgress()
	return err
}

func (c *Capture) locked(change func()) {
	c.lock.Lock()
	defer c.lock.Unlock()
	change()
}

// indexer fills a Capture's index from a first pass.
type indexer struct {
	*Capture
	p       *firstPass
	report  func(Progress)
	changed []int
}

// frameBatch is what the decoders add to a batch of the correlator's, for the index.
type frameBatch struct {
	frames []numberedFrame
	// decoded holds an entry for each frame that has notes or numbers, which lie in bytes.
	decoded []decodedFrame
	bytes   []byte
	// totals is only set in a pipeline, where the decoders' state cannot be read.
	totals totals
}

type numberedFrame struct {
	number uint32
	index.Frame
}

type decodedFrame struct {
	number      uint32
	notes, runs []byte
	undecodable bool
}

func framesOf(b *correlate.Batch) *frameBatch {
	if b.Attachment == nil {
		b.Attachment = new(frameBatch)
	}
	return b.Attachment.(*frameBatch)
}

func (x *indexer) attach(p *firstPass) {
	x.p, p.NoteEverything = p, x.noteEverything
	p.correlator.OnStart = x.index.Start
	p.correlator.OnSettle = func(legs []*correlate.Transaction) {
		x.index.Settle(legs)
		p.correlator.RecycleFlow(legs)
	}
	p.correlator.OnSighting = func(t *correlate.Transaction, frame uint32) { x.index.AddOwner(frame, t.Position) }
	if x.report != nil {
		p.correlator.OnChange = func(t *correlate.Transaction) {
			if n := len(x.changed); n == 0 || x.changed[n-1] != int(t.Position) {
				x.changed = append(x.changed, int(t.Position))
			}
		}
	}
}

// decodeFrame decodes the packet at hand into the feed's batch. That may be handed on meanwhile, so it is looked up twice.
func (x *indexer) decodeFrame() {
	p, packet := x.p, &x.p.packet
	b := framesOf(p.feed.Batch)
	b.frames = append(b.frames, numberedFrame{p.number, index.Frame{
		Offset: packet.Offset, Time: packet.Time, Captured: uint32(len(packet.Data)), Length: uint32(packet.Length),
		Origin: index.Origin{Link: packet.Link, Interface: packet.Interface, Probe: packet.Probe, Excerpt: packet.Excerpt},
	}})
	p.decode()
	b = framesOf(p.feed.Batch)
	start := len(b.bytes)
	b.bytes = append(b.bytes, p.Notes()...)
	middle := len(b.bytes)
	if len(p.Items) > 0 {
		p.panics.guard(p.number, func() { b.bytes = append(b.bytes, appendNumbers(b.bytes[middle:], p.Items)...) })
	}
	if len(b.bytes) > start || p.skipped {
		b.decoded = append(b.decoded, decodedFrame{p.number, b.bytes[start:middle], b.bytes[middle:], p.skipped})
	}
}

// store takes a batch into the index. The caller holds the lock.
func (x *indexer) store(batch *correlate.Batch) {
	b := framesOf(batch)
	for _, f := range b.frames {
		x.index.AddFrame(f.number, f.Frame)
	}
	x.p.correlator.Process(batch)
	for _, f := range b.decoded {
		if f.undecodable {
			x.index.MarkUndecodable(f.number)
		} else if len(f.notes) > 0 {
			x.index.AddNotes(f.number, f.notes)
		}
		x.index.AddFrameNumbers(f.number, f.runs)
	}
	b.frames, b.decoded, b.bytes = b.frames[:0], b.decoded[:0], b.bytes[:0]
}

// totalsSoFar reads the decoders' state, but not the correlator's.
func (x *indexer) totalsSoFar() totals {
	return totals{x.p.decodersSummary(), x.p.first, x.p.sorter.Reordered, x.p.learner != nil, x.p.originals}
}

// indexFile decodes on one core while it correlates and stores on another.
func (x *indexer) indexFile(ctx context.Context) error {
	const batchesInReport = 8
	batches := 0
	decode := func() {
		if x.decodeFrame(); x.p.feed.Batch.Full() {
			framesOf(x.p.feed.Batch).totals = x.totalsSoFar()
		}
	}
	return x.p.runPipeline(ctx, decode, func(b *correlate.Batch) error {
		x.locked(func() {
			if x.store(b); framesOf(b).totals.Totals.Frames > x.Totals.Frames {
				x.totals = framesOf(b).totals
			}
			x.Totals.Transactions = x.index.TransactionCount
		})
		if batches++; batches%batchesInReport == 0 {
			x.reportProgress()
		}
		return nil
	})
}

// indexStream keeps the index up to date with each frame that has arrived.
func (x *indexer) indexStream(ctx context.Context) (err error) {
	const framesInReport = 4096
	p := x.p
	p.feed.CatchUp = func() {
		x.store(p.feed.Batch)
		p.feed.Batch.Reset()
	}
	for more := true; more; {
		// Only this read may wait, and it holds no lock.
		more, err = p.read(ctx)
		x.locked(func() {
			for count := 1; more; count++ {
				if x.decodeFrame(); count == framesInReport || !p.sorter.Ready() {
					break
				}
				more, err = p.read(ctx)
			}
			p.feed.CatchUp()
			x.pass, x.Totals.Frames, x.FirstTime, x.Reordered = p, int(p.complete), p.first, p.sorter.Reordered
			x.Inherits, x.TakenOver = p.learner != nil, p.originals
		})
		if more {
			x.reportProgress()
		}
	}
	return err
}

// reportProgress runs on the goroutine that writes the index, so it needs no lock.
func (x *indexer) reportProgress() {
	if x.report == nil {
		return
	}
	slices.Sort(x.changed)
	progress := Progress{Frames: x.Totals.Frames, Transactions: x.index.TransactionCount, Changed: slices.Compact(x.changed)}
	x.changed = nil
	x.report(progress)
}
