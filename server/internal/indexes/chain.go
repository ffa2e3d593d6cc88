package indexes

import (
	"cmp"
	"context"
	"slices"
)

// Chain reads recordings that followed each other as one. A flow that went on in the next recording is listed only there.
type Chain struct {
	// Links holds the recordings, the oldest first.
	Links []*Index
	// originals holds, for each link, the positions in the one before of its first transactions, in order.
	originals [][]int
}

// Place names a transaction of a chain.
type Place struct{ Link, Position int }

// NewChain takes one index or more, the oldest first.
func NewChain(links ...*Index) Chain {
	c := Chain{Links: links, originals: make([][]int, len(links))}
	for i := 1; i < len(links); i++ {
		c.originals[i] = links[i].originalsIn(links[i-1])
	}
	return c
}

// originalsIn gives nothing until the copies are indexed, or if they are not from that recording.
func (x *Index) originalsIn(before *Index) []int {
	originals := x.Originals()
	if len(originals) == 0 {
		return nil
	}
	last := len(originals) - 1
	copied, original := x.TransactionAt(last), before.TransactionAt(originals[last])
	if copied == nil || original == nil || !copied.Start.Equal(original.Start) {
		return nil
	}
	return originals
}

// continued gives the positions of a link's transactions that the next has taken over.
func (c Chain) continued(link int) []int {
	if link+1 == len(c.Links) {
		return nil
	}
	return c.originals[link+1]
}

// Latest follows a transaction to the last recording that has it.
func (c Chain) Latest(p Place) Place {
	for {
		position, wentOn := slices.BinarySearch(c.continued(p.Link), p.Position)
		if !wentOn {
			return p
		}
		p = Place{p.Link + 1, position}
	}
}

// Earliest follows a transaction back to the first recording that has it.
func (c Chain) Earliest(p Place) Place {
	for p.Position < len(c.originals[p.Link]) {
		p = Place{p.Link - 1, c.originals[p.Link][p.Position]}
	}
	return p
}

// ChainPage is a Page whose items are of several recordings.
type ChainPage struct {
	Page
	// Links holds the link of each item.
	Links []int
}

// Read is List.Read for the whole chain. Request.Locate is a position in the link located.
func (c Chain) Read(ctx context.Context, kind Kind, filter string, r Request, located int) (ChainPage, error) {
	lists := make([]*List, len(c.Links))
	for link, x := range c.Links {
		var err error
		if lists[link], err = x.listWithout(kind, filter, c.continued(link)); err != nil {
			return ChainPage{}, err
		}
	}
	if len(lists) == 1 {
		page, err := lists[0].Read(ctx, r)
		return ChainPage{page, make([]int, len(page.Items))}, err
	}
	// To put the flows that went on back where they began takes a look at every row.
	const mostReordered = 20_000
	column, _ := parseSort(r.Sort)
	if transactionKeys[column] != nil || c.transactions() <= mostReordered {
		return c.readMerged(ctx, lists, r, located)
	}
	return readInTurn(ctx, lists, r, located)
}

func (c Chain) transactions() (count int) {
	for _, x := range c.Links {
		status, _ := x.Watch()
		count += status.Transactions
	}
	return count
}

// readInTurn gives the rows of each list after those of the one before.
func readInTurn(ctx context.Context, lists []*List, r Request, located int) (ChainPage, error) {
	whole, totals := ChainPage{Page: Page{Progress: 1}}, make([]int, len(lists))
	for link, list := range lists {
		page, err := list.Read(ctx, Request{Locate: r.Locate, TimeLimit: r.TimeLimit})
		if err != nil {
			return whole, err
		}
		if link == located {
			whole.Row, whole.Found = whole.Total+page.Row, page.Found
		}
		totals[link], whole.Total, whole.Progress = page.Total, whole.Total+page.Total, min(whole.Progress, page.Progress)
	}
	from, count := whole.window(r)
	for link, list := range lists {
		if from < totals[link] && len(whole.Items) < count {
			page, err := list.Read(ctx, Request{Offset: from, Limit: min(count-len(whole.Items), totals[link]-from), TimeLimit: r.TimeLimit})
			if err != nil {
				return whole, err
			}
			whole.Items = append(whole.Items, page.Items...)
			whole.Links = append(whole.Links, slices.Repeat([]int{link}, len(page.Items))...)
		}
		from = max(from-totals[link], 0)
	}
	whole.orient(r)
	return whole, nil
}

// readMerged gives the rows of all lists in the order of a column, and then in that in which they began.
func (c Chain) readMerged(ctx context.Context, lists []*List, r Request, located int) (ChainPage, error) {
	type row struct {
		sortKey
		Place
		began Place
	}
	var rows []row
	column, _ := parseSort(r.Sort)
	for link, list := range lists {
		page, err := list.Read(ctx, Request{Limit: Everything.Limit, Sort: column, TimeLimit: r.TimeLimit})
		if err != nil {
			return ChainPage{}, err
		}
		if page.Progress < 1 { // as a single list, it keeps the order of time until it is complete
			return readInTurn(ctx, lists, r, located)
		}
		for i, item := range page.Items {
			each := row{Place: Place{link, item}, began: c.Earliest(Place{link, item})}
			if page.keys != nil {
				each.sortKey = page.keys[i]
			}
			rows = append(rows, each)
		}
	}
	slices.SortFunc(rows, func(a, b row) int {
		return cmp.Or(a.compare(b.sortKey), a.began.Link-b.began.Link, a.began.Position-b.began.Position)
	})
	whole := ChainPage{Page: Page{Total: len(rows), Progress: 1}}
	if r.Locate != nil {
		at := slices.IndexFunc(rows, func(each row) bool { return each.Place == Place{located, *r.Locate} })
		whole.Row, whole.Found = max(at, 0), at >= 0
	}
	from, count := whole.window(r)
	for _, each := range rows[from : from+count] {
		whole.Items, whole.Links = append(whole.Items, each.Position), append(whole.Links, each.Link)
	}
	whole.orient(r)
	return whole, nil
}

func (p *ChainPage) orient(r Request) {
	p.Page.orient(r)
	if _, descending := parseSort(r.Sort); descending {
		slices.Reverse(p.Links)
	}
}
