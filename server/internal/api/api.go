// Package api serves the JSON API that docs/openapi.json describes.
package api

import (
	"context"
	"net/http"
	"time"

	"starhash/internal/intake"
	"starhash/server/internal/collection"
	"starhash/server/internal/history"
	"starhash/server/internal/history/feed"
	"starhash/server/internal/httpx"
	"starhash/server/internal/live"
	"starhash/server/internal/shares"
	"starhash/server/internal/store"
)

const (
	maxUploads = 8
	// An export or a long list is sent as it is made, and keeps its capture open meanwhile. Further ones wait for their turn.
	maxExports, maxLongLists = 16, 16
	longestWaitForTurn       = 10 * time.Second
	// A list is long if more items than this are asked for.
	mostItemsOfShortList = 500
	// A list has defaultItems items a page unless the request asks for more, up to maxItems.
	defaultItems, maxItems = 100, 10_000
)

// API holds what its handlers use.
type API struct {
	Captures *collection.Collection
	Shares   *shares.Service
	Live     live.Service
	// Sources holds the server's own.
	Sources *intake.Intake
	// Tokens keeps the probes' tokens.
	Tokens  *store.Store
	History *history.DB
	Feeder  *feed.Feeder
	// DecodeAs holds the rules that every upload starts with.
	DecodeAs []string
	// Running is cancelled when the server closes, which disconnects the probes.
	Running context.Context

	uploads, exports, longLists, deliveries *httpx.Limiter
}

// Routes adds the API's routes.
func (a *API) Routes(r httpx.Router) {
	const capture, transaction = "/api/captures/{id}", "/api/captures/{id}/transactions/{tx}"
	a.uploads = httpx.NewLimiter(maxUploads, "uploads", time.Second)
	a.exports = httpx.NewLimiter(maxExports, "exports", longestWaitForTurn)
	a.longLists = httpx.NewLimiter(maxLongLists, "long lists", longestWaitForTurn)
	open := a.Captures.Handler

	r.Handle("GET", "/api/captures", a.listCaptures)
	r.Handle("POST", "/api/captures", a.upload)
	r.HandleCostly("POST", "/api/samples/{name}", a.addSample)
	r.Handle("GET", capture, open(a.getCapture))
	r.Handle("PATCH", capture, a.editCapture)
	r.Handle("DELETE", capture, a.deleteCapture)

	a.handleList(r, capture+"/transactions", open(listTransactions))
	r.HandleCostly("GET", transaction, open(getTransaction))
	r.HandleCostly("GET", transaction+"/story", open(getStory))
	r.HandleCostly("GET", transaction+"/ladder", open(getLadder))
	a.handleList(r, capture+"/frames", open(listFrames))
	r.HandleCostly("GET", capture+"/frames/{n}", open(getFrame))
	r.Handle("GET", capture+"/download", a.download)

	r.HandleCostly("GET", capture+"/statistics", open(whenIndexed(getStatistics)))
	r.HandleCostly("GET", capture+"/menus", open(whenIndexed(listMenus)))
	r.HandleCostly("GET", capture+"/subscribers", open(whenIndexed(listSubscribers)))
	r.HandleCostly("GET", capture+"/subscribers/{key}", open(whenIndexed(getSubscriber)))

	r.HandleCostly("GET", capture+"/notes", open(a.listNotes))
	r.HandleCostly("PUT", transaction+"/note", open(a.putNote))

	r.HandleCostly("POST", transaction+"/share", open(a.createShare))
	r.Handle("GET", "/api/shares", a.listShares)
	r.Handle("DELETE", "/api/shares/{id}", a.revokeShare)

	a.historyRoutes(r)

	r.Handle("GET", "/api/live", a.getLive)
	r.Handle("POST", "/api/live/sample", a.playSample)

	r.Handle("GET", "/api/probe-tokens", a.listProbeTokens)
	r.Handle("POST", "/api/probe-tokens", a.createProbeToken)
	r.Handle("DELETE", "/api/probe-tokens/{id}", a.revokeProbeToken)

	r.Handle("GET", "/api/nodes", a.listNodes)
	r.Handle("PUT", "/api/nodes", a.nameNode)
	r.HandleCostly("POST", "/api/nodes", a.importNodes)

	r.Handle("GET", "/api/fields", listFields)
	r.HandleCostly("GET", "/api/filter", checkFilter)
	r.HandleCostly("POST", "/api/decode", decodeHex)
}

// handleList adds the route of a list. A long one takes no place from the pages, and is sent as it is written.
func (a *API) handleList(r httpx.Router, pattern string, serve httpx.Handler) {
	short, long := r.Costly(serve), a.longLists.Limit(serve)
	r.Handle("GET", pattern, func(w http.ResponseWriter, request *http.Request) error {
		_, limit, err := paging(request)
		if err == nil && limit > mostItemsOfShortList {
			return long(w, request)
		}
		return short(w, request)
	})
}

// page is the shape of every list in the API.
type page[T any] struct {
	Total int `json:"total"`
	Items []T `json:"items"`
}

// paging reads which part of a list the request asks for.
func paging(r *http.Request) (offset, limit int, err error) {
	if offset, err = httpx.QueryInt(r, "offset", 0, 0); err == nil {
		limit, err = httpx.QueryInt(r, "limit", defaultItems, 0)
	}
	return offset, min(limit, maxItems), err
}

// writePage answers with the requested part of a list.
func writePage[T any](w http.ResponseWriter, r *http.Request, all []T) error {
	offset, limit, err := paging(r)
	if err != nil {
		return err
	}
	offset = min(offset, len(all))
	return httpx.JSON(w, http.StatusOK, page[T]{len(all), append([]T{}, all[offset:min(offset+limit, len(all))]...)})
}
