package indexes

import (
	"context"
	"math"
	"slices"
	"time"

	"starhash/dissect"
)

// Kind is what the rows of a list are.
type Kind uint8

// The kinds. A flow is listed, under its first transaction, if any of its legs matches.
const (
	Frames Kind = iota
	Transactions
	Flows
)

// Kinds holds the kinds by the names that requests use.
var Kinds = map[string]Kind{"frames": Frames, "transactions": Transactions, "flows": Flows}

// List is the result of a filter. The filter runs only during Read, so one that nobody reads costs nothing.
type List struct {
	index  *Index
	kind   Kind
	text   string
	filter *dissect.Filter
	// without holds, in order, the positions that are left out.
	without []int

	// busy is a lock on the fields below. It is a channel so that waiting for it can be cancelled.
	busy chan struct{}
	// rows holds the items of the list. For flows, matched holds the legs that match.
	matched, rows bitset
	// Items below scanned have been tested, as they were at the index's change number sequence.
	scanned  int
	sequence uint64
	// revision counts updates, so that a stale order is noticed.
	revision int
	order    ordering
}

// List gives the list for a filter; an error is a *dissect.FilterError.
func (x *Index) List(kind Kind, text string) (*List, error) { return x.listWithout(kind, text, nil) }

func (x *Index) listWithout(kind Kind, text string, without []int) (*List, error) {
	const maxLists = 24
	filter, err := dissect.ParseFilter(text)
	if err != nil {
		return nil, err
	}
	x.lock.Lock()
	defer x.lock.Unlock()
	list := &List{index: x, kind: kind, text: text, filter: filter, without: without, busy: make(chan struct{}, 1), sequence: x.status.Sequence}
	isSame := func(l *List) bool { return l.kind == kind && l.text == text && slices.Equal(l.without, without) }
	if at := slices.IndexFunc(x.lists, isSame); at >= 0 {
		list = x.lists[at]
		x.lists = slices.Delete(x.lists, at, at+1)
	} else if len(x.lists) == maxLists {
		x.lists = slices.Delete(x.lists, 0, 1)
	}
	x.lists = append(x.lists, list)
	return list, nil
}

// Request asks for a part of a list.
type Request struct {
	// Offset counts from the end if it is negative.
	Offset, Limit int
	// Sort names a column, with "-" before it for descending order; see Sortable.
	Sort string
	// Locate, if not nil, is a frame number or a position whose row is wanted.
	Locate *int
	// TimeLimit, if not 0, bounds the time spent filtering. The page then holds the matches so far.
	TimeLimit time.Duration
}

// Page is a part of a list.
type Page struct {
	// Items holds frame numbers or positions, from row Offset on.
	Items         []int
	Offset, Total int
	// Row is the row of Request.Locate if Found, and otherwise the row that would follow it.
	Row   int
	Found bool
	// Progress is 1 once all that is indexed has been tested.
	Progress float64
	// keys holds those of Items, if they are sorted by a column in ascending order.
	keys []sortKey
}

// window sets Offset, and gives the rows that a request asks for, as they lie in ascending order.
func (p *Page) window(r Request) (from, count int) {
	p.Offset = r.Offset
	if r.Offset < 0 {
		p.Offset = max(p.Total+r.Offset, 0)
	}
	p.Offset = min(p.Offset, p.Total)
	count = min(r.Limit, p.Total-p.Offset)
	if _, descending := parseSort(r.Sort); descending {
		return p.Total - p.Offset - count, count
	}
	return p.Offset, count
}

// orient turns a page that was read in ascending order the way that a request asks for.
func (p *Page) orient(r Request) {
	if _, descending := parseSort(r.Sort); descending {
		slices.Reverse(p.Items)
		p.Row = max(p.Total-1-p.Row, 0)
	}
}

// Everything asks for a whole list.
var Everything = Request{Limit: math.MaxInt}

