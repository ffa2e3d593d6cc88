package dissect

import (
	"context"
	"errors"
	"io"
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
	// Outline makes ScanFrames much faster, for a caller that only prints rows or trees. A frame is then valid during the
	// visit only. Its nodes may lack Value, Filter and Hex, and without Tree it may lack Transactions and Findings.
	Outline bool
	// Limit, if above 0, makes ScanFrames stop after so many frames of the capture, whether they match or not.
	Limit int
	// Reuse lets ScanTransactions fill the same Transaction again for each visit,
	// which is faster. Its slices and pointers are then valid during the visit only.
	Reuse bool
}

// ScanTransactions reads a capture, which may be gzipped, and visits each
// transaction that matches once it is final. They come in the order of their
// start, except that one which outlasts thousands of others comes when it ends.
//
// A filter on a field of frames that depends on other frames, such as tcp.stream, needs a second pass,
// for which a stream is copied to a temporary file. An error from visit ends the scan and is returned.
func ScanTransactions(ctx context.Context, r io.Reader, q Query, visit func(*Transaction) error) (Summary, error) {
	q.Filter = q.Filter.named(q.namer())
	fields := q.Filter.needs()
	if fields.ofIndex {
		return scanIndexed(ctx, r, q.Options, func(c *Capture) error {
			return eachMatch(ctx, c.MatchTransactions, q.Filter, 0, c.Summary().Transactions, func(position int) error {
				return visit(c.TransactionAt(position))
			})
		})
	}
	p, err := newFirstPass(r, passOptions{Options: q.Options, wanted: fields.ofFrames, correlating: true, streaming: !isFile(r)})
	if err != nil {
		return Summary{}, err
	}
	err = newTransactionScan(p, q, visit).run(ctx)
	return p.summary(), err
}

type matcher func(ctx context.Context, f *Filter, from, to int) ([]int, error)

func eachMatch(ctx context.Context, match matcher, f *Filter, from, to int, visit func(int) error) error {
	// Batches grow, because each reads again the long transactions that reach into it.
	const smallestBatch, largestBatch = 1 << 15, 1 << 20
	for batch := smallestBatch; from < to; from, batch = from+batch, min(2*batch, largestBatch) {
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
