package api

import (
	"encoding/json"
	"fmt"
	"net/http"

	"starhash/server/internal/history"
	"starhash/server/internal/history/feed"
	"starhash/server/internal/httpx"
	"starhash/web"
)

func (a *API) historyRoutes(r httpx.Router) {
	a.handleList(r, "/api/history", a.listHistory)
	r.HandleCostly("GET", "/api/history/statistics", a.getHistoryStatistics)
	r.HandleCostly("GET", "/api/history/subscribers/{key}", a.getHistorySubscriber)
}

func (a *API) searchHistory(r *http.Request) (*history.Search, error) {
	query, err := web.ParseHistoryQuery(r.URL.Query())
	if err != nil {
		return nil, httpx.Errorf(http.StatusBadRequest, "%v", err)
	}
	return a.Captures.SearchHistory(r.Context(), a.History, query)
}

// historyPage is a list of flows, with what it may lack.
type historyPage struct {
	page[json.RawMessage]
	// Next is the value of "after" that gives the flows which follow.
	Next history.Cursor `json:"next,omitempty"`
	// Unsearched counts the flows that a filter on packets passed over, because their packets are gone.
	Unsearched int         `json:"unsearched,omitempty"`
	Backlog    feed.Status `json:"backlog,omitzero"`
}

func (a *API) listHistory(w http.ResponseWriter, r *http.Request) error {
	offset, limit, err := paging(r)
	if err != nil {
		return err
	}
	// In this order, an answer without a backlog lacks nothing.
	status := a.Feeder.Status()
	search, err := a.searchHistory(r)
	if err != nil {
		return err
	}
	flows, total, err := search.Page(r.Context(), history.Cursor(r.URL.Query().Get("after")), offset, limit)
	if err != nil {
		return err
	}
	body := historyPage{page: page[json.RawMessage]{total, []json.RawMessage{}}, Unsearched: search.Unsearched}
	for _, f := range a.Captures.DescribeFlows(flows...) {
		item, id := f.Legs[0].AppendJSON(nil), flows[len(body.Items)].Capture.ID
		// IDs and paths have no character that JSON escapes.
		body.Items = append(body.Items, fmt.Appendf(item[:len(item)-1], `,"capture":%q,"url":%q,"packets":%t}`, id, f.URL, !f.Gone))
	}
	if len(flows) > 0 && offset+len(flows) < total {
		body.Next = history.CursorAfter(flows[len(flows)-1])
	}
	if status.IsBehind() {
		body.Backlog = status
	}
	return httpx.JSON(w, http.StatusOK, body)
}

func (a *API) getHistoryStatistics(w http.ResponseWriter, r *http.Request) error {
	search, err := a.searchHistory(r)
	if err != nil {
		return err
	}
	report, err := search.Statistics(r.Context())
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, report)
}