// Read brings the list up to date and gives a page of it.
func (l *List) Read(ctx context.Context, r Request) (Page, error) {
	select {
	case l.busy <- struct{}{}:
		defer func() { <-l.busy }()
	case <-ctx.Done():
		return Page{}, ctx.Err()
	}
	progress, err := l.update(ctx, r.TimeLimit)
	if err != nil {
		return Page{}, err
	}
	page := Page{Total: l.rows.count, Progress: progress}
	offset, limit := page.window(r)
	column, _ := parseSort(r.Sort)
	if sorted := l.sorted(column, progress == 1); sorted != nil {
		page.Items, page.keys = slices.Clone(sorted[offset:offset+limit]), l.order.keys[offset:offset+limit]
		if r.Locate != nil {
			page.Row = slices.Index(sorted, *r.Locate)
			page.Row, page.Found = max(page.Row, 0), page.Row >= 0
		}
	} else if page.Items = l.rows.page(offset, limit); r.Locate != nil {
		page.Row, page.Found = l.rows.rank(*r.Locate), l.rows.has(*r.Locate)
	}
	page.orient(r)
	return page, nil
}

func (l *List) update(ctx context.Context, timeLimit time.Duration) (progress float64, err error) {
	// Batches grow, because each reads again the long transactions that reach into it.
	const smallestBatch, largestBatch = 8192, 1 << 20
	batch := max(smallestBatch, l.scanned/16)
	began := time.Now()
	status, _ := l.index.Watch()
	end := status.Transactions
	if l.kind == Frames {
		end = status.Frames + 1
	}
	if l.scanned > 0 && (l.filter != nil || l.kind == Flows) {
		changed, _ := l.index.Changes(l.sequence, math.MaxInt)
		for _, position := range changed {
			if err := l.retest(ctx, position); err != nil {
				return 0, err
			}
		}
	}
	for l.sequence = status.Sequence; l.scanned < end && (timeLimit == 0 || time.Since(began) < timeLimit); {
		to := min(l.scanned+batch, end)
		if l.filter == nil && l.kind != Flows {
			to = end
		}
		if err := l.test(ctx, l.scanned, to); err != nil {
			return 0, err
		}
		l.scanned, batch = to, min(2*batch, largestBatch)
	}
	if l.scanned >= end {
		return 1, nil
	}
	return float64(l.scanned) / float64(end), nil
}

// retest runs the filter again on a transaction that has changed, or on its frames.
func (l *List) retest(ctx context.Context, position int) error {
	if l.kind != Frames {
		return l.retestLegs(ctx, position)
	}
	frames := l.index.TransactionAt(position).Frames
	tested, _ := slices.BinarySearch(frames, l.scanned)
	found, err := l.index.MatchFramesAmong(ctx, l.filter, frames[:tested])
	if err != nil {
		return err
	}
	l.revision++
	for _, frame := range frames[:tested] {
		_, passes := slices.BinarySearch(found, frame)
		l.rows.set(frame, passes)
	}
	return nil
}

// retestLegs tests the other legs too, since a filter may ask about the whole flow.
func (l *List) retestLegs(ctx context.Context, position int) error {
	for _, leg := range l.index.FlowAt(position) {
		if leg >= l.scanned {
			continue
		}
		l.rows.set(leg, false)
		if err := l.test(ctx, leg, leg+1); err != nil {
			return err
		}
	}
	return nil
}

func (l *List) test(ctx context.Context, from, to int) (err error) {
	var found []int
	switch {
	case l.filter == nil:
	case l.kind == Frames:
		found, err = l.index.MatchFrames(ctx, l.filter, from, to)
	default:
		found, err = l.index.MatchTransactions(ctx, l.filter, from, to)
	}
	if err != nil {
		return err
	}
	l.revision++
	for n := from; n < to; n++ {
		passes := l.filter == nil && (n > 0 || l.kind != Frames)
		if len(found) > 0 && found[0] == n {
			passes, found = true, found[1:]
		}
		_, leftOut := slices.BinarySearch(l.without, n)
		passes = passes && !leftOut
		switch {
		case l.kind != Flows:
			l.rows.set(n, passes)
		case passes || to-from == 1:
			l.matched.set(n, passes)
			legs := l.index.FlowAt(n)
			l.rows.set(legs[0], slices.ContainsFunc(legs, l.matched.has))
		}
	}
	return ctx.Err()
}
