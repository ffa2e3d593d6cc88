package api

import (
	"errors"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/shares"
)

func (a *API) createShare(w http.ResponseWriter, r *http.Request, c collection.Capture) error {
	const maxSeconds = 100 * 365 * 24 * 3600
	body := struct {
		shares.Options
		ExpiresIn int64 `json:"expiresIn"`
	}{Options: shares.Options{Masked: true, Flow: true}}
	t, err := c.RequestedTransaction(r)
	if err = errors.Join(err, httpx.ReadJSON(w, r, &body)); err != nil {
		return err
	}
	if body.ExpiresIn < 0 || body.ExpiresIn > maxSeconds {
		return httpx.Errorf(http.StatusBadRequest, "expiresIn must be a number of seconds, or 0 for never")
	}
	link, err := a.Shares.Create(r, c, t, body.Options, time.Duration(body.ExpiresIn)*time.Second)
	if err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusCreated, link)
}

func (a *API) listShares(w http.ResponseWriter, r *http.Request) error {
	links, err := a.Shares.List(r, r.URL.Query().Get("capture"))
	if err != nil {
		return err
	}
	return writePage(w, r, links)
}

func (a *API) revokeShare(w http.ResponseWriter, r *http.Request) error {
	id := chi.URLParam(r, "id")
	if err := a.Shares.Revoke(id); err != nil {
		return err
	}
	return httpx.JSON(w, http.StatusOK, map[string]string{"id": id})
}
