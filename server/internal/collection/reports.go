package collection

import (
	"context"

	"starhash/internal/report/menus"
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
