package api

import (
	"net/http"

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
