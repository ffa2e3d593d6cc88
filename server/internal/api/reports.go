package api

import (
	"net/http"
	"net/url"

	"github.com/go-chi/chi/v5"

	"starhash/internal/report/subscriber"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
)

// whenIndexed makes a report wait for the whole capture, so that a client never takes part of it for the whole.
func whenIndexed(serve func(http.ResponseWriter, *http.Request, collection.Capture) error) func(http.ResponseWriter, *http.Request, collection.Capture) error {
	return func(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
		if err := c.WaitReadable(r.Context()); err != nil {
			return err
		}
		return serve(w, r, c)
	}
}

func getStatistics(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	report, err := c.Statistics(r.Context(), r.URL.Query().Get("filter"))
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, report)
}

func listMenus(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	services, err := c.Menus(r.Context(), r.URL.Query().Get("filter"))
	if err != nil {
		return err
	}
	return writePage(w, r, services)
}

func listSubscribers(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	all, err := c.Subscribers(r.Context(), r.URL.Query().Get("filter"))
	if err != nil {
		return err
	}
	return writePage(w, r, all)
}

// serviceState is what is known of one service for one basic service group.
type serviceState struct {
	Code    int    `json:"code"`
	Service string `json:"service"`
	// Group is empty for every group that has no state of its own.
	Group string `json:"group,omitempty"`
	subscriber.Vector
}

func getSubscriber(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	key, _ := url.PathUnescape(chi.URLParam(r, "key")) // a malformed key names nobody
	profile, err := c.Profile(r.Context(), key)
	if err != nil {
		return err
	}
	services := []serviceState{}
	for _, entry := range profile.State.Entries() {
		state := serviceState{Code: int(entry.Code), Service: entry.Code.Service().Words, Vector: entry.Vector}
		if entry.Group != subscriber.AnyGroup {
			state.Group = entry.Group.Words()
		}
		if entry.Vector != (subscriber.Vector{}) {
			services = append(services, state)
		}
	}
	list := func(identities []string) []string { return append([]string{}, identities...) }
	return httpx.JSON(w, http.StatusOK, map[string]any{
		"key": key, "imsis": list(profile.IMSIs), "msisdns": list(profile.MSISDNs), "tmsis": list(profile.TMSIs), "services": services,
	})
}
