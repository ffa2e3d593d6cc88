package collection

import (
	"context"
	"errors"

	"starhash/dissect"
	"starhash/server/internal/history"
	"starhash/server/internal/store"
	"starhash/web"
)

// SearchHistory prepares a search that can also run on the captures' packets. Only ctx
// ends a test of packets, so that a scan with a deadline of its own always gets further.
func (col *Collection) SearchHistory(ctx context.Context, db *history.DB, q web.HistoryQuery) (*history.Search, error) {
	match := func(id string, filter *dissect.Filter, from, to int) (positions []int, present bool, err error) {
		err = col.Use(id, func(c Capture) error {
			if present = c.WaitIndexed(ctx).Damage == ""; !present {
				return nil
			}
			positions, err = c.MatchTransactions(ctx, filter, from, to)
			return errors.Join(err, ctx.Err())
		})
		if errors.Is(err, store.ErrNotFound) {
			return nil, false, nil
		}
		return positions, present, err
	}
	return db.NewSearch(ctx, history.Query{Filter: q.Filter, From: q.From, To: q.To, Packets: q.Packets}, match)
}

// Has reports whether a capture is in the catalogue.
func (col *Collection) Has(id string) bool {
	_, err := col.store.Capture(id)
	return !errors.Is(err, store.ErrNotFound)
}

// DescribeFlows says of each flow of the history what has become of its capture.
func (col *Collection) DescribeFlows(flows ...*history.Flow) []web.ListedFlow {
	described, names := make([]web.ListedFlow, len(flows)), map[string]string{}
	for i, f := range flows {
		name, known := names[f.Capture.ID]
		if !known {
			stored, _ := col.store.Capture(f.Capture.ID) // without one, the name is empty
			name, names[f.Capture.ID] = stored.Name, stored.Name
		}
		if described[i] = (web.ListedFlow{Legs: f.Legs, URL: f.URL(), Capture: name}); name == "" {
			described[i].Capture, described[i].Gone = f.Capture.Name, true
		}
	}
	return described
}
