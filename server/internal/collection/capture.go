package collection

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/server/internal/httpx"
	"starhash/server/internal/indexes"
	"starhash/server/internal/store"
)

// Capture is an open capture: its catalogue entry and its index.
type Capture struct {
	*indexes.Index
	Stored store.Capture
}

// WaitBriefly waits for indexing, but not so long that a page feels slow.
// For a large capture it waits only until there is a transaction to show.
func (c Capture) WaitBriefly(ctx context.Context) indexes.Status {
	const longestWait, large = 400 * time.Millisecond, 16 << 20
	ctx, cancel := context.WithTimeout(ctx, longestWait)
	defer cancel()
	return c.Wait(ctx, func(s indexes.Status) bool {
		return s.State == indexes.Live || c.Stored.Size > large && s.Transactions > 0
	})
}

// ReadList returns a page of a list, with the filter and sort order of the request's query.
func (c Capture) ReadList(r *http.Request, kind indexes.Kind, request indexes.Request) (indexes.Page, error) {
	page, err := Alone(c).ReadList(r, kind, request, 0)
	return page.Page, err
}

func sortOf(r *http.Request, kind indexes.Kind) (string, error) {
	sort := r.URL.Query().Get("sort")
	if !indexes.Sortable(kind, sort) {
		return "", httpx.Errorf(http.StatusBadRequest, "this list cannot be sorted by %q", sort)
	}
	return sort, nil
}

// FindTransaction returns the transaction with an ID, or the client's error.
func (c Capture) FindTransaction(id string) (*dissect.Transaction, error) {
	if t := c.Transaction(id); t != nil {
		return t, nil
	}
	return nil, c.notFound("this capture has no transaction %.40q", id)
}

// RequestedTransaction waits for indexing, and returns the transaction that the route's {tx} names.
func (c Capture) RequestedTransaction(r *http.Request) (*dissect.Transaction, error) {
	c.WaitIndexed(r.Context())
	return c.FindTransaction(chi.URLParam(r, "tx"))
}

// LoadFlow is explain.Load, with the waits of live requests up to date.
func (c Capture) LoadFlow(t *dissect.Transaction) (explain.Flow, *explain.Leg, error) {
	flow, leg, err := explain.Load(c.Capture, t)
	for _, each := range flow {
		c.AdvanceWait(each.Transaction, time.Now())
	}
	return flow, leg, err
}

// FindFrame returns a frame with its tree, or the client's error.
func (c Capture) FindFrame(text string) (*dissect.Frame, error) {
	number, _ := strconv.Atoi(text) // other text gives 0, which no frame has
	f, err := c.Frame(number, true)
	if errors.Is(err, dissect.ErrNotFound) {
		return nil, c.notFound("this capture has no frame %.40q; it has %d", text, c.Summary().Frames)
	}
	return f, err
}

// notFound blames a damaged file if there is one, because what was asked for may have been in the lost part.
func (c Capture) notFound(format string, args ...any) error {
	if status, _ := c.Watch(); status.Damage != "" {
		return damageError(status.Damage)
	}
	return httpx.Errorf(http.StatusNotFound, format, args...)
}

// WaitReadable waits for indexing. It fails if none of the file is left, which must not pass for an empty capture.
func (c Capture) WaitReadable(ctx context.Context) error {
	if status := c.WaitIndexed(ctx); status.Damage != "" && status.Frames == 0 {
		return damageError(status.Damage)
	}
	return nil
}

func damageError(damage store.Damage) error {
	return httpx.Errorf(http.StatusGone, "%s", damage.Reason())
}
