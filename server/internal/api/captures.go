package api

import (
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
	"starhash/web"
)

func (a *API) listCaptures(w http.ResponseWriter, r *http.Request) error {
	all, err := a.Captures.List()
	if err != nil {
		return err
	}
	part := strings.ToLower(r.URL.Query().Get("filter"))
	return writePage(w, r, slices.DeleteFunc(all, func(c *web.Capture) bool { return !strings.Contains(strings.ToLower(c.Name), part) }))
}

func (a *API) getCapture(w http.ResponseWriter, _ *http.Request, c collection.Capture) error {
	return httpx.JSON(w, http.StatusOK, a.Captures.Describe(c))
}

func (a *API) editCapture(w http.ResponseWriter, r *http.Request) error {
	var edit store.Edit
	if err := httpx.ReadJSON(w, r, &edit); err != nil {
		return err
	}
	if err := a.Captures.Edit(r.Context(), chi.URLParam(r, "id"), edit); err != nil {
		return err
	}
	return a.Captures.Handler(a.getCapture)(w, r)
}

func (a *API) deleteCapture(w http.ResponseWriter, r *http.Request) error {
	id := chi.URLParam(r, "id")
	broken, err := a.Shares.List(r, id)
	if err != nil {
		return err
	}
	if err := a.Captures.Delete(id); err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, map[string]any{"id": id, "brokenShares": broken})
}
