package dissect

import (
	"context"
	"io"
	"slices"
	"sync"

	"golang.org/x/sys/cpu"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/internal/ahead"
	"starhash/internal/minheap"
)

// ScanFrames reads a capture, which may be gzipped, and visits each frame that matches.
//
// Each frame is described as it is read, so it names only the transactions and
// findings that are known by then. A query on "tx" fields, or on others that depend
// on further frames, needs a second pass
// instead, for which a stream is copied to a temporary file. An error from
// visit ends the scan and is returned. A file may have been read further by then, which the Summary shows.
func ScanFrames(ctx context.Context, r io.Reader, q Query, visit func(*Frame) error) (Summary, error) {
	q.Filter = q.Filter.forFrames()
	v, err := newView(q)
	if err != nil {
		return Summary{}, err
	}
	if v.ofTransactions != nil || v.ofIndex {
		return scanIndexed(ctx, r, q.Options, func(c *Capture) error { return c.scanFrames(ctx, q, v, visit) })
	}
	p, err := newFirstPass(r, passOptions{
		Options: q.Options, wanted: v.ofFrames, correlating: v.hasFindings(), showsFaults: v.hasFindings(), streaming: !isFile(r), limit: q.Limit,
	})
	if err != nil {
		return Summary{}, err
	}
	s := newFrameScan(p, q, v)
	var builder treeBuilder
	visitAll := func(frames []*describedFrame) error {
		for _, f := range frames {
			if v.outlinesTrees() {
				f.Tree, _ = builder.build(&f.plan, f.Findings)
			}
			if err := visit(f.Frame); err != nil {
				return err
			}
			if v.outline {
				s.spare.Put(f)
			}
		}
		return nil
	}
	if p.streaming {
		err = s.run(ctx, visitAll)
	} else {
		err = ahead.Produce(ctx, 2, s.run, visitAll)
	}
	if err == nil && !p.atLimit() {
		p.finish()
	}
	return p.summary(), err
}

func (c *Capture) scanFrames(ctx context.Context, q Query, v *view, visit func(*Frame) error) error {
	last := c.Summary().Frames
	if q.Limit > 0 {
		last = min(last, q.Limit)
	}
	reader := c.newReader(v.ofFrames)
	return eachMatch(ctx, c.MatchFrames, q.Filter, 1, last+1, func(number int) error {
		f, err := reader.describe(uint32(number), v)
		if err != nil {
			return err
		}
		return visit(f)
	})
}

// frameScan describes the frames of a first pass.
type frameScan struct {
	*firstPass
	filter *Filter
	// matchesEmpty tells that the filter passes a frame which has none of its fields.
	matchesEmpty bool
	view         *view
	// spare holds the described frames that are no longer in use.
	spare sync.Pool

	// The correlator's goroutine writes what follows.
	_ cpu.CacheLinePad
	// owners holds the transactions that the frame being correlated belongs to.
	owners []*correlate.Transaction
	// early holds the frames that have overtaken others, and due those that are next in the file.
	early minheap.Heap[*describedFrame]
	due   []*describedFrame
	_     cpu.CacheLinePad
}

// describedFrame is a frame whose tree, in an outline, is yet to be built.
type describedFrame struct {
	*Frame
	plan treePlan
}

func newFrameScan(p *firstPass, q Query, v *view) *frameScan {
	s := &frameScan{firstPass: p, filter: q.Filter, matchesEmpty: q.Filter.matchFrame(p.panics, 0, nil), view: v}
	v.addresses = new(addressTexts)
	s.spare.New = func() any { return &describedFrame{Frame: new(Frame)} }
	if c := p.correlator; c != nil {
		c.OnSighting = func(t *correlate.Transaction, _ uint32) {
			if !slices.Contains(s.owners, t) {
				s.owners = append(s.owners, t)
			}
		}
		c.OnSettle = c.RecycleFlow
	}
	return s
}

// run gives emit each run of frames that is ready. The slice is emit's to keep.
func (s *frameScan) run(ctx context.Context, emit func([]*describedFrame) error) error {
	return s.runScan(ctx, s.decodeNext, func(b *correlate.Batch) { s.eachScanned(b, s.describe) }, func() error {
		due := s.due
		if len(due) == 0 {
			return nil
		}
		s.due = make([]*describedFrame, 0, len(due))
		return emit(due)
	})
}

// filtersFirst tells that the decoders' goroutine applies the filter. It is the busier one, but
// a summary has so many items that copying them would cost it more than the filter does.
func (s *frameScan) filtersFirst() bool { return s.view.summary }

func (s *frameScan) decodeNext() {
	// A batch is handed on at least this often, so that a rare match does not wait for the end of the file.
	const framesInBatch = 4096
	if s.decode(); s.frames%framesInBatch == 0 {
		s.feed.Batch.MarkFull()
	}
	keep := (s.limit <= 0 || int(s.Frame) <= s.limit) && s.mayMatch()
	if !keep && s.correlator == nil && !s.sorter.Reordered {
		return // it has no owners to forget, and no frame waits for it
	}
	var described *describedFrame
	if keep && s.view.outlinesTrees() {
		described = s.spare.Get().(*describedFrame)
		s.planTree(&described.plan)
	}
	if s.view.summary && (!s.view.tree || s.view.outline && s.view.columns == nil) {
		s.Items = onlySummarized(s.Items)
	}
	if f := s.passOn(keep); keep && s.view.tree {
		scannedIn(s.feed.Batch).addTree(f, s.Sources, described)
	}
}

// mayMatch gives false if the frame at hand cannot pass the filter.
func (s *frameScan) mayMatch() bool {
	if s.filtersFirst() {
		return s.filter.matchFrame(s.panics, s.Frame, s.Items)
	}
	return s.matchesEmpty || slices.ContainsFunc(s.Items, func(item field.Item) bool { return s.filter.fields.ofFrames[item.Def.ID] })
}

func (s *frameScan) describe(f *scannedFrame) {
	if f.kept && (s.filtersFirst() || s.filter.matchFrame(s.panics, f.number, f.items)) {
		described := f.described
		if described == nil {
			described = s.spare.Get().(*describedFrame)
		}
		s.view.frame(described.Frame, &f.frameRecord, f.items, s.owners, s.panics)
		if len(s.early) == 0 && f.number <= f.complete {
			s.due = append(s.due, described)
		} else {
			s.early.Add(described)
		}
	}
	for len(s.early) > 0 && s.early[0].Number <= int(f.complete) {
		s.due = append(s.due, s.early.Take())
	}
	s.owners = s.owners[:0]
}

// Before puts frames that were decoded in the order of time back into that of the file.
func (f *describedFrame) Before(other *describedFrame) bool { return f.Number < other.Number }
