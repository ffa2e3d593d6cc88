package dissect

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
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
}

// ScanTransactions reads a capture, which may be gzipped, and visits each
// transaction that matches once it is final. They come in the order of their
// start, except that one which outlasts thousands of others comes when it ends.
//
// A filter on the fields of frames needs a second pass, for which a stream is
// copied to a temporary file. An error from visit ends the scan and is returned.
func ScanTransactions(ctx context.Context, r io.Reader, q Query, visit func(*Transaction) error) (Summary, error) {
	fields := q.Filter.needs()
	if fields.ofFrames != nil {
		return scanIndexed(ctx, r, q.Options, func(c *Capture) error {
			return eachMatch(ctx, c.MatchTransactions, q.Filter, 0, c.Summary().Transactions, func(position int) error {
				return visit(c.TransactionAt(position))
			})
		})
	}
	p, err := newFirstPass(r, q.Options, false, true)
	if err != nil {
		return Summary{}, err
	}
	var items []field.Item
	emit := func(t *correlate.Transaction) error {
		if items = fields.describe(items[:0], t); !q.Filter.match(items) {
			return nil
		}
		return visit(snapshot(t))
	}
	if isFile(r) {
		defer p.reader.ReadAhead()()
		err = p.settleAside(ctx, emit)
	} else {
		err = p.settle(ctx, emit)
	}
	return p.summary(), err
}

// settle runs the pass, and emits each transaction once nothing can change it.
func (p *firstPass) settle(ctx context.Context, emit func(*correlate.Transaction) error) (err error) {
	const reorderWindow = 16384
	var waiting pass.Queue[*correlate.Transaction]
	p.correlator.OnStart = waiting.Push
	p.correlator.OnSettle = func(t *correlate.Transaction) {
		if overdue := waiting.Len() == 0 || t.Position < waiting.Front().Position; overdue && err == nil {
			err = emit(t)
		}
	}
	for more := true; more && err == nil; {
		if more, err = p.read(ctx); more {
			p.decode()
		} else if err == nil {
			p.finish()
		}
		for err == nil && waiting.Len() > 0 && (waiting.Front().Settled() || waiting.Len() > reorderWindow) {
			if t := waiting.Pop(); t.Settled() {
				err = emit(t)
			}
		}
	}
	return err
}

// settleAside is settle with the pass on another core. It suits a file, whose reads never wait for long.
func (p *firstPass) settleAside(ctx context.Context, emit func(*correlate.Transaction) error) error {
	const batchSize = 256
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	batches := make(chan []*correlate.Transaction, 8)
	var readErr, emitErr error
	go func() {
		defer close(batches)
		var batch []*correlate.Transaction
		readErr = p.settle(ctx, func(t *correlate.Transaction) error {
			if batch = append(batch, t); len(batch) == batchSize {
				batches <- batch
				batch = make([]*correlate.Transaction, 0, batchSize)
			}
			return nil
		})
		batches <- batch
	}()
	for batch := range batches {
		for i := 0; i < len(batch) && emitErr == nil; i++ {
			if emitErr = emit(batch[i]); emitErr != nil {
				cancel()
			}
		}
	}
	return cmp.Or(emitErr, readErr)
}

// ScanFrames reads a capture, which may be gzipped, and visits each frame that matches.
//
// Each frame is visited as it is read, so it names only the transactions and
// findings that are known by then. A query on "tx" fields needs a second pass
// instead, for which a stream is copied to a temporary file. An error from
// visit ends the scan and is returned.
func ScanFrames(ctx context.Context, r io.Reader, q Query, visit func(*Frame) error) (Summary, error) {
	v, err := newView(q)
	if err != nil {
		return Summary{}, err
	}
	if v.ofTransactions != nil {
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
	p, err := newFirstPass(r, q.Options, false, v.summary)
	if err != nil {
		return Summary{}, err
	}
	if isFile(r) {
		defer p.reader.ReadAhead()()
	}
	var owners []*correlate.Transaction
	if p.Want(v.ofFrames); v.summary {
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
		if p.decode(); q.Filter.match(p.Items) {
			if err := visit(v.frame(&p.decoder, &p.packet, p.Items, owners)); err != nil {
				return p.summary(), err
			}
		}
	}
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
