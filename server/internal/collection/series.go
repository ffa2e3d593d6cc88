package collection

import (
	"context"
	"net/http"
	"os"
	"slices"
	"time"

	"starhash/dissect"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
	"starhash/web"
)

// Series is what a list shows: a capture, or on the Live page the current recording with the last ones before it.
type Series struct {
	indexes.Chain
	// Captures holds the capture of each link.
	Captures []Capture
	// ended holds, for each link but the last, when its last packet arrived.
	ended []time.Time
}

// Alone makes a series of one capture.
func Alone(c Capture) Series { return Series{Chain: indexes.NewChain(c.Index), Captures: []Capture{c}} }

// Current gives the last capture.
func (s Series) Current() Capture { return s.Captures[len(s.Captures)-1] }

// UseSeries opens a recording and the last ones before it, for as long as use runs.
func (col *Collection) UseSeries(ctx context.Context, id string, use func(Series) error) error {
	return col.Use(id, func(current Capture) error {
		s := Series{Captures: append(col.openEarlier(ctx, current.Stored), current)}
		links := make([]*indexes.Index, len(s.Captures))
		for i, c := range s.Captures {
			links[i] = c.Index
		}
		for i, c := range s.Captures[:len(links)-1] {
			defer c.Release()
			s.ended = append(s.ended, col.endOf(c.Stored, s.Captures[i+1].Stored))
		}
		s.Chain = indexes.NewChain(links...)
		return use(s)
	})
}

// openEarlier opens the recordings before one, until they have enough to look back on or one is not at hand. The oldest is first.
func (col *Collection) openEarlier(ctx context.Context, current store.Capture) (opened []Capture) {
	const mostRecordings, enoughTransactions, mostFetched = 12, 10_000, 16 << 20
	const longestWait = 400 * time.Millisecond
	ctx, cancel := context.WithTimeout(ctx, longestWait)
	defer cancel()
	earlier, _ := col.store.RecordingsBefore(current, mostRecordings) // the page works without them
	transactions := 0
	for _, stored := range earlier {
		mustFetch := stored.Site != "" && stored.Size > mostFetched && !col.store.IsCached(stored)
		if transactions >= enoughTransactions || mustFetch {
			break
		}
		index, err := col.indexes.Acquire(stored)
		if err != nil {
			break
		}
		transactions += max(index.WaitIndexed(ctx).Transactions, stored.Transactions)
		opened = append(opened, Capture{index, stored})
	}
	slices.Reverse(opened)
	return opened
}

// endOf estimates when a recording got its last packet. In a cluster its file may have been written much later.
func (col *Collection) endOf(recording, next store.Capture) time.Time {
	info, err := os.Stat(col.store.Path(recording))
	if err != nil || info.ModTime().After(next.Created) {
		return next.Created
	}
	return info.ModTime()
}

// Arrival returns when the first message of a transaction arrived, or zero if that is not known.
// A recording that was opened anew has forgotten it, and counts back from its end.
func (s Series) Arrival(p indexes.Place, t *dissect.Transaction) time.Time {
	if first := s.Earliest(p); first != p {
		p, t = first, s.Links[first.Link].TransactionAt(first.Position)
	}
	arrived := s.Links[p.Link].Arrival(t.Frames[0])
	if !arrived.IsZero() || p.Link == len(s.ended) {
		return arrived
	}
	return s.ended[p.Link].Add(t.Start.Sub(s.Links[p.Link].Summary().End))
}

// ReadList is Capture.ReadList. Request.Locate is in the link located.
func (s Series) ReadList(r *http.Request, kind indexes.Kind, request indexes.Request, located int) (indexes.ChainPage, error) {
	var err error
	if request.Sort, err = sortOf(r, kind); err != nil {
		return indexes.ChainPage{}, err
	}
	return s.Read(r.Context(), kind, r.URL.Query().Get("filter"), request, located)
}

// DescribeSeries describes each capture. All get the times of the whole series, so that their rows show times alike.
func (col *Collection) DescribeSeries(s Series) []*web.Capture {
	described := make([]*web.Capture, len(s.Captures))
	var start, end time.Time
	for i, c := range s.Captures {
		described[i] = col.Describe(c)
		own := described[i].Summary
		if start.IsZero() || !own.Start.IsZero() && own.Start.Before(start) {
			start = own.Start
		}
		if own.End.After(end) {
			end = own.End
		}
	}
	for _, each := range described {
		each.Summary.Start, each.Summary.End = start, end
	}
	return described
}
