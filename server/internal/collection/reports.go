package collection

import (
	"context"
	"net/http"

	"starhash/dissect"
	"starhash/internal/report/menus"
	"starhash/internal/report/subscriber"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
)

// Read returns a page of the list that a filter gives.
func (c Capture) Read(ctx context.Context, kind indexes.Kind, filter string, request indexes.Request) (indexes.Page, error) {
	list, err := c.List(kind, filter)
	if err != nil {
		return indexes.Page{}, err
	}
	return list.Read(ctx, request)
}

// Menus maps the USSD services of the flows that match a filter.
func (c Capture) Menus(ctx context.Context, filter string) ([]*menus.Service, error) {
	return indexes.Memoize(c.Index, filter, func() ([]*menus.Service, error) {
		mapper := menus.NewMapper(c.Capture)
		err := c.EachFlow(ctx, filter, mapper.Add)
		return mapper.Services(), err
	})
}

// Subscribers lists the subscribers of the flows that match a filter.
func (c Capture) Subscribers(ctx context.Context, filter string) ([]subscriber.Summary, error) {
	return indexes.Memoize(c.Index, filter, func() ([]subscriber.Summary, error) {
		var directory subscriber.Directory
		err := c.EachFlow(ctx, filter, func(legs []*dissect.Transaction) error {
			directory.Add(legs)
			return nil
		})
		return directory.List, err
	})
}

// Profile describes a subscriber from their latest transactions, or returns the client's error.
func (c Capture) Profile(ctx context.Context, key string) (*subscriber.Profile, error) {
	const maxTransactions = 20_000
	latest, err := c.Read(ctx, indexes.Transactions, subscriber.Filter(key), indexes.Request{Offset: -maxTransactions, Limit: maxTransactions})
	if err != nil {
		return nil, err
	} else if latest.Total == 0 {
		return nil, httpx.Errorf(http.StatusNotFound, "this capture has no transaction of that subscriber")
	}
	return subscriber.Describe(c.Capture, latest.Items)
}
