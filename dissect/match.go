package dissect

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
)

// MatchFrames gives, in order, the numbers from "from" up to but not including
// "to" of the frames that pass a filter. It uses every core.
func (c *Capture) MatchFrames(ctx context.Context, f *Filter, from, to int) ([]int, error) {
	f, fields := f.named(c.options.namer()), f.needs()
	c.lock.RLock()
	from, to = max(from, 1), min(to, c.complete+1)
	c.lock.RUnlock()
	return inParallel(ctx, from, to, func() func(int) (bool, error) {
		r := c.newReader(fields.ofFrames)
		var owners []*correlate.Transaction
		return func(number int) (bool, error) {
			if r.Items = r.Items[:0]; fields.ofFrames != nil {
				if err := r.decode(uint32(number)); err != nil {
					return false, err
				}
			}
			if fields.ofTransactions != nil {
				c.lock.RLock()
				owners = c.owners(owners[:0], uint32(number))
				for _, t := range owners {
					r.Items = fields.describe(r.Items, t)
				}
				c.lock.RUnlock()
			}
			return f.matchFrame(&c.panics, uint32(number), r.Items), nil
		}
	})
}

// MatchTransactions is MatchFrames for the Position of transactions. A field of
// frames ranges over all of a transaction's messages, but not over others that
// share a frame with them.
func (c *Capture) MatchTransactions(ctx context.Context, f *Filter, from, to int) ([]int, error) {
	f, fields := f.named(c.options.namer()), f.needs()
	c.lock.RLock()
	from, to = max(from, 0), min(to, c.transactions.count)
	c.lock.RUnlock()
	return inParallel(ctx, from, to, func() func(int) (bool, error) {
		r := c.newReader(fields.ofFrames)
		r.keepBytes = true
		var items []field.Item
		return func(position int) (bool, error) {
			c.lock.RLock()
			t := *c.transactions.at(position)
			sightings := t.Sightings // only ever appended to
			items = fields.describe(items[:0], t)
			c.lock.RUnlock()
			for i := 0; i < len(sightings) && fields.ofFrames != nil; i++ {
				if err := errors.Join(ctx.Err(), r.decode(sightings[i].Frame)); err != nil {
					return false, err
				}
				for _, item := range r.Items {
					if item.Unit == 0 || item.Unit == sightings[i].Unit {
						items = append(items, item)
					}
				}
			}
			return f.matchFrame(&c.panics, t.Frame, items), nil
		}
	})
}

// inParallel shares a range among the cores, each with a test of its own.
func inParallel(ctx context.Context, from, to int, newTest func() func(int) (bool, error)) ([]int, error) {
	const leastShare = 512
	workers := max(min(runtime.GOMAXPROCS(0), (to-from)/leastShare), 1)
	found, failures := make([][]int, workers), make([]error, workers)
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() {
			test := newTest()
			for n := from + (to-from)*worker/workers; n < from+(to-from)*(worker+1)/workers; n++ {
				passes, err := test(n)
				if err == nil && n%256 == 0 {
					err = ctx.Err()
				}
				if err != nil {
					failures[worker] = err
					return
				}
				if passes {
					found[worker] = append(found[worker], n)
				}
			}
		})
	}
	group.Wait()
	return slices.Concat(found...), errors.Join(failures...)
}
