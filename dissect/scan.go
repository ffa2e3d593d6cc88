package dissect

import (
	"container/heap"
	"context"
	"errors"
	"io"
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
)

// Query says what a scan gives.
type Query struct {
	Options
	Filter *Filter
	// Fields names the columns of Frame.Values. With any, and without Tree, a
	// frame has only its number, time, length and values, which is much faster.
	Fields []string
	// Tree asks for Frame.Tree and Frame.Sources.
	Tree bool
	// Reuse lets ScanTransactions fill the same Transaction again for each visit,
	// which is faster. Its slices and pointers are then valid during the visit only.
	Reuse bool
}

// ScanTransactions reads a capture, which may be gzipped, and visits each
// transaction that matches once it is final. They come in the order of their
// start, except that one which outlasts thousands of others comes when it ends.
//
// A filter on the fields of frames needs a second pass, for which a stream is
// copied to a temporary file. An error from visit ends the scan and is returned.
func ScanTransactions(ctx context.Context, r io.Reader, q Query, visit func(*Transaction) error) (Summary, error) {
	q.Filter = q.Filter.named(q.namer())
	fields := q.Filter.needs()
	if fields.ofFrames != nil {
		return scanIndexed(ctx, r, q.Options, func(c *Capture) error {
			return eachMatch(ctx, c.MatchTransactions, q.Filter, 0, c.Summary().Transactions, func(position int) error {
				return visit(c.TransactionAt(position))
			})
		})
	}
	p, err := newFirstPass(r, passOptions{Options: q.Options, correlating: true, streaming: !isFile(r)})
	if err != nil {
		return Summary{}, err
	}
	var items []field.Item
	var snapshots snapshotter
	order := inOrder(p.correlator, func(t *correlate.Transaction) error {
		if items = fields.describe(items[:0], t); !q.Filter.matchFrame(p.panics, t.Frame, items) {
			return nil
		}
		if !q.Reuse {
			snapshots = snapshotter{text: snapshots.text}
		}
		return visit(q.namer().transaction(snapshots.take(t)))
	})
	if isFile(r) {
		err = p.runPipeline(ctx, p.decode, func(b *correlate.Batch) error {
			p.correlator.Process(b)
			return order.flush()
		})
	} else {
		err = p.correlateInStep(ctx, order.flush)
	}
	if err == nil {
		p.finish()
		err = order.flush()
	}
	return p.summary(), err
}

// ScanFrames reads a capture, which may be gzipped, and visits each frame that matches.
//
// Each frame is visited as it is read, so it names only the transactions and
// findings that are known by then. A query on "tx" fields, or on others that depend
// on further frames, needs a second pass
// instead, for which a stream is copied to a temporary file. An error from
// visit ends the scan and is returned.
func ScanFrames(ctx context.Context, r io.Reader, q Query, visit func(*Frame) error) (Summary, error) {
	v, err := newView(q)
	if err != nil {
		return Summary{}, err
	}
	if v.ofTransactions != nil || v.ofIndex {
		return scanIndexed(ctx, r, q.Options, func(c *Capture) error {
			reader := c.newReader(v.ofFrames)
			return eachMatch(ctx, c.MatchFrames, q.Filter, 1, c.Summary().Frames+1, func(number int) error {
				f, err := reader.describe(uint32(number), v)
				if err != nil {
					return err
				}
				return visit(f)
			})
		})
	}
	p, err := newFirstPass(r, passOptions{Options: q.Options, wanted: v.ofFrames, correlating: v.summary, streaming: !isFile(r)})
	if err != nil {
		return Summary{}, err
	}
	if isFile(r) {
		defer p.reader.ReadAhead()()
	}
	var owners []*correlate.Transaction
	var matched framesByNumber
	if v.summary {
		p.correlator.OnSighting = func(t *correlate.Transaction, frame uint32) {
			if frame == p.Frame && !slices.Contains(owners, t) {
				owners = append(owners, t)
			}
		}
	}
	for {
		more, err := p.read(ctx)
		if !more {
			p.finish()
			return p.summary(), err
		}
		owners = owners[:0]
		if p.advance(); q.Filter.matchFrame(p.panics, p.Frame, p.Items) {
			heap.Push(&matched, v.frame(&p.decoder, &p.packet, p.Items, owners))
		}
		for len(matched) > 0 && matched[0].Number <= int(p.complete) {
			if err := visit(heap.Pop(&matched).(*Frame)); err != nil {
				return p.summary(), err
			}
		}
	}
}

// framesByNumber is a heap. It puts frames that were decoded in the order of time back into that of the file.
type framesByNumber []*Frame

func (h framesByNumber) Len() int           { return len(h) }
func (h framesByNumber) Less(i, j int) bool { return h[i].Number < h[j].Number }
func (h framesByNumber) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *framesByNumber) Push(f any)        { *h = append(*h, f.(*Frame)) }

func (h *framesByNumber) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

type matcher func(ctx context.Context, f *Filter, from, to int) ([]int, error)

func eachMatch(ctx context.Context, match matcher, f *Filter, from, to int, visit func(int) error) error {
	const batch = 1 << 15
	for ; from < to; from += batch {
		found, err := match(ctx, f, from, min(from+batch, to))
		if err != nil {
			return err
		}
		for _, n := range found {
			if err := visit(n); err != nil {
				return err
			}
		}
	}
	return nil
}

func scanIndexed(ctx context.Context, r io.Reader, options Options, use func(*Capture) error) (Summary, error) {
	c, release, err := Load(ctx, r, options)
	if err != nil {
		return Summary{}, err
	}
	return c.Summary(), errors.Join(use(c), release())
}
