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
	f = f.forFrames().named(c.options.namer())
	c.lock.RLock()
	from, to = max(from, 1), min(to, c.Totals.Frames+1)
	numbers := candidates(f, from, to, c.index.CandidateFrames)
	c.lock.RUnlock()
	return c.matchFrames(ctx, f, numbers)
}

// MatchFramesAmong is MatchFrames for a list of frames. It keeps their order.
func (c *Capture) MatchFramesAmong(ctx context.Context, f *Filter, numbers []int) ([]int, error) {
	c.lock.RLock()
	indexed := c.Totals.Frames
	c.lock.RUnlock()
	numbers = slices.DeleteFunc(slices.Clone(numbers), func(number int) bool { return number < 1 || number > indexed })
	return c.matchFrames(ctx, f.forFrames().named(c.options.namer()), span{count: len(numbers), list: numbers})
}

func (c *Capture) matchFrames(ctx context.Context, f *Filter, numbers span) ([]int, error) {
	fields := f.needs()
	return inParallel(ctx, numbers, func() func(int) (bool, error) {
		r := c.newReader(fields.ofFrames)
		ofOwners := ownerFilter{Filter: f, given: map[string]*Filter{}}
		return func(number int) (bool, error) {
			r.Items = r.Items[:0]
			if fields.ofFrames != nil {
				if err := r.decode(uint32(number)); err != nil {
					return false, err
				}
			}
			narrowed := f
			if fields.ofTransactions != nil {
				narrowed = ofOwners.narrow(r, uint32(number))
			}
			return narrowed.matchFrame(&c.panics, uint32(number), r.Items), nil
		}
	})
}

// MatchTransactions is MatchFrames for the Position of transactions. A field of
// frames ranges over all of a transaction's messages, but not over others that
// share a frame with them.
func (c *Capture) MatchTransactions(ctx context.Context, f *Filter, from, to int) ([]int, error) {
	f, fields := f.named(c.options.namer()), f.needs()
	c.lock.RLock()
	from, to = max(from, 0), min(to, c.index.TransactionCount)
	positions := candidates(f, from, to, c.index.CandidateTransactions)
	c.lock.RUnlock()
	return inParallel(ctx, positions, func() func(int) (bool, error) {
		r := c.newReader(fields.ofFrames)
		r.keepBytes = true
		var items []field.Item
		var sightings []correlate.Sighting
		return func(position int) (bool, error) {
			c.lock.RLock()
			t := c.at(position)
			if t == nil {
				c.lock.RUnlock()
				return false, c.index.Damage()
			}
			if sightings = sightings[:0]; fields.ofFrames != nil {
				sightings = append(sightings, t.Sightings...)
			}
			first := t.Frame
			items = fields.describe(items[:0], t)
			c.lock.RUnlock()
			for _, sighting := range sightings {
				if err := errors.Join(ctx.Err(), r.decode(sighting.Frame)); err != nil {
					return false, err
				}
				items = appendOfUnit(items, r.Items, sighting.Unit)
			}
			return f.matchFrame(&c.panics, first, items), nil
		}
	})
}

// span is a run of frame numbers or positions: count of them from first on, or else those in list.
type span struct {
	first, count int
	list         []int
}

func (s span) at(i int) int {
	if s.list != nil {
		return s.list[i]
	}
	return s.first + i
}

// candidates narrows a range down, if the filter asks for digits that the index can be searched for.
func candidates(f *Filter, from, to int, search func(digits string, from, to int) []int) span {
	if digits := f.requiredDigits(); digits != "" {
		list := search(digits, from, to)
		return span{count: len(list), list: list}
	}
	return span{first: from, count: max(to-from, 0)}
}

// inParallel shares a span among the cores, each with a test of its own.
func inParallel(ctx context.Context, all span, newTest func() func(int) (bool, error)) ([]int, error) {
	const leastShare = 512
	if all.count == 0 {
		return nil, nil
	}
	workers := max(min(runtime.GOMAXPROCS(0), all.count/leastShare), 1)
	found, failures := make([][]int, workers), make([]error, workers)
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() {
			test := newTest()
			for i := all.count * worker / workers; i < all.count*(worker+1)/workers; i++ {
				n := all.at(i)
				passes, err := test(n)
				if err == nil && i%256 == 0 {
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
